//! The stages on a generated road of 10 km: `cargo bench`.

use std::process::Command;

use criterion::{BatchSize, Criterion, Throughput};
use directrix::{Backend, Engine, Format, Options, Plan, Source};

fn road() -> Source {
    let arguments = ["generate", "road", "--kilometres", "10", "-o", "-"];
    let generated = Command::new(env!("CARGO_BIN_EXE_directrix")).args(arguments).output().expect("the generator runs");
    Source::from_bytes(generated.stdout, &Default::default()).expect("the road is a model")
}

fn main() {
    let (mut criterion, source) = (Criterion::default().sample_size(20).configure_from_args(), road());
    // With nothing selected, every record is indexed and decoded, and no geometry is built.
    let mut nothing = Options::default();
    nothing.include = vec!["nothing".to_owned()];
    for (name, options) in [("index and decode", nothing), ("read, validate and plan", Options::default())] {
        criterion.bench_function(name, |bencher| {
            bencher.iter_batched(|| source.clone(), |source| Plan::new(source, &options), BatchSize::LargeInput);
        });
    }

    let plan = Plan::new(source, &Options::default()).expect("the road can be planned");
    let mut group = criterion.benchmark_group("run and encode");
    group.throughput(Throughput::Elements(plan.triangles()));
    let cases = [
        ("GLB on the CPU", Backend::Cpu, Format::Glb),
        ("GLB on the GPU", Backend::Gpu, Format::Glb),
        ("STL on the CPU", Backend::Cpu, Format::Stl),
        ("OBJ on the CPU", Backend::Cpu, Format::Obj),
    ];
    for (name, backend, format) in cases {
        let engine = Engine::new(backend);
        group.bench_function(name, |bencher| bencher.iter(|| engine.to_bytes(&plan, format).expect("the plan runs")));
    }
    group.finish();
    criterion.final_summary();
}
