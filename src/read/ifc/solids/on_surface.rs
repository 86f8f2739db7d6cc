//! IfcSurfaceCurveSweptAreaSolid: a sweep whose profile's x is the normal of a surface.

use std::sync::Arc;

use glam::{DAffine3, DVec3};

use super::stretch::stretch;
use super::two_sections::sweep;
use crate::base::diagnostic::{FINEST_TOLERANCE, Outcome, fault};
use crate::base::limits::Meter;
use crate::geometry::curve::{Frame, Piece, Track};
use crate::geometry::solid::{SectionPlane, Sweep};
use crate::geometry::surface::{Form, Surface};
use crate::read::ifc::axes::placement;
use crate::read::ifc::profiles::swept_profile;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::ifc::surfaces::surface;
use crate::read::step::{Record, Value};

/// Shares of the sweep at which its directrix is held against the surface.
const SAMPLES: [f64; 5] = [0.0, 0.23, 0.52, 0.81, 1.0];
/// The sine of the angle below which the normal lies along the directrix, and so gives no direction across it.
const PARALLEL: f64 = 1e-6;
/// The sine of the angle with an extrusion's direction above which a tangent gives its normal with all digits.
const ACROSS: f64 = 0.1;
/// Metres. A directrix this near to a surface lies on it.
const FITS: f64 = 1e-3;

pub(super) fn on_surface(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Sweep> {
    let [swept_area, position, curve, start_param, end_param, reference_surface, unset] = record.attributes();
    let profile = swept_profile(reader, swept_area)?;
    let position = placement(reader, position)?;
    let (mut directrix, [mut from, mut to]) =
        stretch(reader, record.id, [curve, start_param, end_param], profile.thickness())?;
    // IFC2X3 requires both parameters here, and the programs that write this entity fill in 0 and 1 for any curve.
    let is_filled_in = start_param.number() == Ok(0.0) && end_param.number() == Ok(1.0);
    let has_parts = directrix.segments.len() > 1 && !kinds::CONICS.has(reader.kind_of(curve));
    if is_filled_in && has_parts && !end_param.is_typed("IFCLENGTHMEASURE") && to < directrix.track.end() - FITS {
        reader.note(fault!(AssumedReading, record.id, "StartParam 0 and EndParam 1 are read as the whole curve"));
        (directrix, [from, to]) = stretch(reader, record.id, [curve, unset, unset], profile.thickness())?;
    }
    let points = SAMPLES.map(|share| directrix.track.frame(from + (to - from) * share).origin);
    let (reference, miss) = reference(reader, reference_surface, position, points)?;
    if miss > FINEST_TOLERANCE {
        let fault = fault!(AssumedReading, record.id, "the directrix is {miss:.4} m from its reference surface");
        reader.note(fault.missing_by(miss, |_| "; the normal at the nearest point is used".to_owned()));
    }

    let meter = reader.meter;
    let mut pieces = Vec::new();
    for piece in directrix.track.between(from, to) {
        let ends = [piece.start.max(from), piece.end.min(to)];
        let normal = reference.normal_along(&piece, ends, meter);
        if let Some(at) = ends.into_iter().find(|&at| piece.frame(at).ahead().cross(normal(at)).length() < PARALLEL) {
            return Err(fault!(Degenerate, record.id, "the directrix runs along the surface's normal").at_station(at));
        }
        let frame = |station: f64| {
            let frame = piece.frame(station);
            Frame::new(frame.origin, frame.ahead(), normal(station))
        };
        Piece::fit(ends[0], ends[1], &frame, meter, &mut pieces)?;
    }
    let made = sweep(record.id, Track::new(pieces)?, [profile.clone(), profile], SectionPlane::SQUARE, position);
    Ok(Sweep { directrix: Some(directrix), ..made })
}

/// The surface, and where the directrix is in its coordinates.
struct Reference {
    surface: Arc<Surface>,
    from_directrix: DAffine3,
}

/// Also returns the metres by which `points` of the directrix miss the surface. The schema has both in the coordinates
/// of Position. Some programs give the surface in those of the item, which is taken where it fits clearly better.
fn reference(
    reader: &mut Reader<'_>,
    value: Value<'_>,
    position: DAffine3,
    points: [DVec3; SAMPLES.len()],
) -> Outcome<(Reference, f64)> {
    let readings = surface(reader, value)?;
    let [stated, other] = [DAffine3::IDENTITY, position].map(|from_directrix| {
        let points = points.map(|point| from_directrix.transform_point3(point));
        let surface = readings.fitting(points.into_iter(), reader.meter);
        // Any parallel plane has the same normal, so only a tilt against it is a miss.
        let offset = if surface.is_plane() { surface.distance(points[0], reader.meter) } else { 0.0 };
        let misses = points.map(|point| (surface.distance(point, reader.meter) - offset).abs());
        (Reference { surface, from_directrix }, misses.into_iter().fold(0.0, f64::max))
    });
    Ok(if stated.1 > FITS && other.1 <= FITS { other } else { stated })
}

impl Reference {
    /// The surface's normal by station along one piece, in the directrix' coordinates.
    fn normal_along<'a>(&'a self, piece: &'a Piece, [start, end]: [f64; 2], meter: &'a Meter) -> impl Fn(f64) -> DVec3 {
        let back = self.from_directrix.matrix3.transpose();
        let searched = move |station: f64| {
            let point = self.from_directrix.transform_point3(piece.point(station));
            back * self.surface.at(self.surface.nearest(point, None, meter)).normal()
        };
        // On an extrusion the normal is square to the direction and to the tangent. Unlike a search, that keeps to the
        // piece's own side of a crease, and the usual extrusion is that of the directrix, with a crease at each kink.
        let middle = (start + end) / 2.0;
        let across = |direction: DVec3, station: f64| piece.frame(station).ahead().cross(direction);
        let direction = match self.surface.form {
            Form::Extruded { direction, .. } => Some(back * self.surface.place.transform_vector3(direction)),
            _ => None,
        };
        let direction = direction
            .filter(|&direction| [start, middle, end].iter().all(|&at| across(direction, at).length() > ACROSS))
            .map(|direction| direction * across(direction, middle).dot(searched(middle)).signum());
        move |station| direction.map_or_else(|| searched(station), |direction| across(direction, station).normalize())
    }
}
