use glam::{DVec2, DVec3, dvec2};
use image::{Rgba, RgbaImage};

use super::{difference, picture, run};
use crate::support::ifc::prism;
use crate::support::ifc::{Id, Ifc, add};

const BARE: &str = "--size 400x300 --bare --background transparent";
const RED: [f64; 3] = [1.0, 0.0, 0.0];
const BLUE: [f64; 3] = [0.0, 0.0, 1.0];

/// The pixels of some kind: how many, and the box around them, with y down.
struct Patch {
    area: f64,
    low: DVec2,
    size: DVec2,
}

impl Patch {
    fn of(picture: &RgbaImage, counts: impl Fn([u8; 4]) -> bool) -> Self {
        let found = picture.enumerate_pixels().filter(|(_, _, pixel)| counts(pixel.0));
        let found: Vec<DVec2> = found.map(|(x, y, _)| dvec2(x.into(), y.into())).collect();
        let low = found.iter().copied().fold(DVec2::MAX, DVec2::min);
        Self { area: found.len() as f64, low, size: found.iter().copied().fold(low, DVec2::max) - low + 1.0 }
    }

    fn covered(picture: &RgbaImage) -> Self {
        Self::of(picture, |[.., alpha]| alpha >= 128)
    }

    /// The pixel at shares of the box's width and height.
    fn pixel(&self, picture: &RgbaImage, across: f64, down: f64) -> [u8; 4] {
        let at = self.low + self.size * dvec2(across, down);
        picture.get_pixel(at.x as u32, at.y as u32).0
    }
}

fn is_red([red, green, blue, _]: [u8; 4]) -> bool {
    red / 2 > green.max(blue)
}

fn is_blue([red, green, blue, _]: [u8; 4]) -> bool {
    blue / 2 > green.max(red)
}

/// An element of one profile from one point to another.
fn bar(ifc: &Ifc, ends: [DVec3; 2], profile: Id, colour: [f64; 3], transparency: f64) {
    let line = ifc.polyline(&ends.map(|end| end.to_array()));
    let item = ifc.sectioned(line, &[(0.0, profile), (ends[0].distance(ends[1]), profile)]);
    add!(ifc, "StyledItem", item, [ifc.style(colour, transparency)], "$");
    ifc.element(item);
}

const ALONG_X: [DVec3; 2] = [DVec3::ZERO, DVec3::new(10.0, 0.0, 0.0)];

#[test]
fn a_box_has_its_silhouette_and_fills_the_picture() {
    let text = prism(10.0, 4.0, 2.0);
    for (view, ratio) in [("plan", 0.4), ("elevation", 0.2)] {
        let patch = Patch::covered(&picture(&text, &format!("{BARE} --view {view}")));
        assert!(patch.size.x > 360.0 && (patch.size.y - ratio * patch.size.x).abs() < 2.0, "{view}: {}", patch.size);
        assert!(patch.area > 0.99 * patch.size.element_product());
    }
    // From any direction, the silhouette's area is that of the three faces in view, each foreshortened.
    let patch = Patch::covered(&picture(&text, &format!("{BARE} --azimuth 40 --elevation 30")));
    let ((sine, cosine), (up, level)) = (40_f64.to_radians().sin_cos(), 30_f64.to_radians().sin_cos());
    let metres_a_pixel = (10.0 * cosine + 4.0 * sine) / patch.size.x;
    let expected = 40.0 * up + (20.0 * cosine + 8.0 * sine) * level;
    assert!((patch.area * metres_a_pixel.powi(2) / expected - 1.0).abs() < 0.02);
}

#[test]
fn a_section_looks_forward_with_faces_filled_and_voids_open() {
    // Profile x points left, so this L has its upright on the left. The upright is hollow.
    let ifc = Ifc::default();
    let outline = ifc.polygon(&[[-2.0, 0.0], [2.0, 0.0], [2.0, 4.0], [0.0, 4.0], [0.0, 1.0], [-2.0, 1.0]]);
    let void = ifc.polygon(&[[0.5, 2.0], [1.5, 2.0], [1.5, 3.0], [0.5, 3.0]]);
    let profile = add!(ifc, "ArbitraryProfileDefWithVoids", ".AREA.,$", outline, [void]);
    bar(&ifc, [DVec3::ZERO, DVec3::new(-6.0, -8.0, 0.0)], profile, RED, 0.0);
    let picture = picture(&ifc.text(), &format!("{BARE} --view section --station 5"));
    let patch = Patch::covered(&picture);
    assert!(is_red(patch.pixel(&picture, 0.25, 0.1)) && is_red(patch.pixel(&picture, 0.75, 0.9)));
    assert_eq!([patch.pixel(&picture, 0.75, 0.25)[3], patch.pixel(&picture, 0.25, 0.375)[3]], [0, 0]);
    assert!((patch.area / patch.size.element_product() - 9.0 / 16.0).abs() < 0.02);
}

#[test]
fn north_is_up_at_azimuth_zero() {
    let ifc = Ifc::default();
    bar(&ifc, ALONG_X, ifc.rectangle(2.0, 1.0), RED, 0.0);
    bar(&ifc, [DVec3::new(8.0, 4.0, 0.0), DVec3::new(10.0, 4.0, 0.0)], ifc.rectangle(2.0, 1.0), BLUE, 0.0);
    let picture = picture(&ifc.text(), &format!("{BARE} --view plan --azimuth 0"));
    assert!(is_blue(Patch::covered(&picture).pixel(&picture, 0.9, 0.1)));
}

/// A red layer that is 4 cm thick on a blue one, 2 km long.
fn pavement(start: DVec3) -> String {
    let ifc = Ifc::default();
    for (depth, colour) in [(0.04, BLUE), (0.0, RED)] {
        let start = start - depth * DVec3::Z;
        bar(&ifc, [start, start + DVec3::new(1600.0, 1200.0, 0.0)], ifc.rectangle(400.0, 0.04), colour, 0.0);
    }
    ifc.text()
}

#[test]
fn the_picture_is_the_same_at_map_coordinates_and_layers_do_not_fight() {
    let near = picture(&pavement(DVec3::ZERO), BARE);
    let far = picture(&pavement(DVec3::new(9_512_345.678, 5_432_109.876, 2500.0)), BARE);
    assert!(difference(&near, &far) <= 2);
    let patch = Patch::covered(&far);
    assert!(Patch::of(&far, |pixel| is_red(pixel) && pixel[3] >= 128).area > 0.98 * patch.area);
}

#[test]
fn a_model_thinner_than_a_pixel_runs_unbroken_across_the_picture() {
    let ifc = Ifc::default();
    bar(&ifc, [DVec3::ZERO, DVec3::new(100.0, 20_000.0, 0.0)], ifc.rectangle(0.1, 0.1), RED, 0.0);
    let picture = picture(&ifc.text(), BARE);
    assert!((20..380).all(|x| (0..300).any(|y| picture.get_pixel(x, y)[3] > 200)));
}

#[test]
fn the_default_view_is_the_sheet_only_where_the_model_would_be_a_line() {
    for (length, view) in [(120.0, "iso"), (2000.0, "sheet")] {
        let [default, named] = ["", &format!("--view {view}")]
            .map(|more| picture(&prism(length, 10.0, 1.0), &format!("--size 400x240 {more}")));
        assert!(default == named, "{view}");
    }
}

#[test]
fn a_cut_face_has_the_models_own_srgb_colour_on_the_given_background() {
    let ifc = Ifc::default();
    bar(&ifc, ALONG_X, ifc.rectangle(2.0, 2.0), [0.2, 0.4, 0.6], 0.0);
    let picture = picture(&ifc.text(), "--size 200x100 --bare --station 5 --background f4f1ea");
    assert_eq!(picture.get_pixel(0, 0), &Rgba([0xF4, 0xF1, 0xEA, 255]));
    let found = picture.get_pixel(100, 50).0;
    assert!(found.iter().zip([51, 102, 153, 255]).all(|(found, given)| found.abs_diff(given) <= 8), "{found:?}");
}

#[test]
fn what_is_behind_shows_through_a_transparent_element() {
    let red_pixels = |transparency: f64| {
        let ifc = Ifc::default();
        bar(&ifc, ALONG_X, ifc.rectangle(1.0, 1.0), RED, 0.0);
        bar(&ifc, ALONG_X.map(|end| end + 2.0 * DVec3::Z), ifc.rectangle(4.0, 0.1), [0.1; 3], transparency);
        Patch::of(&picture(&ifc.text(), &format!("{BARE} --view plan")), is_red).area
    };
    assert_eq!(red_pixels(0.0), 0.0);
    assert!(red_pixels(0.8) > 0.8 * 370.0 * 37.0);
}

#[test]
fn a_surface_shows_from_both_sides() {
    let ifc = Ifc::default();
    let line = ifc.polyline(&ALONG_X.map(|end| end.to_array()));
    let profile = add!(ifc, "ArbitraryOpenProfileDef", ".CURVE.,$", ifc.polyline(&[[-2.0, 0.0], [2.0, 0.0]]));
    ifc.element(add!(ifc, "SectionedSurface", line, [0.0, 10.0].map(|at| ifc.station(line, at)), [profile; 2]));
    for elevation in [90, -90] {
        let patch = Patch::covered(&picture(&ifc.text(), &format!("{BARE} --view plan --elevation {elevation}")));
        assert!((patch.area / (370.0 * 148.0) - 1.0).abs() < 0.03, "{elevation}");
    }
}

#[test]
fn from_and_to_frame_a_stretch() {
    let ifc = Ifc::default();
    bar(&ifc, [DVec3::ZERO, 1000.0 * DVec3::X], ifc.rectangle(4.0, 1.0), RED, 0.0);
    let patch = Patch::covered(&picture(&ifc.text(), &format!("{BARE} --view plan --from 500 --to 520")));
    assert!((patch.size.y - 370.0 * 4.0 / 20.0).abs() < 3.0, "{}", patch.size);
}

#[test]
fn status_marks_only_the_element_with_a_diagnostic() {
    let ifc = Ifc::default();
    let profile = ifc.rectangle(2.0, 1.0);
    for (north, length) in [(0.0, 10.0), (4.0, 9.0)] {
        let line = ifc.polyline(&[[0.0, north, 0.0], [length, north, 0.0]]);
        ifc.element(ifc.sectioned(line, &[(0.0, profile), (10.0, profile)]));
    }
    let picture = picture(&ifc.text(), &format!("{BARE} --view plan --azimuth 0 --color-by status"));
    let warmth = |down: f64| match Patch::covered(&picture).pixel(&picture, 0.5, down) {
        [red, _, blue, _] => i32::from(red) - i32::from(blue),
    };
    assert!(warmth(0.15) > 100 && warmth(0.85) < 10);
}

#[test]
fn a_view_that_cannot_be_is_refused_with_the_cause() {
    for (arguments, cause) in [
        ("--view section", "needs --station"),
        ("--station 11", "runs from 0.000 to 10.000"),
        ("--station 1 --alignment Ramp", "no alignment \"Ramp\""),
        ("--from 5 --to 2", "less than --to"),
        ("--station 3+5", "such as 3+050"),
        ("--view plan --width 5", "--width is for --view section"),
        ("--view sheet --size 100x100", "at least 384x216"),
        ("--exaggerate 0", "--exaggerate must be"),
        ("--size 100000x2", "WIDTHxHEIGHT"),
    ] {
        let output = run(&prism(10.0, 1.0, 1.0), arguments);
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && message.contains(cause), "{arguments}: {message}");
    }
}
