//! The layouts of an alignment as they are read, and the warnings that they deserve.

use crate::base::diagnostic::{FINEST_TOLERANCE, fault};
use crate::geometry::curve::{Layouts, Measured, NEGLIGIBLE, Notice};
use crate::read::ifc::curves::Part;

/// Metres. Stations are commonly rounded to the millimetre or worse.
pub(super) const STATION_SLACK: f64 = 0.01;

#[derive(Default)]
pub(super) struct Draft {
    pub layouts: Layouts,
    pub notices: Vec<Notice>,
    pub is_3d: bool,
}

impl Draft {
    pub fn set_plan(&mut self, parts: Vec<Part>) {
        let mut station = self.layouts.first_station;
        for part in parts {
            self.is_3d |= part.curve.is_3d;
            self.layouts.plan.reserve(part.curve.segments.len());
            for (segment, _) in part.curve.segments {
                if let Some(last) = self.layouts.plan.last() {
                    self.note_gap(part.id, station, last.segment.end().distance(segment.start()));
                }
                let measured = Measured::new(segment);
                station += measured.length;
                self.layouts.plan.push(measured);
            }
        }
    }

    /// The parts have the station as x and the height as y.
    pub fn set_profile(&mut self, id: u64, parts: Vec<Part>) {
        self.is_3d = true;
        for part in parts {
            let segments = part.curve.segments.into_iter().map(|(segment, _)| segment);
            for segment in segments.filter(|segment| segment.start().distance(segment.end()) > NEGLIGIBLE) {
                if let Some(last) = self.layouts.profile.last() {
                    // Only the height counts: look-up is by distance in plan.
                    let step = segment.start() - last.end();
                    let tangent = last.tangent(1.0);
                    self.note_gap(part.id, segment.start().x, (step.y - step.x * tangent.y / tangent.x).abs());
                }
                self.layouts.profile.push(segment);
            }
        }
        let start = self.layouts.profile.first().map_or(0.0, |first| first.start().x);
        let end = self.layouts.profile.last().map_or(0.0, |last| last.end().x);
        self.note_extent(id, "vertical", start, end);
    }

    pub fn note_gap(&mut self, id: u64, station: f64, gap: f64) {
        if gap > FINEST_TOLERANCE {
            let conclusion = |allowed| format!(", allowed is {:.2} mm; the mesh bridges the gap", allowed * 1000.0);
            let millimetres = gap * 1000.0;
            let fault =
                fault!(DirectrixGap, id, "the segment starts {millimetres:.2} mm from the end of the one before");
            let fault = fault.missing_by(gap, conclusion).at_station(station);
            self.notices.push(Notice { from: station, to: station, fault });
        }
    }

    /// Warns of the stretches of the plan that a layout from `start` to `end` leaves uncovered.
    pub fn note_extent(&mut self, id: u64, layout: &str, start: f64, end: f64) {
        let plan_start = self.layouts.first_station;
        let plan_end = plan_start + self.layouts.plan.iter().map(|segment| segment.length).sum::<f64>();
        for (from, to, edge) in [(plan_start, start - STATION_SLACK, start), (end + STATION_SLACK, plan_end, end)] {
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
