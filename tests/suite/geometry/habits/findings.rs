//! Findings are given once, and whatever the tolerance.

use super::*;
use crate::support::run::VIADUCT;

#[test]
fn a_gap_in_a_shared_curve_is_named_once_at_any_tolerance() {
    let ifc = Ifc::default();
    let parts = [[[0.0; 3], [10.0, 0.0, 0.0]], [[10.05, 0.0, 0.0], [20.0, 0.0, 0.0]]];
    let curve = ifc.composite(&parts.map(|ends| (ifc.polyline(&ends), true)));
    let profile = ifc.rectangle(1.0, 1.0);
    for _ in 0..4 {
        ifc.element(ifc.sectioned(curve, &[(0.0, profile), (19.0, profile)]));
    }
    for tolerance in [0.001, 5.0] {
        let plan = plan(&ifc.text(), &options(tolerance));
        let [gap] = plan.diagnostics() else { panic!("{:#?}", plan.diagnostics()) };
        assert_eq!(gap.rule, "DirectrixGap");
        assert!(gap.message.ends_with("(also for 3 more elements)"), "{}", gap.message);
    }
}

#[test]
fn the_sample_is_clean_at_a_coarse_tolerance() {
    let text = std::fs::read_to_string(VIADUCT).unwrap();
    assert_eq!(rules(&plan(&text, &options(5.0))), CLEAN);
}
