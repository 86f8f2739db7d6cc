//! Surfaces of extrusion and revolution.
//!
//! The schema gives the curve and the direction or axis in the coordinates of Position. Some programs give the latter
//! in the item's coordinates, and some both, so each of these is a reading.

use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use super::readings::Readings;
use crate::base::diagnostic::{Outcome, fault};
use crate::geometry::curve::{Curve, Segment};
use crate::geometry::surface::{Form, Generatrix, Surface};
use crate::read::ifc::axes::placement;
use crate::read::ifc::curves;
use crate::read::ifc::profiles::profile;
use crate::read::ifc::reader::Reader;
use crate::read::step::{Record, Value};

/// For each reading: where the curve's coordinates are, and what takes the direction or axis into them.
fn frames(position: DAffine3) -> Vec<[DAffine3; 2]> {
    let mut frames = vec![[position, DAffine3::IDENTITY]];
    if position != DAffine3::IDENTITY {
        frames.extend([[position, position.inverse()], [DAffine3::IDENTITY; 2]]);
    }
    frames
}

/// A profile's curve as it is drawn. Programs draw this one anywhere in 3D, and its direction decides the normal.
fn swept_curve(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<Curve> {
    if matches!(reader.kind_of(value), "IFCARBITRARYOPENPROFILEDEF" | "IFCARBITRARYCLOSEDPROFILEDEF") {
        let record = reader.follow(value)?;
        let [_profile_type, _name, curve] = record.attributes();
        return curves::curve(reader, curve);
    }
    let mut outline = profile(reader, value)?.loops[0].clone();
    if outline.is_reversed {
        outline.reverse();
    }
    let corner = |index: usize| outline.corners[index % outline.corners.len()].extend(0.0);
    let edge = |index: usize| outline.bend(index).cloned().unwrap_or(Segment::Line(corner(index), corner(index + 1)));
    Ok(curves::counted((0..outline.edge_count()).map(edge)))
}

fn generatrix(id: u64, curve: &Curve) -> Outcome<Generatrix> {
    Generatrix::new(curve).ok_or_else(|| fault!(Degenerate, id, "the swept curve has no length"))
}

pub(super) fn extruded(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Readings> {
    let [curve, position, direction, depth] = record.attributes();
    let curve = swept_curve(reader, curve)?;
    let depth = reader.length(depth)?;
    let direction = reader.direction(direction)? * depth.signum();
    let mut surfaces = Vec::new();
    for [place, to_own] in frames(placement(reader, position)?) {
        let form =
            Form::Extruded { curve: generatrix(record.id, &curve)?, direction: to_own.transform_vector3(direction) };
        surfaces.push(Arc::new(Surface::new(form, place, reader.meter)));
    }
    // The depth is only the unit of v. The surface goes on beyond it.
    Ok(Readings { surfaces, units: DVec2::new(1.0, depth.abs()) })
}

pub(super) fn revolved(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Readings> {
    let [curve, position, axis_position] = record.attributes();
    let curve = swept_curve(reader, curve)?;
    let axis_position = reader.follow_to(axis_position, "IFCAXIS1PLACEMENT")?;
    let [location, axis] = axis_position.attributes();
    let location = reader.point(location)?;
    let axis = reader.optional_direction(axis)?.unwrap_or(DVec3::Z);
    let mut surfaces = Vec::new();
    for [place, to_own] in frames(placement(reader, position)?) {
        let from_pivot = DAffine3::from_translation(to_own.transform_point3(location));
        let curve = generatrix(record.id, &curve.clone().transformed(&from_pivot.inverse()))?;
        let form = Form::Revolved { curve, axis: to_own.transform_vector3(axis) };
        surfaces.push(Arc::new(Surface::new(form, place * from_pivot, reader.meter)));
    }
    Ok(Readings { surfaces, units: DVec2::new(reader.units.radians, 1.0) })
}
