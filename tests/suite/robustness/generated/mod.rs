//! Generated models, most of them wrong somewhere: no panic, contained or not, no NaN, and no element lost in silence.

mod writer;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use directrix::{Error, Status};

use super::try_plan;
use crate::support::glb::Glb;
use crate::support::run::{CPU, glb_bytes, options};

/// Larger meshes are planned but not made, which would only take longer.
const MOST_CHECKED_TRIANGLES: u64 = 1500;
/// In the long run, a model that takes longer on so small a budget of work does some that is not counted.
const SLOWEST: Duration = Duration::from_secs(10);
/// Bytes. Larger models of the geometry tests are too slow to start from.
const LARGEST_START: usize = 12_000;

/// Whether anything was meshed, or else what is wrong with the program.
fn judge(text: &str) -> Result<bool, String> {
    let mut options = options(0.03);
    options.limits.triangles = 20_000;
    options.limits.work = 300_000;
    let plan = match try_plan(text, &options) {
        Ok(plan) => plan,
        Err(Error::Refused(found)) if found.rule != "InternalError" => return Ok(false),
        Err(error) => return Err(error.to_string()),
    };
    if let Some(panic) = plan.diagnostics().iter().find(|found| found.rule == "InternalError") {
        return Err(panic.message.clone());
    }
    for element in plan.elements().iter().filter(|element| element.status != Status::Meshed) {
        if !plan.diagnostics().iter().any(|found| found.global_id.as_ref() == Some(&element.global_id)) {
            return Err("an element is lost without a word".to_owned());
        }
    }
    if (1..=MOST_CHECKED_TRIANGLES).contains(&plan.triangles()) {
        let mesh = Glb::read(&glb_bytes(&plan, &CPU)).mesh();
        if !mesh.positions.iter().chain(&mesh.normals).all(|vector| vector.is_finite()) {
            return Err("a vertex is not finite".to_owned());
        }
    }
    Ok(plan.triangles() > 0)
}

#[test]
fn generated_models_are_meshed_or_refused() {
    const RUNS: u64 = 1000;
    let mut meshed = 0;
    for seed in 0..RUNS {
        let text = writer::generated(seed);
        meshed += u64::from(judge(&text).unwrap_or_else(|finding| panic!("{finding}\n{text}")));
    }
    // Models that are all refused at the door, or all sound, would test little.
    assert!((RUNS / 4..RUNS * 9 / 10).contains(&meshed), "{meshed} of {RUNS} have a mesh");
}

#[test]
fn a_grade_without_a_direction_at_its_start_gives_no_vertex_that_is_not_finite() {
    let curve = "#3=IFCGRADIENTCURVE((#50,#51),.F.,#40,$); #40=IFCPOLYLINE((#1,#2));
        #41=IFCCARTESIANPOINT((0.,0.)); #42=IFCCARTESIANPOINT((50.,0.));
        #43=IFCAXIS2PLACEMENT2D(#41,$); #44=IFCAXIS2PLACEMENT2D(#42,$);
        #45=IFCDIRECTION((1.,0.)); #46=IFCVECTOR(#45,1.); #47=IFCLINE(#41,#46);
        #48=IFCPOLYNOMIALCURVE(#43,(100.,0.,-0.0003),$,$);
        #50=IFCCURVESEGMENT(.CONTINUOUS.,#43,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(50.),#47);
        #51=IFCCURVESEGMENT(.CONTINUOUS.,#44,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE(100.),#48);";
    assert_eq!(judge(&super::model(&super::changed(super::PRISM, curve), &[30])), Ok(false));
}

/// The small models that the geometry tests have left behind, if they have been run.
fn starting_models() -> Vec<String> {
    let files = std::fs::read_dir(Path::new(env!("CARGO_TARGET_TMPDIR")).join("geometry")).into_iter().flatten();
    let mut models: Vec<String> = files.filter_map(|file| std::fs::read_to_string(file.ok()?.path()).ok()).collect();
    models.retain(|model| model.len() <= LARGEST_START);
    models.sort();
    models
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().expect("a whole number"))
}

/// Goes on after a finding, and saves the shortest model of each kind of finding.
#[test]
#[ignore = "it takes ten minutes: scripts/fuzz generated"]
fn the_long_run() {
    let until = Instant::now() + Duration::from_secs(setting("FUZZ_SECONDS", 600));
    let first_seed = setting("FUZZ_SEED", 1 << 32);
    let next_seed = AtomicU64::new(first_seed);
    let starts = starting_models();
    let findings = Mutex::new(BTreeMap::<String, String>::new());
    let run = || {
        while Instant::now() < until {
            let seed = next_seed.fetch_add(1, Relaxed);
            let start = starts.get(seed as usize % (3 * starts.len()).max(1));
            let text = start.map_or_else(|| writer::generated(seed), |model| writer::mutated(model, seed));
            let started = Instant::now();
            let verdict =
                std::panic::catch_unwind(|| judge(&text)).unwrap_or_else(|_| Err("a panic escaped".to_owned()));
            let too_slow = (started.elapsed() > SLOWEST).then(|| "it is too slow".to_owned());
            if let Some(finding) = verdict.err().or(too_slow) {
                let mut findings = findings.lock().unwrap();
                let shortest = findings.entry(finding.replace(char::is_numeric, "")).or_insert_with(|| text.clone());
                if text.len() < shortest.len() {
                    *shortest = text;
                }
            }
        }
    };
    // A pool of one thread for each core: handing a small model from thread to thread costs more than meshing it.
    std::thread::scope(|scope| {
        for _ in 0..std::thread::available_parallelism().map_or(1, usize::from) {
            scope.spawn(|| rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(run));
        }
    });

    println!("{} runs, from the grammar and from {} models", next_seed.into_inner() - first_seed, starts.len());
    let findings = findings.into_inner().unwrap();
    for (index, (finding, text)) in findings.iter().enumerate() {
        let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(format!("finding-{index}.ifc"));
        std::fs::write(&path, text).unwrap();
        println!("{}: {finding}", path.display());
    }
    assert!(findings.is_empty());
}
