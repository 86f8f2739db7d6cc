//! A plan, a height profile and cant, combined into one track stationed by distance in plan.

use glam::DVec3;

use super::frame::Frame;
use super::measure::Measured;
use super::numeric::{NEGLIGIBLE, solve};
use super::piece::Piece;
use super::segment::Segment;
use super::spiral::Curvature;
use super::track::Track;
use crate::base::diagnostic::{Fault, Outcome, Rule};
use crate::base::limits::Meter;

/// Boundaries of different layouts that are closer than this, in metres, are one.
const SAME_BOUNDARY: f64 = 1e-6;
/// A curvature that changes by less than this share of its size is constant, and gives cant no shape.
const CONSTANT: f64 = 1e-9;
/// Metres. Any length serves for a tangent, since a line goes on past its ends.
const TANGENT_LENGTH: f64 = 1000.0;
/// The share of its length by which a vertical curve is followed past either end…
const OVERRUN: f64 = 0.1;
/// …and the share that a gap after it may have before its tangent takes over.
const BRIDGED_GAP: f64 = 0.05;
/// The least part of a vertical segment's unit tangent that must point ahead.
const LEAST_ADVANCE: f64 = 1e-6;

#[derive(Clone, Debug)]
pub(crate) struct CantSegment {
    pub start: f64,
    pub end: f64,
    /// Metres at the start and at the end.
    pub heights: [f64; 2],
    /// Radians at the start and at the end; positive lifts the left side.
    pub rolls: [f64; 2],
    /// The values pass in the shape of this function between these two of its arguments; else linearly.
    pub shape: Option<(Curvature, f64, f64)>,
}

impl CantSegment {
    /// How far the values have passed from the first to the last, from 0 to 1.
    fn share(&self, station: f64) -> f64 {
        let linear = (station - self.start) / (self.end - self.start);
        let Some((law, from, to)) = &self.shape else { return linear };
        let first = law.at(*from);
        let last = law.at(*to);
        if (last - first).abs() <= CONSTANT * first.abs().max(last.abs()) {
            return linear;
        }
        (law.at(from + (to - from) * linear) - first) / (last - first)
    }

    fn applied(&self, frame: Frame, share: f64) -> Frame {
        let blend = |[first, last]: [f64; 2]| first + (last - first) * share;
        Frame { origin: frame.origin + DVec3::Z * blend(self.heights), ..frame }.rolled(blend(self.rolls))
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Layouts {
    /// The station at which the plan starts.
    pub first_station: f64,
    pub plan: Vec<Measured>,
    /// In the plane of station (x) and height (y), in order.
    pub profile: Vec<Segment>,
    pub cant: Vec<CantSegment>,
}

/// The part of the profile that serves from `start` until the next part starts.
struct Grade {
    start: f64,
    segment: Segment,
}

impl Grade {
    fn tangent_from(segment: &Segment, fraction: f64, start: f64) -> Self {
        let point = segment.at(fraction).0;
        Self { start, segment: Segment::Line(point, point + segment.tangent(fraction) * TANGENT_LENGTH) }
    }

    /// Height and slope. A segment is continued a little past its ends, where rounding leaves gaps.
    fn at(&self, station: f64) -> (f64, f64) {
        let (start, slope) = self.segment.at(0.0);
        let guess = (station - start.x) / slope.x;
        let fraction = match self.segment {
            Segment::Line(..) => guess,
            Segment::Curved(_) => solve(-OVERRUN, 1.0 + OVERRUN, guess.clamp(0.0, 1.0), |fraction| {
                let (point, slope) = self.segment.at(fraction);
                (point.x - station, slope.x)
            }),
        };
        let (point, slope) = self.segment.at(fraction);
        // Whatever the search has left, as beyond the overrun, is covered along the tangent.
        (point.y + (station - point.x) * slope.y / slope.x, slope.y / slope.x)
    }
}

impl Layouts {
    /// The profile's segments, with tangents before the first, after the last and across gaps.
    fn grades(&self) -> Outcome<Vec<Grade>> {
        let mut grades: Vec<Grade> = Vec::new();
        for (index, segment) in self.profile.iter().enumerate() {
            let start = segment.start().x;
            let end = segment.end().x;
            let rises = [0.0, 0.5, 1.0].iter().all(|&fraction| segment.tangent(fraction).x > LEAST_ADVANCE);
            if !rises || index > 0 && start < self.profile[index - 1].start().x {
                let cause = "a vertical segment runs backwards or straight up, so it gives no single height";
                return Err(Fault::of_file(Rule::Degenerate, cause).at_station(start));
            }
            if index == 0 {
                grades.push(Grade::tangent_from(segment, 0.0, f64::NEG_INFINITY));
            }
            grades.push(Grade { start, segment: segment.clone() });
            if self.profile.get(index + 1).is_none_or(|next| next.start().x - end > BRIDGED_GAP * (end - start)) {
                grades.push(Grade::tangent_from(segment, 1.0, end));
            }
        }
        Ok(grades)
    }

    /// Fits between all boundaries of all layouts, since no polynomial follows a jump in curvature.
    pub fn track(&self, meter: &Meter) -> Outcome<Track> {
        let grades = self.grades()?;
        let cant_ends = self.cant.iter().flat_map(|cant| [cant.start, cant.end]);
        let mut boundaries: Vec<f64> = grades.iter().map(|grade| grade.start).chain(cant_ends).collect();
        boundaries.sort_by(f64::total_cmp);
        boundaries.dedup_by(|next, last| *next - *last < SAME_BOUNDARY);

        let mut pieces = Vec::new();
        let mut plan_start = self.first_station;
        for plan in self.plan.iter().filter(|plan| plan.length > NEGLIGIBLE) {
            let plan_end = plan_start + plan.length;
            let later = &boundaries[boundaries.partition_point(|&b| b < plan_start + SAME_BOUNDARY)..];
            let mut start = plan_start;
            for end in later.iter().copied().take_while(|&b| b < plan_end - SAME_BOUNDARY).chain([plan_end]) {
                // Between two boundaries one segment of each layout serves. The middle finds it without doubt.
                let middle = (start + end) / 2.0;
                let grade = grades.get(grades.partition_point(|grade| grade.start <= middle).max(1) - 1);
                let cant = self.cant.get(self.cant.partition_point(|cant| cant.start <= middle).max(1) - 1);
                let frame = |station: f64| {
                    let (mut point, mut tangent) = plan.metered_at(station - plan_start, meter);
                    if let Some((height, slope)) = grade.map(|grade| grade.at(station)) {
                        point.z = height;
                        tangent = tangent.with_z(0.0).normalize().with_z(slope).normalize();
                    }
                    let frame = Frame::upright(point, tangent, DVec3::Y);
                    match cant {
                        None => frame,
                        Some(cant) if middle < cant.start => cant.applied(frame, 0.0),
                        Some(cant) if middle > cant.end => cant.applied(frame, 1.0),
                        Some(cant) => cant.applied(frame, cant.share(station)),
                    }
                };
                Piece::fit(start, end, &frame, meter, &mut pieces)?;
                start = end;
            }
            plan_start = plan_end;
        }
        Track::new(pieces)
    }
}
