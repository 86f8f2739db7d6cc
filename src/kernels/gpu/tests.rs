use std::mem::offset_of;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};

use super::pack::Counts;
use super::pipelines::{Pipelines, sources};
use super::tuning::Tuning;
use super::{Gpu, best_adapter};
use crate::app::bench::difference;
use crate::base::error::Error;
use crate::engine::{Backend, Engine, Options, Plan};
use crate::kernels::cpu;
use crate::kernels::mesh::Batch;
use crate::read::step::Source;
use crate::tessellate::plan::Content;
use crate::tessellate::plan::records::{Column, PieceRecord, RingFrame, Span, Strip};

fn validated(source: &str) -> (naga::Module, ModuleInfo) {
    let module =
        naga::front::wgsl::parse_str(source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(source)));
    let info = Validator::new(ValidationFlags::all(), Capabilities::empty()).validate(&module).unwrap();
    (module, info)
}

#[test]
fn every_kernel_translates_to_spirv_msl_and_hlsl() {
    for (name, source) in [1, 4].into_iter().flat_map(sources) {
        let (module, info) = validated(&source);
        let words = naga::back::spv::write_vec(&module, &info, &Default::default(), None).unwrap();
        assert_eq!(words[0], 0x0723_0203, "{name}");
        let (metal, _) =
            naga::back::msl::write_string(&module, &info, &Default::default(), &Default::default()).unwrap();
        assert!(metal.contains("kernel void"), "{name}");
        let mut hlsl = String::new();
        let options = Default::default();
        let pipeline = Default::default();
        naga::back::hlsl::Writer::new(&mut hlsl, &options, &pipeline).write(&module, &info, None).unwrap();
        assert!(hlsl.contains("[numthreads(64, 1, 1)]"), "{name}");
    }
}

#[test]
fn the_rust_records_have_the_wgsl_layouts() {
    let (module, _) = validated(&sources(1)[0].1);
    let in_wgsl = |name: &str| match module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)) {
        Some((_, naga::Type { inner: naga::TypeInner::Struct { members, span }, .. })) => (
            *span as usize,
            members.iter().map(|m| (m.name.as_deref().unwrap(), m.offset as usize)).collect::<Vec<_>>(),
        ),
        _ => panic!("no struct {name}"),
    };
    macro_rules! assert_layout {
        ($record:ident: $($field:ident)*) => {
            let fields = vec![$((stringify!($field), offset_of!($record, $field))),*];
            assert_eq!(in_wgsl(stringify!($record)), (size_of::<$record>(), fields));
        };
    }
    assert_layout!(PieceRecord: rotation origin);
    assert_layout!(Column: point behind ahead);
    assert_layout!(Span: offset unit normal piece u u_step t t_step first_points second_points columns column_count
        ring_count output first_ring first_task);
    assert_layout!(Strip: pattern pattern_words repeats base stride output first_task);
    assert_layout!(RingFrame: axes velocity t spin padding);
    assert_layout!(Counts: spans strips rings vertex_tasks index_tasks vertex_run index_run repeat_run);
    assert_eq!(in_wgsl("Point").0, size_of::<crate::tessellate::plan::records::Point>());
}

fn plan_of(text: String, chunk_vertices: usize) -> Plan {
    let options = Options { tolerance: 0.01, chunk_vertices, ..Options::default() };
    Plan::new(Source::from_bytes(text.into_bytes(), &options.limits).unwrap(), &options).unwrap()
}

pub(super) fn road(chunk_vertices: usize) -> Plan {
    plan_of(crate::app::sample::road(1.0), chunk_vertices)
}

pub(super) fn open_gpu() -> Gpu {
    Gpu::open(best_adapter().unwrap()).unwrap()
}

pub(super) fn words_on(gpu: &Gpu, plan: &Plan) -> Result<Vec<u32>, Error> {
    let mut words = Vec::new();
    super::run(gpu, &plan.mesh, &plan.options.cancel, true, &mut |batch| {
        words.extend_from_slice(batch.words);
        Ok(())
    })?;
    Ok(words)
}

#[test]
fn tiny_limits_and_a_hardware_tuning_give_the_same_bytes() {
    let mut gpu = open_gpu();
    let plan = plan_of(crate::app::sample::viaduct(), 65_535);
    let expected = words_on(&gpu, &plan).unwrap();
    assert_eq!(expected.len() as u64 * 4, plan.mesh.output_bytes());
    let tiny = Tuning { batch_bytes: 20_000, most_workgroups: 40, ..gpu.tuning };
    for tuning in [
        tiny,
        Tuning {
            vertex_run: 1,
            ring_run: 1,
            index_run: 2,
            repeat_run: 1,
            maps_output: false,
            batch_bytes: 1 << 20,
            ..gpu.tuning
        },
    ] {
        (gpu.tuning, gpu.pipelines) = (tuning, Pipelines::new(&gpu.device, tuning));
        assert!(words_on(&gpu, &plan).unwrap() == expected, "{tuning:?}");
    }
}

/// Each closed shape's directed edges, by exact position, must all be answered. Returns the number of triangles.
fn assert_watertight(plan: &Plan, words: &[u32]) -> usize {
    let mut edges = Vec::new();
    let mut opposite = Vec::new();
    let mut triangles = 0;
    for mesh in (Batch { plan: &plan.mesh, chunks: 0..plan.mesh.chunks.len(), words }).meshes() {
        let positions = mesh.positions(glam::DAffine3::from_translation(mesh.chunk.origin));
        let places: Vec<_> = positions.map(|p| (mesh.chunk.shape, (p + 0.0).to_array().map(f64::to_bits))).collect();
        triangles += mesh.triangles().count();
        for [a, b, c] in mesh.triangles().filter(|_| plan.mesh.shapes[mesh.chunk.shape].is_closed) {
            edges.extend([(a, b), (b, c), (c, a)].map(|(from, to)| (places[from], places[to])));
            opposite.extend([(b, a), (c, b), (a, c)].map(|(from, to)| (places[from], places[to])));
        }
    }
    edges.sort_unstable();
    opposite.sort_unstable();
    assert!(!edges.is_empty() && edges == opposite);
    triangles
}

#[test]
fn seams_are_bit_identical_across_tiny_chunks_and_dispatches() {
    let mut gpu = open_gpu();
    let whole = road(65_535);
    let cut = road(100);
    gpu.tuning.batch_bytes = 30_000;
    assert!(cut.mesh.chunks.len() > 5 * whole.mesh.chunks.len());
    let mut on_cpu = Vec::new();
    cpu::run(&cut.mesh, &cut.options.cancel, 30_000, &mut |batch| {
        on_cpu.extend_from_slice(batch.words);
        Ok(())
    })
    .unwrap();
    for words in [on_cpu, words_on(&gpu, &cut).unwrap()] {
        assert_eq!(assert_watertight(&cut, &words) as u64, whole.triangles());
    }
}

#[test]
fn the_back_ends_agree() {
    let plan = road(65_535);
    let found = difference(&open_gpu(), &plan).unwrap();
    assert_eq!(found.differing_triangles, 0);
    assert!(
        f64::from(found.largest_difference) <= plan.options.tolerance / 10.0 && found.largest_normal_difference < 1e-3
    );
}

#[test]
fn a_lost_device_is_an_error_under_gpu_and_a_switch_under_auto() {
    let plan = road(65_535);
    let attempt = |backend| {
        let mut gpu = open_gpu();
        gpu.tuning.batch_bytes = 30_000;
        Engine::new(backend).attempt_on(Some(&gpu), &plan.options.cancel, |runner| {
            runner.stream(&plan.mesh, &mut |_| Ok(())).expect("the device works until it is lost");
            gpu.device.destroy();
            let mut words = Vec::new();
            runner.stream(&plan.mesh, &mut |batch| {
                words.extend_from_slice(batch.words);
                Ok(())
            })?;
            Ok(words)
        })
    };
    assert!(matches!(attempt(Backend::Gpu), Err(Error::Device(_))));
    let (words, run) = attempt(Backend::Auto).unwrap();
    assert!(run.adapter.is_none() && run.warnings[0].contains("switched to the CPU"));
    assert_eq!(assert_watertight(&plan, &words) as u64, plan.triangles());
}

#[test]
fn an_allocation_that_fails_is_an_error() {
    let gpu = open_gpu();
    let mut plan = road(65_535);
    let chunk = plan.mesh.chunks.iter_mut().find(|chunk| matches!(chunk.content, Content::Swept(_))).unwrap();
    chunk.vertex_count = gpu.device.limits().max_buffer_size as usize / 24 + 1;
    assert!(matches!(words_on(&gpu, &plan), Err(Error::Device(_))));
}
