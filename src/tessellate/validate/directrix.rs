//! A directrix that meets itself in 3D.

use glam::DVec3;

use crate::base::diagnostic::{Fault, fault};
use crate::geometry::bounds::{Bounds, first_overlap};
use crate::geometry::curve::{Piece, Track};
use crate::geometry::solid::Sweep;

/// Two passes closer than this, in metres, meet.
const MEETS: f64 = 1e-3;
/// Stations closer than this, in metres, are one pass; so is a gap that makes segments overlap a little.
const ONE_PASS: f64 = 0.1;
/// The search stops after so many; only the first on each sweep is reported.
const MOST_CROSSINGS: usize = 1000;
/// Shares of two pieces from which their closest points are sought. Two gentle arcs have at most two such places.
const STARTS: [[f64; 2]; 4] = [[0.2, 0.2], [0.2, 0.8], [0.8, 0.2], [0.8, 0.8]];
/// Rounds of that search. It converges quadratically where the pieces cross.
const ROUNDS: usize = 8;
/// A squared speed, or squared sine between two velocities, that is too small to divide by.
const VANISHING: f64 = 1e-12;

pub(super) fn self_intersects(sweep: &Sweep) -> Option<Fault> {
    let directrix = sweep.directrix.as_ref()?;
    let [from, to] = sweep.range();
    let crossings = directrix.crossings.get_or_init(|| crossings(&directrix.track));
    let is_used = |station: f64| (from - MEETS..=to + MEETS).contains(&station);
    let &(first, second) = crossings.iter().find(|(first, second)| is_used(*first) || is_used(*second))?;
    let fault = fault!(
        DirectrixSelfIntersects,
        directrix.id,
        "the curve passes one point at {first:.3} m and again at {second:.3} m"
    );
    Some(fault.at_station(if is_used(second) { second } else { first }))
}

/// No power of the argument exceeds 1, so the origin is within the sum of the other terms from the constant one.
fn bounds(piece: &Piece) -> Bounds {
    let bulge: DVec3 = piece.origin[2..].iter().map(|term| term.abs()).sum();
    let half = piece.origin[1].abs() + bulge + MEETS;
    Bounds { low: piece.origin[0] - half, high: piece.origin[0] + half }
}

/// The stations at which two pieces come closest, by Gauss-Newton from a pair of shares.
fn closest(a: &Piece, b: &Piece, shares: [f64; 2]) -> (f64, f64) {
    let mut s = a.start + (a.end - a.start) * shares[0];
    let mut t = b.start + (b.end - b.start) * shares[1];
    for _ in 0..ROUNDS {
        let u = a.velocity(s);
        let v = b.velocity(t);
        let apart = b.point(t) - a.point(s);
        // Go to where the two tangent lines come closest, unless they are parallel.
        let determinant = u.cross(v).length_squared();
        if determinant > VANISHING {
            s = (s + apart.cross(v).dot(u.cross(v)) / determinant).clamp(a.start, a.end);
        }
        // Then project each point onto the other piece, which also serves at an end and for parallel ones.
        t = (t + (a.point(s) - b.point(t)).dot(v) / v.length_squared().max(VANISHING)).clamp(b.start, b.end);
        s = (s + (b.point(t) - a.point(s)).dot(u) / u.length_squared().max(VANISHING)).clamp(a.start, a.end);
    }
    (s, t)
}

fn crossings(track: &Track) -> Vec<(f64, f64)> {
    let pieces = track.pieces();
    let mut found = Vec::<(f64, f64)>::new();
    let length = track.end() - track.start();
    first_overlap(pieces.iter().map(bounds).collect(), |i, j| {
        let a = &pieces[i];
        let b = &pieces[j];
        // Pieces turn little, so neighbours that leave their joint smoothly cannot meet again.
        if j == i + 1 && a.velocity(a.end).dot(b.velocity(b.start)) > 0.0 {
            return None;
        }
        let meetings = STARTS.into_iter().map(|shares| closest(a, b, shares));
        // The two ends of a closed curve are no crossing.
        let mut meetings = meetings.filter(|(s, t)| t - s > ONE_PASS && length - (t - s) > ONE_PASS);
        found.extend(meetings.find(|&(s, t)| a.point(s).distance(b.point(t)) < MEETS));
        (found.len() >= MOST_CROSSINGS).then_some(())
    });
    found
}
