//! The stations that people name the places on an alignment by.
//!
//! A *distance* is measured along the alignment. A *station* is the model's own number for it: stations may start
//! anywhere, jump at an equation, and even count down.

use std::str::FromStr;

use crate::base::length;

/// Metres.
pub(crate) const FOOT: f64 = 0.3048;
/// Metres by which a station may pass the end of a run, since people copy it from a rounded figure.
const ROUNDING: f64 = 0.002;

/// A place on an alignment, as a person names it.
///
/// It parses from `50`, `1.2km`, `3+050` and `12+34.5`: three digits after the plus are metres, and two are feet.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Station {
    /// Metres along the alignment from its start, whatever the model calls that place.
    Distance(f64),
    /// The model's own station in metres: `3+050` is `Metres(3050.0)`.
    Metres(f64),
    /// The model's own station in feet: `12+34.5` is `Feet(1234.5)`.
    Feet(f64),
}

impl From<f64> for Station {
    fn from(distance: f64) -> Self {
        Self::Distance(distance)
    }
}

impl FromStr for Station {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let distance = || length::metres(text).map(Self::Distance);
        let text = text.trim();
        Self::written(text)
            .map_or_else(distance, Ok)
            .map_err(|advice| format!("{advice}, or a station such as 3+050 or 12+34.5"))
    }
}

impl std::fmt::Display for Station {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match *self {
            Self::Distance(metres) => write!(f, "{metres}"),
            Self::Metres(metres) => f.write_str(&Notation::Metric.short(metres)),
            Self::Feet(feet) => f.write_str(&Notation::Feet(1.0).short(feet)),
        }
    }
}

impl Station {
    /// In its own unit.
    pub(crate) fn number(self) -> f64 {
        let (Self::Distance(number) | Self::Metres(number) | Self::Feet(number)) = self;
        number
    }

    /// A station with its plus, or with the space that a URL's query makes of a plus.
    pub(crate) fn written(text: &str) -> Option<Self> {
        let (sign, unsigned) = text.strip_prefix('-').map_or((1.0, text), |rest| (-1.0, rest));
        let (high, low) = unsigned.split_once(['+', ' '])?;
        let (whole, decimals) = low.split_once('.').unwrap_or((low, ""));
        if high.is_empty() || ![high, whole, decimals].iter().all(|part| part.bytes().all(|b| b.is_ascii_digit())) {
            return None;
        }
        // The plus only groups the digits.
        let value = sign * format!("{high}{low}").parse().ok().filter(|value: &f64| value.is_finite())?;
        match whole.len() {
            3 => Some(Self::Metres(value)),
            2 => Some(Self::Feet(value)),
            _ => None,
        }
    }
}

/// How a model writes its stations.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Notation {
    /// Kilometres and metres: 3+050.
    #[default]
    Metric,
    /// Hundreds of feet and feet: 12+34.5. It holds the metres in a foot, of which there are two kinds.
    Feet(f64),
}

impl Notation {
    /// Metres in its unit of length.
    pub fn unit(self) -> f64 {
        match self {
            Self::Metric => 1.0,
            Self::Feet(foot) => foot,
        }
    }

    /// A station in metres, to the millimetre or to the hundredth of a foot.
    pub fn full(self, station: f64) -> String {
        let (digits, decimals) = if self == Self::Metric { (3, 3) } else { (2, 2) };
        // Rounded before the plus is put in, so that 999.9996 becomes 1+000.000.
        let width = digits + decimals + 2;
        let mut text = format!("{:0width$.decimals$}", (station / self.unit()).abs());
        if station < 0.0 && text.contains(|digit| ('1'..='9').contains(&digit)) {
            text.insert(0, '-');
        }
        text.insert(text.len() - decimals - 1 - digits, '+');
        text
    }

    /// The same with no more decimals than it needs.
    pub fn short(self, station: f64) -> String {
        self.full(station).trim_end_matches('0').trim_end_matches('.').to_owned()
    }
}

/// From this distance on, stations count from this value. Both are metres.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Restart {
    pub distance: f64,
    pub station: f64,
    /// 1 where stations grow with the distance, and -1 where they count down.
    pub sense: f64,
}

impl Restart {
    /// Stations that are the distances themselves.
    const PLAIN: Self = Self { distance: 0.0, station: 0.0, sense: 1.0 };

    pub fn station_at(&self, distance: f64) -> f64 {
        self.station + self.sense * (distance - self.distance)
    }

    pub fn distance_at(&self, station: f64) -> f64 {
        self.distance + self.sense * (station - self.station)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Stationing {
    pub notation: Notation,
    /// By distance. The first also serves before its own distance, and each later one is an equation. Empty where the
    /// model says nothing, so that stations are distances.
    pub restarts: Vec<Restart>,
}

impl Stationing {
    /// At an equation, the station ahead.
    pub fn station_at(&self, distance: f64) -> f64 {
        let passed = self.restarts.partition_point(|restart| restart.distance <= distance);
        self.restarts.get(passed.saturating_sub(1)).unwrap_or(&Restart::PLAIN).station_at(distance)
    }

    /// The stations at the ends of a stretch. One that ends at an equation ends with the station behind it.
    pub fn ends(&self, [from, to]: [f64; 2]) -> [f64; 2] {
        let before_the_end = self.restarts.partition_point(|restart| restart.distance < to - ROUNDING);
        let last = self.restarts.get(before_the_end.saturating_sub(1)).filter(|_| to - from > ROUNDING);
        [self.station_at(from), last.map_or_else(|| self.station_at(to), |restart| restart.station_at(to))]
    }

    /// The station at a distance, with all its decimals.
    pub fn label(&self, distance: f64) -> String {
        self.notation.full(self.station_at(distance))
    }

    /// The same with no more decimals than it needs.
    pub fn short_label(&self, distance: f64) -> String {
        self.notation.short(self.station_at(distance))
    }

    /// The parts of a range of distances between equations, each with its way of counting.
    pub fn runs(&self, [from, to]: [f64; 2]) -> Vec<([f64; 2], Restart)> {
        let restarts = if self.restarts.is_empty() { &[Restart::PLAIN] } else { &self.restarts[..] };
        let mut runs = Vec::new();
        for (index, restart) in restarts.iter().enumerate() {
            let start = if index == 0 { from } else { restart.distance.max(from) };
            let end = restarts.get(index + 1).map_or(to, |next| next.distance.min(to));
            if start <= end {
                runs.push(([start, end], *restart));
            }
        }
        runs
    }

    /// A station's number in metres, by the model's own kind of foot.
    pub fn metres(&self, station: Station) -> f64 {
        match (station, self.notation) {
            (Station::Feet(feet), Notation::Feet(foot)) => feet * foot,
            (Station::Feet(feet), Notation::Metric) => feet * FOOT,
            _ => station.number(),
        }
    }

    /// The distances in a range that have a station: none if an equation skips it, and more if one repeats it.
    pub fn distances(&self, station: Station, range: [f64; 2]) -> Vec<f64> {
        if let Station::Distance(distance) = station {
            return vec![distance];
        }
        let metres = self.metres(station);
        let mut found = Vec::new();
        for ([start, end], restart) in self.runs(range) {
            let distance = restart.distance_at(metres);
            if (start - ROUNDING..=end + ROUNDING).contains(&distance) {
                found.push(distance.clamp(start, end));
            }
        }
        found.dedup_by(|next, last| *next - *last < 2.0 * ROUNDING);
        found
    }

    /// The distances in a range whose stations are multiples of `step` metres, in order.
    pub fn multiples(&self, step: f64, range: [f64; 2]) -> impl Iterator<Item = f64> + use<> {
        self.runs(range).into_iter().flat_map(move |([start, end], restart)| {
            // Counted in the direction of travel, so that stations that count down come in order too.
            let first = ((restart.sense * restart.station_at(start) - ROUNDING) / step).ceil() as i64;
            let last = ((restart.sense * restart.station_at(end) + ROUNDING) / step).floor() as i64;
            (first..=last).map(move |count| restart.distance_at(restart.sense * count as f64 * step).clamp(start, end))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_digits_after_the_plus_tell_metres_from_feet() {
        for (text, station) in [
            ("50", Station::Distance(50.0)),
            ("1e+3", Station::Distance(1000.0)),
            ("3+050", Station::Metres(3050.0)),
            ("3 050.25", Station::Metres(3050.25)),
            ("-0+153.1", Station::Metres(-153.1)),
            ("12+34.5", Station::Feet(1234.5)),
            ("-1+30", Station::Feet(-130.0)),
        ] {
            assert_eq!(text.parse(), Ok(station));
        }
        for wrong in ["3+5", "3+0500", "3+-50", "a+050", "3+050,5", "3+05e1", "NaN", "", "1+2+345"] {
            assert!(wrong.parse::<Station>().is_err(), "{wrong}");
        }
    }

    #[test]
    fn a_station_is_rounded_before_it_is_grouped() {
        assert_eq!(Notation::Metric.full(999.9996), "1+000.000");
        assert_eq!(Notation::Metric.full(-0.0001), "0+000.000");
        assert_eq!(Notation::Metric.short(-1530.1), "-1+530.1");
        assert_eq!(Notation::Metric.short(100_000.0), "100+000");
        assert_eq!(Notation::Feet(FOOT).full(39.624), "1+30.00");
    }

    #[test]
    fn equations_skip_stations_repeat_them_and_turn_them_round() {
        let restarts = [(0.0, 1000.0, 1.0), (60.0, 1100.0, 1.0), (160.0, 1180.0, -1.0)];
        let restarts = restarts.map(|(distance, station, sense)| Restart { distance, station, sense }).to_vec();
        let stationing = Stationing { notation: Notation::Metric, restarts };
        let distances = |metres: f64| stationing.distances(Station::Metres(metres), [0.0, 200.0]);
        assert_eq!(distances(1050.0), [50.0]);
        assert_eq!(distances(1080.0), [0.0; 0]);
        assert_eq!(distances(1150.0), [110.0, 190.0]);
        assert_eq!(stationing.label(60.0), "1+100.000");
        assert_eq!(stationing.ends([0.0, 60.0]), [1000.0, 1060.0]);
        assert_eq!(stationing.ends([60.0, 60.0]), [1100.0, 1100.0]);
        let multiples: Vec<f64> = stationing.multiples(50.0, [0.0, 200.0]).collect();
        assert_eq!(multiples, [0.0, 50.0, 60.0, 110.0, 160.0, 190.0]);
    }
}
