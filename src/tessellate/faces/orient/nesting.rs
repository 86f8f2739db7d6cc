//! Tells solids from cavities, and turns each shell to face away from its matter.

use glam::DVec3;

use super::inside::are_inside;
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;
use crate::geometry::bounds::Bounds;
use crate::tessellate::faces::soup::Soup;

/// Pairs of shells whose boxes are compared in one step of work.
const PAIRS_A_STEP: usize = 32;
/// How far from a triangle's corner towards its centre a probe lies. At the corner itself no side is the outside.
const PROBE_SHARE: f64 = 0.01;

struct Shell<'a> {
    triangles: &'a [u32],
    /// Six times the volume; negative if it faces inward.
    volume: f64,
    bounds: Bounds,
}

/// Six times the signed volume within closed triangles: the sum of the cones from one of their points.
fn volume(soup: &Soup, triangles: &[u32]) -> f64 {
    let corners = |triangle: u32| soup.corners_of(&soup.triangles[triangle as usize]);
    let apex = corners(triangles[0])[0];
    let cone = |[a, b, c]: [DVec3; 3]| (a - apex).dot((b - apex).cross(c - apex));
    triangles.iter().map(|&triangle| cone(corners(triangle))).sum()
}

/// `margin` is the metres by which a point is clearly on one side of a face.
pub(super) fn face_away_from_matter(soup: &mut Soup, shells: &[Vec<u32>], margin: f64, meter: &Meter) -> Outcome<()> {
    let mut shells: Vec<Shell<'_>> = shells
        .iter()
        .map(|triangles| Shell { triangles, volume: volume(soup, triangles), bounds: Bounds::EMPTY })
        .collect();
    let are_cavities = if shells.len() > 1 { cavities(soup, &mut shells, margin, meter)? } else { vec![false] };
    for (shell, is_cavity) in shells.iter().zip(are_cavities) {
        if (shell.volume < 0.0) != is_cavity {
            shell.triangles.iter().for_each(|&triangle| soup.turn(triangle as usize));
        }
    }
    Ok(())
}

/// Sorts the shells, and returns for each whether it lies within an odd number of others.
fn cavities(soup: &Soup, shells: &mut [Shell<'_>], margin: f64, meter: &Meter) -> Outcome<Vec<bool>> {
    for shell in &mut *shells {
        let boxes = shell.triangles.iter().map(|&triangle| soup.bounds_of(&soup.triangles[triangle as usize]));
        shell.bounds = boxes.fold(Bounds::EMPTY, Bounds::union);
    }
    // In order along the item's longest axis, the shells that may lie within one stand together.
    let axis = shells.iter().fold(Bounds::EMPTY, |whole, shell| whole.union(shell.bounds)).size().max_position();
    shells.sort_by(|a, b| a.bounds.low[axis].total_cmp(&b.bounds.low[axis]));

    let mut are_cavities = vec![false; shells.len()];
    for outer in &*shells {
        let room = outer.bounds.grown(margin);
        let first = shells.partition_point(|shell| shell.bounds.low[axis] < room.low[axis]);
        let end = shells.partition_point(|shell| shell.bounds.low[axis] <= room.high[axis]);
        meter.spend(end.saturating_sub(first) / PAIRS_A_STEP)?;
        let fits = |inner: &Shell<'_>| inner.volume.abs() < outer.volume.abs() && room.union(inner.bounds) == room;
        let mut within: Vec<usize> = (first..end).filter(|&inner| fits(&shells[inner])).collect();
        // One triangle rules out most shells cheaply. Only the others are probed all over.
        for most_triangles in [1, usize::MAX] {
            if within.is_empty() {
                break;
            }
            let probes_of = |&inner: &usize| probes(soup, &shells[inner], outer, most_triangles, margin);
            let points: Vec<Vec<DVec3>> = within.iter().map(probes_of).collect();
            meter.spend(points.iter().map(Vec::len).sum())?;
            let mut inside = are_inside(soup, outer.triangles, &points.concat(), meter)?.into_iter();
            let mut verdicts =
                points.iter().map(|points| inside.by_ref().take(points.len()).filter(|&is_in| !is_in).count());
            within.retain(|_| verdicts.next() == Some(0));
        }
        within.into_iter().for_each(|inner| are_cavities[inner] ^= true);
    }
    Ok(are_cavities)
}

/// Points beside the corners of `inner`, which all lie within `outer` if `inner` is a cavity in it.
///
/// A shell that touches the other from within may be a cavity or a solid that overlaps, and its winding decides. If
/// it is wound against the other, its probes lie on its inner side, so that touching does no harm.
fn probes(soup: &Soup, inner: &Shell<'_>, outer: &Shell<'_>, most_triangles: usize, margin: f64) -> Vec<DVec3> {
    // Along the normals is outside a shell of positive volume, and inside one that is wound against such a shell.
    let offset = margin.copysign(outer.volume);
    let mut points = Vec::new();
    for triangle in inner.triangles.iter().take(most_triangles).map(|&triangle| &soup.triangles[triangle as usize]) {
        let corners = soup.corners_of(triangle);
        let centre = corners.iter().sum::<DVec3>() / 3.0;
        let step = soup.facing(triangle).normalize_or_zero() * offset;
        points.extend(corners.map(|corner| corner.lerp(centre, PROBE_SHARE) + step));
    }
    points
}
