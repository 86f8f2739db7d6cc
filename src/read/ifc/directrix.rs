//! Any curve as a directrix, fitted once for the whole file.

use std::sync::{Arc, PoisonError};

use super::Reader;
use super::alignment::Draft;
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::curve::{Curve, Directrix, Offsets, Track};
use crate::read::step::Record;

impl Reader<'_> {
    /// The curve `id`, which the record `user` refers to.
    pub(super) fn directrix(&mut self, user: u64, id: u64) -> Outcome<Arc<Directrix>> {
        let document = self.document;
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
                Some(self.nested(id, |reader| reader.directrix(id, record.get(0).reference()?))?)
            }
            _ => None,
        };
        let fit = || {
            // A reader of its own, so that the result is the same whichever element comes first.
            let mut reader = Reader::new(document, self.meter, self.directions);
            let mut directrix = match basis {
                Some(basis) => reader.offset_curve(&record, &basis)?,
                None => reader.plain_directrix(&record)?,
            };
            let everywhere =
                |fault| crate::geometry::curve::Notice { from: f64::NEG_INFINITY, to: f64::INFINITY, fault };
            directrix.notices.extend(reader.notes.drain(..).map(everywhere));
            Ok(Arc::new(directrix))
        };
        slot.get_or_work(|| fit().map_err(|fault: crate::base::diagnostic::Fault| fault.on(id)))
    }

    fn plain_directrix(&mut self, record: &Record<'_>) -> Outcome<Directrix> {
        let meter = self.meter;
        let mut draft = Draft::default();
        if matches!(record.kind, "IFCGRADIENTCURVE" | "IFCSEGMENTEDREFERENCECURVE" | "IFCALIGNMENTCURVE") {
            self.layouts(record, &mut draft)?;
            let mut directrix = Directrix::new(record.id, draft.layouts.track(meter)?, draft.is_3d, true);
            directrix.notices = draft.notices;
            return Ok(directrix);
        }
        let parts = match record.kind {
            "IFCCOMPOSITECURVE" => self.nested(record.id, |reader| reader.curve_parts(record.get(0), None))?,
            _ => vec![(record.id, self.curve_of(record)?)],
        };
        let is_alignment = parts.first().is_some_and(|(id, _)| self.document.file.kind(*id) == Some("IFCCURVESEGMENT"));
        let mut first = parts.first().filter(|(id, _)| *id == record.id).map_or(0.0, |(_, part)| part.first_parameter);
        let stretches =
            |(_, part): &(u64, Curve)| part.segments.iter().map(|(_, stretch)| *stretch).collect::<Vec<_>>();
        let stretches: Vec<f64> = parts.iter().flat_map(stretches).collect();
        self.spend(100 * stretches.len())?;
        draft.set_plan(parts);
        let mut directrix =
            Directrix::new(record.id, Track::upright(&draft.layouts.plan, meter)?, draft.is_3d, is_alignment);
        directrix.notices = draft.notices;
        for (measured, stretch) in draft.layouts.plan.into_iter().zip(stretches).filter(|_| !is_alignment) {
            directrix.segments.push((measured, first, stretch));
            first += stretch;
        }
        Ok(directrix)
    }

    /// The values of an IfcOffsetCurveByDistances, by the stations of its basis.
    pub(super) fn offsets(&mut self, record: &Record<'_>, basis: &Directrix) -> Outcome<Offsets> {
        let positions = record.get(1).list()?.map(|value| self.position(value)).collect::<Outcome<Vec<_>>>()?;
        let stations = self.stations(basis, &positions);
        if positions.is_empty() {
            refuse!(Degenerate, record.id, "the offset curve has no offsets");
        } else if let Some(pair) = stations.windows(2).find(|pair| pair[1] < pair[0]) {
            refuse!(PositionsIncreasing, record.id, "an offset at {:.3} m follows one at {:.3} m", pair[1], pair[0]);
        }
        Ok(Offsets(stations.into_iter().zip(positions.iter().map(|position| position.offset)).collect()))
    }

    fn offset_curve(&mut self, record: &Record<'_>, basis: &Directrix) -> Outcome<Directrix> {
        let meter = self.meter;
        let track = self.offsets(record, basis)?.track(&basis.track, meter)?;
        let track = if basis.is_alignment { track } else { track.by_arc_length(meter)? };
        let mut directrix = Directrix::new(record.id, track, true, basis.is_alignment);
        directrix.notices.clone_from(&basis.notices);
        Ok(directrix)
    }
}
