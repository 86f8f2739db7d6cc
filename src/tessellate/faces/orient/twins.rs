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

/// Gives `take` each face's first triangle, its lowest point, and one of 64 bits that any twin of it has too.
#[inline(always)]
fn for_each_mark(soup: &Soup, mut take: impl FnMut(usize, usize, u64)) {
    /// The golden ratio in 32 bits, which spreads neighbouring numbers over the top bits of the product.
    const SPREAD: u32 = 0x9E37_79B9;
    let mut first = 0;
    while let Some(&[a, b, c]) = soup.triangles.get(first) {
        // A polygon's twin may be triangulated otherwise, so only a triangle's corners can all be summed.
        let (count, [lowest, others]) = if soup.faces.get(first + 1) == Some(&soup.faces[first]) {
            let face = face_from(soup, first);
            (face.len(), extremes(face))
        } else {
            (1, [a.min(b).min(c), a.wrapping_add(b).wrapping_add(c)])
        };
        take(first, lowest as usize, 1 << (others.wrapping_mul(SPREAD) >> (u32::BITS - u64::BITS.ilog2())));
        first += count;
    }
}

/// The lowest and the highest point of a face.
#[inline]
fn extremes(face: &[Triangle]) -> [u32; 2] {
    let widen = |[lowest, highest]: [u32; 2], &[a, b, c]: &Triangle| {
        [lowest.min(a).min(b).min(c), highest.max(a).max(b).max(c)]
    };
    face.iter().fold([u32::MAX, 0], widen)
}

/// The first triangles of the faces that may have a twin: those at whose lowest point two faces have the same mark.
/// Neighbouring faces touch neighbouring memory here, which they do not in a hash table.
fn suspects(soup: &Soup) -> Vec<usize> {
    let mut seen = vec![0u64; soup.points.len()];
    let mut has_clash = vec![false; soup.points.len()];
    for_each_mark(soup, |_, lowest, bit| {
        if seen[lowest] & bit != 0 {
            has_clash[lowest] = true;
        }
        seen[lowest] |= bit;
    });
    let mut suspects = Vec::new();
    if has_clash.contains(&true) {
        for_each_mark(soup, |first, lowest, _| suspects.extend(has_clash[lowest].then_some(first)));
    }
    suspects
}

/// `None` if there are none. Faces are compared by their boundaries, however they were triangulated.
fn twins(soup: &Soup, counts_reversed: bool) -> Option<Twins> {
    let suspects = suspects(soup);
    let key = |suspect: usize| {
        let face = face_from(soup, suspects[suspect]);
        let boundary = fingerprint(face.iter().flat_map(edges));
        let boundary = if counts_reversed { boundary.min(boundary.wrapping_neg()) } else { boundary };
        let [lowest, highest] = extremes(face);
        [boundary, lowest.into(), highest.into()]
    };
    let found = Some(repeats(suspects.len(), key)).filter(|found| !found.is_empty())?;
    let mut is_twin = vec![false; soup.triangles.len()];
    for first in found.iter().map(|repeat| suspects[repeat.index as usize]) {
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
