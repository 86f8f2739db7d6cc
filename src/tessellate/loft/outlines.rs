//! Divides the curves of all sections into chords, so that edges which correspond get as many.

use std::rc::Rc;
use std::sync::Arc;

use glam::DVec2;

use super::correspond::{LoopMatch, Pairing};
use super::recent;
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::profile::{Divisions, FEW_EDGES, Outline, Profile};

/// Times that chords are halved to keep them from cutting through a thin wall.
const REFINEMENTS: i32 = 4;
/// Work charged for each point of an outline that is large enough to be searched for crossings with a tree of boxes.
const STEPS_A_SEARCHED_POINT: usize = 12;
/// Work charged for each corner, for measuring how its edge bends.
const STEPS_A_CORNER: usize = 8;

pub(super) struct Outlines {
    /// One for each section. Neighbours that are equal are shared.
    pub outlines: Vec<Rc<Outline>>,
    /// Sections whose edges cross, and where.
    pub crossings: Vec<(usize, DVec2)>,
}

/// Chords stay within `error` metres of their curves.
pub(super) fn outlines(
    profiles: &[Arc<Profile>],
    matches: &[Vec<LoopMatch>],
    error: f64,
    meter: &Meter,
) -> Outcome<Outlines> {
    if !profiles.iter().any(|profile| profile.has_bends()) {
        return divided(profiles, None, meter);
    }
    let within = |error: f64| divided(profiles, Some(&shared_divisions(profiles, matches, error, meter)?), meter);
    let coarsest = within(error)?;
    if coarsest.crossings.is_empty() {
        return Ok(coarsest);
    }
    // The chords of a thin pipe can cross though its circles do not. A quarter of the error halves each chord.
    // If no refinement helps, the profile itself crosses, and finer chords would be wasted.
    let mut finer = (1..=REFINEMENTS).map_while(|round| within(error / 4f64.powi(round)).ok());
    Ok(finer.find(|found| found.crossings.is_empty()).unwrap_or(coarsest))
}

/// `None` divides no edge.
fn divided(profiles: &[Arc<Profile>], divisions: Option<&[Divisions]>, meter: &Meter) -> Outcome<Outlines> {
    let mut outlines = Vec::<Rc<Outline>>::with_capacity(profiles.len());
    let mut crossings = Vec::new();
    for (index, profile) in profiles.iter().enumerate() {
        let is_repeat = index > 0
            && Arc::ptr_eq(profile, &profiles[index - 1])
            && divisions.is_none_or(|divisions| divisions[index] == divisions[index - 1]);
        if is_repeat {
            outlines.push(outlines[index - 1].clone());
            continue;
        }
        // Count the points before they are made, since a tiny tolerance can ask for any number.
        let own = divisions.map(|divisions| &divisions[index]);
        let count = own.map_or(profile.corner_count() as u64, |own| own.iter().flatten().map(|&n| u64::from(n)).sum());
        meter.require_few_points(profile.id, count)?;
        let count = count as usize;
        meter.spend(count * if count > FEW_EDGES { STEPS_A_SEARCHED_POINT } else { 1 })?;

        let recent::Divided { outline, crossing } = recent::divided(profile, own);
        crossings.extend(crossing.map(|point| (index, point)));
        outlines.push(outline);
    }
    Ok(Outlines { outlines, crossings })
}

/// Edges that correspond get as many chords, so that curves correspond by equal fractions.
fn shared_divisions(
    profiles: &[Arc<Profile>],
    matches: &[Vec<LoopMatch>],
    error: f64,
    meter: &Meter,
) -> Outcome<Vec<Divisions>> {
    // First, what each edge needs by itself.
    let mut divisions: Vec<Divisions> = Vec::with_capacity(profiles.len());
    for (index, profile) in profiles.iter().enumerate() {
        meter.spend(STEPS_A_CORNER * profile.corner_count())?;
        let is_repeat = index > 0 && Arc::ptr_eq(profile, &profiles[index - 1]);
        divisions.push(if is_repeat { divisions[index - 1].clone() } else { profile.divisions(error) });
    }
    // Corresponding edges form chains through the sections. A pass forward carries the largest count of each
    // chain to its end, and a pass back carries it to all the rest.
    for bay in (0..matches.len()).chain((0..matches.len()).rev()) {
        for matched in &matches[bay] {
            let [Some(a), Some(b)] = matched.loops else { continue };
            let part = &profiles[bay].loops[a];
            for step in matched.pairing.corner_pairs(part.corners.len(), part.is_closed()).windows(2) {
                let [i, j] = step[0];
                // Where only one side moves on, an edge grows out of a point and has no partner.
                let both_move = i != step[1][0] && j != step[1][1];
                if both_move || matched.pairing == Pairing::ByIndex {
                    let chords = divisions[bay][a][i].max(divisions[bay + 1][b][j]);
                    divisions[bay][a][i] = chords;
                    divisions[bay + 1][b][j] = chords;
                }
            }
        }
    }
    Ok(divisions)
}
