use std::mem::offset_of;

use super::passes;
use super::pipelines::{RESOLVE, SURFACES, WITNESS};
use crate::output::picture::scene::records::{Instance, SAMPLES, Stroke, Tile};

fn struct_members(module: &naga::Module, name: &str) -> (Vec<naga::StructMember>, usize) {
    match &module.types.iter().find(|(_, found)| found.name.as_deref() == Some(name)).unwrap().1.inner {
        naga::TypeInner::Struct { members, span } => (members.clone(), *span as usize),
        other => panic!("{name} is {other:?}"),
    }
}

#[test]
fn shaders_translate_for_vulkan_metal_and_direct3d() {
    use naga::back::{hlsl, msl, spv};
    for source in [SURFACES, RESOLVE, WITNESS] {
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
