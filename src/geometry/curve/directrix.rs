//! A curve that things are swept or placed along, fitted once for all of them.

use std::sync::{Arc, OnceLock};

use super::measure::Measured;
use super::track::Track;
use crate::base::diagnostic::{Fault, Outcome};
use crate::base::limits::Meter;
use crate::base::memo::Memo;

/// The share of a segment by which a rounded parameter may pass its end.
const ROUNDING: f64 = 1e-6;

/// A warning for whatever uses the stations `from..to`.
#[derive(Clone, Debug)]
pub(crate) struct Notice {
    pub from: f64,
    pub to: f64,
    pub fault: Fault,
}

/// A segment with its stretch of the curve's own parameter.
#[derive(Clone, Debug)]
pub(crate) struct Exact {
    pub measured: Measured,
    pub first_parameter: f64,
    pub parameter_length: f64,
}

impl Exact {
    /// Segments with the lengths of their parameters, which follow on one another from `first_parameter`.
    pub fn in_sequence(mut first_parameter: f64, segments: impl Iterator<Item = (Measured, f64)>) -> Vec<Self> {
        let numbered = |(measured, parameter_length)| {
            let exact = Self { measured, first_parameter, parameter_length };
            first_parameter += parameter_length;
            exact
        };
        segments.map(numbered).collect()
    }
}

/// The distance from the start of the segments at a value of their parameter, if that lies on them.
pub(crate) fn station_at_parameter(segments: &[Exact], parameter: f64) -> Option<f64> {
    let mut station = 0.0;
    for Exact { measured, first_parameter, parameter_length } in segments {
        let fraction = (parameter - first_parameter) / parameter_length;
        if (-ROUNDING..=1.0 + ROUNDING).contains(&fraction) {
            return Some(station + measured.distance_at(fraction.clamp(0.0, 1.0)));
        }
        station += measured.length;
    }
    None
}

#[derive(Debug)]
pub(crate) struct Directrix {
    pub id: u64,
    /// The curve frame.
    pub track: Arc<Track>,
    pub is_3d: bool,
    /// Stations are measured in plan.
    pub is_alignment: bool,
    /// From the track's start to its end. Empty for a curve whose parameter is the station.
    pub segments: Vec<Exact>,
    pub notices: Vec<Notice>,
    /// Pairs of stations at which the curve meets itself, found on first use.
    pub crossings: OnceLock<Vec<(f64, f64)>>,
    plumb: Memo<Arc<Track>>,
    lengths: OnceLock<Vec<f64>>,
}

impl Directrix {
    pub fn new(id: u64, track: Track, is_3d: bool, is_alignment: bool) -> Self {
        Self {
            id,
            track: Arc::new(track),
            is_3d,
            is_alignment,
            segments: Vec::new(),
            notices: Vec::new(),
            crossings: OnceLock::new(),
            plumb: Memo::default(),
            lengths: OnceLock::new(),
        }
    }

    /// The frames with z straight up.
    pub fn plumb(&self, meter: &Meter) -> Outcome<Arc<Track>> {
        let track = &self.track;
        let fit = || track.refitted(track.start(), track.end(), meter, |piece, at| piece.frame(at).plumb());
        self.plumb.get_or_work(|| fit().map(Arc::new).map_err(|fault| fault.on(self.id)))
    }

    /// The station that lies a 3D length from the start.
    pub fn station_at_length(&self, length: f64) -> f64 {
        self.track.station_at_length(self.lengths.get_or_init(|| self.track.cumulative_lengths()), length)
    }

    /// The station at a value of the curve's own parameter, if that lies on the curve.
    pub fn station_at_parameter(&self, parameter: f64) -> Option<f64> {
        Some(self.track.start() + station_at_parameter(&self.segments, parameter)?)
    }

    pub fn notices_between(&self, from: f64, to: f64) -> impl Iterator<Item = Fault> {
        self.notices.iter().filter(move |n| n.from < to && n.to > from).map(|notice| notice.fault.clone())
    }
}
