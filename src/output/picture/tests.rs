use super::*;
use crate::engine::{Model, Options, Plan};
use crate::kernels::gpu::best_adapter;
use crate::read::step::Source;

fn paint(gpu: &Gpu, plan: &MeshPlan, cancel: &Cancel, view: &View) -> Result<Canvas, Error> {
    Layout::new(plan, cancel, view)?.paint(&mut Easel::new(gpu))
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
    let views =
        [small_view(), View { wireframe: true, from: Some(60.0.into()), to: Some(90.0.into()), ..small_view() }];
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
    let close = View { from: Some(30.0.into()), to: Some(32.0.into()), ..View::default() };
    let plan = planned(crate::app::sample::viaduct(), &Options::default(), &close);
    let pixels = plan.options.tolerance / pixel_size(&plan.mesh, &plan.options.cancel, &close).unwrap();
    assert!((0.12..0.26).contains(&pixels), "{pixels}");

    let tolerance = |view: View| planned(crate::app::sample::viaduct(), &Options::default(), &view).options.tolerance;
    assert_eq!(tolerance(small_view()), 0.02);
    assert_eq!(tolerance(View { station: Some(30.0.into()), ..small_view() }), 0.001);
}
