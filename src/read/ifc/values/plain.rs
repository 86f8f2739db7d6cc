//! Points and directions in their usual spelling, read straight from the text.
//!
//! Each gives `None` for anything else, valid or not. The caller then decodes the record, which copes or names the fault.

use glam::DVec3;

use crate::read::step::{Cursor, File, Value};

/// A list of two or three numbers, each times `scale` and no larger than `largest`, and whether it has three.
#[inline(always)]
fn vector(cursor: &mut Cursor<'_>, scale: f64, largest: f64) -> Option<(DVec3, bool)> {
    cursor.pass(b'(')?;
    let x = cursor.number()?;
    cursor.pass(b',')?;
    let y = cursor.number()?;
    let is_3d = cursor.pass(b',').is_some();
    let z = if is_3d { cursor.number()? } else { 0.0 };
    cursor.pass(b')')?;
    let vector = DVec3::new(x, y, z) * scale;
    (vector.abs().max_element() <= largest).then_some((vector, is_3d))
}

/// The only attribute of an IfcCartesianPoint or an IfcDirection, as `kind` says.
#[inline]
pub(crate) fn one_vector(file: &File, value: Value<'_>, kind: &str, scale: f64, largest: f64) -> Option<(DVec3, bool)> {
    file.read_plain(
        value.as_reference()?,
        |found, cursor| if found == kind { vector(cursor, scale, largest) } else { None },
    )
}

/// The points of an IfcCartesianPointList2D or 3D that has no tags, and whether it is the 3D one.
pub(crate) fn points(file: &File, value: Value<'_>, scale: f64, largest: f64) -> Option<(Vec<DVec3>, bool)> {
    /// Room for the points of most sections and bars.
    const USUAL_POINTS: usize = 16;
    file.read_plain(value.as_reference()?, |kind, cursor| {
        let is_3d = kind == "IFCCARTESIANPOINTLIST3D";
        if !is_3d && kind != "IFCCARTESIANPOINTLIST2D" {
            return None;
        }
        let mut points = Vec::with_capacity(USUAL_POINTS);
        cursor.list(|cursor| vector(cursor, scale, largest).map(|(point, _)| points.push(point)))?;
        // IFC4 has no TagList.
        if cursor.pass(b',').is_some() {
            cursor.pass(b'$')?;
        }
        Some((points, is_3d))
    })
}
