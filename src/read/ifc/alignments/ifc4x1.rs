//! IfcAlignmentCurve, the alignment of IFC 4.1, IFC 4.2 and the first draft of IFC 4.3.

use glam::{DAffine3, DVec3};

use super::draft::Draft;
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::curve::{Curvature, Curve, Form, NEGLIGIBLE, Segment};
use crate::read::ifc::curves::{Part, Transition, counted, placed, segment_2d, spiral};
use crate::read::ifc::reader::Reader;
use crate::read::ifc::schema::kinds;
use crate::read::step::{Record, Value};

/// Corrections of a vertical transition's arc length. Each gains about two digits, as gradients are small.
const LENGTH_CORRECTIONS: usize = 4;
/// The other sense of a vertical curve wins if it misses by less than this share of the stated one's miss.
const CLEARLY_NEARER: f64 = 0.1;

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

/// What every kind of vertical segment has.
struct Grade {
    /// Station and height.
    start: DVec3,
    /// The length in plan.
    run: f64,
    gradient: f64,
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
    let Grade { start, run, gradient } = own;
    match record.kind {
        _ if run < NEGLIGIBLE => Ok(Curve::default()),
        "IFCALIGNMENT2DVERSEGLINE" => Ok(counted([Segment::Line(start, start + DVec3::new(1.0, gradient, 0.0) * run)])),
        "IFCALIGNMENT2DVERSEGTRANSITION" => vertical_transition(reader, record, &own),
        _ => {
            // In every version an arc and a parabola end with these two.
            let radius = record.get(record.len().max(2) - 2);
            let is_convex = record.get(record.len() - 1);
            let sense = if is_convex.boolean() == Some(true) { -1.0 } else { 1.0 };
            let curvature = reader.radius(radius)?.recip() * sense;
            let stated = bent(record, &own, curvature)?;
            // Programs disagree on what is convex, so the sense that arrives at the next segment wins.
            let target = next.map(|next| grade(reader, next)).transpose()?;
            let miss = |segment: &Segment| target.as_ref().map_or(0.0, |next| segment.end().distance(next.start));
            let other = bent(record, &own, -curvature).ok();
            let nearer = other.filter(|other| miss(other) < CLEARLY_NEARER * miss(&stated));
            Ok(counted([nearer.unwrap_or(stated)]))
        }
    }
}

/// A parabola or a circular arc.
fn bent(record: &Record<'_>, &Grade { start, run, gradient }: &Grade, curvature: f64) -> Outcome<Segment> {
    if record.kind == "IFCALIGNMENT2DVERSEGPARABOLICARC" {
        let terms = vec![DVec3::ZERO, DVec3::new(1.0, gradient, 0.0), DVec3::Y * curvature / 2.0];
        return Ok(Segment::curved(Form::Polynomial(terms), DAffine3::from_translation(start), 0.0, run));
    }
    // On a circle the sine of the heading changes by the curvature for each metre in plan.
    let heading = gradient.atan();
    let last_sine = heading.sin() + curvature * run;
    if last_sine.abs() >= 1.0 {
        refuse!(Degenerate, record.id, "the arc turns past the vertical within its {run} m");
    }
    let length = (last_sine.asin() - heading) / curvature;
    let arc = spiral(record.id, Curvature::polynomial(&[curvature]), 0.0, length)?;
    Ok(arc.transformed(&placed(start, heading)))
}

fn vertical_transition(reader: &Reader<'_>, record: &Record<'_>, grade: &Grade) -> Outcome<Curve> {
    let [_continuity, _start_tag, _end_tag, _station, _run, _height, _gradient, shape @ ..] = record.attributes::<12>();
    let transition = Transition::read(reader, record.id, shape)?;
    let &Grade { start, run, gradient } = grade;
    let heading = gradient.atan();
    let shape = |length: f64| Outcome::Ok(transition.curve(length)?.transformed(&placed(start, heading)));
    // Find the arc length that covers the length in plan, from that of a straight grade.
    let mut length = run / heading.cos();
    for _ in 0..LENGTH_CORRECTIONS {
        let reached = shape(length)?.segments.last().map_or(run, |(last, _)| last.end().x - start.x);
        length *= (run / reached).clamp(0.5, 2.0);
    }
    shape(length)
}
