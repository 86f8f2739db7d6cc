//! The top of some outlines, and the even slopes in it.

use glam::{DVec2, dvec2};

use super::outline::Segment;

/// Slopes that differ by less than this are one. The two triangles of a twisted quad differ by about half as much.
const SAME_SLOPE: f64 = 0.004;
/// Metres. A smaller step, such as a road marking's, does not end a slope.
const LARGEST_STEP: f64 = 0.02;

#[derive(Clone, Copy)]
pub(crate) struct Top {
    pub point: DVec2,
    pub slope: f64,
}

/// The highest point above the middle of each of so many equal columns, where there is one.
pub(crate) fn skyline(
    segments: impl Iterator<Item = Segment>,
    [left, right]: [f64; 2],
    columns: usize,
) -> Vec<Option<Top>> {
    let width = (right - left) / columns as f64;
    // The first column whose middle is not left of an x.
    let column = |x: f64| (((x - left) / width - 0.5).ceil() as usize).min(columns);
    let mut tops: Vec<Option<Top>> = vec![None; columns];
    for [a, b] in segments {
        let slope = (b.y - a.y) / (b.x - a.x);
        for (index, top) in tops.iter_mut().enumerate().take(column(a.x.max(b.x))).skip(column(a.x.min(b.x))) {
            let x = left + width * (index as f64 + 0.5);
            let point = dvec2(x, a.y + slope * (x - a.x));
            if top.is_none_or(|top| point.y > top.point.y) {
                *top = Some(Top { point, slope });
            }
        }
    }
    tops
}

/// A part of a skyline that has one slope.
pub(crate) struct Fall {
    pub start: DVec2,
    pub end: DVec2,
    /// Rise over run, to the right.
    pub slope: f64,
}

pub(crate) fn falls(skyline: &[Option<Top>]) -> Vec<Fall> {
    let mut runs: Vec<Vec<Top>> = vec![Vec::new()];
    for top in skyline {
        let last = runs.len() - 1;
        match (top, &runs[last][..]) {
            // Against the run's first slope, so that the slight turns of an arch cannot add up.
            (Some(top), [first, ..]) if (top.slope - first.slope).abs() < SAME_SLOPE && !is_step(*first, *top) => {
                runs[last].push(*top);
            }
            _ => runs.push(top.iter().copied().collect()),
        }
    }
    let fall = |run: Vec<Top>| {
        let slope = run.iter().map(|top| top.slope).sum::<f64>() / run.len() as f64;
        Some(Fall { start: run.first()?.point, end: run.last()?.point, slope })
    };
    runs.into_iter().filter_map(fall).collect()
}

fn is_step(first: Top, later: Top) -> bool {
    let apart = later.point - first.point;
    (apart.y - apart.x * (first.slope + later.slope) / 2.0).abs() > LARGEST_STEP
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crowned_road_has_two_falls_whatever_lies_under_it() {
        let top = [[dvec2(-4.0, -0.1), DVec2::ZERO], [dvec2(4.0, -0.12), DVec2::ZERO]];
        let underside = [dvec2(-4.0, -1.0), dvec2(4.0, -1.0)];
        let found = falls(&skyline(top.into_iter().chain([underside]), [-5.0, 5.0], 100));
        let slopes: Vec<f64> = found.iter().map(|fall| (fall.slope * 1e6).round() / 1e6).collect();
        assert_eq!(slopes, [0.025, -0.03]);
    }
}
