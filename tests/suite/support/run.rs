//! Meshes a model through the library, and runs the program.

use std::path::Path;
use std::process::{Command, Output};
use std::sync::LazyLock;

use directrix::{Backend, Engine, Format, Options, Plan, Source};

use super::glb::Glb;

pub const VIADUCT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/assets/viaduct.ifc");

/// Shared, so that the suite opens one device.
pub static GPU: LazyLock<Engine> = LazyLock::new(|| Engine::new(Backend::Gpu));
pub static CPU: LazyLock<Engine> = LazyLock::new(|| Engine::new(Backend::Cpu));

pub fn options(tolerance: f64) -> Options {
    let mut options = Options::default();
    options.tolerance = tolerance;
    options
}

#[track_caller]
pub fn plan(text: &str, options: &Options) -> Plan {
    Plan::new(Source::from_bytes(text.into(), &options.limits).unwrap(), options).unwrap()
}

/// The names of the rules that a plan reports, sorted, each once.
pub fn rules(plan: &Plan) -> Vec<&'static str> {
    let names: std::collections::BTreeSet<_> = plan.diagnostics().iter().map(|diagnostic| diagnostic.rule).collect();
    names.into_iter().collect()
}

#[track_caller]
pub fn glb_bytes(plan: &Plan, engine: &Engine) -> Vec<u8> {
    match engine.to_bytes(plan, Format::Glb) {
        Ok((bytes, _)) => bytes,
        Err(error) => panic!("{error}: {:#?}", plan.diagnostics()),
    }
}

/// Meshes a model on the CPU. It must have no error, and lose no element.
#[track_caller]
pub fn mesh(text: &str, tolerance: f64) -> Glb {
    let plan = plan(text, &options(tolerance));
    assert!(plan.is_complete(), "{:#?}", plan.diagnostics());
    Glb::read(&glb_bytes(&plan, &CPU))
}

/// The program, ready for its arguments.
pub fn directrix() -> Command {
    Command::new(env!("CARGO_BIN_EXE_directrix"))
}

/// Runs the program in a folder, and waits for it.
pub fn run_in(folder: impl AsRef<Path>, arguments: &[&str]) -> Output {
    directrix().current_dir(folder).args(arguments).output().unwrap()
}

/// The GLB that `directrix mesh` writes with these further arguments. It must exit with 0.
#[track_caller]
pub fn mesh_with_program(text: &str, arguments: &[&str]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.ifc"), text).unwrap();
    let output = run_in(&folder, &[&["mesh", "in.ifc", "-o", "out.glb"], arguments].concat());
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    std::fs::read(folder.path().join("out.glb")).unwrap()
}
