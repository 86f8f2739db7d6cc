//! IfcAlignmentCurve, the alignment of IFC 4.1, IFC 4.2 and the first draft of IFC 4.3.

use glam::DVec3;

use super::draft::Draft;
use super::vertical::{CLEARLY_NEARER, Grade};
use crate::base::diagnostic::Outcome;
use crate::geometry::curve::{Curve, NEGLIGIBLE, Segment};
use crate::read::ifc::curves::{Part, Transition, counted, segment_2d};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::{Record, Value};

pub(super) fn alignment_curve(reader: &mut Reader<'_>, record: &Record<'_>, draft: &mut Draft) -> Outcome<()> {
    let [horizontal, vertical] = record.attributes();
    let horizontal = reader.follow_to(horizontal, "IFCALIGNMENT2DHORIZONTAL")?;
    let [start_dist_along, segments] = horizontal.attributes();
    let plan = segments.list()?.map(|value| horizontal_part(reader, value)).collect::<Outcome<Vec<_>>>()?;
    let vertical = vertical.optional(|value| reader.follow_to(value, "IFCALIGNMENT2DVERTICAL"))?;
    let profile = vertical.as_ref().map_or(Ok(Vec::new()), |vertical| vertical_parts(reader, vertical))?;

    // StartDistAlong counts only if the vertical layout starts nearer to it than to zero.
    let first_station = reader.length_or_zero(start_dist_along)?;
    let profile_start = profile.iter().find_map(|part| part.curve.segments.first()).map(|(first, _)| first.start().x);
    if profile_start.is_none_or(|start| (start - first_station).abs() < start.abs()) {
        draft.layouts.first_station = first_station;
    }
    draft.set_plan(plan);
    draft.is_3d = true;
    if let Some(vertical) = vertical {
        draft.set_profile(vertical.id, profile);
    }
    Ok(())
}

fn horizontal_part(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<Part> {
    let segment = reader.follow_to(value, "IFCALIGNMENT2DHORIZONTALSEGMENT")?;
    let [_continuity, _start_tag, _end_tag, geometry] = segment.attributes();
    let geometry = reader.follow(geometry)?;
    Ok(Part { id: geometry.id, curve: segment_2d(reader, &geometry)? })
}

fn vertical_parts(reader: &mut Reader<'_>, vertical: &Record<'_>) -> Outcome<Vec<Part>> {
    let [segments] = vertical.attributes();
    let segments = segments.list()?.map(|value| reader.follow_in(value, &kinds::VERTICAL_SEGMENTS));
    let segments = segments.collect::<Outcome<Vec<_>>>()?;
    let mut parts = Vec::new();
    for (index, segment) in segments.iter().enumerate() {
        parts.push(Part { id: segment.id, curve: vertical_segment(reader, segment, segments.get(index + 1))? });
    }
    Ok(parts)
}

fn grade(reader: &Reader<'_>, record: &Record<'_>) -> Outcome<Grade> {
    // The second draft has no TangentialContinuity, so its numbers start one place earlier.
    let [_start_tag, _end_tag, early @ ..] = record.attributes::<6>();
    let [_continuity, _start_tag, _end_tag, usual @ ..] = record.attributes::<7>();
    let [station, run, height, gradient] = if early[0].number().is_ok() { early } else { usual };
    let start = DVec3::new(reader.length(station)?, reader.length(height)?, 0.0);
    Ok(Grade { start, run: reader.size(run)?, gradient: gradient.number()? })
}

fn vertical_segment(reader: &Reader<'_>, record: &Record<'_>, next: Option<&Record<'_>>) -> Outcome<Curve> {
    let own = grade(reader, record)?;
    match record.kind {
        _ if own.run < NEGLIGIBLE => Ok(Curve::default()),
        "IFCALIGNMENT2DVERSEGLINE" => Ok(counted([own.line()])),
        "IFCALIGNMENT2DVERSEGTRANSITION" => {
            let [_continuity, _start_tag, _end_tag, _station, _run, _height, _gradient, shape @ ..] =
                record.attributes::<12>();
            own.transition(&Transition::read(reader, record.id, shape)?)
        }
        _ => {
            // In every version an arc and a parabola end with these two.
            let radius = record.get(record.len().max(2) - 2);
            let is_convex = record.get(record.len() - 1);
            let sense = if is_convex.boolean() == Some(true) { -1.0 } else { 1.0 };
            let curvature = reader.radius(radius)?.recip() * sense;
            let is_parabola = record.kind == "IFCALIGNMENT2DVERSEGPARABOLICARC";
            let bent =
                |curvature: f64| if is_parabola { Ok(own.parabola(curvature)) } else { own.arc(record.id, curvature) };
            let stated = bent(curvature)?;
            // Programs disagree on what is convex, so the sense that arrives at the next segment wins.
            let target = next.map(|next| grade(reader, next)).transpose()?;
            let miss = |segment: &Segment| target.as_ref().map_or(0.0, |next| segment.end().distance(next.start));
            let other = bent(-curvature).ok();
            let nearer = other.filter(|other| miss(other) < CLEARLY_NEARER * miss(&stated));
            Ok(counted([nearer.unwrap_or(stated)]))
        }
    }
}
