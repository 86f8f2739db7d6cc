//! Faces as exporters write them: wound anyhow, listed twice, damaged, coloured, and with normals of their own.
//!
//! Their words are made by the planner, so the CPU's meshes stand for those of both back ends.

mod colours;
mod large;
mod loops;
mod losses;
mod normals;
mod winding;

use directrix::Plan;
use glam::DVec3;

use crate::support::glb::Glb;
use crate::support::ifc::{Id, Ifc, add};
use crate::support::mesh::Mesh;
use crate::support::run::{CPU, glb_bytes, options, plan};

/// The corners of a face's only loop.
type Face = Vec<DVec3>;

/// The sides of a box, facing outward: bottom, top, then the four walls.
fn cuboid(low: [f64; 3], high: [f64; 3]) -> Vec<Face> {
    const SIDES: [[usize; 4]; 6] = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [1, 3, 7, 5], [3, 2, 6, 7], [2, 0, 4, 6]];
    let corner =
        |bits: usize| DVec3::from([0, 1, 2].map(|axis| if bits >> axis & 1 == 1 { high[axis] } else { low[axis] }));
    SIDES.map(|side| side.map(corner).to_vec()).to_vec()
}

fn cube(low: f64, high: f64) -> Vec<Face> {
    cuboid([low; 3], [high; 3])
}

/// Reverses the faces whose bits are set in `pattern`.
fn turned(mut faces: Vec<Face>, pattern: u64) -> Vec<Face> {
    faces.iter_mut().enumerate().filter(|(at, _)| pattern >> (at % 64) & 1 == 1).for_each(|(_, face)| face.reverse());
    faces
}

/// Winding patterns that look random, and the two that are not.
fn patterns() -> impl Iterator<Item = u64> {
    (1..40u64).map(|seed| seed.wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(17)).chain([0, u64::MAX])
}

fn bound(ifc: &Ifc, entity: &str, corners: &[DVec3]) -> Id {
    let points: Vec<Id> = corners.iter().map(|corner| ifc.point(corner.to_array())).collect();
    add!(ifc, entity, add!(ifc, "PolyLoop", points), true)
}

fn face(ifc: &Ifc, corners: &[DVec3]) -> Id {
    add!(ifc, "Face", [bound(ifc, "FaceOuterBound", corners)])
}

fn shell(ifc: &Ifc, faces: &[Face]) -> Id {
    add!(ifc, "ClosedShell", faces.iter().map(|corners| face(ifc, corners)).collect::<Vec<_>>())
}

/// A roof of two squares that meet at a right angle, each with an area of √2.
const ROOF_POINTS: [[f64; 3]; 6] =
    [[-1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [-1.0, 1.0, 0.0], [0.0, 1.0, 1.0], [1.0, 1.0, 0.0]];
const ROOF: [[usize; 3]; 4] = [[1, 2, 5], [1, 5, 4], [2, 3, 6], [2, 6, 5]];
const ROOF_TRIANGLE_AREA: f64 = std::f64::consts::FRAC_1_SQRT_2;

/// Makes an item the model's element.
fn planned(ifc: &Ifc, item: Id) -> (Plan, Glb) {
    ifc.element(item);
    let plan = plan(&ifc.text(), &options(0.001));
    let glb = Glb::read(&glb_bytes(&plan, &CPU));
    (plan, glb)
}

/// The mesh of one shell of faces, which must be meshed whole.
#[track_caller]
fn meshed(faces: &[Face]) -> Mesh {
    let ifc = Ifc::default();
    let (plan, glb) = planned(&ifc, add!(ifc, "FacetedBrep", shell(&ifc, faces)));
    assert!(plan.is_complete(), "{:#?}", plan.diagnostics());
    glb.mesh()
}

#[track_caller]
fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() < 1e-4, "found {found}, expected {expected}");
}

#[track_caller]
fn assert_encloses(mesh: &Mesh, volume: f64) {
    assert_eq!(mesh.open_edges(), 0);
    assert_close(mesh.volume(), volume);
}
