//! The shape of one representation item.

mod boolean;
mod breps;
mod disk;
mod extruded;
mod faces;
mod guides;
mod half_space;
mod inclined;
mod on_surface;
mod parameters;
mod primitives;
mod referenced;
mod revolved;
mod sectioned;
mod sections;
mod spine;
mod stretch;
mod two_sections;
mod untwisted;

pub(super) use boolean::operand_attributes;

use super::reader::Reader;
use super::schema::kinds;
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::solid::Solid;
use crate::read::step::Record;

/// Guide curves are looked for in `product` first.
pub(super) fn solid(reader: &mut Reader<'_>, item: u64, product: u64) -> Outcome<Solid> {
    // Its record may hold millions of indices, which it decodes in its own way.
    if reader.document.file.kind(item).is_some_and(faces::is_triangulated) {
        return faces::triangulated(reader, item).map(Solid::Faces).map_err(|fault| fault.on(item));
    }
    let record = reader.document.file.record(item)?;
    reader.spend(record.token_count())?;
    solid_of(reader, &record, product).map_err(|fault| fault.on(item))
}

fn solid_of(reader: &mut Reader<'_>, record: &Record<'_>, product: u64) -> Outcome<Solid> {
    match record.kind {
        "IFCSECTIONEDSOLIDHORIZONTAL" | "IFCSECTIONEDSURFACE" => {
            sectioned::sectioned(reader, record, product).map(Solid::Sweep)
        }
        "IFCSECTIONEDSPINE" => spine::spine(reader, record).map(Solid::Sweep),
        "IFCEXTRUDEDAREASOLID" | "IFCEXTRUDEDAREASOLIDTAPERED" | "IFCSURFACEOFLINEAREXTRUSION" => {
            extruded::extruded(reader, record).map(Solid::Sweep)
        }
        "IFCREVOLVEDAREASOLID" | "IFCREVOLVEDAREASOLIDTAPERED" | "IFCSURFACEOFREVOLUTION" => {
            revolved::revolved(reader, record).map(Solid::Sweep)
        }
        "IFCFIXEDREFERENCESWEPTAREASOLID" | "IFCDIRECTRIXDERIVEDREFERENCESWEPTAREASOLID" => {
            referenced::referenced(reader, record).map(Solid::Sweep)
        }
        "IFCSURFACECURVESWEPTAREASOLID" => on_surface::on_surface(reader, record).map(Solid::Sweep),
        "IFCINCLINEDREFERENCESWEPTAREASOLID" => inclined::inclined(reader, record).map(Solid::Sweep),
        "IFCSWEPTDISKSOLID" | "IFCSWEPTDISKSOLIDPOLYGONAL" => disk::disk(reader, record).map(Solid::Sweep),
        "IFCPOLYGONALFACESET" => faces::polygonal(reader, record).map(Solid::Faces),
        "IFCFACETEDBREP" | "IFCFACETEDBREPWITHVOIDS" | "IFCFACEBASEDSURFACEMODEL" | "IFCSHELLBASEDSURFACEMODEL" => {
            match breps::has_exact_faces(reader, record) {
                true => breps::shells(reader, record).map(Solid::Brep),
                false => faces::shells(reader, record).map(Solid::Faces),
            }
        }
        "IFCADVANCEDBREP" | "IFCADVANCEDBREPWITHVOIDS" => breps::shells(reader, record).map(Solid::Brep),
        kind if kinds::SHELLS.has(kind) || kinds::FACES.has(kind) => breps::shells(reader, record).map(Solid::Brep),
        "IFCCURVEBOUNDEDPLANE" => breps::curve_bounded_plane(reader, record).map(Solid::Brep),
        "IFCRECTANGULARTRIMMEDSURFACE" => breps::rectangular_trimmed(reader, record).map(Solid::Brep),
        "IFCBLOCK" | "IFCRECTANGULARPYRAMID" => primitives::on_rectangle(reader, record).map(Solid::Sweep),
        "IFCRIGHTCIRCULARCYLINDER" | "IFCRIGHTCIRCULARCONE" => primitives::on_circle(reader, record).map(Solid::Sweep),
        "IFCSPHERE" => primitives::sphere(reader, record).map(Solid::Sweep),
        kind if kind == "IFCCSGSOLID" || kinds::BOOLEANS.has(kind) || kinds::HALF_SPACES.has(kind) => {
            boolean::boolean(reader, record.id, &|reader, operand| solid(reader, operand.id, product))
        }
        other => refuse!(UnsupportedGeometry, record.id, "{other} is not supported, and is not meshed"),
    }
}
