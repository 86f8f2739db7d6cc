//! IfcGridPlacement: where two axes of a grid cross, each moved sideways by its offset.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::curve::{Directrix, Track};
use crate::read::ifc::alignments::directrix;
use crate::read::ifc::axes::axes;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::values::optional_list;
use crate::read::step::{File, Record, Value};

/// Newton steps towards a crossing. Two lines need one, and arcs a handful.
const MOST_STEPS: usize = 20;
/// Metres. Two points that are this near are the crossing.
const MEETS: f64 = 1e-7;
/// The sine of the angle below which two axes are parallel.
const PARALLEL: f64 = 1e-9;
/// Steps of work for one search from a pair of pieces.
const STEPS_A_SEARCH: usize = 100;

/// A placement in a grid's coordinates.
pub(super) struct OnGrid<'r, 'd> {
    pub own: DAffine3,
    /// PlacementRelTo, which IFC 4.2 added.
    pub parent: Option<Value<'r>>,
    /// The grid that lists the axes.
    pub grid: Option<Record<'d>>,
}

pub(super) fn on_grid<'r, 'd>(reader: &mut Reader<'d>, record: &'r Record<'_>) -> Outcome<OnGrid<'r, 'd>> {
    let [first, second, third] = record.attributes();
    let has_parent = reader.kind_of(first) != "IFCVIRTUALGRIDINTERSECTION";
    let [location, ref_direction] = if has_parent { [second, third] } else { [first, second] };
    let at = intersection(reader, location)?;
    let ahead = match reader.kind_of(ref_direction) {
        "IFCVIRTUALGRIDINTERSECTION" => (intersection(reader, ref_direction)?.point - at.point).normalize_or_zero(),
        _ => reader.optional_direction(ref_direction)?.unwrap_or(at.tangent),
    };
    let file = &reader.document.file;
    let grid = reader.document.grids.get_or_init(|| grids_by_axis(file)).get(&at.first_axis);
    Ok(OnGrid {
        own: axes(record.id, at.point, DVec3::Z, Some(ahead))?,
        parent: first.given().filter(|_| has_parent),
        grid: grid.map(|&id| file.record(id)).transpose()?,
    })
}

fn grids_by_axis(file: &File) -> HashMap<u64, u64> {
    let mut grids = HashMap::new();
    for grid in file.ids_of("IFCGRID").into_iter().filter_map(|id| file.record(id).ok()) {
        let [.., u_axes, v_axes, w_axes] = grid.attributes::<10>();
        let axes = [u_axes, v_axes, w_axes].into_iter().filter_map(|list| list.list().ok()).flatten();
        grids.extend(axes.filter_map(Value::as_reference).map(|axis| (axis, grid.id)));
    }
    grids
}

struct Intersection {
    point: DVec3,
    /// That of the first axis.
    tangent: DVec3,
    first_axis: u64,
}

/// A grid axis, moved sideways.
struct Axis {
    id: u64,
    curve: Arc<Directrix>,
    /// 1, or -1 where the axis runs against its curve.
    sense: f64,
    /// Metres to the left of the axis.
    offset: f64,
}

impl Axis {
    /// The point at a station, and its velocity.
    fn at(&self, station: f64) -> (DVec2, DVec2) {
        let piece = self.curve.track.piece_at(station);
        let frame = piece.frame(station);
        let beside = DVec3::Y * self.offset * self.sense;
        let velocity = frame.rotation * piece.motion(station).velocity_of(beside, DVec3::ZERO);
        (frame.to_world(beside).truncate(), velocity.truncate())
    }
}

fn intersection(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<Intersection> {
    let record = reader.follow_to(value, "IFCVIRTUALGRIDINTERSECTION")?;
    let [intersecting_axes, offset_distances] = record.attributes();
    let mut offsets = [0.0; 3];
    for (offset, value) in offsets.iter_mut().zip(optional_list(offset_distances)?) {
        *offset = reader.length(value)?;
    }
    let listed: Vec<Value<'_>> = intersecting_axes.list()?.collect();
    let [first, second] = listed[..] else {
        refuse!(WrongType, record.id, "the intersection has {} axes where 2 belong", listed.len())
    };
    let first = axis(reader, first, offsets[0])?;
    let second = axis(reader, second, offsets[1])?;
    let pairs = first.curve.track.pieces().len().saturating_mul(second.curve.track.pieces().len());
    reader.meter.spend(pairs.saturating_mul(STEPS_A_SEARCH))?;
    let station = crossing(&first, &second).ok_or_else(|| fault!(Degenerate, record.id, "the two axes never cross"))?;
    Ok(Intersection {
        point: first.at(station).0.extend(offsets[2]),
        tangent: first.curve.track.frame(station).ahead() * first.sense,
        first_axis: first.id,
    })
}

fn axis(reader: &mut Reader<'_>, value: Value<'_>, offset: f64) -> Outcome<Axis> {
    let record = reader.follow_to(value, "IFCGRIDAXIS")?;
    let [_tag, curve, same_sense] = record.attributes();
    let sense = if same_sense.boolean() == Some(false) { -1.0 } else { 1.0 };
    Ok(Axis { id: record.id, curve: directrix(reader, record.id, curve.reference()?)?, sense, offset })
}

/// The station on `first` at which it crosses `second`. Axes that are drawn too short go on along their tangents, but a
/// crossing on the curves themselves comes first.
fn crossing(first: &Axis, second: &Axis) -> Option<f64> {
    let middles = |axis: &Axis| axis.curve.track.pieces().iter().map(|piece| (piece.start + piece.end) / 2.0).collect();
    let beyond = |track: &Track, station: f64| (track.start() - station).max(station - track.end()).max(0.0);
    let [first_middles, second_middles]: [Vec<f64>; 2] = [middles(first), middles(second)];
    let mut best: Option<(f64, f64)> = None;
    for &s in &first_middles {
        for [s, t] in second_middles.iter().filter_map(|&t| converge(first, second, [s, t])) {
            let outside = beyond(&first.curve.track, s) + beyond(&second.curve.track, t);
            if outside == 0.0 {
                return Some(s);
            } else if best.is_none_or(|(least, _)| outside < least) {
                best = Some((outside, s));
            }
        }
    }
    best.map(|(_, station)| station)
}

/// Newton's method from a pair of stations: each step goes to where the two tangents cross.
fn converge(first: &Axis, second: &Axis, [mut s, mut t]: [f64; 2]) -> Option<[f64; 2]> {
    for _ in 0..MOST_STEPS {
        let (a, u) = first.at(s);
        let (b, v) = second.at(t);
        let determinant = u.perp_dot(v);
        if determinant.abs() < PARALLEL {
            return None;
        } else if a.distance(b) < MEETS {
            return Some([s, t]);
        }
        s += (b - a).perp_dot(v) / determinant;
        t += (b - a).perp_dot(u) / determinant;
    }
    None
}
