//! IfcAlignmentCantSegment.

use super::{Layout, predefined_type};
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::curve::{CantSegment, NEGLIGIBLE};
use crate::read::ifc::curves::{CurvatureLaw, Transition};
use crate::read::ifc::reader::Reader;

pub(super) fn read(reader: &Reader<'_>, layout: &Layout<'_>) -> Outcome<Vec<CantSegment>> {
    let [_global_id, _history, _name, _description, _object_type, _placement, _shape, rail_head_distance] =
        layout.record.attributes();
    let gauge = reader.radius(rail_head_distance)?;
    let mut cants: Vec<CantSegment> = Vec::new();
    for segment in &layout.segments {
        let [_start_tag, _end_tag, start, length, start_left, end_left, start_right, end_right] = segment.attributes();
        let start = reader.length(start)?;
        let length = reader.size(length)?;
        if length < NEGLIGIBLE {
            continue;
        } else if cants.last().is_some_and(|last| start < last.start) {
            refuse!(PositionsIncreasing, segment.id, "the cant's segment at {start:.3} m follows a later one");
        }
        let left = [reader.length(start_left)?, reader.length(end_left.given().unwrap_or(start_left))?];
        let right = [reader.length(start_right)?, reader.length(end_right.given().unwrap_or(start_right))?];
        if (0..2).any(|end| (left[end] - right[end]).abs() >= gauge) {
            refuse!(
                Degenerate,
                segment.id,
                "one rail is higher than the other by more than the {gauge} m between them"
            );
        }
        // The middle of the track rises by the mean of the rails, and rolls by their difference.
        let heights = [0, 1].map(|end| (left[end] + right[end]) / 2.0);
        let rolls = [0, 1].map(|end| ((left[end] - right[end]) / gauge).asin());

        let curve_type = match predefined_type(segment).as_str() {
            "CONSTANTCANT" | "LINEARTRANSITION" => "CLOTHOID".to_owned(),
            other => other.to_owned(),
        };
        // Cant passes from one value to the next as the curvature of a transition of that name does from 0 to 1.
        for CurvatureLaw { law, from, to } in Transition::new(segment.id, 0.0, 1.0, curve_type).laws(length)? {
            let blend = |[first, last]: [f64; 2]| [from, to].map(|at| first + (last - first) * law.at(at));
            cants.push(CantSegment {
                start: start + from,
                end: start + to,
                heights: blend(heights),
                rolls: blend(rolls),
                shape: Some((law, from, to)),
            });
        }
    }
    Ok(cants)
}
