//! Adds up the volume of a model's solids by element type: `cargo run --example volumes -- assets/viaduct.ifc`.

use std::collections::BTreeMap;

use directrix::{Backend, Engine, Model, Options, Part};
use glam::DVec3;

/// Cubic metres: the sum of the tetrahedra between each triangle and one point. A point on the solid keeps the terms
/// small, wherever on the map it stands.
fn volume(part: &Part<'_>) -> f64 {
    let positions: Vec<DVec3> = part.positions().map(DVec3::from).collect();
    let tetrahedron = |triangle: [u32; 3]| {
        let [a, b, c] = triangle.map(|corner| positions[corner as usize] - positions[0]);
        a.dot(b.cross(c)) / 6.0
    };
    part.triangles().map(tetrahedron).sum()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("give the path of an IFC file")?;
    let options = Options::default();
    let plan = Model::open(path, &options.limits)?.plan(&options)?;

    let mut volumes = BTreeMap::<String, f64>::new();
    Engine::new(Backend::Auto).visit(&plan, |mesh| {
        let solids = mesh.parts.iter().filter(|part| part.shape.is_closed);
        *volumes.entry(mesh.element.ifc_type.clone()).or_default() += solids.map(volume).sum::<f64>();
        Ok(())
    })?;

    for (ifc_type, volume) in volumes {
        println!("{ifc_type:<28} {volume:>12.3} m³");
    }
    if !plan.is_complete() {
        eprintln!("the model has faults, so some of it may be missing: see `directrix check`");
    }
    Ok(())
}
