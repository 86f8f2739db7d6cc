//! Input past a limit is refused with the flag that raises it.

use directrix::{Cancel, Error, Options, Status};

use super::{PRISM, changed, model, try_plan};

/// The message of the first diagnostic, whether it cost the element or the job.
#[track_caller]
fn refusal(text: String, options: &Options) -> String {
    match try_plan(text, options) {
        Ok(plan) => {
            assert_eq!(plan.elements()[0].status, Status::Failed);
            plan.diagnostics()[0].message.clone()
        }
        Err(Error::Refused(diagnostic)) => diagnostic.message,
        Err(other) => panic!("{other}"),
    }
}

fn prism_with(changes: &str) -> String {
    model(&changed(PRISM, changes), &[30])
}

/// Records from `first` on, each made from the id of the next.
fn chain(first: u64, count: u64, record: impl Fn(u64) -> String) -> String {
    (first..first + count).map(|id| format!("#{id}={};", record(id + 1))).collect()
}

#[test]
fn deep_nesting() {
    let text = prism_with(&format!("#3=IFCPOLYLINE({}{});", "(".repeat(1_000_000), ")".repeat(1_000_000)));
    assert!(refusal(text, &Options::default()).contains("`Limits::nesting`"));
}

#[test]
fn a_long_chain_is_refused_and_passes_once_the_limit_is_raised() {
    let links = chain(100, 3000, |next| format!("IFCMIRROREDPROFILEDEF(.AREA.,$,#{next},*,$)"));
    let text = prism_with(&format!(
        "#10=IFCMIRROREDPROFILEDEF(.AREA.,$,#100,*,$); {links} #3100=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,1.);"
    ));
    let mut options = Options::default();
    assert!(refusal(text.clone(), &options).contains("`Limits::reference_depth`"));
    options.limits.reference_depth = 4000;
    assert_eq!(try_plan(text, &options).unwrap().triangles(), 12);
}

#[test]
fn an_arc_that_winds_without_end() {
    for length in ["1.E12", "1.E8"] {
        let arc = format!(
            "#4=IFCAXIS2PLACEMENT3D(#1,$,$); #5=IFCCIRCLE(#4,1.); #3=IFCCOMPOSITECURVE((#6),.F.);
             #6=IFCCURVESEGMENT(.CONTINUOUS.,#4,IFCLENGTHMEASURE(0.),IFCLENGTHMEASURE({length}),#5);"
        );
        assert!(refusal(prism_with(&arc), &Options::default()).contains("allowed is at most"));
    }
}

#[test]
fn points_and_triangles_are_counted_before_they_are_made() {
    let mut options = Options::default();
    let wide = prism_with("#10=IFCCIRCLEPROFILEDEF(.AREA.,$,$,20.);");
    options.limits.profile_points = 100;
    assert!(refusal(wide.clone(), &options).contains("`Limits::profile_points`"));
    (options.limits.profile_points, options.limits.triangles) = (1000, 100);
    assert!(refusal(wide, &options).contains("`Limits::triangles`"));
}

#[test]
fn references_that_fan_out_run_into_a_limit() {
    let mut options = Options::default();
    options.limits.work = 2_000_000;
    let profiles = chain(10, 1, |_| "IFCCOMPOSITEPROFILEDEF(.AREA.,$,(#100,#100),$)".to_owned())
        + &chain(100, 60, |next| format!("IFCCOMPOSITEPROFILEDEF(.AREA.,$,(#{next},#{next}),$)"))
        + "#160=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,1.);";
    assert!(refusal(prism_with(&profiles), &options).contains("`Limits::profile_points`"));

    let curves = chain(3, 1, |_| "IFCCOMPOSITECURVE((#200),.F.)".to_owned())
        + &chain(100, 60, |next| format!("IFCCOMPOSITECURVE((#{0},#{0}),.F.)", next + 100))
        + &chain(200, 61, |next| format!("IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#{})", next - 101))
        + "#160=IFCPOLYLINE((#1,#2));";
    assert!(refusal(prism_with(&curves), &options).contains("`Limits::work`"));

    let maps = chain(100, 60, |next| format!("IFCMAPPEDITEM(#{},#5)", next + 99))
        + &chain(200, 60, |next| format!("IFCREPRESENTATIONMAP(#4,#{})", next + 99))
        + &chain(300, 60, |next| format!("IFCSHAPEREPRESENTATION($,'Body','',(#{},#{}))", next - 200, next + 100))
        + &chain(400, 60, |next| format!("IFCMAPPEDITEM(#{},#5)", next - 201))
        + "#4=IFCAXIS2PLACEMENT3D(#1,$,$); #5=IFCCARTESIANTRANSFORMATIONOPERATOR3D($,$,#1,$,$);
           #460=IFCSECTIONEDSOLIDHORIZONTAL(#3,(#10,#10),(#21,#23));
           #160=IFCSECTIONEDSOLIDHORIZONTAL(#3,(#10,#10),(#21,#23));";
    assert!(refusal(model(&changed(PRISM, &maps), &[100]), &options).contains("`Limits::work`"));
}

#[test]
fn a_spline_is_charged_by_its_degree() {
    let straight = |degree: u64| {
        let points = chain(100, degree + 1, |next| {
            format!("IFCCARTESIANPOINT(({:?},0.,0.))", 100.0 * (next - 101) as f64 / degree as f64)
        });
        let (list, ends) = ((100..=100 + degree).map(|id| format!("#{id}")).collect::<Vec<_>>().join(","), degree + 1);
        prism_with(&format!(
            "{points} #3=IFCBSPLINECURVEWITHKNOTS({degree},({list}),$,.F.,.F.,({ends},{ends}),(0.,1.),$);"
        ))
    };
    let mut options = Options::default();
    assert_eq!(try_plan(straight(25), &options).unwrap().triangles(), 12);
    options.limits.work = 5000;
    assert_eq!(try_plan(straight(2), &options).unwrap().triangles(), 12);
    assert!(refusal(straight(25), &options).contains("`Limits::work`"));
}

#[test]
fn a_cancelled_job_stops() {
    let (mut options, cancel) = (Options::default(), Cancel::default());
    options.cancel = cancel.clone();
    let plan = try_plan(prism_with(""), &options).unwrap();
    cancel.cancel();
    assert!(matches!(try_plan(prism_with(""), &options), Err(Error::Cancelled)));
    let engine = directrix::Engine::new(directrix::Backend::Cpu);
    assert!(matches!(engine.to_bytes(&plan, directrix::Format::Glb), Err(Error::Cancelled)));
}

/// A composite curve, #500, whose 2^60 segments are all the prism's line, and item #31 along it.
fn runaway_item() -> String {
    chain(500, 60, |next| format!("IFCCOMPOSITECURVE((#{0},#{0}),.F.)", next + 100))
        + &chain(601, 60, |next| format!("IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#{})", next - 101))
        + "#560=IFCPOLYLINE((#1,#2)); #31=IFCSECTIONEDSOLIDHORIZONTAL(#500,(#10,#10),(#21,#23));"
}

fn statuses(plan: &directrix::Plan) -> Vec<Status> {
    plan.elements().iter().map(|element| element.status).collect()
}

#[test]
fn an_element_that_runs_away_costs_itself() {
    let mut options = Options::default();
    options.limits.work = 200_000;
    let plan = try_plan(model(&changed(PRISM, &runaway_item()), &[30, 31, 30]), &options).unwrap();
    assert_eq!(statuses(&plan), [Status::Meshed, Status::Failed, Status::Meshed]);
    let [found] = plan.diagnostics() else { panic!("{:#?}", plan.diagnostics()) };
    assert!(found.name.as_deref() == Some("Beam 1") && found.message.contains("`Limits::work`"), "{found:?}");

    // Its triangles do not count for the others either.
    options.limits.triangles = 24;
    let round = "#11=IFCCIRCLEPROFILEDEF(.AREA.,$,$,20.); #31=IFCSECTIONEDSOLIDHORIZONTAL(#3,(#11,#11),(#21,#23));";
    let plan = try_plan(model(&changed(PRISM, round), &[30, 31, 30]), &options).unwrap();
    assert_eq!(statuses(&plan), [Status::Meshed, Status::Failed, Status::Meshed]);
    assert!(plan.diagnostics()[0].message.contains("`Limits::triangles`"));
}

#[test]
fn a_file_of_many_runaways_is_refused_whole() {
    let mut options = Options::default();
    options.limits.work = 200_000;
    let mut items = vec![30];
    items.extend([31; 20]);
    let refused = try_plan(model(&changed(PRISM, &runaway_item()), &items), &options);
    assert!(matches!(refused, Err(Error::Refused(found)) if found.message.contains("all elements together")));
}

#[test]
fn the_work_that_a_file_may_take_grows_with_the_file() {
    // Each bar is far within the limit, but together they take many times as much.
    let bars = model(&changed(PRISM, "#10=IFCCIRCLEPROFILEDEF(.AREA.,$,$,20.);"), &[30; 300]);
    let mut options = Options::default();
    options.limits.work = 50_000;
    let refused = try_plan(bars.clone(), &options);
    assert!(matches!(refused, Err(Error::Refused(found)) if found.message.contains("all elements together")));
    assert!(try_plan(bars + &" ".repeat(1 << 20), &options).unwrap().is_complete());
}
