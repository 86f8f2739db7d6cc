//! Any curve as a directrix, fitted once for the whole file.

use std::sync::{Arc, PoisonError};

use super::draft::Draft;
use super::layers::{layouts, plan_parts};
use super::stations::stations;
use crate::base::diagnostic::{Fault, Outcome, refuse};
use crate::geometry::curve::{Directrix, Notice, Offsets, Track};
use crate::read::ifc::position::positions;
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::Record;

/// Steps for measuring one segment and keeping it.
const STEPS_A_SEGMENT: usize = 100;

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
        let mut reader = Reader::new(document, reader.meter, reader.directions);
        let mut directrix = match basis {
            Some(basis) => offset_curve(&mut reader, &record, &basis)?,
            None if kinds::LAYERED_CURVES.has(record.kind) => layered(&mut reader, &record)?,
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

/// A bounded curve, or an alignment that has only a plan.
fn plain(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Directrix> {
    let parts = plan_parts(reader, record)?;
    let is_alignment = parts.first().is_some_and(|part| reader.document.file.kind(part.id) == Some("IFCCURVESEGMENT"));
    // A composite curve's parameter starts at zero, whatever those of its parts do.
    let mut first = parts.first().filter(|part| part.id == record.id).map_or(0.0, |part| part.curve.first_parameter);
    let stretches: Vec<f64> = parts.iter().flat_map(|part| &part.curve.segments).map(|(_, stretch)| *stretch).collect();
    reader.spend(STEPS_A_SEGMENT * stretches.len())?;

    let mut draft = Draft::default();
    draft.set_plan(parts);
    let track = Track::upright(&draft.layouts.plan, reader.meter)?;
    let mut directrix = Directrix::new(record.id, track, draft.is_3d, is_alignment);
    directrix.notices = draft.notices;
    if !is_alignment {
        for (measured, stretch) in draft.layouts.plan.into_iter().zip(stretches) {
            directrix.segments.push((measured, first, stretch));
            first += stretch;
        }
    }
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
