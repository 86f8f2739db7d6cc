//! A parameter, stretched so that one unit of it is as much as one chord or cell may cover.

/// A rising, piecewise linear map from a parameter's values to *marks*. It goes straight on past both ends.
#[derive(Clone, Debug)]
pub(super) struct Scale {
    values: Vec<f64>,
    marks: Vec<f64>,
}

impl Scale {
    /// With mark 0 at `start`. It needs at least one stretch before it is used.
    pub fn starting_at(start: f64) -> Self {
        Self { values: vec![start], marks: vec![0.0] }
    }

    /// Adds the stretch up to `end`, which takes `units`, more than zero.
    pub fn extend(&mut self, end: f64, units: f64) {
        self.marks.push(self.total() + units);
        self.values.push(end);
    }

    pub fn total(&self) -> f64 {
        self.marks[self.marks.len() - 1]
    }

    pub fn mark(&self, value: f64) -> f64 {
        interpolate(&self.values, &self.marks, value)
    }

    pub fn value(&self, mark: f64) -> f64 {
        interpolate(&self.marks, &self.values, mark)
    }
}

fn interpolate(from: &[f64], to: &[f64], at: f64) -> f64 {
    let next = from.partition_point(|&known| known <= at).clamp(1, from.len() - 1);
    let share = (at - from[next - 1]) / (from[next] - from[next - 1]);
    to[next - 1] + (to[next] - to[next - 1]) * share
}
