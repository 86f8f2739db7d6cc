//! Pictures, judged by facts that need no snapshot and by snapshots.

mod drawings;
mod facts;
mod snapshots;
mod stations;

use std::process::Output;

use image::RgbaImage;

use crate::support::run::run_in;

fn run(text: &str, arguments: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("in.ifc"), text).unwrap();
    run_in(&folder, &format!("render in.ifc -o - {arguments}").split_whitespace().collect::<Vec<_>>())
}

#[track_caller]
fn picture(text: &str, arguments: &str) -> RgbaImage {
    let output = run(text, arguments);
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    image::load_from_memory(&output.stdout).unwrap().into_rgba8()
}

/// The message of a run that must be refused for its options.
#[track_caller]
fn refusal(text: &str, arguments: &str) -> String {
    let output = run(text, arguments);
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(2), "{message}");
    message
}

struct Svg(String);

#[track_caller]
fn svg(text: &str, arguments: &str) -> Svg {
    let output = run(text, &format!("--format svg {arguments}"));
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Svg(String::from_utf8(output.stdout).unwrap())
}

impl Svg {
    /// The value of each `data-` attribute of a name.
    fn facts(&self, name: &str) -> Vec<&str> {
        self.0.split(&format!(" data-{name}=\"")).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
    }

    fn has_text(&self, words: &str) -> bool {
        self.0.contains(&format!(">{words}</text>"))
    }
}

/// The largest difference in any channel between the means of two pictures' 6 by 6 blocks, out of 255. Like the eye,
/// it overlooks an edge that another adapter draws a sample aside, and sees a patch that changes.
fn difference(first: &RgbaImage, second: &RgbaImage) -> u8 {
    assert_eq!(first.dimensions(), second.dimensions());
    let [first, second] = [first, second].map(|one| image::imageops::thumbnail(one, one.width() / 6, one.height() / 6));
    first.iter().zip(second.iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}
