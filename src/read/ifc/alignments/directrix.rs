//! Any curve as a directrix, fitted once for the whole file.

use std::sync::{Arc, PoisonError};

use glam::DVec3;

use super::draft::Draft;
use super::layers::{layouts, plan_parts};
use super::stations::stations;
use crate::base::diagnostic::{Fault, Outcome, refuse};
use crate::geometry::curve::{Directrix, Exact, Frame, Measured, Notice, Offsets, Piece, Segment, Track};
use crate::read::ifc::curves::{Line, line};
use crate::read::ifc::position::positions;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::{Record, Value};

/// Steps for measuring one segment and keeping it.
const STEPS_A_SEGMENT: usize = 100;
/// Segments. A longer curve is kept, so that the sweeps which share it do not each read it.
const MOST_IN_SHORT_CURVE: usize = 64;
/// Metres to either side of its point that a line is followed: half round the Earth. f64 holds 4 nm there.
const LINE_REACH: f64 = 2e7;

/// The curve `id`, which the record `user` refers to.
pub(crate) fn directrix(reader: &mut Reader<'_>, user: u64, id: u64) -> Outcome<Arc<Directrix>> {
    let document = reader.document;
    let slot = document.directrices.lock().unwrap_or_else(PoisonError::into_inner).entry(id).or_default().clone();
    if let Some(fitted) = slot.get() {
        return fitted;
    } else if document.file.kind(id).is_none() {
        refuse!(MissingEntity, user, "#{user} refers to #{id}, which is not in the file");
    }
    let record = document.file.record(id)?;
    // The basis comes first and outside the slot: threads that wait in one slot for another could wait for ever.
    let basis = match record.kind {
        "IFCOFFSETCURVEBYDISTANCES" => {
            let [basis] = record.attributes();
            Some(reader.nested(id, |reader| directrix(reader, id, basis.reference()?))?)
        }
        _ => None,
    };
    let fit = || {
        // A reader of its own, so that the result is the same whichever element comes first.
        let units = reader.units;
        let mut reader = Reader::new(document, reader.meter, reader.directions);
        reader.units = units;
        let mut directrix = match basis {
            Some(basis) => offset_curve(&mut reader, &record, &basis)?,
            None if kinds::LAYERED_CURVES.has(record.kind) => layered(&mut reader, &record)?,
            None if record.kind == "IFCLINE" => unbounded_line(&mut reader, &record)?,
            None => plain(&mut reader, &record)?,
        };
        let everywhere = |fault| Notice { from: f64::NEG_INFINITY, to: f64::INFINITY, fault };
        directrix.notices.extend(reader.notes.drain(..).map(everywhere));
        Ok(Arc::new(directrix))
    };
    slot.get_or_work(|| fit().map_err(|fault: Fault| fault.on(id)))
}

fn layered(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Directrix> {
    let mut draft = Draft::default();
    layouts(reader, record, &mut draft)?;
    let mut directrix = Directrix::new(record.id, draft.layouts.track(reader.meter)?, draft.is_3d, true);
    directrix.notices = draft.notices;
    Ok(directrix)
}

/// A bounded curve, or an alignment that has only a plan, before any frame is fitted to it.
struct Plain {
    segments: Vec<Exact>,
    notices: Vec<Notice>,
    is_3d: bool,
    is_alignment: bool,
}

impl Plain {
    fn read(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Self> {
        let parts = plan_parts(reader, record)?;
        let file = &reader.document.file;
        let is_alignment = parts.first().is_some_and(|part| file.kind(part.id) == Some("IFCCURVESEGMENT"));
        // A composite curve's parameter starts at zero, whatever those of its parts do.
        let first = parts.first().filter(|part| part.id == record.id).map_or(0.0, |part| part.curve.first_parameter);
        let segments = parts.iter().flat_map(|part| &part.curve.segments);
        let stretches: Vec<f64> = segments.map(|(_, stretch)| *stretch).collect();
        reader.spend(STEPS_A_SEGMENT * stretches.len())?;
        let mut draft = Draft::default();
        draft.set_plan(parts);
        let segments = Exact::in_sequence(first, draft.layouts.plan.into_iter().zip(stretches));
        Ok(Self { segments, notices: draft.notices, is_3d: draft.is_3d, is_alignment })
    }
}

fn plain(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Directrix> {
    let Plain { segments, notices, is_3d, is_alignment } = Plain::read(reader, record)?;
    let measured: Vec<Measured> = segments.iter().map(|exact| exact.measured.clone()).collect();
    let mut directrix = Directrix::new(record.id, Track::upright(&measured, reader.meter)?, is_3d, is_alignment);
    directrix.notices = notices;
    if !is_alignment {
        directrix.segments = segments;
    }
    Ok(directrix)
}

/// The segments of a bounded curve that is too short to be worth keeping as a directrix; `None` for any other.
pub(crate) fn short_curve(reader: &mut Reader<'_>, curve: Value<'_>) -> Outcome<Option<Vec<Exact>>> {
    let id = curve.reference()?;
    let is_plain = matches!(
        reader.kind_of(curve),
        "IFCINDEXEDPOLYCURVE" | "IFCPOLYLINE" | "IFCCOMPOSITECURVE" | "IFCTRIMMEDCURVE" | "IFCCIRCLE"
    );
    if !is_plain || reader.long_curves.contains(&id) {
        return Ok(None);
    }
    let notes_before = reader.notes.len();
    let record = reader.follow(curve)?;
    let plain = Plain::read(reader, &record).map_err(|fault| fault.on(id))?;
    if plain.is_alignment || plain.segments.is_empty() || plain.segments.len() > MOST_IN_SHORT_CURVE {
        // It is read again as a directrix, and gives its findings then.
        reader.notes.truncate(notes_before);
        reader.long_curves.insert(id);
        return Ok(None);
    }
    reader.notes.extend(plain.notices.into_iter().map(|notice| notice.fault));
    Ok(Some(plain.segments))
}

/// An IfcLine, whose stations count from its point in both directions.
fn unbounded_line(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Directrix> {
    let Line { origin, step, is_3d } = line(reader, record)?;
    let ahead = step.normalize();
    let start = origin - ahead * LINE_REACH;
    let piece = Piece::straight(-LINE_REACH, LINE_REACH, Frame::upright(start, ahead, DVec3::Y), ahead);
    let mut directrix = Directrix::new(record.id, Track::new(vec![piece])?, is_3d, false);
    let measured = Measured::new(Segment::Line(start, origin + ahead * LINE_REACH));
    let parameter_reach = LINE_REACH / step.length();
    directrix.segments =
        vec![Exact { measured, first_parameter: -parameter_reach, parameter_length: 2.0 * parameter_reach }];
    Ok(directrix)
}

/// The values of an IfcOffsetCurveByDistances, by the stations of its basis.
pub(crate) fn offsets(reader: &mut Reader<'_>, record: &Record<'_>, basis: &Directrix) -> Outcome<Offsets> {
    let [_basis, offset_values] = record.attributes();
    let positions = positions(reader, offset_values)?;
    let stations = stations(reader, basis, &positions);
    if positions.is_empty() {
        refuse!(Degenerate, record.id, "the offset curve has no offsets");
    } else if let Some(pair) = stations.windows(2).find(|pair| pair[1] < pair[0]) {
        refuse!(PositionsIncreasing, record.id, "an offset at {:.3} m follows one at {:.3} m", pair[1], pair[0]);
    }
    Ok(Offsets(stations.into_iter().zip(positions.iter().map(|position| position.offset)).collect()))
}

fn offset_curve(reader: &mut Reader<'_>, record: &Record<'_>, basis: &Directrix) -> Outcome<Directrix> {
    let meter = reader.meter;
    let track = offsets(reader, record, basis)?.track(&basis.track, meter)?;
    // An offset of an alignment keeps its stations. Any other curve is measured along itself.
    let track = if basis.is_alignment { track } else { track.by_arc_length(meter)? };
    let mut directrix = Directrix::new(record.id, track, true, basis.is_alignment);
    directrix.notices.clone_from(&basis.notices);
    Ok(directrix)
}
