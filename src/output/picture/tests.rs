use std::mem::offset_of;

use clap::{Args, FromArgMatches};
use glam::{DVec2, DVec3, dvec2};

use super::pipelines::{RESOLVE, SURFACES};
use super::records::{Instance, SAMPLES, Stroke, Tile};
use super::stand_in::Triangles;
use super::*;
use crate::engine::{Model, Options, Plan};
use crate::kernels::gpu::best_adapter;
use crate::read::step::Source;

fn struct_members(module: &naga::Module, name: &str) -> (Vec<naga::StructMember>, usize) {
    match &module.types.iter().find(|(_, found)| found.name.as_deref() == Some(name)).unwrap().1.inner {
        naga::TypeInner::Struct { members, span } => (members.clone(), *span as usize),
        other => panic!("{name} is {other:?}"),
    }
}

#[test]
fn shaders_translate_for_vulkan_metal_and_direct3d() {
    use naga::back::{hlsl, msl, spv};
    for source in [SURFACES, RESOLVE] {
        let module = naga::front::wgsl::parse_str(source).unwrap();
        let mut validator = naga::valid::Validator::new(naga::valid::ValidationFlags::all(), Default::default());
        let info = validator.validate(&module).unwrap();
        assert!(!spv::write_vec(&module, &info, &spv::Options::default(), None).unwrap().is_empty());
        let options = msl::Options { lang_version: (2, 0), ..Default::default() };
        let (_, metal) = msl::write_string(&module, &info, &options, &Default::default()).unwrap();
        assert!(metal.entry_point_names.iter().all(Result::is_ok));
        let (mut text, options, pipeline) = (String::new(), hlsl::Options::default(), Default::default());
        let direct3d = hlsl::Writer::new(&mut text, &options, &pipeline).write(&module, &info, None).unwrap();
        assert!(direct3d.entry_point_names.iter().all(Result::is_ok));
    }
}

#[test]
fn shaders_and_rust_agree_on_every_record() {
    macro_rules! offsets {
        ($record:ty: $($field:ident),*) => { vec![$((stringify!($field).to_owned(), offset_of!($record, $field))),*] };
    }
    let module = naga::front::wgsl::parse_str(SURFACES).unwrap();
    let (members, size) = struct_members(&module, "Tile");
    let found: Vec<_> = members.into_iter().map(|member| (member.name.unwrap(), member.offset as usize)).collect();
    assert_eq!(found, offsets!(Tile: centre, pen, scale, apron, up, has_veil, background));
    assert_eq!(size, size_of::<Tile>());

    let attributes = |name: &str, layout: &[wgpu::VertexAttribute]| -> Vec<(String, usize)> {
        let place = |member: naga::StructMember| {
            let Some(naga::Binding::Location { location, .. }) = member.binding else { panic!("{member:?}") };
            let attribute = layout.iter().find(|attribute| attribute.shader_location == location).unwrap();
            assert_eq!(attribute.format.size(), u64::from(module.types[member.ty].inner.size(module.to_ctx())));
            (member.name.unwrap(), attribute.offset as usize)
        };
        struct_members(&module, name).0.into_iter().map(place).collect()
    };
    let instance = offsets!(Instance: to_x, to_y, to_z, colour, id, ink, lit, words);
    assert_eq!(attributes("Instance", &Instance::ATTRIBUTES), instance);
    assert_eq!(attributes("Stroke", &Stroke::ATTRIBUTES), offsets!(Stroke: start, end, colour, width, is_behind));
    assert!(SURFACES.contains(&format!("const SAMPLES = {SAMPLES};")));
    assert!(SURFACES.contains(&format!("const SURFACE_DEPTHS = {};", passes::SURFACE_DEPTHS)));
}

#[test]
fn the_long_axis_of_a_rectangle_is_found_at_any_heading() {
    for degrees in (0..360).step_by(7) {
        let axis = DVec2::from_angle(f64::from(degrees).to_radians());
        let local = [(0.0, 0.0), (90.0, 0.0), (45.0, 0.0), (90.0, 8.0), (0.0, 8.0), (3.0, 4.0), (0.0, 0.0)];
        let points = local.map(|(x, y)| (axis.rotate(dvec2(x, y)) + 6e6).extend(x));
        let found = camera::long_axis(&points, axis.rotate(dvec2(1.0, 0.8).normalize()));
        assert!(found.distance(axis) < 1e-6, "{degrees}: {found}");
    }
    assert_eq!(camera::long_axis(&[DVec3::ZERO, DVec3::Z], DVec2::Y), DVec2::Y);
    assert_eq!(camera::long_axis(&[DVec3::ZERO, DVec3::X], -DVec2::ONE), -DVec2::X);
}

#[test]
fn a_filled_ring_has_the_area_between_its_polygons() {
    let polygon = |sides: u32, radius: f64| {
        let corner = move |i: u32| DVec2::from_angle(std::f64::consts::TAU * f64::from(i % sides) / f64::from(sides));
        (0..sides).map(move |i| [corner(i) * radius, corner(i + 1) * radius])
    };
    let outline: Vec<_> = polygon(12, 2.0).chain(polygon(4, 1.0)).collect();
    let area: f64 = section::fill(&outline).iter().map(|&[a, b, c, d]| (c - a).perp_dot(d - b) / 2.0).sum();
    // A regular dodecagon has three times the square of its radius, and a square twice.
    assert!((area - (3.0 * 4.0 - 2.0)).abs() < 1e-9, "{area}");
}

#[test]
fn a_stand_in_keeps_separate_parts_apart() {
    let (mut points, mut corners) = (Vec::new(), Vec::new());
    for start in [0.0, 9.0] {
        for (i, j) in (0..20).flat_map(|i| (0..20).map(move |j| (f64::from(i) / 20.0, f64::from(j) / 20.0))) {
            corners.push([0, 1, 2].map(|corner| points.len() + corner));
            points.extend([(0.0, 0.0), (0.05, 0.0), (0.0, 0.05)].map(|(x, y)| DVec3::new(start + i + x, j + y, 0.0)));
        }
    }
    let likeness = Triangles { points, corners }.clustered(0.33);
    assert!((4..80).contains(&likeness.corners.len()), "{}", likeness.corners.len());
    for triangle in &likeness.corners {
        let sides = triangle.map(|index| likeness.points[index].x < 5.0);
        assert!(sides == [true; 3] || sides == [false; 3]);
    }
}

#[test]
fn a_scale_bar_is_a_round_length() {
    for (most, round) in [(0.034, 0.02), (1.0, 1.0), (1.99, 1.0), (7.0, 5.0), (420.0, 200.0), (99_999.0, 50_000.0)] {
        assert!((labels::round_length(most) / round - 1.0).abs() < 1e-12, "{most}");
    }
}

#[test]
fn flags_and_query_parameters_make_the_same_view() {
    let command = || View::augment_args(clap::Command::new("render").no_binary_name(true));
    let parsed =
        |flags: &[String]| format!("{:?}", View::from_arg_matches(&command().get_matches_from(flags)).unwrap());
    let flags: Vec<_> = command().get_arguments().filter_map(|flag| flag.get_long().map(str::to_owned)).collect();
    assert_eq!(flags, View::PARAMETERS.map(|(name, _)| name));
    assert_eq!(parsed(&[]), format!("{:?}", View::default()));

    let values = ["640x480", "plan", "-30", "12.5", "1", "2", "3", "A", "status", "#a0b1c2", "true", "true"];
    for (name, value) in flags.iter().zip(values) {
        let mut view = View::default();
        view.set(name, value).unwrap();
        let flag = if value == "true" { format!("--{name}") } else { format!("--{name}={value}") };
        assert_eq!(parsed(&[flag]), format!("{view:?}"));
        assert_ne!(parsed(&[]), format!("{view:?}"));
    }
    let wrong = [("size", "0x9"), ("size", "99999x99"), ("from", "NaN"), ("elevation", "91"), ("background", "+12345")];
    assert!(wrong.iter().all(|(name, value)| View::default().set(name, value).is_err()));
}

fn small_view() -> View {
    View { size: "480x270".parse().unwrap(), ..View::default() }
}

fn planned(text: String, options: &Options, view: &View) -> Plan {
    Model::read(Source::from_bytes(text.into(), &options.limits).unwrap(), &options.limits)
        .unwrap()
        .plan_for_picture(options, None, view)
        .unwrap()
}

#[test]
fn a_model_drawn_in_parts_looks_the_same() {
    let plan = planned(crate::app::sample::viaduct(), &Options::default(), &small_view());
    let mut gpu = Gpu::open(best_adapter().unwrap()).unwrap();
    let views = [small_view(), View { wireframe: true, from: Some(60.0), to: Some(90.0), ..small_view() }];
    let whole = views.each_ref().map(|view| paint(&gpu, &plan.mesh, &plan.options.cancel, view).unwrap());
    assert_eq!(plan.mesh.batches(gpu.tuning.batch_bytes).len(), 1);
    gpu.tuning.batch_bytes = plan.mesh.output_bytes() as usize / 6;
    for (view, whole) in views.iter().zip(whole) {
        assert!(paint(&gpu, &plan.mesh, &plan.options.cancel, view).unwrap().bytes() == whole.bytes());
    }

    plan.options.cancel.cancel();
    assert!(matches!(paint(&gpu, &plan.mesh, &plan.options.cancel, &small_view()), Err(Error::Cancelled)));
}

#[test]
fn the_tolerance_follows_the_pixels() {
    let close = View { from: Some(30.0), to: Some(32.0), ..View::default() };
    let plan = planned(crate::app::sample::viaduct(), &Options::default(), &close);
    let pixels =
        plan.options.tolerance * Subject::new(&plan.mesh, &plan.options.cancel, &close).unwrap().camera.pixels_a_metre;
    assert!((0.12..0.26).contains(&pixels), "{pixels}");

    let tolerance = |view: View| planned(crate::app::sample::viaduct(), &Options::default(), &view).options.tolerance;
    assert_eq!(tolerance(small_view()), 0.02);
    assert_eq!(tolerance(View { station: Some(30.0), ..small_view() }), 0.001);
}
