//! A moving frame by station, as fitted pieces.

use std::ops::Deref;

use glam::DVec3;

use super::frame::Frame;
use super::measure::Measured;
use super::numeric::{NEGLIGIBLE, integrate, solve};
use super::piece::Piece;
use crate::base::diagnostic::{Fault, Outcome, Rule};
use crate::base::limits::Meter;

/// Radians within which two straight pieces have one rotation.
const SAME_ROTATION: f64 = 2e-10;
/// A unit tangent whose level part is no longer than this is vertical.
const VERTICAL: f64 = 1e-6;
/// Tangents within this sine of one plane lie in it.
const IN_PLANE: f64 = 1e-9;
/// Segments whose tangents meet with more than this cosine (2.6°) continue one another.
const CONTINUES: f64 = 0.999;
/// Metres by which a later point of the track must be nearer to count as nearer.
const NEARER: f64 = 1e-6;

/// Pieces whose stations follow on one another. Before the first and after the last, the frame goes straight on.
#[derive(Clone, Debug)]
pub(crate) struct Track {
    pieces: Vec<Piece>,
    /// Where each piece ends, apart from the pieces so that a search touches little memory.
    ends: Vec<f64>,
}

/// A piece of a track, or a straight run beyond its end. That is boxed, since a piece takes 480 bytes to move.
#[derive(Clone)]
pub(crate) enum PieceOf<'t> {
    Own(&'t Piece),
    Beyond(Box<Piece>),
}

impl Deref for PieceOf<'_> {
    type Target = Piece;

    #[inline]
    fn deref(&self) -> &Piece {
        match self {
            Self::Own(piece) => piece,
            Self::Beyond(piece) => piece,
        }
    }
}

impl Track {
    /// Joins pieces that continue one straight line, so that no ring need stand between them.
    pub fn new(mut pieces: Vec<Piece>) -> Outcome<Self> {
        pieces.dedup_by(|next, last| {
            if !(last.is_straight && next.is_straight) {
                return false;
            }
            let first = last.frame(last.start);
            let end = next.frame(next.end);
            let joined =
                Piece::straight(last.start, next.end, first, (end.origin - first.origin) / (next.end - last.start));
            // Against the line as it stands, not the joined one, so that many slight turns cannot add up.
            let continues = first.turn_to(end) < SAME_ROTATION
                && last.point(next.start).distance(next.point(next.start)) < NEGLIGIBLE
                && last.point(next.end).distance(end.origin) < NEGLIGIBLE;
            if continues {
                *last = joined;
            }
            continues
        });
        if pieces.is_empty() {
            return Err(Fault::of_file(Rule::Degenerate, "the curve has no length"));
        }
        pieces.shrink_to_fit();
        Ok(Self { ends: pieces.iter().map(|piece| piece.end).collect(), pieces })
    }

    /// The curve frame along segments, by arc length.
    pub fn upright(segments: &[Measured], meter: &Meter) -> Outcome<Self> {
        let mut pieces = Vec::<Piece>::new();
        let mut start = 0.0;
        // A vertical stretch has no left of its own. It keeps the one before it, or at the start takes the first to come.
        let level_left = |s: &Measured, u: f64| DVec3::Z.cross(s.segment.tangent(u));
        let first_left =
            |s: &Measured| [0.0, 0.3, 0.6].map(|u| level_left(s, u)).into_iter().find(|v| v.length() > VERTICAL);
        let mut left = segments.iter().find_map(first_left).map_or(DVec3::Y, DVec3::normalize);
        for measured in segments.iter().filter(|measured| measured.length > NEGLIGIBLE) {
            // In a vertical plane the left stays, so that the frame does not flip where the curve passes the vertical.
            let normal = first_left(measured).map_or(left, DVec3::normalize);
            let in_vertical_plane =
                (0..=6).all(|i| measured.segment.tangent(f64::from(i) / 6.0).dot(normal).abs() < IN_PLANE);
            let continues = pieces.last().is_some_and(|last| {
                last.frame(last.end).ahead().dot(measured.segment.tangent(0.0)) > CONTINUES
                    || level_left(measured, 0.0).length() <= VERTICAL
            });
            let normal = if continues && normal.dot(left) < 0.0 { -normal } else { normal };
            let frame = |station: f64| {
                let (point, tangent) = measured.metered_at(station - start, meter);
                if in_vertical_plane {
                    Frame::new(point, tangent, normal)
                } else {
                    Frame::upright(point, tangent, left)
                }
            };
            let end = start + measured.length;
            Piece::fit(start, end, &frame, meter, &mut pieces)?;
            left = frame(end).left();
            start = end;
        }
        Self::new(pieces)
    }

    /// Another frame over the stations `from..to`, given in terms of this track's pieces.
    pub fn refitted(&self, from: f64, to: f64, meter: &Meter, frame: impl Fn(&Piece, f64) -> Frame) -> Outcome<Self> {
        let mut pieces = Vec::new();
        for piece in self.between(from, to) {
            let start = piece.start.max(from);
            let end = piece.end.min(to);
            Piece::fit(start, end, &|station| frame(&piece, station), meter, &mut pieces)?;
        }
        Self::new(pieces)
    }

    /// The same frames, stationed by their own arc length from 0.
    pub fn by_arc_length(&self, meter: &Meter) -> Outcome<Self> {
        let mut pieces = Vec::new();
        let mut start = 0.0;
        for piece in &self.pieces {
            let length = length_to(piece, piece.end);
            if length > NEGLIGIBLE {
                let frame = |distance: f64| piece.frame(station_after(piece, distance - start, length));
                Piece::fit(start, start + length, &frame, meter, &mut pieces)?;
                start += length;
            }
        }
        Self::new(pieces)
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    pub fn start(&self) -> f64 {
        self.pieces[0].start
    }

    pub fn end(&self) -> f64 {
        self.pieces[self.pieces.len() - 1].end
    }

    /// The straight run over `start..end` that leaves the track at its first or last station.
    fn extension(&self, start: f64, end: f64) -> PieceOf<'_> {
        let (piece, edge) = match start < self.start() {
            true => (&self.pieces[0], self.start()),
            false => (&self.pieces[self.pieces.len() - 1], self.end()),
        };
        let frame = piece.frame(edge);
        let velocity = piece.velocity(edge);
        let at_start = Frame { origin: frame.origin + velocity * (start - edge), ..frame };
        PieceOf::Beyond(Box::new(Piece::straight(start, end, at_start, velocity)))
    }

    /// The piece that holds a station; at a boundary, the one that starts there.
    pub fn piece_at(&self, station: f64) -> PieceOf<'_> {
        if station < self.start() {
            self.extension(station - 1.0, self.start())
        } else if station > self.end() {
            self.extension(self.end(), station + 1.0)
        } else {
            PieceOf::Own(&self.pieces[self.ends.partition_point(|&end| end <= station).min(self.ends.len() - 1)])
        }
    }

    pub fn frame(&self, station: f64) -> Frame {
        self.piece_at(station).frame(station)
    }

    /// The pieces that overlap `from..to`, with straight extensions where that passes an end.
    pub fn between(&self, from: f64, to: f64) -> impl Iterator<Item = PieceOf<'_>> {
        let first = self.ends.partition_point(|&end| end <= from);
        let own = self.pieces[first..].iter().take_while(move |piece| piece.start < to).map(PieceOf::Own);
        let before = (from < self.start()).then(|| self.extension(from - 1.0, self.start()));
        let after = (to > self.end()).then(|| self.extension(self.end(), to + 1.0));
        before.into_iter().chain(own).chain(after)
    }

    /// The 3D length from the start to the end of each piece.
    pub fn cumulative_lengths(&self) -> Vec<f64> {
        let mut total = 0.0;
        let add = |piece: &Piece| {
            total += length_to(piece, piece.end);
            total
        };
        self.pieces.iter().map(add).collect()
    }

    /// The station that lies a 3D length from the start, given [`Track::cumulative_lengths`].
    pub fn station_at_length(&self, lengths: &[f64], length: f64) -> f64 {
        let index = lengths.partition_point(|&end| end < length).min(lengths.len() - 1);
        let piece = &self.pieces[index];
        let before = if index == 0 { 0.0 } else { lengths[index - 1] };
        if length < 0.0 {
            piece.start + length / piece.velocity(piece.start).length()
        } else if length > lengths[index] {
            piece.end + (length - lengths[index]) / piece.velocity(piece.end).length()
        } else {
            station_after(piece, length - before, lengths[index] - before)
        }
    }

    /// The station, from `from` on, whose origin is nearest to a point.
    pub fn nearest(&self, point: DVec3, from: f64) -> f64 {
        let candidates = self.between(from.max(self.start()), self.end()).map(|piece| {
            let start = piece.start.max(from);
            let end = piece.end;
            // The distance is least where the way to the point is square to the curve.
            let station = solve(start, end, (start + end) / 2.0, |station| {
                let velocity = piece.velocity(station);
                ((piece.point(station) - point).dot(velocity), velocity.length_squared())
            });
            (station, piece.point(station).distance(point))
        });
        // The earliest of equals, so that a closed curve starts at its start.
        candidates.reduce(|best, next| if next.1 < best.1 - NEARER { next } else { best }).map_or(from, |best| best.0)
    }
}

/// The 3D length from a piece's start to a station.
fn length_to(piece: &Piece, station: f64) -> f64 {
    integrate(piece.start, station, 1, |s| piece.velocity(s).length())
}

/// The inverse of [`length_to`].
fn station_after(piece: &Piece, length: f64, whole_length: f64) -> f64 {
    let guess = piece.start + (piece.end - piece.start) * (length / whole_length).clamp(0.0, 1.0);
    solve(piece.start, piece.end, guess, |s| (length_to(piece, s) - length, piece.velocity(s).length()))
}
