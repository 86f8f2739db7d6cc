//! Judges a mesh against a solid that is given by signed distances.

use glam::DVec3;

use super::draw::Draw;
use crate::support::glb::Glb;
use crate::support::ifc::Id;
use crate::support::mesh::{Mesh, area_vector};
use crate::support::run::{CPU, glb_bytes, options, plan};

pub const TOLERANCE: f64 = 0.002;
/// How many poses each shape is tried in. `DIRECTRIX_POSES` asks for more.
const POSES: usize = 4;

/// The signed distance from one surface, negative inside.
pub type Wall = Box<dyn Fn(DVec3) -> f64>;

pub fn ball(radius: f64) -> Wall {
    Box::new(move |point| point.length() - radius)
}

pub fn rod(axis: DVec3, radius: f64) -> Wall {
    Box::new(move |point| point.cross(axis).length() - radius)
}

pub fn tube(major: f64, minor: f64) -> Wall {
    Box::new(move |point| (point.truncate().length() - major).hypot(point.z) - minor)
}

/// The half space behind a plane that is `offset` along its normal.
pub fn below(normal: DVec3, offset: f64) -> Wall {
    Box::new(move |point| point.dot(normal.normalize()) - offset)
}

pub fn outside(wall: Wall) -> Wall {
    Box::new(move |point| -wall(point))
}

/// What lies inside all of some walls.
pub struct Exact {
    pub walls: Vec<Wall>,
    pub volume: f64,
    /// V - E + F.
    pub euler: isize,
    /// Whether a warning may say that faces were turned.
    pub may_turn: bool,
}

impl Exact {
    pub fn new(volume: f64, walls: impl IntoIterator<Item = Wall>) -> Self {
        Self { walls: walls.into_iter().collect(), volume, euler: 2, may_turn: false }
    }

    /// The solid that `build` draws must be this one in every pose. Returns the most triangles that it took.
    #[track_caller]
    pub fn is_drawn_by(&self, build: impl Fn(&Draw) -> Id) -> usize {
        let mut most = 0;
        for pose in poses() {
            let mesh = meshed_turning(pose, self.may_turn, &build);
            assert_eq!((mesh.open_edges(), mesh.euler_characteristic()), (0, self.euler), "pose {pose}");
            let volume = mesh.volume();
            assert!(
                (volume - self.volume).abs() < TOLERANCE * mesh.area(),
                "pose {pose}: {volume}, not {}",
                self.volume
            );
            assert_on_walls(&mesh, &self.walls, pose);
            most = most.max(mesh.indices.len());
        }
        most
    }
}

pub fn poses() -> std::ops::Range<usize> {
    0..std::env::var("DIRECTRIX_POSES").map_or(POSES, |count| count.parse().unwrap())
}

/// The mesh of an item that has no diagnostics, moved back from its pose.
#[track_caller]
pub fn meshed(pose: usize, build: impl Fn(&Draw) -> Id) -> Mesh {
    meshed_turning(pose, false, build)
}

#[track_caller]
fn meshed_turning(pose: usize, may_turn: bool, build: impl Fn(&Draw) -> Id) -> Mesh {
    let draw = Draw::new(pose);
    let plan = plan(&draw.file(build(&draw)), &options(TOLERANCE));
    let is_expected = |found: &directrix::Diagnostic| may_turn && found.message.contains("turned");
    assert!(plan.diagnostics().iter().all(is_expected), "pose {pose}: {:#?}", plan.diagnostics());
    let mut mesh = Glb::read(&glb_bytes(&plan, &CPU)).mesh();
    let back = draw.pose.matrix3.transpose();
    mesh.positions.iter_mut().for_each(|point| *point = back * (*point - draw.pose.translation));
    mesh.normals.iter_mut().for_each(|normal| *normal = back * *normal);
    mesh
}

/// Every triangle is within the tolerance of the walls throughout, and every normal is that of a wall.
#[track_caller]
pub fn assert_on_walls(mesh: &Mesh, walls: &[Wall], pose: usize) {
    const STEPS: u8 = 6;
    for (corners, [a, b, c]) in mesh.indices.iter().zip(mesh.triangles()) {
        for (i, j) in (0..=STEPS).flat_map(|i| (0..=STEPS - i).map(move |j| (i, j))) {
            let point = a + ((b - a) * f64::from(i) + (c - a) * f64::from(j)) / f64::from(STEPS);
            let distance = walls.iter().map(|wall| wall(point)).fold(f64::MIN, f64::max);
            assert!(distance.abs() <= TOLERANCE, "pose {pose}: {point} is {distance} m off, in {a} {b} {c}");
        }
        // Rounded points leave specks, whose normals nobody sees.
        let is_speck = [a.distance(b), b.distance(c), c.distance(a)].iter().any(|&side| side < 1e-4);
        for &corner in corners.iter().filter(|_| !is_speck) {
            // A little inside the triangle, since an apex has no normal of its own.
            let point = mesh.positions[corner].lerp((a + b + c) / 3.0, 0.01);
            let normal = mesh.normals[corner];
            let gradient = |wall: &Wall| DVec3::from(DVec3::AXES.map(|axis| wall(point + axis * 1e-7) - wall(point)));
            let fits =
                |wall: &Wall| wall(point).abs() <= TOLERANCE && gradient(wall).normalize().distance(normal) < 0.02;
            assert!(walls.iter().any(fits), "pose {pose}: the normal at {point} is {normal}, in {a} {b} {c}");
            assert!(area_vector([a, b, c]).dot(normal) > -1e-6, "pose {pose}: {a} {b} {c} is turned over");
        }
    }
}

/// The fewest chords that keep a circle within the tolerance.
pub fn chords(radius: f64) -> f64 {
    std::f64::consts::PI / (1.0 - TOLERANCE / radius).acos()
}
