//! Cuts that cannot be made, and the limits on those that can.

use directrix::{Error, Plan, Source, Status};

use super::build::*;
use crate::geometry::oracle::*;
use crate::support::glb::Glb;
use crate::support::run::{CPU, glb_bytes, plan, rules};

fn host(ifc: &Ifc) -> Id {
    ifc.block([0.0; 3], [4.0; 3])
}

fn good_tool(ifc: &Ifc) -> Id {
    ifc.block([3.0; 3], [5.0; 3])
}

/// Each lies within the host. They are open, tangled, without a shape, and missing.
const BAD_TOOLS: [fn(&Ifc) -> Id; 4] = [
    |ifc| ifc.faceted_box(DAffine3::IDENTITY, DVec3::ONE, 1),
    |ifc| ifc.extrusion(ifc.area(&[[0.5, 0.5], [2.5, 2.5], [2.5, 0.5], [0.5, 1.5]]), 1.0),
    |ifc| ifc.extrusion(ifc.rectangle(1.0, 1.0), 0.0),
    |ifc| add!(ifc, "Curve2000Solid", 1.0),
];

fn planned(ifc: &Ifc) -> (Plan, Mesh) {
    let plan = plan(&ifc.text(), &options(TOLERANCE));
    let mesh = Glb::read(&glb_bytes(&plan, &CPU)).mesh();
    (plan, mesh)
}

#[test]
fn a_bad_operand_is_named_and_left_out_and_the_element_is_partial() {
    for bad_tool in BAD_TOOLS {
        let ifc = Ifc::default();
        let bad = bad_tool(&ifc);
        ifc.element(ifc.boolean(DIFFERENCE, ifc.boolean(DIFFERENCE, host(&ifc), bad), good_tool(&ifc)));
        let (plan, mesh) = planned(&ifc);
        assert_solid(&mesh, 63.0, 1e-5);
        assert_eq!(plan.elements()[0].status, Status::Partial);
        let last = plan.diagnostics().last().unwrap();
        assert_eq!((last.rule, last.entity), ("CutNotMade", Some(bad.0)), "{last:?}");
    }
}

#[test]
fn a_bad_opening_is_only_a_warning() {
    for bad_tool in BAD_TOOLS {
        let ifc = Ifc::default();
        let element = ifc.element(host(&ifc));
        let bad = bad_tool(&ifc);
        let opening = ifc.opening(element, bad);
        ifc.opening(element, good_tool(&ifc));
        let (plan, mesh) = planned(&ifc);
        assert_solid(&mesh, 63.0, 1e-5);
        assert!(plan.is_complete());
        let [warning] = plan.diagnostics() else { panic!("{:#?}", plan.diagnostics()) };
        assert_eq!((warning.rule, warning.entity), ("OpeningsNotCut", Some(opening.0)));
        assert!(warning.message.contains(&format!("{bad}:")), "{}", warning.message);
    }
}

#[test]
fn an_open_host_is_written_uncut() {
    let ifc = Ifc::default();
    let open = ifc.faceted_box(DAffine3::IDENTITY, DVec3::splat(4.0), 2);
    ifc.element(ifc.boolean(DIFFERENCE, open, good_tool(&ifc)));
    let (plan, mesh) = planned(&ifc);
    assert_close(mesh.area(), 80.0, 1e-3);
    assert_eq!((plan.elements()[0].status, plan.diagnostics()[0].entity), (Status::Partial, Some(open.0)));
}

#[test]
fn a_tool_that_is_only_half_made_takes_nothing() {
    let ifc = Ifc::default();
    let tool = ifc.boolean(DIFFERENCE, ifc.block([0.0; 3], [2.0; 3]), BAD_TOOLS[0](&ifc));
    ifc.element(ifc.boolean(DIFFERENCE, host(&ifc), tool));
    let (plan, mesh) = planned(&ifc);
    assert_solid(&mesh, 64.0, 1e-5);
    assert_eq!(rules(&plan), ["CutNotMade"]);
}

#[test]
fn parts_of_an_operand_that_overlap_count_once() {
    let ifc = Ifc::default();
    let parts = [[1.5, 1.5], [2.0, 2.0]].map(|centre| ifc.area(&rectangle(centre, 1.0, 1.0)));
    let tool = ifc.extrusion(add!(ifc, "CompositeProfileDef", ".AREA.,$", parts, "$"), 1.0);
    ifc.opening(ifc.element(host(&ifc)), tool);
    assert_measures(&run(&ifc, &options(TOLERANCE), &[]).mesh(), 64.0 - 1.75, 96.0 + 6.0, 1e-5);
}

#[test]
fn a_boolean_that_is_its_own_operand_or_has_no_end_is_refused() {
    let ifc = Ifc::default();
    let block = host(&ifc);
    ifc.element(ifc.boolean(UNION, Id(block.0 + 1), block));
    ifc.element(ifc.boolean(UNION, block, ifc.beyond([0.0; 3], [0.0, 0.0, 1.0])));
    ifc.element(ifc.beyond([0.0; 3], [0.0, 0.0, 1.0]));
    let plan = plan(&ifc.text(), &options(TOLERANCE));
    let found: Vec<_> = plan.diagnostics().iter().map(|diagnostic| diagnostic.rule).collect();
    assert_eq!(found, ["ReferenceCycle", "Degenerate", "Degenerate"]);
    assert!(plan.elements().iter().all(|element| element.status == Status::Failed));
}

#[test]
fn an_item_that_is_cut_away_is_named_and_is_no_loss() {
    let ifc = Ifc::default();
    let items = [host(&ifc), ifc.block([5.0, 0.0, 0.0], [6.0, 1.0, 1.0])];
    let swallow = ifc.block([5.0, 0.0, 0.0], [6.0, 1.0, 2.0]);
    ifc.opening(ifc.product("Wall", "Two items", None, &[ifc.body(&items)]), swallow);
    ifc.opening(ifc.element(items[1]), swallow);
    let (plan, mesh) = planned(&ifc);
    assert_solid(&mesh, 64.0, 1e-5);
    assert_eq!(rules(&plan), ["NothingLeft"]);
    assert!(plan.is_complete());
    assert_eq!(plan.elements()[1].triangles, 0);
}

#[test]
fn a_host_that_is_too_large_to_cut_is_still_written() {
    let ifc = Ifc::default();
    let axis = add!(ifc, "Axis1Placement", ifc.point([-3.0, 0.0, 0.0]), ifc.direction([0.0, 1.0, 0.0]));
    let ring = add!(ifc, "RevolvedAreaSolid", ifc.circle(1.0), "$", axis, TAU);
    ifc.opening(ifc.element(ring), ifc.block([0.0; 3], [2.0; 3]));
    let mut options = options(TOLERANCE);
    options.limits.work = 1_000_000;
    let plan = plan(&ifc.text(), &options);
    assert!(plan.is_complete());
    assert_eq!(rules(&plan), ["OpeningsNotCut"]);
    assert!(plan.diagnostics()[0].message.contains("12500 can be cut (`Limits::work`)"));
    assert_solid(&Glb::read(&glb_bytes(&plan, &CPU)).mesh(), 6.0 * PI * PI, TOLERANCE);
}

/// Each ball overlaps all the others, so that each takes a round of its own.
fn costly(balls: u32) -> Source {
    let ifc = Ifc::default();
    let ball = |index: u32| add!(ifc, "Sphere", ifc.at([f64::from(index) * 0.001, 0.0, 0.0]), 1.0);
    ifc.element((0..balls).fold(host(&ifc), |shape, index| ifc.boolean(DIFFERENCE, shape, ball(index))));
    Source::from_bytes(ifc.text().into(), &Default::default()).unwrap()
}

#[test]
fn cutting_is_charged_to_the_work_limit() {
    let mut options = options(0.02);
    options.limits.work = 300_000;
    let message = match Plan::new(costly(40), &options) {
        Ok(plan) => plan.diagnostics()[0].message.clone(),
        Err(error) => error.to_string(),
    };
    assert!(message.contains("steps") && message.contains("Limits::work"), "{message}");
}

#[test]
fn cutting_can_be_cancelled() {
    let mut options = options(0.001);
    options.limits.work = u64::MAX;
    let cancel = options.cancel.clone();
    // Left alone, this would take many minutes.
    let source = costly(1000);
    let job = std::thread::spawn(move || Plan::new(source, &options));
    std::thread::sleep(std::time::Duration::from_millis(500));
    cancel.cancel();
    assert!(matches!(job.join().unwrap(), Err(Error::Cancelled)));
}
