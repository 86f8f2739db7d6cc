//! Pictures, judged by facts that need no snapshot and by snapshots.

mod facts;
mod snapshots;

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

/// The largest difference in any channel between the means of two pictures' 6 by 6 blocks, out of 255. Like the eye,
/// it overlooks an edge that another adapter draws a sample aside, and sees a patch that changes.
fn difference(first: &RgbaImage, second: &RgbaImage) -> u8 {
    assert_eq!(first.dimensions(), second.dimensions());
    let [first, second] = [first, second].map(|one| image::imageops::thumbnail(one, one.width() / 6, one.height() / 6));
    first.iter().zip(second.iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap()
}
