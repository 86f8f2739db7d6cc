//! What each output format holds, read back without the library.

mod annotations;
mod gltf;
mod ifc;
mod map;
mod report;
mod stations;
mod tileset;
mod triangles;
mod visit;

use glam::DVec3;

use crate::support::ifc::{Id, Ifc, add};

/// Metres east and north: far enough out for f32 to be 0.25 m coarse.
const MAP: DVec3 = DVec3::new(512_345.678, 5_432_109.876, 100.0);

/// A 2 m by 1 m section along 10 m of x, from `start`: 20 m³ and 64 m².
fn bar(ifc: &Ifc, start: DVec3) -> Id {
    let line = ifc.polyline(&[start.to_array(), (start + 10.0 * DVec3::X).to_array()]);
    let profile = ifc.rectangle(2.0, 1.0);
    ifc.sectioned(line, &[(0.0, profile), (10.0, profile)])
}

fn beam(ifc: &Ifc, name: &str, item: Id) -> Id {
    ifc.product("Beam", name, None, &[ifc.body(&[item])])
}

/// A bar at `start`, and its image mirrored in y and moved 20 m north, as two occurrences of one shape.
fn mirrored_pair(start: DVec3) -> (Ifc, [Id; 2]) {
    let ifc = Ifc::default();
    let map = add!(ifc, "RepresentationMap", ifc.at([0.0; 3]), ifc.body(&[bar(&ifc, DVec3::ZERO)]));
    let elements = [(1.0, 0.0), (-1.0, 20.0)].map(|(sense, north)| {
        let (x, y) = (ifc.direction([1.0, 0.0, 0.0]), ifc.direction([0.0, sense, 0.0]));
        let origin = ifc.point((start + north * DVec3::Y).to_array());
        let operator = add!(ifc, "CartesianTransformationOperator3D", x, y, origin, "$,$");
        beam(&ifc, "Bar", add!(ifc, "MappedItem", map, operator))
    });
    (ifc, elements)
}
