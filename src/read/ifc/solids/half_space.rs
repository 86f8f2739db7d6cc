//! Half spaces: plain, boxed and bounded by a polygon.

use std::sync::Arc;

use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::boolean::HalfSpace;
use crate::geometry::profile::{Loop, Profile, Role};
use crate::read::ifc::axes::placement;
use crate::read::ifc::curves::curve;
use crate::read::ifc::reader::Reader;
use crate::read::step::Record;

/// The box of an IfcBoxedHalfSpace is only a hint at where the cut lies, and is not read.
pub(super) fn half_space(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<HalfSpace> {
    let [base_surface, agreement, position, polygon] = record.attributes();
    let surface = reader.follow(base_surface)?;
    if surface.kind != "IFCPLANE" {
        refuse!(UnsupportedGeometry, record.id, "a half space on an {} is not supported", surface.kind);
    }
    let [plane] = surface.attributes();
    let plane = placement(reader, plane)?;
    let Some(points_away) = agreement.boolean() else {
        refuse!(WrongType, record.id, "AgreementFlag must be .T. or .F., to tell on which side the matter is");
    };
    let mut boundary = None;
    if record.kind == "IFCPOLYGONALBOUNDEDHALFSPACE" {
        let outer = Loop::along(&curve(reader, polygon)?, Role::Outer);
        if outer.is_flat() {
            refuse!(Degenerate, record.id, "the boundary encloses no area in the xy plane of its position");
        }
        boundary = Some((Arc::new(Profile::new(record.id, vec![outer], "")), placement(reader, position)?));
    }
    let normal = if points_away { plane.z_axis } else { -plane.z_axis };
    Ok(HalfSpace { origin: plane.translation, normal, boundary })
}
