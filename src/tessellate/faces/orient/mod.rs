//! Makes faces that are listed and wound anyhow into shells that face away from their matter.
//!
//! Triangles that are joined by edges of exactly two faces form a *patch*, which can only be wound one way or the
//! other. A *shell* is a patch that is closed, or several that close each other where solids touch. A shell faces
//! outward, unless it lies within an odd number of others: then it is a cavity.

mod inside;
mod nesting;
mod patches;
mod sets;
mod shells;
mod twins;

use rayon::prelude::*;

use self::patches::Patches;
use super::soup::{Soup, TASK_ITEMS};
use crate::base::diagnostic::{Fault, Outcome, fault};
use crate::base::limits::Meter;
use crate::geometry::faces::Faces;
use crate::tessellate::triangulate::{edges, fingerprint};

/// Grid units between a face and a point that is taken to lie on one side of it. Rounding moves a face by less.
const CLEAR_UNITS: f64 = 2.0;

/// Returns whether the triangles are closed. Their points are multiples of `unit` metres.
pub(super) fn orient(
    soup: &mut Soup,
    faces: &Faces,
    unit: f64,
    meter: &Meter,
    notes: &mut Vec<Fault>,
) -> Outcome<bool> {
    if faces.is_oriented {
        return Ok(fingerprint(soup.triangles.iter().flat_map(edges)) == 0);
    }
    let mut note = |count: usize, what: &str| {
        notes.extend((count > 0).then(|| fault!(AssumedReading, faces.id, "{what}: {count}")));
    };
    const REPEATED: &str = "faces that repeat another one are left out";
    if is_terrain(soup) {
        note(twins::drop_repeated(soup), REPEATED);
        return Ok(false);
    }

    let mut patches = Patches::of(&soup.triangles, soup.points.len());
    if !patches.is_regular {
        note(twins::drop_stray(soup, &mut patches), REPEATED);
    }
    let margin = CLEAR_UNITS * unit;
    let found = shells::shells(soup, patches, margin, meter)?;
    note(found.mended_triangles, "triangles that are wound against their neighbours are turned");
    nesting::face_away_from_matter(soup, &found.shells, margin, meter)?;
    if found.inner_walls.contains(&true) {
        soup.drop_triangles(&found.inner_walls);
    }
    Ok(found.is_closed)
}

/// Whether all triangles face up, or all down. They then agree with each other, and cannot be closed, which saves a
/// table of their edges.
fn is_terrain(soup: &Soup) -> bool {
    let sign = soup.facing(&soup.triangles[0]).y.signum();
    let faces_that_way = |triangle| soup.facing(triangle).y * sign > 0.0;
    soup.triangles.par_chunks(TASK_ITEMS).all(|triangles| triangles.iter().all(faces_that_way))
}
