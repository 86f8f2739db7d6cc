//! Which way faces are turned, and which count once.

use glam::dvec3;

use super::*;
use crate::support::mesh::area_vector;
use crate::support::run::rules;

#[test]
fn a_box_faces_outward_however_its_faces_are_wound() {
    for pattern in 0..64 {
        let mesh = meshed(&turned(cuboid([1.0; 3], [3.0, 4.0, 5.0]), pattern));
        assert_encloses(&mesh, 24.0);
        let centre = dvec3(2.0, 2.5, 3.0);
        assert!(
            mesh.positions.iter().zip(&mesh.normals).all(|(position, normal)| normal.dot(*position - centre) > 0.99)
        );
    }
}

#[test]
fn only_what_had_to_be_mended_is_reported() {
    let twice = [cube(0.0, 1.0), cube(0.0, 1.0)[..1].to_vec()].concat();
    let cases = [
        (turned(cube(0.0, 1.0), 63), &[][..]),
        (turned(cube(0.0, 1.0), 1), &["AssumedReading"]),
        (twice, &["AssumedReading"]),
    ];
    for (faces, expected) in cases {
        let ifc = Ifc::default();
        assert_eq!(rules(&planned(&ifc, add!(ifc, "FacetedBrep", shell(&ifc, &faces))).0), expected);
    }
}

#[test]
fn lumps_are_solid_a_shell_within_one_is_a_cavity_and_one_within_that_is_solid() {
    let faces = [cube(1.0, 4.0), cube(0.0, 5.0), cube(2.0, 3.0), cube(7.0, 9.0)].concat();
    for pattern in patterns() {
        assert_encloses(&meshed(&turned(faces.clone(), pattern)), 125.0 - 27.0 + 1.0 + 8.0);
    }
}

#[test]
fn a_lump_in_the_notch_of_another_or_through_it_is_no_cavity() {
    let outline = [[0.0, 0.0], [6.0, 0.0], [6.0, 6.0], [4.0, 6.0], [4.0, 2.0], [2.0, 2.0], [2.0, 6.0], [0.0, 6.0]];
    let [bottom, top] = [0.0, 3.0].map(|z| outline.map(|[x, y]| dvec3(x, y, z)));
    let wall = |from: usize| vec![bottom[from], bottom[(from + 1) % 8], top[(from + 1) % 8], top[from]];
    let channel: Vec<Face> = (0..8).map(wall).chain([top.to_vec(), bottom.into_iter().rev().collect()]).collect();
    for (lump, volume) in
        [(cuboid([2.5, 3.0, 1.0], [3.5, 4.0, 2.0]), 1.0), (cuboid([1.0, 3.0, 1.0], [3.0, 4.0, 2.0]), 2.0)]
    {
        for pattern in [0, 63] {
            assert_encloses(&meshed(&[turned(lump.clone(), pattern), channel.clone()].concat()), 84.0 + volume);
        }
    }
}

#[test]
fn of_shells_that_touch_from_within_the_winding_tells_a_cavity_from_an_overlap() {
    let inner = cuboid([1.0, 1.0, 0.0], [2.0, 2.0, 1.0]);
    assert_encloses(&meshed(&[turned(inner.clone(), 63), cube(0.0, 3.0)].concat()), 26.0);
    assert_encloses(&meshed(&[inner, cube(0.0, 3.0)].concat()), 28.0);
}

#[test]
fn boxes_that_share_a_face_an_edge_or_a_corner_both_face_outward() {
    for shift in [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [1.0, 1.0, 1.0]] {
        let other = cuboid(shift, [shift[0] + 2.0, shift[1] + 1.0, shift[2] + 1.0]);
        for pattern in patterns().chain([63]) {
            assert_encloses(&meshed(&turned([cube(0.0, 1.0), other.clone()].concat(), pattern)), 3.0);
        }
    }
}

#[test]
fn a_face_that_is_listed_twice_counts_once() {
    let faces = cuboid([0.0; 3], [1.0, 2.0, 3.0]);
    let mut from_another_corner = faces[3].clone();
    from_another_corner.rotate_left(1);
    for extra in [faces[..1].to_vec(), vec![from_another_corner], turned(faces[..2].to_vec(), 1), faces.clone()] {
        let mesh = meshed(&[faces.clone(), extra].concat());
        assert_encloses(&mesh, 6.0);
        assert_eq!(mesh.indices.len(), 12);
    }
}

#[test]
fn ground_that_is_wound_at_random_faces_up_and_a_repeated_triangle_counts_once() {
    let point = |x: u32, y: u32| dvec3(x.into(), y.into(), 0.75 * f64::from(x));
    let cell = |at: u32| {
        [[(0, 0), (1, 0), (1, 1)], [(0, 0), (1, 1), (0, 1)]]
            .map(|corners| corners.map(|(x, y)| point(at % 4 + x, at / 4 + y)).to_vec())
    };
    let mut ground: Vec<Face> = (0..16).flat_map(cell).collect();
    ground.push(ground[11].clone());
    for pattern in patterns().filter(|&pattern| pattern != u64::MAX) {
        let mesh = meshed(&turned(ground.clone(), pattern));
        assert_close(mesh.area(), 20.0);
        assert!(mesh.triangles().all(|triangle| area_vector(triangle).z > 0.0), "{pattern:x}");
    }
    // A sheet that faces down throughout is meant so.
    assert!(meshed(&turned(ground, u64::MAX)).triangles().all(|triangle| area_vector(triangle).z < 0.0));
}

#[test]
fn a_solid_beside_a_sheet_is_still_turned() {
    let sheet = cube(5.0, 6.0)[2..3].to_vec();
    let mesh = meshed(&[turned(cube(0.0, 2.0), 63), sheet].concat());
    assert_encloses(&Mesh::from_triangles(mesh.triangles().filter(|corners| corners[0].x < 3.0)), 8.0);
}
