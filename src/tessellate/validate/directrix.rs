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
const MOST_CROSSINGS: usize = 1000;

pub(super) fn self_intersects(sweep: &Sweep) -> Option<Fault> {
    let (directrix, [from, to]) = (sweep.directrix.as_ref()?, sweep.range());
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

fn bounds(piece: &Piece) -> Bounds {
    let bulge: DVec3 = piece.origin[2..].iter().map(|term| term.abs()).sum();
    let half = piece.origin[1].abs() + bulge + MEETS;
    Bounds { low: piece.origin[0] - half, high: piece.origin[0] + half }
}

/// The stations at which two pieces come closest, by Gauss-Newton from a pair of shares.
fn closest(a: &Piece, b: &Piece, shares: [f64; 2]) -> (f64, f64) {
    let (mut s, mut t) = (a.start + (a.end - a.start) * shares[0], b.start + (b.end - b.start) * shares[1]);
    for _ in 0..8 {
        let (u, v, apart) = (a.velocity(s), b.velocity(t), b.point(t) - a.point(s));
        let determinant = u.cross(v).length_squared();
        if determinant > 1e-12 {
            s = (s + apart.cross(v).dot(u.cross(v)) / determinant).clamp(a.start, a.end);
        }
        t = (t + (a.point(s) - b.point(t)).dot(v) / v.length_squared().max(1e-12)).clamp(b.start, b.end);
        s = (s + (b.point(t) - a.point(s)).dot(u) / u.length_squared().max(1e-12)).clamp(a.start, a.end);
    }
    (s, t)
}

fn crossings(track: &Track) -> Vec<(f64, f64)> {
    let (pieces, mut found) = (track.pieces(), Vec::<(f64, f64)>::new());
    let length = track.end() - track.start();
    first_overlap(pieces.iter().map(bounds).collect(), |i, j| {
        let (a, b) = (&pieces[i], &pieces[j]);
        // Pieces turn little, so neighbours that leave their joint smoothly cannot meet again.
        if j == i + 1 && a.velocity(a.end).dot(b.velocity(b.start)) > 0.0 {
            return None;
        }
        let meetings = [[0.2, 0.2], [0.2, 0.8], [0.8, 0.2], [0.8, 0.8]].into_iter().map(|shares| closest(a, b, shares));
        // The two ends of a closed curve are no crossing.
        let mut meetings = meetings.filter(|(s, t)| t - s > ONE_PASS && length - (t - s) > ONE_PASS);
        found.extend(meetings.find(|&(s, t)| a.point(s).distance(b.point(t)) < MEETS));
        (found.len() >= MOST_CROSSINGS).then_some(())
    });
    found
}
