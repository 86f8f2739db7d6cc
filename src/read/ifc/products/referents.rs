//! The stationing of an alignment: IfcReferent with Pset_Stationing, and StartDistAlong in the older versions.

use std::collections::HashMap;

use glam::DVec3;

use super::nesting::Nesting;
use crate::model::{Alignment, FOOT, Notation, Restart, Station, Stationing};
use crate::read::ifc::placements::object_placement;
use crate::read::ifc::position::{Distance, position};
use crate::read::ifc::reader::Reader;
use crate::read::step::{Record, Value};

/// Metres. A smaller jump in the stations is their rounding, and no equation.
const LEAST_JUMP: f64 = 0.01;
/// Metres in plan within which a referent that is placed by coordinates lies on the alignment.
const ON_THE_LINE: f64 = 1.0;
/// The share by which a foot may differ from the international one. The US survey foot does by two millionths.
const KINDS_OF_FOOT: f64 = 1e-4;
const INCHES_A_FOOT: f64 = 12.0;

/// A referent that has a station. Lengths are in metres.
pub(super) struct Referent {
    /// The alignment that it is nested in.
    alignment: Option<u64>,
    place: Place,
    station: f64,
    /// The station behind it, if it is an equation.
    incoming: Option<f64>,
    /// 1 if stations grow from here on, and -1 if they count down.
    sense: f64,
    /// Whether it is there to set the stations. Others only mark a place, and their stations are often stale.
    sets_stations: bool,
    is_named_in_feet: bool,
}

enum Place {
    Along { distance: f64, curve: Option<u64> },
    At(DVec3),
    Unknown,
}

/// Pset_Stationing.
#[derive(Clone, Copy, Default)]
struct Properties {
    station: Option<f64>,
    incoming: Option<f64>,
    is_increasing: Option<bool>,
}

/// The file's referents. One that cannot be read is passed over: no shape depends on it.
pub(super) fn referents(reader: &mut Reader<'_>, nesting: &Nesting<'_>) -> Vec<Referent> {
    let file = &reader.document.file;
    let ids = file.ids_of("IFCREFERENT");
    let properties = if ids.is_empty() { HashMap::new() } else { properties_by_referent(reader) };
    let read = |id: u64| {
        let record = file.record(id).ok()?;
        let [_global_id, _history, name, _description, _object_type, placement, _shape, kind, restart_distance] =
            record.attributes();
        let own = properties.get(&id).copied().unwrap_or_default();
        let station = own.station.or_else(|| reader.length(restart_distance).ok())?;
        Some(Referent {
            alignment: nesting.alignment_of(id),
            place: place(reader, placement).unwrap_or(Place::Unknown),
            station,
            incoming: own.incoming,
            sense: if own.is_increasing == Some(false) { -1.0 } else { 1.0 },
            sets_stations: own.incoming.is_some()
                || ["STATION", "KILOPOINT", "MILEPOINT"].iter().any(|one| kind.is(one)),
            is_named_in_feet: name.text().is_some_and(|name| names_in_feet(&name, station)),
        })
    };
    ids.into_iter().filter_map(read).collect()
}

fn properties_by_referent(reader: &mut Reader<'_>) -> HashMap<u64, Properties> {
    let file = &reader.document.file;
    let mut found = HashMap::new();
    for relation in file.ids_of("IFCRELDEFINESBYPROPERTIES").into_iter().filter_map(|id| file.record(id).ok()) {
        let [_global_id, _history, _name, _description, objects, set] = relation.attributes();
        let objects = objects.list().into_iter().flatten().filter_map(Value::as_reference);
        let referents: Vec<u64> = objects.filter(|&id| file.kind(id) == Some("IFCREFERENT")).collect();
        if !referents.is_empty()
            && let Some(properties) = stationing_set(reader, set)
        {
            found.extend(referents.into_iter().map(|id| (id, properties)));
        }
    }
    found
}

fn stationing_set(reader: &mut Reader<'_>, set: Value<'_>) -> Option<Properties> {
    let set = reader.follow_to(set, "IFCPROPERTYSET").ok()?;
    let [_global_id, _history, name, _description, members] = set.attributes();
    name.text().filter(|name| name.eq_ignore_ascii_case("Pset_Stationing"))?;
    let mut properties = Properties::default();
    for member in members.list().ok()? {
        let Ok(property) = reader.follow_to(member, "IFCPROPERTYSINGLEVALUE") else { continue };
        let [name, _description, value] = property.attributes();
        match name.text().as_deref() {
            Some("Station") => properties.station = reader.length(value).ok(),
            Some("IncomingStation") => properties.incoming = reader.length(value).ok(),
            Some("HasIncreasingStation") => properties.is_increasing = value.boolean(),
            _ => {}
        }
    }
    Some(properties)
}

/// The distance is taken as it is written, since an alignment without geometry has no curve to evaluate it on.
fn place(reader: &mut Reader<'_>, placement: Value<'_>) -> Option<Place> {
    let record = reader.follow(placement).ok()?;
    if record.kind != "IFCLINEARPLACEMENT" {
        return Some(Place::At(object_placement(reader, placement).ok()?.translation));
    }
    // The position is the second attribute in IFC 4.1 and IFC 4.3, and the third in the versions between.
    let [_first, second, third] = record.attributes();
    let found = position(reader, second).or_else(|_| position(reader, third)).ok()?;
    let distance = match found.distance {
        Distance::Station(metres) | Distance::Length3d(metres) => metres,
        Distance::Parameter(value) => value * reader.units.metres,
    };
    Some(Place::Along { distance, curve: found.basis })
}

/// Whether a name such as "Station 1+30.00 Abutment 2" gives a station in feet. Some programs that work in feet write
/// their files in metres.
fn names_in_feet(name: &str, metres: f64) -> bool {
    let mut words = name.split(|letter: char| !letter.is_ascii_digit() && !"+-.".contains(letter));
    words.any(|word| matches!(Station::written(word), Some(Station::Feet(feet)) if (feet * FOOT - metres).abs() < FOOT))
}

/// The start station that an older version gives in the horizontal layout.
pub(super) fn start_dist_along(reader: &mut Reader<'_>, curve: u64, horizontal: Option<u64>) -> Option<f64> {
    let file = &reader.document.file;
    let of_curve = |curve: Record<'_>| {
        let [horizontal] = curve.attributes();
        let horizontal = file.follow(horizontal).ok()?;
        let [start_dist_along] = horizontal.attributes();
        reader.length(start_dist_along).ok()
    };
    if file.kind(curve) == Some("IFCALIGNMENTCURVE") {
        return of_curve(file.record(curve).ok()?);
    }
    let layout = file.record(horizontal?).ok()?;
    let [_global_id, _history, _name, _description, _object_type, _placement, _shape, start_dist_along] =
        layout.attributes();
    reader.length(start_dist_along).ok()
}

impl Referent {
    /// Whether it is nested in one of the `owners`, or else placed along one of the `curves`.
    pub fn belongs_to(&self, owners: &[u64], curves: &[u64]) -> bool {
        match (self.alignment, &self.place) {
            (Some(alignment), _) => owners.contains(&alignment),
            (None, Place::Along { curve: Some(curve), .. }) => curves.contains(curve),
            (None, _) => false,
        }
    }

    pub fn is_loose(&self) -> bool {
        self.alignment.is_none()
    }

    /// The station at distance zero, if the stations ran back to there from this referent.
    pub fn station_at_zero(&self) -> f64 {
        let distance = if let Place::Along { distance, .. } = self.place { distance } else { 0.0 };
        self.station - self.sense * distance
    }

    fn distance_along(&self, alignment: &Alignment) -> Option<f64> {
        let point = match self.place {
            Place::Along { distance, .. } => return Some(distance),
            Place::At(point) => alignment.placement.inverse().transform_point3(point),
            Place::Unknown => return None,
        };
        // The nearest in plan: each round gives the point the height of the alignment where the last round found it.
        let track = &alignment.directrix.track;
        let nearer = |distance: f64| track.nearest(point.with_z(track.frame(distance).origin.z), track.start());
        let distance = nearer(nearer(nearer(track.start())));
        (track.frame(distance).origin.truncate().distance(point.truncate()) < ON_THE_LINE).then_some(distance)
    }
}

/// The stationing that an alignment's own referents give it, or else its start station.
pub(super) fn stationing(
    reader: &Reader<'_>,
    alignment: &Alignment,
    own: &[&Referent],
    start: Option<f64>,
) -> Stationing {
    let [first_distance, _] = alignment.range();
    let any_sets_stations = own.iter().any(|referent| referent.sets_stations);
    let mut placed = Vec::new();
    for (index, referent) in own.iter().filter(|one| one.sets_stations || !any_sets_stations).enumerate() {
        // A first referent that is placed nowhere on the line gives the start station.
        let distance = referent.distance_along(alignment).or((index == 0).then_some(first_distance));
        placed.extend(distance.map(|distance| (distance, referent)));
    }
    placed.sort_by(|a, b| a.0.total_cmp(&b.0));
    if !any_sets_stations {
        placed.truncate(1);
    }

    let mut restarts = Vec::new();
    restarts.extend(start.map(|station| Restart { distance: first_distance, station, sense: 1.0 }));
    for (distance, referent) in placed {
        let restart = Restart { distance, station: referent.station, sense: referent.sense };
        if distance <= first_distance {
            restarts.clear();
        } else if let Some(incoming) = referent.incoming.filter(|_| restarts.is_empty()) {
            // An equation alone also tells the stations behind it.
            let behind = Restart { station: incoming, ..restart };
            restarts.push(Restart { distance: first_distance, station: behind.station_at(first_distance), ..behind });
        }
        let runs_on = |last: &Restart| {
            last.sense == restart.sense && (last.station_at(distance) - restart.station).abs() < LEAST_JUMP
        };
        if !restarts.last().is_some_and(runs_on) {
            restarts.push(restart);
        }
    }

    let unit = reader.units.metres;
    let foot = [unit, INCHES_A_FOOT * unit].into_iter().find(|foot| (foot / FOOT - 1.0).abs() < KINDS_OF_FOOT);
    let foot = foot.or(own.iter().any(|referent| referent.is_named_in_feet).then_some(FOOT));
    Stationing { notation: foot.map_or(Notation::Metric, Notation::Feet), restarts }
}
