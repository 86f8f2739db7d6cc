//! Seeded damage to a valid model: no panic, no hang, no NaN, and no element lost without a word.

use directrix::{Backend, Engine, Error, Format, Options, Status};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;

use super::try_plan;
use crate::support::glb::Glb;

/// One of every kind of item, curve and profile. It is also where fuzzing starts.
const MODEL: &str = include_str!("../../everything.ifc");
const VALUES: [&str; 14] =
    ["0.", "-1.", "1.E-9", "1.E-5", "0.5", "3.", "360.", "1.E5", "9.E8", "1.E300", "$", "()", "'a'", ".F."];

/// Replaces one number or reference with a hostile value or with another of the file's own.
fn mutate(text: &mut String, (place, choice): &(Index, Index)) {
    let is_value = |c: char| c.is_ascii_digit() || "#.-".contains(c);
    let starts: Vec<usize> =
        text.match_indices(['(', ',']).map(|(at, _)| at + 1).filter(|&at| text[at..].starts_with(is_value)).collect();
    let value = |start: usize| start..start + text[start..].find([',', ')']).unwrap();
    let (target, other) = (value(*place.get(&starts)), value(*choice.get(&starts)));
    let is_alike = text[target.clone()].starts_with('#') == text[other.clone()].starts_with('#');
    let replacement = if is_alike { text[other].to_owned() } else { (*choice.get(&VALUES)).to_owned() };
    text.replace_range(target, &replacement);
}

fn survives(bytes: Vec<u8>) {
    let mut options = Options::default();
    (options.tolerance, options.limits.triangles, options.limits.work) = (0.02, 300_000, 3_000_000);
    let plan = match try_plan(bytes, &options) {
        Ok(plan) => plan,
        Err(error) => return assert!(matches!(error, Error::Refused(_)), "{error}"),
    };
    for element in plan.elements().iter().filter(|element| element.status != Status::Meshed) {
        assert!(plan.diagnostics().iter().any(|diagnostic| diagnostic.global_id.as_ref() == Some(&element.global_id)));
    }
    if plan.triangles() > 0 {
        let (glb, _) = Engine::new(Backend::Cpu).to_bytes(&plan, Format::Glb).unwrap();
        let glb = Glb::read(&glb);
        // What is not finite would be written as null.
        for key in ["nodes", "accessors"] {
            assert!(!glb.json[key].to_string().replace(r#""name":null"#, "").contains("null"));
        }
        for node in &glb.elements {
            assert!(node.mesh.positions.iter().all(|position| position.is_finite()), "{}", node.extras);
            assert!(node.mesh.normals.iter().all(|normal| (normal.length() - 1.0).abs() < 1e-3), "{}", node.extras);
        }
    }
}

#[test]
fn the_undamaged_model_is_complete() {
    let plan = super::plan(MODEL);
    assert!(plan.is_complete(), "{:#?}", plan.diagnostics());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn hostile_values(changes in prop::collection::vec(any::<(Index, Index)>(), 1..12)) {
        let mut text = MODEL.to_owned();
        changes.iter().for_each(|change| mutate(&mut text, change));
        survives(text.into_bytes());
    }

    #[test]
    fn damaged_bytes(changes in prop::collection::vec((any::<Index>(), 0..12usize, prop::sample::select(b"'();,#=/*\\\n\0\xFF".to_vec())), 1..6)) {
        let mut bytes = MODEL.as_bytes().to_vec();
        for (place, removed, inserted) in changes {
            let at = place.index(bytes.len() - removed);
            bytes.splice(at..at + removed, [inserted]);
        }
        survives(bytes);
    }
}
