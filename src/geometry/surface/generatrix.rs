//! The curve that is extruded or revolved to make a surface.

use glam::DVec3;

use crate::geometry::curve::{Curve, NEGLIGIBLE, Segment};

/// A curve that is evaluated by its own parameter.
#[derive(Debug)]
pub(crate) struct Generatrix {
    segments: Vec<Segment>,
    /// The parameter at the start of each segment, and at the end of the last.
    pub(super) joints: Vec<f64>,
}

impl Generatrix {
    /// `None` for a curve without length.
    pub fn new(curve: &Curve) -> Option<Self> {
        let mut made = Self { segments: Vec::new(), joints: vec![curve.first_parameter] };
        let mut parameter = curve.first_parameter;
        for (segment, stretch) in &curve.segments {
            parameter += stretch;
            let has_length = segment.at(0.5).1.length() > NEGLIGIBLE;
            if has_length && parameter.is_finite() && parameter > made.joints[made.segments.len()] {
                made.segments.push(segment.clone());
                made.joints.push(parameter);
            }
        }
        (!made.segments.is_empty()).then_some(made)
    }

    /// The point, and its derivative by the parameter.
    pub(super) fn at(&self, parameter: f64) -> (DVec3, DVec3) {
        let index = self.joints.partition_point(|&joint| joint <= parameter).clamp(1, self.segments.len()) - 1;
        let stretch = self.joints[index + 1] - self.joints[index];
        let (point, slope) = self.segments[index].at((parameter - self.joints[index]) / stretch);
        (point, slope / stretch)
    }

    pub(super) fn is_polyline(&self) -> bool {
        self.segments.iter().all(|segment| matches!(segment, Segment::Line(..)))
    }

    pub(super) fn steps_a_point(&self) -> usize {
        self.segments.iter().map(Segment::steps_a_point).max().unwrap_or(1)
    }
}
