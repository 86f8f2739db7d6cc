//! Meshes a model on both back ends, and asserts what must hold of every mesh.

use std::path::Path;

use directrix::Options;

use super::*;
use crate::support::glb::Glb;
use crate::support::run::{CPU, GPU, glb_bytes, plan, rules};

fn keep_for_debugging(text: &str) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("geometry");
    let name = std::thread::current().name().unwrap_or("unnamed").replace("geometry::", "").replace("::", "-");
    std::fs::create_dir_all(&folder).unwrap();
    std::fs::write(folder.join(format!("{name}.ifc")), text).unwrap();
}

/// The exceptions that docs/geometry.md and docs/architecture.md state.
#[derive(Clone, Copy, Default)]
pub struct Exceptions {
    /// Triangles without area may be needed to keep the mesh closed.
    pub is_pinched: bool,
    /// Metres from the directrix to the section. The back ends may differ by 2e-6 of that.
    pub reach: f64,
}

#[track_caller]
fn assert_sound(mesh: &Mesh, tolerance: f64, is_pinched: bool) {
    let flat = mesh.triangles().find(|&triangle| area_vector(triangle) == DVec3::ZERO);
    assert!(is_pinched || flat.is_none(), "{} triangles have no area, first {flat:?}", mesh.zero_area_triangles());
    for normal in &mesh.normals {
        assert!((normal.length() - 1.0).abs() < 1e-4, "the normal {normal} is not of unit length");
    }
    for (corners, [a, b, c]) in mesh.indices.iter().zip(mesh.triangles()) {
        // A triangle that is hardly wider than the tolerance may face anywhere.
        let (facing, longest) = (area_vector([a, b, c]), a.distance(b).max(b.distance(c)).max(c.distance(a)));
        let normal: DVec3 = corners.iter().map(|&corner| mesh.normals[corner]).sum();
        let is_outward = facing.length() <= 2.0 * tolerance * longest || normal.dot(facing) > 0.0;
        assert!(is_outward, "the triangle {a} {b} {c} faces {}, its normals {}", facing.normalize(), normal / 3.0);
    }
}

/// The model must break exactly the `expected` rules, in alphabetical order. Returns what the GPU made.
#[track_caller]
pub fn run(ifc: &Ifc, options: &Options, expected: &[&str]) -> Glb {
    run_except(ifc, options, expected, Exceptions::default())
}

#[track_caller]
pub fn run_except(ifc: &Ifc, options: &Options, expected: &[&str], exceptions: Exceptions) -> Glb {
    keep_for_debugging(&ifc.text());
    let plan = plan(&ifc.text(), options);
    assert_eq!(rules(&plan), expected, "{:#?}", plan.diagnostics());
    let [cpu, gpu] = [&CPU, &GPU].map(|engine| Glb::read(&glb_bytes(&plan, engine)));
    let [twin, mesh] = [cpu.mesh(), gpu.mesh()];
    assert!(twin.indices == mesh.indices, "the back ends give different indices");
    assert_eq!(mesh.indices.len() as u64, plan.triangles());
    let apart = twin.positions.iter().zip(&mesh.positions).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max);
    assert!(apart <= (options.tolerance / 10.0).max(2e-6 * exceptions.reach), "the back ends are {apart} m apart");
    assert_eq!(twin.open_edges(), mesh.open_edges(), "open edges on the CPU and on the GPU");
    assert_sound(&twin, options.tolerance, exceptions.is_pinched);
    assert_sound(&mesh, options.tolerance, exceptions.is_pinched);
    gpu
}

/// Makes an item the model's element, and meshes it.
#[track_caller]
pub fn meshed_with(ifc: &Ifc, item: Id, tolerance: f64, expected: &[&str]) -> Mesh {
    ifc.element(item);
    run(ifc, &options(tolerance), expected).mesh()
}

/// The same at the usual tolerance, for a model without faults.
#[track_caller]
pub fn meshed(ifc: &Ifc, item: Id) -> Mesh {
    meshed_with(ifc, item, TOLERANCE, &[])
}

/// The same for a shape that may have triangles without area.
#[track_caller]
pub fn meshed_pinched(ifc: &Ifc, item: Id) -> Mesh {
    ifc.element(item);
    run_except(ifc, &options(TOLERANCE), &[], Exceptions { is_pinched: true, ..Exceptions::default() }).mesh()
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, allowed: f64) {
    assert!((found - expected).abs() <= allowed, "found {found}, expected {expected} within {allowed}");
}

/// Each edge has exactly two faces, which pass it in opposite directions.
#[track_caller]
pub fn assert_closed(mesh: &Mesh) {
    assert_eq!(mesh.open_edges(), 0, "open edges");
    assert_eq!(mesh.crowded_edges(), 0, "edges with more than two faces");
}

/// Closed, and as near the volume as a surface within the tolerance must be.
#[track_caller]
pub fn assert_solid(mesh: &Mesh, volume: f64, tolerance: f64) {
    assert_closed(mesh);
    assert_touching_solid(mesh, volume, tolerance);
}

/// The same where the exact solid touches itself, or several touch, so that an edge may have four faces.
#[track_caller]
pub fn assert_touching_solid(mesh: &Mesh, volume: f64, tolerance: f64) {
    assert_eq!(mesh.open_edges(), 0, "open edges");
    assert!(mesh.volume() > 0.0, "the solid is inside out");
    assert_close(mesh.volume(), volume, tolerance * mesh.area());
}

#[track_caller]
pub fn assert_bounds(mesh: &Mesh, expected: [[f64; 3]; 2], allowed: f64) {
    let found = mesh.bounds();
    let is_close = (0..2).all(|end| found[end].abs_diff_eq(expected[end].into(), allowed));
    assert!(is_close, "the bounds are {found:?}, expected {expected:?}");
}

#[track_caller]
pub fn assert_vertices_at(mesh: &Mesh, corners: impl IntoIterator<Item = DVec3>) {
    for corner in corners {
        let nearest = mesh.triangles().flatten().map(|point| point.distance(corner)).fold(f64::INFINITY, f64::min);
        assert!(nearest < 2e-4, "the vertex nearest to {corner} is {nearest} m away");
    }
}
