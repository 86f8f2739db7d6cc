//! Gives the loops of all sections the direction that makes the mesh face outward, or upward for a surface.

use std::sync::Arc;

use crate::geometry::profile::{Loop, Profile};
use crate::geometry::solid::{Section, Sweep};

/// Open loops whose ends point apart by more than this cosine were drawn in opposite directions.
const OPPOSED: f64 = -0.7;
/// A surface whose normal points down by less than this sine is a wall, and keeps the side that the file gives it.
const UPRIGHT: f64 = 1e-6;

/// From the first corner of an open loop to its last, in the moving frame.
fn chord(section: &Section, part: &Loop) -> glam::DVec3 {
    section.plane.place(part.corners[part.corners.len() - 1]) - section.plane.place(part.corners[0])
}

/// The profile of each section. Those that need no change are shared with the sweep.
pub(super) fn oriented(sweep: &Sweep) -> Vec<Arc<Profile>> {
    let sections = &sweep.sections;
    let mut profiles: Vec<Arc<Profile>> = sections.iter().map(|section| section.profile.clone()).collect();
    let most_loops = profiles.iter().map(|profile| profile.loops.len()).max().unwrap_or(0);
    for index in 0..most_loops {
        // The sections that have a loop with this index.
        let holders: Vec<usize> = (0..profiles.len()).filter(|&i| index < profiles[i].loops.len()).collect();
        if profiles[holders[0]].loops[index].is_closed() {
            wind(sections, &mut profiles, &holders, index);
        } else {
            face_up(sweep, &mut profiles, &holders, index);
        }
    }
    profiles
}

fn reverse(profile: &mut Arc<Profile>, index: usize) {
    Arc::make_mut(profile).loops[index].reverse();
}

/// Loops are anticlockwise in their own plane, which may face backwards. One without area has no winding of its
/// own, and is reversed if the nearest one with area was.
fn wind(sections: &[Section], profiles: &mut [Arc<Profile>], holders: &[usize], index: usize) {
    let is_flat: Vec<bool> = holders.iter().map(|&i| profiles[i].loops[index].is_flat()).collect();
    for &i in holders.iter().filter(|&&i| sections[i].plane.normal().x < 0.0) {
        reverse(&mut profiles[i], index);
    }
    let Some(mut example) = is_flat.iter().position(|flat| !flat) else { return };
    for (at, &i) in holders.iter().enumerate() {
        if !is_flat[at] {
            example = at;
        } else if profiles[i].loops[index].is_reversed != profiles[holders[example]].loops[index].is_reversed {
            reverse(&mut profiles[i], index);
        }
    }
}

/// Makes open loops run the same way in all sections, and that the way in which the surface faces up.
fn face_up(sweep: &Sweep, profiles: &mut [Arc<Profile>], holders: &[usize], index: usize) {
    let mut last = glam::DVec3::ZERO;
    let mut upward = 0.0;
    let mut size = 0.0;
    for (at, &i) in holders.iter().enumerate() {
        let section = &sweep.sections[i];
        let mut across = chord(section, &profiles[i].loops[index]);
        // A loop drawn against the one before it would twist the surface by half a turn.
        if across.normalize_or_zero().dot(last) < OPPOSED {
            reverse(&mut profiles[i], index);
            across = -across;
        }
        last = across.normalize_or(last);
        // The normal is across × ahead. The first, middle and last sections vote, each by its width.
        if at == 0 || at + 1 == holders.len() || at == holders.len() / 2 {
            upward += (sweep.track.frame(section.station).rotation * across.cross(glam::DVec3::X)).z;
            size += across.length();
        }
    }
    if upward < -UPRIGHT * size {
        holders.iter().for_each(|&i| reverse(&mut profiles[i], index));
    }
}
