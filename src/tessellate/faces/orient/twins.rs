//! Faces that are listed more than once.

use super::patches::Patches;
use crate::tessellate::faces::repeats::repeats;
use crate::tessellate::faces::soup::{Soup, retain_at};
use crate::tessellate::triangulate::{Triangle, edges, fingerprint};

/// The triangles of the faces that repeat an earlier face.
struct Twins {
    faces: usize,
    /// For each triangle.
    is_twin: Vec<bool>,
}

/// The triangles of the face that starts at this one.
#[inline]
fn face_from(soup: &Soup, first: usize) -> &[Triangle] {
    let more = soup.faces[first + 1..].iter().take_while(|&&face| face == soup.faces[first]).count();
    &soup.triangles[first..=first + more]
}

/// `None` if there are none. Faces are compared by their boundaries, however they were triangulated.
fn twins(soup: &Soup, counts_reversed: bool) -> Option<Twins> {
    let key = |first: usize| {
        if first > 0 && soup.faces[first - 1] == soup.faces[first] {
            return None;
        }
        let mut boundary = 0u64;
        let mut lowest = u32::MAX;
        let mut highest = 0;
        for triangle @ &[a, b, c] in face_from(soup, first) {
            boundary = boundary.wrapping_add(fingerprint(edges(triangle)));
            lowest = lowest.min(a).min(b).min(c);
            highest = highest.max(a).max(b).max(c);
        }
        let boundary = if counts_reversed { boundary.min(boundary.wrapping_neg()) } else { boundary };
        Some([boundary, lowest.into(), highest.into()])
    };
    let found = Some(repeats(soup.triangles.len(), key)).filter(|found| !found.is_empty())?;
    let mut is_twin = vec![false; soup.triangles.len()];
    for first in found.iter().map(|repeat| repeat.index as usize) {
        is_twin[first..][..face_from(soup, first).len()].fill(true);
    }
    Some(Twins { faces: found.len(), is_twin })
}

/// Drops the faces that repeat another with the same winding, and returns their number.
pub(super) fn drop_repeated(soup: &mut Soup) -> usize {
    let Some(found) = twins(soup, false) else { return 0 };
    soup.drop_triangles(&found.is_twin);
    found.faces
}

/// Drops the faces that repeat another by mistake, and returns their number.
///
/// Two solids that touch have a face each in the same place, and need both: without one, its edges would have three
/// faces. A mistake is the other way round.
pub(super) fn drop_stray(soup: &mut Soup, patches: &mut Patches) -> usize {
    let mut dropped = 0;
    for counts_reversed in [false, true] {
        let Some(found) = twins(soup, counts_reversed) else { continue };
        let mut rest = soup.triangles.clone();
        retain_at(&mut rest, |at| !found.is_twin[at]);
        let without = Patches::of(&rest, soup.points.len());
        // Where it makes no difference, a face and its reverse are the two sides of a sheet, and stay.
        let is_tie = without.branching_edges == patches.branching_edges;
        if without.branching_edges < patches.branching_edges || is_tie && !counts_reversed {
            soup.drop_triangles(&found.is_twin);
            *patches = without;
            dropped += found.faces;
        }
    }
    dropped
}
