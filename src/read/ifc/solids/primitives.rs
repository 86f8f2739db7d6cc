//! The five CSG primitives, each as a sweep.

use std::f64::consts::{FRAC_PI_2, TAU};
use std::sync::Arc;

use glam::{DAffine2, DVec2, DVec3};

use super::revolved::revolution;
use crate::base::diagnostic::Outcome;
use crate::geometry::curve::Segment;
use crate::geometry::prism::Prism;
use crate::geometry::profile::{Loop, Profile, Role, shapes};
use crate::geometry::solid::Sweep;
use crate::read::ifc::axes::placement;
use crate::read::ifc::reader::Reader;
use crate::read::step::Record;

/// IfcBlock and IfcRectangularPyramid. The position is a corner of the base.
pub(super) fn on_rectangle(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Sweep> {
    let [position, x_length, y_length, height] = record.attributes();
    let size = DVec2::new(reader.radius(x_length)?, reader.radius(y_length)?);
    let corners = [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|corner| corner * size);
    let base = Profile::new(record.id, vec![Loop::polygon(Role::Outer, corners.to_vec())], "rectangle");
    let heights = [0.0, reader.radius(height)?];
    let block = Prism::upright(record.id, Arc::new(base), &placement(reader, position)?, heights).to_sweep()?;
    Ok(if record.kind == "IFCBLOCK" { block } else { pointed(block, size / 2.0) })
}

/// IfcRightCircularCylinder and IfcRightCircularCone. The position is the centre of the base.
pub(super) fn on_circle(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Sweep> {
    let [position, height, radius] = record.attributes();
    let circle = shapes::ellipse(Role::Outer, DVec2::splat(reader.radius(radius)?));
    let base = Profile::new(record.id, vec![circle], "ellipse");
    let heights = [0.0, reader.radius(height)?];
    let cylinder = Prism::upright(record.id, Arc::new(base), &placement(reader, position)?, heights).to_sweep()?;
    Ok(if record.kind == "IFCRIGHTCIRCULARCYLINDER" { cylinder } else { pointed(cylinder, DVec2::ZERO) })
}

/// Shrinks a prism's last section to one point of its profile's plane.
fn pointed(mut prism: Sweep, apex: DVec2) -> Sweep {
    let to_apex = DAffine2::from_cols(DVec2::ZERO, DVec2::ZERO, apex);
    let top = &mut prism.sections[1];
    top.profile = Arc::new(Profile::clone(&top.profile).transformed(to_apex));
    prism
}

/// Half a disc, turned about its diameter.
pub(super) fn sphere(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Sweep> {
    let [position, radius] = record.attributes();
    let radius = reader.radius(radius)?;
    let quarter = |from: f64| Segment::conic(DVec3::ZERO, DVec3::X * radius, DVec3::Y * radius, from, from + FRAC_PI_2);
    let corners = [DVec2::NEG_Y, DVec2::X, DVec2::Y].map(|corner| corner * radius);
    let bends = vec![Some(quarter(-FRAC_PI_2)), Some(quarter(0.0)), None];
    let half_disc = Loop { bends, ..Loop::polygon(Role::Outer, corners.to_vec()) };
    let profile = Arc::new(Profile::new(record.id, vec![half_disc], ""));
    let ball = revolution(record.id, [profile.clone(), profile], DVec3::ZERO, DVec3::Y, TAU, reader.meter)?;
    Ok(Sweep { position: placement(reader, position)?, ..ball })
}
