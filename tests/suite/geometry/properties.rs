//! Features combined at random. Set DIRECTRIX_SEEDS to try more than the usual number of models.

mod model;

use directrix::Directions;

use super::oracle::*;
use crate::support::run::{VIADUCT, mesh_with_program};
pub use model::Dice;
use model::Model;

/// Tries every seed before it fails, and names those that did.
pub fn for_seeds(usual: u64, test: impl Fn(&mut Dice) + Sync) {
    let count = std::env::var("DIRECTRIX_SEEDS").map_or(usual, |count| count.parse().unwrap());
    let fails = |&seed: &u64| {
        let thread = std::thread::Builder::new().name(format!("{}-{seed}", std::thread::current().name().unwrap()));
        let test = &test;
        std::thread::scope(|scope| thread.spawn_scoped(scope, move || test(&mut Dice(seed))).unwrap().join().is_err())
    };
    assert_eq!((0..count).filter(fails).collect::<Vec<_>>(), [0; 0], "these seeds fail");
}

fn mesh_of(model: &Model, units: Units, placement: DAffine3, tolerance: f64) -> Mesh {
    let mut options = options(tolerance);
    options.directions = if model.is_in_curve_axes { Directions::Curve } else { Directions::World };
    run(&model.file(units, placement), &options, &[]).mesh()
}

fn random_placement(dice: &mut Dice) -> DAffine3 {
    let [axis, shift] = [(); 2].map(|()| dvec3(dice.around(1.0), dice.around(1.0), dice.around(1.0)));
    DAffine3::from_rotation_translation(DQuat::from_scaled_axis(axis * 2.0), shift * 1e7)
}

#[test]
fn any_sweep_is_closed_and_within_the_tolerance() {
    for_seeds(120, |dice| {
        let model = Model::random(dice);
        let (units, tolerance) =
            (dice.pick(&[Units::Metres, Units::Millimetres, Units::Feet]), dice.pick(&[0.001, 0.004, 0.02, 0.3]));
        println!("tolerance {tolerance}");
        let mesh = mesh_of(&model, units, DAffine3::IDENTITY, tolerance);
        model.exact(DAffine3::IDENTITY).assert_matches(&mesh, tolerance);
        assert_eq!(mesh.genus(), model.voids() as isize);
    });
}

#[test]
fn moving_turning_and_changing_the_unit_change_nothing() {
    for_seeds(25, |dice| {
        let (model, placement, tolerance) = (Model::random(dice), random_placement(dice), 0.005);
        let here = mesh_of(&model, Units::Metres, DAffine3::IDENTITY, tolerance);
        let there = mesh_of(&model, dice.pick(&[Units::Millimetres, Units::Feet]), placement, tolerance);
        model.exact(placement).assert_matches(&there, tolerance);
        assert_close(there.indices.len() as f64, here.indices.len() as f64, 0.05 * here.indices.len() as f64);
        assert!(there.farthest(here.positions.iter().map(|&point| placement.transform_point3(point))).0 <= tolerance);
    });
}

#[test]
fn the_bytes_are_the_same_at_any_thread_count() {
    let random = Model::random(&mut Dice(7)).file(Units::Feet, DAffine3::IDENTITY).text();
    for text in [std::fs::read_to_string(VIADUCT).unwrap(), random] {
        for backend in ["cpu", "gpu"] {
            let [one, two, many] =
                ["1", "2", "7"].map(|jobs| mesh_with_program(&text, &["--backend", backend, "-j", jobs]));
            assert!(one == two && one == many, "{backend}");
        }
    }
}
