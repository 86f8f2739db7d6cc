//! Reads a model once, and meshes it at three tolerances: `cargo run --example tolerances -- assets/viaduct.ifc`.

use directrix::{Backend, Engine, Format, Model, Options};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args_os().nth(1).ok_or("give the path of an IFC file")?;
    let mut options = Options::default();
    let model = Model::open(path, &options.limits)?;
    let engine = Engine::new(Backend::Auto);

    for millimetres in [100.0, 10.0, 1.0] {
        options.tolerance = millimetres / 1000.0;
        let plan = model.plan(&options)?;
        let (glb, _run) = engine.to_bytes(&plan, Format::Glb)?;
        println!("{millimetres:>3} mm: {:>9} triangles, {:>10} bytes of GLB", plan.triangles(), glb.len());
    }
    Ok(())
}
