//! Each rule is raised by a file that breaks it alone, and costs the mesh only where the shape is unclear.

use std::io::Write;
use std::process::{Command, Output, Stdio};

use directrix::{Options, Severity, Status};

use super::{PRISM, changed, model, plan, rules, try_plan};

const MESHED: Status = Status::Meshed;
const FAILED: Status = Status::Failed;

const SURFACE: &str = "#10=IFCOPENCROSSPROFILEDEF(.CURVE.,$,.T.,(2.,2.),(3.14159,3.14159),('A','B','C'),$);
    #30=IFCSECTIONEDSURFACE(#3,(#21,#23),(#10,#10));";
const SPINE: &str = "#2=IFCCARTESIANPOINT((0.,0.,5.)); #4=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#3);
    #5=IFCCOMPOSITECURVE((#4),.F.); #21=IFCAXIS2PLACEMENT3D(#1,$,$); #23=IFCAXIS2PLACEMENT3D(#2,$,$);
    #30=IFCSECTIONEDSPINE(#5,(#10,#10),(#21,#23));";

fn polyline(points: &str) -> String {
    format!("#6=IFCCARTESIANPOINTLIST3D(({points}),$); #3=IFCINDEXEDPOLYCURVE(#6,$,$);")
}

fn polygon(id: u64, points: &str) -> String {
    let (list, curve) = (id + 100, id + 200);
    format!(
        "#{list}=IFCCARTESIANPOINTLIST2D(({points}),$); #{curve}=IFCINDEXEDPOLYCURVE(#{list},$,$);
         #{id}=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#{curve});"
    )
}

#[track_caller]
fn assert_raises(base: &str, changes: &str, expected: &[&str], status: Status) {
    let plan = plan(model(&changed(&changed(PRISM, base), changes), &[30]));
    assert_eq!((rules(&plan), plan.elements()[0].status), (expected.to_vec(), status), "{:#?}", plan.diagnostics());
}

#[test]
fn valid_files_raise_nothing() {
    for base in ["", SURFACE, SPINE] {
        assert_raises(base, "", &[], MESHED);
    }
    // A ramp that passes over itself, and a closed curve.
    assert_raises("", &polyline("(0,0,0),(30,0,1),(30,15,2),(15,15,3),(15,-25,4)"), &[], MESHED);
    assert_raises("", &polyline("(0,0,0),(25,0,0),(25,25,0),(0,25,0),(0,0,0)"), &[], MESHED);
    assert_eq!(rules(&plan(include_str!("../../../assets/viaduct.ifc"))), [""; 0]);
}

#[test]
fn faults_of_the_file() {
    assert_raises("", "#10=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2. 1.);", &["Syntax"], FAILED);
    assert_raises("", "#3=IFCPOLYLINE((#1,#77));", &["MissingEntity"], FAILED);
    assert_raises("", "#3=IFCPOLYLINE((#1,#10));", &["WrongType"], FAILED);
    assert_raises("", "#10=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,'wide',1.);", &["WrongType"], FAILED);
    assert_raises(
        "",
        "#10=IFCMIRROREDPROFILEDEF(.AREA.,$,#11,*,$); #11=IFCMIRROREDPROFILEDEF(.AREA.,$,#10,*,$);",
        &["ReferenceCycle"],
        FAILED,
    );
    assert_raises("", "#3=IFCOFFSETCURVEBYDISTANCES(#3,(#20),$);", &["ReferenceCycle"], FAILED);
    assert_raises("", "#50=IFCDIRECTION((1.,0.)); #50=IFCDIRECTION((0.,1.));", &["DuplicateId"], MESHED);
    assert_raises("", "#50=IFCPROPERTYSET('a',$,$,$,(#77));", &["MissingEntity"], MESHED);
}

#[test]
fn where_rules_of_the_solid() {
    let two = "#30=IFCSECTIONEDSOLIDHORIZONTAL(#3,(#10,#11),(#21,#23));";
    assert_raises(
        "",
        "#30=IFCSECTIONEDSOLIDHORIZONTAL(#3,(#10,#10,#10),(#21,#23));",
        &["CorrespondingSectionPositions"],
        FAILED,
    );
    assert_raises(
        "",
        "#20=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(0.),$,$,1.,#3);",
        &["NoLongitudinalOffsets"],
        MESHED,
    );
    assert_raises(two, "#11=IFCRECTANGLEPROFILEDEF(.CURVE.,$,$,2.,1.);", &["ConsistentProfileTypes"], MESHED);
    assert_raises(two, "#11=IFCMIRROREDPROFILEDEF(.AREA.,$,#10,*,$);", &["SectionsSameType"], MESHED);
    assert_raises("", "#1=IFCCARTESIANPOINT((0.,0.)); #2=IFCCARTESIANPOINT((100.,0.));", &["DirectrixIs3D"], MESHED);
    assert_raises("", "#30=IFCSECTIONEDSOLIDHORIZONTAL(#3,(#10,#10),(#23,#21));", &["PositionsIncreasing"], MESHED);
    assert_raises("", "#30=IFCSECTIONEDSOLIDHORIZONTAL(#3,(#10),(#21));", &["TooFewSections"], FAILED);
    assert_raises("", "#30=IFCSECTIONEDSOLIDHORIZONTAL(#3,(#10,#10),(#21,#21));", &["TooFewSections"], FAILED);
}

#[test]
fn where_rules_of_the_surface_and_the_spine() {
    let offset = "#20=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(0.),1.,$,$,#3);";
    let profile = |values: &str| format!("#10=IFCOPENCROSSPROFILEDEF({values},$);");
    assert_raises(SURFACE, offset, &["NoOffsets"], MESHED);
    assert_raises(SURFACE, &format!("{offset} #30=IFCSECTIONEDSURFACE(#3,(#21,#23),(#10,#10),.T.);"), &[], MESHED);
    assert_raises(SURFACE, "#10=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,2.,1.);", &["AreaProfileTypes"], MESHED);
    assert_raises(SURFACE, &profile(".AREA.,$,.T.,(2.),(3.),$"), &["AreaProfileTypes", "CorrectProfileType"], MESHED);
    assert_raises(SURFACE, &profile(".CURVE.,$,.T.,(2.,2.),(3.),$"), &["CorrespondingSlopeWidths"], FAILED);
    assert_raises(SURFACE, &profile(".CURVE.,$,.T.,(2.),(3.),('A')"), &["CorrespondingTags"], MESHED);
    let flat = "#7=IFCCARTESIANPOINT((0.,0.)); #8=IFCCARTESIANPOINT((5.,0.)); #3=IFCPOLYLINE((#7,#8));
        #9=IFCDIRECTION((1.,0.,0.)); #21=IFCAXIS2PLACEMENT3D(#7,#9,$); #23=IFCAXIS2PLACEMENT3D(#8,#9,$);";
    assert_raises(SPINE, flat, &["SpineCurveDim"], MESHED);
}

#[test]
fn values_without_a_shape_are_refused_by_entity() {
    let cases = [
        (10, "#10=IFCCIRCLEPROFILEDEF(.AREA.,$,$,0.);"),
        (10, "#10=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,-2.,1.);"),
        (10, "#10=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,1.E999,1.);"),
        (10, "#10=IFCCIRCLEHOLLOWPROFILEDEF(.AREA.,$,$,1.,1.5);"),
        (2, "#2=IFCCARTESIANPOINT((1.E200,0.,0.));"),
        (3, "#2=IFCCARTESIANPOINT((0.,0.,0.));"),
        (9, "#9=IFCDIRECTION((0.,0.,0.)); #21=IFCAXIS2PLACEMENTLINEAR(#20,#9,$);"),
        (21, "#9=IFCDIRECTION((0.,1.,0.)); #21=IFCAXIS2PLACEMENTLINEAR(#20,#9,#9);"),
    ];
    for (entity, changes) in cases {
        let plan = plan(model(&changed(PRISM, changes), &[30]));
        let found: Vec<_> = plan.diagnostics().iter().map(|diagnostic| (diagnostic.rule, diagnostic.entity)).collect();
        assert_eq!(found, [("Degenerate", Some(entity))], "{changes}");
    }
}

#[test]
fn informal_propositions_of_the_solid() {
    let bend = "#4=IFCAXIS2PLACEMENT3D(#1,$,$); #3=IFCCIRCLE(#4,20.);";
    assert_raises(bend, "#10=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,39.,1.);", &[], MESHED);
    assert_raises(bend, "#10=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,41.,1.);", &["SectionsIntersect"], MESHED);
    let skewed = "#9=IFCDIRECTION((1.,1.,0.)); #23=IFCAXIS2PLACEMENTLINEAR(#22,$,#9);
        #22=IFCPOINTBYDISTANCEEXPRESSION(IFCLENGTHMEASURE(0.5),$,$,$,#3);";
    assert_raises("", skewed, &["SectionsIntersect"], MESHED);
    assert_raises("", &polyline("(0,0,0),(50,0,0),(0,10,0)"), &["MitreTooSharp"], MESHED);
    assert_raises("", &polyline("(0,0,0),(50,0,0),(50,1.5,0),(0,1.5,0)"), &["MitreTooSharp"], MESHED);
    assert_raises("", &polyline("(0,0,0),(50,0,0),(50,2.5,0),(0,2.5,0)"), &[], MESHED);
    assert_raises(
        "",
        &polyline("(0,0,0),(30,0,0),(30,15,0),(15,15,0),(15,-25,0)"),
        &["DirectrixSelfIntersects"],
        MESHED,
    );
    assert_raises("", &polygon(10, "(0,0),(2,2),(2,0),(0,1)"), &["ProfileSelfIntersects"], MESHED);
    assert_raises("", "#2=IFCCARTESIANPOINT((90.,0.,0.));", &["PositionOnDirectrix"], MESHED);
    let unequal = polygon(10, "(0,0),(2,0),(0,1)") + &polygon(11, "(0,0),(2,0),(2,1),(0,1)");
    assert_raises(&unequal, "#30=IFCSECTIONEDSOLIDHORIZONTAL(#3,(#10,#11),(#21,#23));", &["SamePointCount"], MESHED);
}

#[test]
fn informal_propositions_of_the_spine() {
    assert_raises(
        SPINE,
        "#7=IFCCARTESIANPOINT((0.,0.,4.)); #23=IFCAXIS2PLACEMENT3D(#7,$,$);",
        &["PositionAtSegmentEnd"],
        MESHED,
    );
    let tilted = "#2=IFCCARTESIANPOINT((0.,0.,0.2)); #9=IFCDIRECTION((0.6,0.,0.8)); #23=IFCAXIS2PLACEMENT3D(#2,#9,$);";
    assert_raises(SPINE, tilted, &["SectionsIntersect"], MESHED);
    let arch = polyline("(0,0,0),(0,0,5),(9,0,5),(9,0,0)")
        + "#2=IFCCARTESIANPOINT((9.,0.,0.)); #9=IFCDIRECTION((0.,0.,-1.)); #23=IFCAXIS2PLACEMENT3D(#2,#9,$);";
    assert_raises(SPINE, &arch, &["SectionsCoplanar"], MESHED);
}

#[test]
fn warnings_of_our_own() {
    let gap = "#7=IFCCARTESIANPOINT((50.,0.,0.)); #8=IFCCARTESIANPOINT((50.,0.01,0.)); #11=IFCPOLYLINE((#1,#7));
        #12=IFCPOLYLINE((#8,#2)); #4=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#11);
        #5=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#12); #3=IFCCOMPOSITECURVE((#4,#5),.F.);";
    assert_raises("", gap, &["DirectrixGap"], MESHED);
    let short =
        "#7=IFCCARTESIANPOINT((60.,1.)); #11=IFCPOLYLINE((#1,#7)); #4=IFCCOMPOSITECURVESEGMENT(.CONTINUOUS.,.T.,#11);
        #12=IFCPOLYLINE((#1,#2)); #3=IFCGRADIENTCURVE((#4),.F.,#12,$);";
    assert_raises("", short, &["LayoutEndsEarly"], MESHED);
    let ambiguous =
        "#2=IFCCARTESIANPOINT((96.,28.,0.)); #9=IFCDIRECTION((0.8,0.6,0.)); #21=IFCAXIS2PLACEMENTLINEAR(#20,$,#9);";
    assert_raises("", ambiguous, &["AmbiguousDirections"], MESHED);
    assert_raises(SURFACE, "#40=IFCOFFSETCURVEBYDISTANCES(#3,(#20),'C');", &["GuideCurve"], MESHED);
    assert_raises("", "#10=IFCRECTANGLEPROFILEDEF(.AREA.,$,$,9000.,1.);", &["Precision"], MESHED);
    assert_raises("", "#30=IFCSOLIDOFALATERSCHEMA(#1,#2);", &["UnsupportedGeometry"], FAILED);
    assert_eq!(rules(&plan(model(PRISM, &[]))), ["NothingToMesh"]);
}

#[test]
fn one_bad_element_never_costs_the_others() {
    let broken =
        "#11=IFCCIRCLEPROFILEDEF(.AREA.,'unclosed,$,1.);\n#31=IFCSECTIONEDSOLIDHORIZONTAL(#3,(#11,#11),(#21,#23));";
    let plan = plan(model(&format!("{broken}\n{PRISM}"), &[30, 31, 30]));
    assert_eq!(plan.elements().iter().map(|element| element.status).collect::<Vec<_>>(), [MESHED, FAILED, MESHED]);
    let [found] = plan.diagnostics() else { panic!("{:#?}", plan.diagnostics()) };
    assert_eq!((found.severity, found.entity, found.line), (Severity::Error, Some(11), Some(6)));
    assert_eq!((found.name.as_deref(), found.global_id.as_deref()), (Some("Beam 1"), Some("0000000000000000000001")));
    assert!(!plan.is_complete());
}

fn check(text: &str, flags: &[&str]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_directrix"));
    let piped =
        command.args(["check", "-"]).args(flags).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    child.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn a_repeated_fault_is_one_entry_on_the_terminal_and_complete_in_json() {
    let text =
        model(&changed(PRISM, "#2=IFCCARTESIANPOINT((90.,0.,0.));"), &[30; 1000]).replace("Beam 0", r"Beam \X\1B[2J");
    let shown = check(&text, &[]);
    let terminal = String::from_utf8(shown.stderr).unwrap();
    assert_eq!((shown.status.code(), terminal.matches("warning[PositionOnDirectrix]").count()), (Some(0), 1));
    for part in ["<stdin>:13", "#30=IFCSECTIONED", "station: 100.000 m", "0.000 to 90.000 m", "1,000 times", "help: "] {
        assert!(terminal.contains(part), "no {part} in {terminal}");
    }
    assert!(!terminal.contains('\x1B'));

    let listed = check(&text, &["--json", "--strict"]);
    let json: serde_json::Value = serde_json::from_slice(&listed.stdout).unwrap();
    assert_eq!((listed.status.code(), json["diagnostics"].as_array().unwrap().len()), (Some(1), 1000));
    assert_eq!(json["diagnostics"][999]["globalId"], "0000000000000000000999");

    let unreadable = check("not a model", &["--json"]);
    let json: serde_json::Value = serde_json::from_slice(&unreadable.stdout).unwrap();
    assert_eq!((unreadable.status.code(), json["diagnostics"][0]["rule"].as_str()), (Some(1), Some("Syntax")));
}

#[test]
fn a_short_extrusion_that_is_stretched_into_a_long_member_keeps_the_tolerance() {
    let stretched = "#10=IFCCIRCLEPROFILEDEF(.AREA.,$,$,0.1); #40=IFCDIRECTION((0.,0.,1.));
        #41=IFCAXIS2PLACEMENT3D(#1,$,$); #42=IFCEXTRUDEDAREASOLID(#10,#41,#40,0.05);
        #43=IFCSHAPEREPRESENTATION($,'Body','SweptSolid',(#42)); #44=IFCREPRESENTATIONMAP(#41,#43);
        #45=IFCCARTESIANTRANSFORMATIONOPERATOR3DNONUNIFORM($,$,#1,1.,$,1.,600.); #30=IFCMAPPEDITEM(#44,#45);";
    assert_raises("", stretched, &[], MESHED);
}

#[test]
fn offsets_in_the_place_of_widths_give_no_shape() {
    let offsets = "#10=IFCOPENCROSSPROFILEDEF(.CURVE.,$,.T.,(-9.,-4.,0.,5.),(0.1,0.,0.,0.1),$,$);";
    assert_raises(SURFACE, offsets, &["Degenerate"], FAILED);
}

#[test]
fn an_operand_that_is_too_tangled_for_the_work_limit_costs_only_the_cut() {
    // The profile is turned about its own middle, so its two halves sweep through each other.
    let tangled = "#10=IFCTSHAPEPROFILEDEF(.AREA.,$,$,1.,1.,0.05,0.05,$,$,$,$,$); #40=IFCDIRECTION((1.,0.,0.));
        #41=IFCAXIS1PLACEMENT(#1,#40); #42=IFCREVOLVEDAREASOLID(#10,$,#41,6.283185307179586);
        #43=IFCAXIS2PLACEMENT3D(#1,$,$); #44=IFCBLOCK(#43,2.,2.,2.); #30=IFCBOOLEANRESULT(.DIFFERENCE.,#44,#42);";
    let mut options = Options::default();
    options.limits.work = 2_000_000;
    let plan = try_plan(model(&changed(PRISM, tangled), &[30]), &options).unwrap();
    assert!(rules(&plan).contains(&"CutNotMade"), "{:#?}", plan.diagnostics());
    assert_eq!((plan.elements()[0].status, plan.triangles()), (Status::Partial, 12));
}
