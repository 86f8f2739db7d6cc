//! What StartParam and EndParam mean on a curve of exact segments. docs/geometry.md lists the readings.

use std::f64::consts::TAU;

use crate::base::diagnostic::{Outcome, fault};
use crate::base::figure::Figure;
use crate::geometry::curve::{Exact, Measured, NEGLIGIBLE, Segment, station_at_parameter};
use crate::read::ifc::reader::Reader;
use crate::read::step::Value;

/// Metres. A curve whose ends are this near is closed.
pub(super) const CLOSED: f64 = 2e-5;
/// Radians. Tangents that differ by less meet without a corner.
const SMOOTH: f64 = 1e-6;
/// The share of a number that an exporter's arithmetic may lose.
const ARITHMETIC: f64 = 1e-6;
/// The most that a parameter which was rounded down may lack: half a unit in the second decimal.
const COARSEST_ROUNDING: f64 = 0.005;
/// Metres by which the length of an arc is uncertain because its points were rounded: as a rule, and at worst.
const ARC_NOISE: [f64; 2] = [5e-6, 2e-4];
/// Metres by which a length that was rounded may miss the curve's.
const ROUNDED_LENGTH: f64 = 5e-4;
/// Radians: a little over two turns. A larger parameter of a circle must be in degrees.
const LARGEST_ANGLE: f64 = 2.0 * TAU + 0.1;
/// Radians by which a whole turn may be missed because π was rounded.
const ROUNDED_TURN: f64 = 0.004;

/// One end of a sweep.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum End {
    Unset,
    /// In metres.
    Length(f64),
    /// In the file's own number.
    Parameter(f64),
}

impl End {
    pub fn read(reader: &Reader<'_>, value: Value<'_>) -> Outcome<Self> {
        // Before IFC 4.3 the values are bare, and always parameters.
        let is_length = ["IFCLENGTHMEASURE", "IFCNONNEGATIVELENGTHMEASURE", "IFCPOSITIVELENGTHMEASURE"]
            .iter()
            .any(|name| value.is_typed(name));
        Ok(match value.optional(|value| reader.length(value))? {
            None => Self::Unset,
            Some(metres) if is_length => Self::Length(metres),
            Some(_) => Self::Parameter(value.number()?),
        })
    }
}

/// A sweep's ends on a bounded curve.
pub(super) struct Ends<'a> {
    /// The sweep.
    pub id: u64,
    pub segments: &'a [Exact],
    /// A whole circle or ellipse, whose parameter goes round and round.
    pub is_periodic: bool,
    /// Metres across the section, where it is thinnest.
    pub thickness: f64,
}

/// Half a unit in the last digit of a number as it was written.
fn rounding_of(number: f64) -> f64 {
    let is_whole = |scale: &f64| ((number * scale).round() - number * scale).abs() <= 1e-13 * (number * scale).abs();
    let scale = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6].into_iter().find(is_whole);
    scale.map_or(0.0, |scale| 0.5 / scale)
}

impl Ends<'_> {
    /// The stations between which the sweep runs. On a closed curve the second may lie up to a whole round on.
    pub fn stations(&self, reader: &mut Reader<'_>, [start, end]: [End; 2]) -> [f64; 2] {
        let length = self.length();
        let [from, to] = match (start, end) {
            _ if self.is_periodic => self.on_conic(reader, [start, end]),
            (End::Parameter(start), End::Parameter(end)) => self.by_parameters(reader, start, end),
            (End::Unset, End::Parameter(end)) => self.by_parameters(reader, self.first(), end),
            (End::Parameter(start), End::Unset) => self.by_parameters(reader, start, self.last()),
            _ => [self.alone(start, 0.0), self.alone(end, length)],
        };
        if !self.is_closed() {
            if from > to {
                reader.note(fault!(AssumedReading, self.id, "StartParam lies after EndParam, so they are swapped"));
            }
            return [from.min(to), from.max(to)];
        }
        // A closed curve runs forward, over its seam if need be, and at most once round.
        let run = if to < from { (to - from).rem_euclid(length) } else { (to - from).min(length) };
        if run < length - CLOSED {
            let from = from.rem_euclid(length);
            return [from, from + run];
        }
        let from = self.smooth_start();
        [from, from + length]
    }

    fn length(&self) -> f64 {
        self.segments.iter().map(|exact| exact.measured.length).sum()
    }

    fn first(&self) -> f64 {
        self.segments[0].first_parameter
    }

    fn last(&self) -> f64 {
        let last = &self.segments[self.segments.len() - 1];
        last.first_parameter + last.parameter_length
    }

    fn outermost(&self) -> [&Segment; 2] {
        [&self.segments[0], &self.segments[self.segments.len() - 1]].map(|exact| &exact.measured.segment)
    }

    fn is_closed(&self) -> bool {
        let [first, last] = self.outermost();
        first.start().distance(last.end()) < CLOSED && self.length() > CLOSED
    }

    /// A station at which a whole round can start and end without a corner. The curve's own closing corner then lies
    /// within the sweep, and is rounded or mitred like any other.
    fn smooth_start(&self) -> f64 {
        let [first, last] = self.outermost();
        let have_length = self.segments[0].measured.length.min(self.segments[self.segments.len() - 1].measured.length);
        if have_length > NEGLIGIBLE && first.tangent(0.0).distance(last.tangent(1.0)) < SMOOTH {
            return 0.0;
        }
        // The middle of the longest segment leaves most room for the corners on either side.
        let mut station = 0.0;
        let mut longest = 0.0;
        let mut middle = 0.0;
        for Exact { measured, .. } in self.segments {
            if measured.length > longest {
                longest = measured.length;
                middle = station + measured.length / 2.0;
            }
            station += measured.length;
        }
        middle
    }

    /// The station of an end whose partner is of another kind.
    fn alone(&self, end: End, unset: f64) -> f64 {
        match end {
            End::Unset => unset,
            End::Length(metres) => metres,
            End::Parameter(parameter) => self.station_of(parameter),
        }
    }

    /// The schema's reading. A parameter beyond the curve gives its end.
    fn station_of(&self, parameter: f64) -> f64 {
        let beyond = if parameter < self.first() { 0.0 } else { self.length() };
        station_at_parameter(self.segments, parameter).unwrap_or(beyond)
    }

    fn on_conic(&self, reader: &mut Reader<'_>, ends: [End; 2]) -> [f64; 2] {
        let length = self.length();
        let mut radians = reader.units.radians;
        if let [End::Parameter(0.0), End::Parameter(end)] = ends
            && self.is_length_of_curve(reader, end)
        {
            return [0.0, length];
        }
        let is_too_large = |end: &End| matches!(end, End::Parameter(angle) if angle.abs() > LARGEST_ANGLE);
        if radians == 1.0 && ends.iter().any(is_too_large) {
            reader.note(fault!(AssumedReading, self.id, "a parameter is over two turns in radians; both are degrees"));
            radians = 1f64.to_radians();
        }
        let station = |end: End, unset: f64| match end {
            End::Parameter(parameter) => {
                let turns = parameter * radians / TAU;
                turns.floor() * length + self.station_of((turns - turns.floor()) * self.last())
            }
            other => self.alone(other, unset),
        };
        let from = station(ends[0], 0.0);
        let to = station(ends[1], length);
        let excess = ((to - from) / length - 1.0) * TAU;
        if excess > ROUNDED_TURN {
            let turns = (to - from) / length;
            reader.note(fault!(AssumedReading, self.id, "the sweep goes round {turns:.2} times; it is meshed once"));
        }
        // Only an angle in radians can be short by a rounded π.
        let is_rounded = radians == 1.0 && matches!(ends[1], End::Parameter(_)) && excess > -ROUNDED_TURN;
        [from, if is_rounded { from + length } else { to }]
    }

    fn by_parameters(&self, reader: &mut Reader<'_>, start: f64, end: f64) -> [f64; 2] {
        let length = self.length();
        let range = self.last() - self.first();
        let is_on_curve = |parameter: f64| {
            (self.first() - ARITHMETIC * range..=self.last()).contains(&parameter)
                || self.is_rounded(parameter, self.last())
        };
        let station = |parameter: f64| match self.is_rounded(parameter, self.last()) {
            true => length,
            false => self.station_of(parameter),
        };
        let by_schema = [station(start), station(end)];
        let fits_schema = is_on_curve(start) && is_on_curve(end);
        if fits_schema && by_schema == [0.0, length] {
            return by_schema;
        }
        let mut assume = |reading: &str| {
            reader.notes.push(fault!(
                AssumedReading,
                self.id,
                "StartParam {start} and EndParam {end} {reading}",
                start = Figure(start),
                end = Figure(end)
            ));
        };
        // Habits that mean the whole curve, and that no true pair of parameters matches by chance.
        let is_stub = by_schema[1] < self.thickness;
        let counts_segments = end == self.segments.len() as f64;
        let metres = reader.units.metres;
        if start == 0.0 && Self::is_length(length, end, metres) {
            assume("are the curve's length; the whole curve is swept");
        } else if start == 0.0 && is_stub && (end == 1.0 || counts_segments) {
            assume("would leave a sweep shorter than it is thick; the whole curve is swept");
        } else if start == 0.0 && self.counts_arcs_in_another_unit(end, reader.units.radians) {
            assume("count arcs in another unit than the project's; the whole curve is swept");
        } else if !fits_schema
            && (end - start - range).abs() <= ARITHMETIC * range + COARSEST_ROUNDING.min(rounding_of(end))
        {
            assume("are those of the curve beneath the trimmed one; the whole curve is swept");
        } else if fits_schema {
            if start == 0.0 && counts_segments {
                assume("are read as the schema counts, which ends short of the curve; they may count its segments");
            }
            return by_schema;
        } else if [start, end].iter().all(|value| (0.0..=length + ROUNDED_LENGTH).contains(&(value * metres)))
            && (end - start).abs() * metres >= self.thickness.min(length / 2.0)
        {
            assume("lie beyond the curve's parameter, and are read as lengths");
            return [start, end].map(|value| (value * metres).min(length));
        } else {
            assume("reach beyond the curve; the sweep ends where the curve does");
            return by_schema;
        }
        [0.0, length]
    }

    /// The curved segments, whose parameter is an angle.
    fn arcs(&self) -> impl Iterator<Item = &Exact> {
        self.segments.iter().filter(|exact| exact.measured.segment.is_conic() && exact.measured.length > NEGLIGIBLE)
    }

    /// Whether `written` is the parameter `exact`, but for its own rounding and that of the arcs' points.
    fn is_rounded(&self, written: f64, exact: f64) -> bool {
        let a_metre: f64 = self.arcs().map(|arc| arc.parameter_length / arc.measured.length).sum();
        let [usual, worst] = ARC_NOISE.map(|metres| metres * a_metre);
        // Short of the end a round number may well be meant, so it is taken for the end only if it is very near.
        let most = if written < exact { COARSEST_ROUNDING.max(worst) } else { f64::INFINITY };
        (written - exact).abs() <= rounding_of(written).min(most) + usual + ARITHMETIC * exact.abs()
    }

    fn is_length_of_curve(&self, reader: &Reader<'_>, written: f64) -> bool {
        Self::is_length(self.length(), written, reader.units.metres)
    }

    /// Whether `written`, in a unit of so many `metres`, is `length` to its last digit.
    fn is_length(length: f64, written: f64, metres: f64) -> bool {
        // A small whole number is far more likely a count of edges than a rounded length.
        let is_count = written.fract() == 0.0 && metres > ROUNDED_LENGTH * 2.0;
        let rounding = if is_count { 0.0 } else { (rounding_of(written) * metres).min(ROUNDED_LENGTH) };
        (written * metres - length).abs() <= rounding + ARITHMETIC * length
    }

    /// Whether `end` would be the curve's if its arcs were counted in radians or degrees, unlike the project's angles.
    fn counts_arcs_in_another_unit(&self, end: f64, radians: f64) -> bool {
        let in_arcs: f64 = self.arcs().map(|arc| arc.parameter_length).sum();
        let other_unit = if radians == 1.0 { 1f64.to_radians() } else { 1.0 };
        let converted = in_arcs * radians / other_unit;
        let slack = COARSEST_ROUNDING.min(rounding_of(end)) + ARC_NOISE[1] * converted;
        in_arcs > 0.0 && (self.last() - in_arcs + converted - end).abs() <= slack
    }
}

/// The segments between two stations, going round again where those pass the end.
pub(super) fn cut(segments: &[Exact], [from, to]: [f64; 2]) -> Vec<Measured> {
    let mut kept = Vec::with_capacity(segments.len() + 1);
    let mut station = 0.0;
    for Exact { measured, .. } in segments.iter().chain(segments) {
        let low = (from - station).max(0.0);
        let high = (to - station).min(measured.length);
        if high - low >= measured.length - NEGLIGIBLE {
            kept.extend((measured.length > NEGLIGIBLE).then(|| measured.clone()));
        } else if high - low > NEGLIGIBLE {
            kept.push(Measured::new(measured.segment.between(measured.fraction_at(low), measured.fraction_at(high))));
        }
        station += measured.length;
        if station >= to {
            break;
        }
    }
    kept
}
