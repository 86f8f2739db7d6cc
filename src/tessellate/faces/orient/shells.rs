//! Winds each patch one way, and finds the closed shells that the patches make.

use glam::DVec3;

use super::inside::are_inside;
use super::patches::{LooseEdge, Patches};
use super::sets::Sets;
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::tessellate::faces::soup::Soup;
use crate::tessellate::triangulate::fingerprint;

/// A sheet is taken for ground if its plan has at least this share of its area.
const GROUND_SHARE: f64 = 0.5;

pub(super) struct Found {
    /// The triangles of each closed shell. They all face outward, or all inward.
    pub shells: Vec<Vec<u32>>,
    /// Whether each triangle is in a shell.
    pub is_closed: bool,
    /// How many were turned to agree with their neighbours.
    pub mended_triangles: usize,
    /// For each triangle, or for none, whether it has matter on both sides or on neither, and has to go.
    pub inner_walls: Vec<bool>,
}

#[derive(Default)]
struct Patch {
    triangles: Vec<u32>,
    /// How many of them face against the first.
    against: usize,
    is_twisted: bool,
    /// The fingerprint of its loose edges: zero if it is closed.
    boundary: u64,
}

impl Patch {
    fn is_open(&self) -> bool {
        self.boundary != 0 || self.is_twisted
    }

    fn turn(&mut self, soup: &mut Soup) {
        self.triangles.iter().for_each(|&triangle| soup.turn(triangle as usize));
        self.boundary = self.boundary.wrapping_neg();
    }
}

/// `margin` is the metres by which a point is clearly on one side of a face.
pub(super) fn shells(soup: &mut Soup, patches: Patches, margin: f64, meter: &Meter) -> Outcome<Found> {
    let Patches { sets, loose, twisted, .. } = patches;
    let mut found = Found { shells: Vec::new(), is_closed: true, mended_triangles: 0, inner_walls: Vec::new() };
    let (mut patches, patch_of, mut is_turned) = list(sets, soup.triangles.len());
    twisted.iter().for_each(|&triangle| patches[patch_of[triangle as usize] as usize].is_twisted = true);
    for patch in patches.iter().filter(|patch| patch.against > 0) {
        // The lesser side gives way. A twisted patch has no right winding, and stays as it is.
        let first_gives_way = 2 * patch.against > patch.triangles.len();
        for triangle in patch.triangles.iter().map(|&triangle| triangle as usize) {
            is_turned[triangle] = !patch.is_twisted && is_turned[triangle] != first_gives_way;
            if is_turned[triangle] {
                soup.turn(triangle);
                found.mended_triangles += 1;
            }
        }
    }
    for edge in &loose {
        let (low, high) = edge.ends;
        let passed = if edge.is_upward != is_turned[edge.triangle as usize] { (low, high) } else { (high, low) };
        let boundary = &mut patches[patch_of[edge.triangle as usize] as usize].boundary;
        *boundary = boundary.wrapping_add(fingerprint([passed]));
    }

    for (mut cluster, is_sealed) in clusters(patches, &patch_of, &loose) {
        if is_sealed && cluster.len() > 1 {
            face_out_of_cluster(soup, &mut cluster, &mut found, margin, meter)?;
        }
        let is_balanced = cluster.iter().fold(0, |sum: u64, patch| sum.wrapping_add(patch.boundary)) == 0;
        if is_sealed && is_balanced {
            found.shells.push(cluster.into_iter().flat_map(|patch| patch.triangles).collect());
        } else {
            found.is_closed = false;
            cluster.iter_mut().filter(|patch| patch.against > 0).for_each(|patch| face_up_if_ground(soup, patch));
        }
    }
    Ok(found)
}

/// The patches; and for each triangle its patch, and whether it faces against that patch's first triangle.
fn list(mut sets: Sets, count: usize) -> (Vec<Patch>, Vec<u32>, Vec<bool>) {
    let mut patches = Vec::<Patch>::new();
    let mut patch_of = Vec::with_capacity(count);
    let mut are_against = Vec::with_capacity(count);
    for triangle in 0..count as u32 {
        let (first, is_against) = sets.find(triangle);
        if first == triangle {
            patches.push(Patch::default());
        }
        let index = if first == triangle { patches.len() as u32 - 1 } else { patch_of[first as usize] };
        patches[index as usize].triangles.push(triangle);
        patches[index as usize].against += usize::from(is_against);
        patch_of.push(index);
        are_against.push(is_against);
    }
    (patches, patch_of, are_against)
}

/// Gathers the open patches that share edges; a closed patch stays alone. With each cluster comes whether it is
/// sealed: whether each of its edges has an even number of its faces.
fn clusters(patches: Vec<Patch>, patch_of: &[u32], loose: &[LooseEdge]) -> Vec<(Vec<Patch>, bool)> {
    let mut sets = Sets::new(patches.len());
    let mut leaks: Vec<bool> = patches.iter().map(|patch| patch.is_twisted).collect();
    for uses in loose.chunk_by(|a, b| a.ends == b.ends) {
        let users = uses.iter().map(|edge| patch_of[edge.triangle as usize]);
        let mut open = users.filter(|&patch| patches[patch as usize].is_open());
        let Some(first) = open.next() else { continue };
        let mut count = 1;
        for other in open {
            sets.join(first, other, false);
            count += 1;
        }
        leaks[first as usize] |= count % 2 == 1;
    }
    let mut clusters: Vec<(Vec<Patch>, bool)> = patches.iter().map(|_| (Vec::new(), true)).collect();
    for (index, patch) in patches.into_iter().enumerate() {
        let (members, is_sealed) = &mut clusters[sets.find(index as u32).0 as usize];
        members.push(patch);
        *is_sealed &= !leaks[index];
    }
    clusters.retain(|(members, _)| !members.is_empty());
    clusters
}

/// Where solids share faces, their patches need not agree. Then each is turned to have the matter behind it.
fn face_out_of_cluster(
    soup: &mut Soup,
    cluster: &mut [Patch],
    found: &mut Found,
    margin: f64,
    meter: &Meter,
) -> Outcome<()> {
    let probes = |patch: &Patch| {
        let triangles = patch.triangles.iter().map(|&triangle| &soup.triangles[triangle as usize]);
        let area = |triangle: &&[u32; 3]| soup.facing(triangle).length_squared();
        let largest = triangles.max_by(|a, b| area(a).total_cmp(&area(b))).unwrap_or(&soup.triangles[0]);
        let centre = soup.corners_of(largest).iter().sum::<DVec3>() / 3.0;
        let step = soup.facing(largest).normalize_or_zero() * margin;
        [centre + step, centre - step]
    };
    let points: Vec<DVec3> = cluster.iter().flat_map(probes).collect();
    let triangles: Vec<u32> = cluster.iter().flat_map(|patch| &patch.triangles).copied().collect();
    let inside = are_inside(soup, &triangles, &points, meter)?;
    // For each patch, whether there is matter before it and behind it.
    let sides: &[[bool; 2]] = inside.as_chunks().0;
    const OUTWARD: [bool; 2] = [false, true];
    const INWARD: [bool; 2] = [true, false];

    let is_balanced = cluster.iter().fold(0, |sum: u64, patch| sum.wrapping_add(patch.boundary)) == 0;
    let is_mixed = sides.contains(&OUTWARD) && sides.contains(&INWARD);
    let mended_boundary = cluster.iter().zip(sides).fold(0, |sum: u64, (patch, side)| match *side {
        OUTWARD => sum.wrapping_add(patch.boundary),
        INWARD => sum.wrapping_sub(patch.boundary),
        _ => sum,
    });
    // A cluster that is in order stays as it is, and so does one that this would not close.
    let has_matter = sides.contains(&OUTWARD) || sides.contains(&INWARD);
    if is_balanced && !is_mixed || mended_boundary != 0 || !has_matter {
        return Ok(());
    }
    found.inner_walls.resize(soup.triangles.len(), false);
    for (patch, side) in cluster.iter_mut().zip(sides) {
        if *side == INWARD {
            patch.turn(soup);
            found.mended_triangles += patch.triangles.len();
        } else if *side != OUTWARD {
            let wall = std::mem::take(patch);
            wall.triangles.iter().for_each(|&triangle| found.inner_walls[triangle as usize] = true);
        }
    }
    Ok(())
}

/// The winding of a sheet that was wound both ways says nothing, and ground is seen from above.
fn face_up_if_ground(soup: &mut Soup, patch: &mut Patch) {
    let facings = patch.triangles.iter().map(|&triangle| soup.facing(&soup.triangles[triangle as usize]));
    let plan: f64 = facings.clone().map(|facing| facing.y).sum();
    if -plan > GROUND_SHARE * facings.map(DVec3::length).sum::<f64>() {
        patch.turn(soup);
    }
}
