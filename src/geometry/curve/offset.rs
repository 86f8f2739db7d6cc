//! Curves that keep a piecewise linear offset from a track.

use glam::DVec3;

use super::frame::Frame;
use super::numeric::NEGLIGIBLE;
use super::piece::Piece;
use super::track::Track;
use crate::base::diagnostic::Outcome;
use crate::base::limits::Meter;

/// A displacement from the curve frame, in metres.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Offset {
    /// Ahead, left and up in the frame.
    pub local: DVec3,
    /// Along world z.
    pub rise: f64,
}

impl Offset {
    /// In world axes.
    pub fn vector(self, frame: Frame) -> DVec3 {
        frame.rotation * self.local + DVec3::Z * self.rise
    }

    fn plus(self, rate: Self, run: f64) -> Self {
        Self { local: self.local + rate.local * run, rise: self.rise + rate.rise * run }
    }
}

/// Offsets by station, in order and not empty. The first and the last hold beyond their stations.
#[derive(Clone, Debug)]
pub(crate) struct Offsets(pub Vec<(f64, Offset)>);

impl Offsets {
    /// A station, its offset and the change a metre, for the stretch that holds `station`.
    fn stretch(&self, station: f64) -> (f64, Offset, Offset) {
        let next = self.0.partition_point(|(at, _)| *at <= station);
        let (start, offset) = self.0[next.max(1) - 1];
        match self.0.get(next) {
            Some(&(end, last)) if next > 0 => {
                let change = last.plus(offset, -1.0);
                (start, offset, Offset::default().plus(change, 1.0 / (end - start)))
            }
            _ => (start, offset, Offset::default()),
        }
    }

    pub fn at(&self, station: f64) -> Offset {
        let (start, offset, rate) = self.stretch(station);
        offset.plus(rate, station - start)
    }

    /// The stations strictly between two others at which the offset may change course.
    pub fn stations_within(&self, from: f64, to: f64) -> impl Iterator<Item = f64> {
        let later = &self.0[self.0.partition_point(|(at, _)| *at <= from)..];
        later.iter().map(|(at, _)| *at).take_while(move |&at| at < to)
    }

    /// The offset curve's own frames, with the basis' cant, by the basis' stations.
    pub fn track(&self, basis: &Track, meter: &Meter) -> Outcome<Track> {
        let mut pieces = Vec::new();
        for piece in basis.pieces() {
            let mut start = piece.start;
            // The offset curve is smooth only where both the basis and the offset are.
            for end in self.stations_within(piece.start, piece.end - NEGLIGIBLE).chain([piece.end]) {
                if end - start < NEGLIGIBLE {
                    continue;
                }
                let (known_at, known, rate) = self.stretch((start + end) / 2.0);
                let frame = |station: f64| {
                    let base = piece.frame(station);
                    let offset = known.plus(rate, station - known_at);
                    // The basis' own x, not its velocity: the lift of cant does not pitch a frame.
                    let mut motion = piece.motion(station);
                    motion.velocity = DVec3::X * motion.velocity.x;
                    let velocity = base.rotation * motion.velocity_of(offset.local, rate.local) + DVec3::Z * rate.rise;
                    let origin = base.origin + offset.vector(base);
                    Frame::upright(origin, velocity.normalize_or(base.ahead()), base.left()).rolled(base.roll())
                };
                Piece::fit(start, end, &frame, meter, &mut pieces)?;
                start = end;
            }
        }
        Track::new(pieces)
    }
}
