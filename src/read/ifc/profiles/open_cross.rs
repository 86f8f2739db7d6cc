//! IfcOpenCrossProfileDef: a line given by widths and slopes.

use glam::DVec2;

use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::base::figure::Figure;
use crate::geometry::profile::{Loop, Role};
use crate::read::ifc::curves;
use crate::read::ifc::reader::Reader;
use crate::read::step::Record;

/// A slope with a smaller cosine is vertical.
const VERTICAL: f64 = 1e-6;

/// Some programs list each point's offset from left to right, the axis among them. Taken as widths those would add up
/// to a line many times too wide that doubles back on itself, and the slopes beside them have no clear meaning.
fn look_like_offsets(widths: &[f64]) -> bool {
    matches!(widths, [first, between @ .., last] if *first < 0.0 && between.contains(&0.0) && *last > 0.0)
        && widths.is_sorted()
}

pub(super) fn open_cross(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Loop> {
    let id = record.id;
    let [profile_type, _name, horizontal_widths, widths, slopes, tag_list, offset_point] = record.attributes();
    let widths = widths.list()?;
    let slopes = slopes.list()?;
    if profile_type.is("AREA") {
        reader.note(fault!(CorrectProfileType, id, "ProfileType is AREA, allowed is CURVE; it is read as CURVE"));
    }
    if widths.len() != slopes.len() {
        refuse!(CorrespondingSlopeWidths, id, "there are {} slopes for {} widths", slopes.len(), widths.len());
    } else if widths.len() == 0 {
        refuse!(Degenerate, id, "the profile has no widths");
    }

    let widths = widths.map(|width| reader.length(width)).collect::<Outcome<Vec<f64>>>()?;
    if look_like_offsets(&widths) {
        refuse!(Degenerate, id, "the widths rise from below zero through zero, so they are offsets from the axis");
    }

    let mut corners = Vec::with_capacity(widths.len() + 1);
    corners.push(offset_point.optional(|point| reader.point(point))?.unwrap_or_default().truncate());
    let are_horizontal = horizontal_widths.boolean() != Some(false);
    for (width, slope) in widths.into_iter().zip(slopes) {
        if width < 0.0 {
            reader.note(fault!(AssumedReading, id, "a width is negative; it steps the opposite way"));
        }
        let mut step = DVec2::from_angle(reader.angle(slope)?);
        if are_horizontal && width != 0.0 {
            if step.x.abs() < VERTICAL {
                refuse!(
                    Degenerate,
                    id,
                    "a vertical slope cannot cover a horizontal width of {width} m",
                    width = Figure(width)
                );
            }
            step /= step.x.abs();
        }
        corners.push(corners[corners.len() - 1] + step * width);
    }

    let mut tags = curves::tags(tag_list)?;
    if tag_list.given().is_some() && tags.len() != corners.len() {
        let given = tags.len();
        let needed = corners.len();
        reader.note(fault!(CorrespondingTags, id, "there are {given} tags for {needed} points; they are ignored"));
        tags.clear();
    }
    Ok(Loop { tags, ..Loop::polygon(Role::Open, corners) })
}
