//! Which representation is the body.

use directrix::{Error, Plan, Source};

use super::*;

/// A representation of one prism whose volume is `volume`.
fn prism(ifc: &Ifc, context: Id, identifier: &str, volume: f64) -> Id {
    add!(ifc, "ShapeRepresentation", context, identifier, "$", [ifc.extrusion(ifc.rectangle(1.0, 1.0), volume)])
}

#[test]
fn bodies_in_several_contexts_are_alternatives() {
    let ifc = Ifc::default();
    let context =
        |view: &str| add!(ifc, "GeometricRepresentationSubContext", "'Body','Model',*,*,*,*", ifc.context, view);
    let plan_view = context("0.1,.PLAN_VIEW.,$");
    let coarse = context("0.001,.MODEL_VIEW.,$");
    let fine = context("0.02,.MODEL_VIEW.,$");
    let bodies = [(plan_view, 1.0), (coarse, 2.0), (fine, 3.0), (fine, 4.0)];
    ifc.product("Wall", "Wall", None, &bodies.map(|(context, volume)| prism(&ifc, context, "'Body'", volume)));
    // It has no body in the other contexts, and is meshed whichever is chosen.
    ifc.product("Wall", "Other", None, &[prism(&ifc, fine, "'Body'", 10.0)]);

    let mut options = options(FINE);
    let number = coarse.0.to_string();
    for (context, volume) in [(None, 7.0), (Some("plan_view"), 1.0), (Some("1:1000"), 2.0), (Some(&number), 2.0)] {
        options.context = context.map(str::to_owned);
        assert_close(read_with(&ifc.text(), &options, CLEAN).volume(), 10.0 + volume, 1e-3);
    }
    options.context = Some("Sketch".to_owned());
    let source = Source::from_bytes(ifc.text().into(), &options.limits).unwrap();
    assert!(matches!(Plan::new(source, &options), Err(Error::Usage(message)) if message.contains("MODEL_VIEW 1:50")));
}

#[test]
fn an_item_that_is_listed_twice_counts_once() {
    let ifc = Ifc::default();
    let item = block(&ifc);
    ifc.product("Wall", "Wall", None, &[ifc.body(&[item, item]), ifc.body(&[item])]);
    assert_solid(&read(&ifc, CLEAN), 6.0, FINE);
}

#[test]
fn the_fallback_stands_in_only_for_a_body_that_fails() {
    for kind in 0..3 {
        let ifc = Ifc::default();
        let (item, volume, expected) = match kind {
            0 => (block(&ifc), 6.0, CLEAN),
            1 => (add!(ifc, "SolidOfALaterSchema", "$"), 2.0, ASSUMED),
            _ => (ifc.extrusion(ifc.rectangle(1.0, 1.0), 0.0), 2.0, &["AssumedReading", "Degenerate"][..]),
        };
        ifc.product("Wall", "Wall", None, &[ifc.body(&[item]), prism(&ifc, ifc.context, "'Body-Fallback'", 2.0)]);
        assert_solid(&read(&ifc, expected), volume, FINE);
    }
}

#[test]
fn an_unset_list_costs_no_other_representation() {
    for (identifier, expected) in [("'Axis'", CLEAN), ("'Body'", &["WrongType"][..])] {
        let ifc = Ifc::default();
        let empty = add!(ifc, "ShapeRepresentation", ifc.context, identifier, "$,$");
        ifc.product("Wall", "Wall", None, &[empty, ifc.body(&[block(&ifc)])]);
        add!(ifc, "Wall", ifc.next_global_id(), "$,$,$,$,$", add!(ifc, "ProductDefinitionShape", "$,$,$"), "$,$");
        assert_solid(&read(&ifc, expected), 6.0, FINE);
    }
}

#[test]
fn a_part_that_is_the_opening_in_its_whole_is_shown() {
    let ifc = Ifc::default();
    let shape = add!(ifc, "ProductDefinitionShape", "$,$", [ifc.body(&[block(&ifc)])]);
    let whole = add!(ifc, "ElementAssembly", ifc.next_global_id(), "$,$,$,$,$,$,$,$,$");
    let part = add!(ifc, "BuildingElementProxy", ifc.next_global_id(), "$,$,$,$,$", shape, "$,$");
    let opening = add!(ifc, "OpeningElement", ifc.next_global_id(), "$,$,$,$,$", shape, "$,$");
    add!(ifc, "RelAggregates", ifc.next_global_id(), "$,$,$", whole, [part]);
    add!(ifc, "RelVoidsElement", ifc.next_global_id(), "$,$,$", whole, opening);
    assert_solid(&read(&ifc, CLEAN), 6.0, FINE);
}
