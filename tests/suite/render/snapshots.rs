//! The sample in each view. `UPDATE_SNAPSHOTS=1 scripts/test snapshots` draws them anew; look before committing.

use std::path::Path;

use super::{difference, picture};
use crate::support::run::VIADUCT;

/// Out of 255.
const NOTICEABLE: u8 = 16;

#[test]
fn the_sample_looks_as_it_did() {
    let text = std::fs::read_to_string(VIADUCT).unwrap();
    let views = [
        ("iso", ""),
        ("plan", "--view plan --color-by type"),
        ("elevation", "--view elevation --background black"),
        ("section", "--view section --station 100"),
        ("profile", "--view profile"),
        ("sheet", "--view sheet"),
        ("wireframe", "--from 60 --to 90 --wireframe"),
    ];
    for (name, arguments) in views {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/snapshots/{name}.png"));
        let found = picture(&text, &format!("--size 600x336 {arguments}"));
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            found.save(&path).unwrap();
        }
        let apart = difference(&found, &image::open(&path).unwrap().into_rgba8());
        assert!(apart < NOTICEABLE, "{name} differs by {apart}");
    }
}

#[test]
fn the_comparison_notices_a_missing_element() {
    let text = std::fs::read_to_string(VIADUCT).unwrap();
    let [whole, less] = ["", "--exclude IfcRailing"].map(|more| picture(&text, &format!("--size 600x336 {more}")));
    assert!(difference(&whole, &less) >= NOTICEABLE);
}
