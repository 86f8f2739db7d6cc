//! Surfaces as what faces lie on and what sweeps follow, whatever their own bounds.

mod readings;
mod spline;
mod swept;

use std::sync::Arc;

use glam::DVec2;

use super::axes::placement;
use super::reader::{Reader, wrong_entity};
use crate::base::diagnostic::Outcome;
use crate::geometry::surface::{Form, Surface};
use crate::read::step::{Record, Value};

pub(super) use readings::Readings;

/// A trimmed or bounded surface gives its basis.
pub(super) fn surface(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<Readings> {
    let record = reader.follow(value)?;
    match record.kind {
        "IFCPLANE" | "IFCCYLINDRICALSURFACE" | "IFCSPHERICALSURFACE" | "IFCTOROIDALSURFACE" => {
            elementary(reader, &record)
        }
        "IFCSURFACEOFLINEAREXTRUSION" => swept::extruded(reader, &record),
        "IFCSURFACEOFREVOLUTION" => swept::revolved(reader, &record),
        "IFCBSPLINESURFACEWITHKNOTS" | "IFCRATIONALBSPLINESURFACEWITHKNOTS" => {
            Ok(Readings { surfaces: vec![Arc::new(spline::spline(reader, &record)?)], units: DVec2::ONE })
        }
        "IFCRECTANGULARTRIMMEDSURFACE" | "IFCCURVEBOUNDEDPLANE" | "IFCCURVEBOUNDEDSURFACE" => {
            let [basis] = record.attributes();
            reader.nested(record.id, |reader| surface(reader, basis))
        }
        _ => Err(wrong_entity(value, &record, "a surface")),
    }
}

fn elementary(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Readings> {
    let [position, radius, minor_radius] = record.attributes();
    let place = placement(reader, position)?;
    let metres = reader.units.metres;
    let radians = reader.units.radians;
    let (forms, units) = match record.kind {
        "IFCPLANE" => (vec![Form::Plane], [metres; 2]),
        "IFCCYLINDRICALSURFACE" => (vec![Form::Cylinder { radius: reader.radius(radius)? }], [radians, metres]),
        "IFCSPHERICALSURFACE" => (vec![Form::Torus { major: 0.0, minor: reader.radius(radius)? }], [radians; 2]),
        _ => {
            let major = reader.size(radius)?;
            let minor = reader.radius(minor_radius)?;
            // The schema forbids a tube that passes the axis, but fillets have them. Either of its parts may be meant.
            let spindle = (major < minor).then_some(Form::Torus { major: -major, minor });
            ([Form::Torus { major, minor }].into_iter().chain(spindle).collect(), [radians; 2])
        }
    };
    let surfaces = forms.into_iter().map(|form| Arc::new(Surface::new(form, place, reader.meter))).collect();
    Ok(Readings { surfaces, units: units.into() })
}
