//! IfcGradientCurve and IfcSegmentedReferenceCurve to layouts, and the warnings that layouts deserve.

use glam::{DAffine3, DVec3};

use super::Reader;
use super::curve_segment::SegmentValues;
use crate::base::diagnostic::{FINEST_TOLERANCE, Outcome, fault};
use crate::geometry::curve::{CantSegment, Curve, Layouts, Measured, NEGLIGIBLE, Notice};
use crate::read::step::{Record, Value};

/// The layouts of an alignment as they are read.
#[derive(Default)]
pub(super) struct Draft {
    pub layouts: Layouts,
    pub notices: Vec<Notice>,
    pub is_3d: bool,
}

impl Draft {
    fn note_gap(&mut self, id: u64, station: f64, gap: f64) {
        if gap > FINEST_TOLERANCE {
            let fault =
                fault!(DirectrixGap, id, "the segment starts {:.2} mm from the end of the one before", gap * 1000.0)
                    .missing_by(gap, |allowed| {
                        format!(", allowed is {:.2} mm; the mesh bridges the gap", allowed * 1000.0)
                    });
            self.notices.push(Notice { from: station, to: station, fault: fault.at_station(station) });
        }
    }

    pub fn set_plan(&mut self, parts: Vec<(u64, Curve)>) {
        let mut station = self.layouts.first_station;
        for (id, part) in parts {
            self.is_3d |= part.is_3d;
            for (segment, _) in part.segments {
                if let Some(last) = self.layouts.plan.last() {
                    self.note_gap(id, station, last.segment.end().distance(segment.start()));
                }
                let measured = Measured::new(segment);
                station += measured.length;
                self.layouts.plan.push(measured);
            }
        }
    }

    pub fn set_profile(&mut self, id: u64, parts: Vec<(u64, Curve)>) {
        self.is_3d = true;
        let segments = parts.into_iter().flat_map(|(id, part)| part.segments.into_iter().map(move |(s, _)| (id, s)));
        for (id, segment) in segments.filter(|(_, segment)| segment.start().distance(segment.end()) > NEGLIGIBLE) {
            if let Some(last) = self.layouts.profile.last() {
                // Only the height counts: look-up is by distance in plan.
                let (step, tangent) = (segment.start() - last.end(), last.tangent(1.0));
                self.note_gap(id, segment.start().x, (step.y - step.x * tangent.y / tangent.x).abs());
            }
            self.layouts.profile.push(segment);
        }
        let profile = &self.layouts.profile;
        let (start, end) = profile.first().zip(profile.last()).map_or((0.0, 0.0), |(a, b)| (a.start().x, b.end().x));
        self.note_extent(id, "vertical", start, end);
    }

    fn note_extent(&mut self, id: u64, layout: &str, start: f64, end: f64) {
        let plan_start = self.layouts.first_station;
        let plan_end = plan_start + self.layouts.plan.iter().map(|segment| segment.length).sum::<f64>();
        // Stations are commonly rounded to the millimetre or worse.
        let slack = 0.01;
        for (from, to, edge) in [(plan_start, start - slack, start), (end + slack, plan_end, end)] {
            if from < to {
                let fault = fault!(
                    LayoutEndsEarly,
                    id,
                    "the {layout} layout runs from {start:.3} to {end:.3} m, and the plan from {plan_start:.3} to \
                     {plan_end:.3} m; it is continued along its tangent"
                );
                self.notices.push(Notice { from, to, fault: fault.at_station(edge) });
            }
        }
    }
}

/// Segments, base curve and end point, which the second draft has in another order.
fn layer_values<'r>(record: &'r Record<'_>) -> [Value<'r>; 3] {
    (if record.get(0).is_list() { [0, 2, 3] } else { [1, 0, 2] }).map(|index| record.get(index))
}

/// Station, height and roll.
fn cant_of(placement: DAffine3) -> DVec3 {
    DVec3::new(placement.translation.x, placement.translation.y, (-placement.z_axis.y).atan2(placement.z_axis.z))
}

impl Reader<'_> {
    /// Reads a curve and the curves beneath it into `draft`.
    pub(super) fn layouts(&mut self, record: &Record<'_>, draft: &mut Draft) -> Outcome<()> {
        match record.kind {
            "IFCGRADIENTCURVE" | "IFCSEGMENTEDREFERENCECURVE" => {
                let [segments, base, end] = layer_values(record);
                let base = self.follow(base)?;
                self.nested(record.id, |reader| reader.layouts(&base, draft))?;
                let has_end = self.kind_of(end).starts_with("IFCAXIS2PLACEMENT");
                let end = if has_end { Some(self.segment_placement(end)?.0) } else { None };
                if record.kind == "IFCGRADIENTCURVE" {
                    draft.set_profile(record.id, self.curve_parts(segments, end.map(|end| end.translation))?);
                } else {
                    self.cant(record.id, segments, end, draft)?;
                }
            }
            "IFCALIGNMENTCURVE" => self.alignment_curve(record, draft)?,
            "IFCCOMPOSITECURVE" => {
                draft.set_plan(self.nested(record.id, |reader| reader.curve_parts(record.get(0), None))?)
            }
            _ => draft.set_plan(vec![(record.id, self.curve_of(record)?)]),
        }
        Ok(())
    }

    fn cant(&mut self, id: u64, segments: Value<'_>, end: Option<DAffine3>, draft: &mut Draft) -> Outcome<()> {
        let mut placed = Vec::new();
        for value in segments.list()? {
            let record = self.follow_to(value, "IFCCURVESEGMENT")?;
            let placement = self.segment_placement(record.get(1))?.0;
            placed.push((record, placement));
        }
        let mut cant: Vec<CantSegment> = Vec::new();
        for (index, (record, placement)) in placed.iter().enumerate() {
            let values = SegmentValues::of(record);
            let (first, run) = (cant_of(*placement), self.length(values.length)?);
            let slope = placement.x_axis.y / placement.x_axis.x.max(1e-6);
            let own_end = first + DVec3::new(1.0, slope, 0.0) * run.abs();
            let mut last = placed.get(index + 1).map(|(_, next)| *next).or(end).map_or(own_end, cant_of);
            if run == 0.0 || last.x - first.x < NEGLIGIBLE || cant.last().is_some_and(|before| first.x < before.start) {
                continue;
            }
            let parent = self.follow(values.parent)?;
            if parent.kind == "IFCLINE" && slope.abs() < 1e-12 && (last.y - first.y).abs() > 1e-6 {
                // Constant cant, which the next segment does not start from.
                draft.note_gap(record.id, last.x, (last.y - first.y).abs());
                last = first.with_x(last.x);
            }
            let from = values.start.map_or(Ok(0.0), |start| self.signed_radius(start))?;
            let shape = self.curvature(&parent, run.abs())?.map(|law| (law, from, from + run));
            let (heights, rolls) = ([first.y, last.y], [first.z, last.z]);
            cant.push(CantSegment { start: first.x, end: last.x, heights, rolls, shape });
        }
        if let Some((first, last)) = cant.first().zip(cant.last()) {
            draft.note_extent(id, "cant", first.start, last.end);
        }
        (draft.layouts.cant, draft.is_3d) = (cant, true);
        Ok(())
    }
}
