//! The curve of an alignment that has only its design parameters: IfcAlignmentHorizontal, Vertical and Cant.

mod cant;
mod horizontal;
mod profile;

use super::draft::Draft;
use crate::base::diagnostic::Outcome;
use crate::geometry::curve::Directrix;
use crate::read::ifc::reader::Reader;
use crate::read::step::Record;

/// One layout, and the design parameters of its segments in order.
pub(crate) struct Layout<'d> {
    pub record: Record<'d>,
    pub segments: Vec<Record<'d>>,
}

pub(crate) struct Design<'d> {
    pub horizontal: Layout<'d>,
    pub vertical: Option<Layout<'d>>,
    pub cant: Option<Layout<'d>>,
}

impl Design<'_> {
    /// The curve of the alignment `id`, whose first station is `first_station`.
    pub fn directrix(&self, reader: &mut Reader<'_>, id: u64, first_station: f64) -> Outcome<Directrix> {
        let mut grades = self.vertical.as_ref().map_or(Ok(Vec::new()), |layout| profile::read(reader, layout))?;
        let mut cants = self.cant.as_ref().map_or(Ok(Vec::new()), |layout| cant::read(reader, layout))?;

        // Some programs give these two layouts in stations. That reading wins where more of them lies on the plan.
        let length = horizontal::length(reader, &self.horizontal)?;
        let shift = |start: f64, end: f64| {
            let overlap = |shift: f64| (end - shift).min(length) - (start - shift).max(0.0);
            if overlap(first_station) > overlap(0.0) + first_station.abs().min(length) / 2.0 {
                first_station
            } else {
                0.0
            }
        };
        if let Some((first, last)) = grades.first().zip(grades.last()) {
            let shift = shift(first.grade.start.x, last.grade.start.x + last.grade.run);
            grades.iter_mut().for_each(|one| one.grade.start.x -= shift);
        }
        if let Some((first, last)) = cants.first().zip(cants.last()) {
            let shift = shift(first.start, last.end);
            for cant in &mut cants {
                cant.start -= shift;
                cant.end -= shift;
            }
        }

        let mut draft = Draft::default();
        draft.set_plan(horizontal::parts(reader, &self.horizontal, &cants)?);
        if let Some(vertical) = self.vertical.as_ref().filter(|_| !grades.is_empty()) {
            draft.set_profile(vertical.record.id, profile::parts(&grades)?);
        }
        draft.layouts.cant = cants;
        Ok(Directrix::new(id, draft.layouts.track(reader.meter)?, draft.is_3d, true))
    }
}

/// A segment's PredefinedType, which is its last attribute in every version.
fn predefined_type(segment: &Record<'_>) -> String {
    segment.get(segment.len().saturating_sub(1)).enumeration().unwrap_or_default()
}
