//! IfcAlignmentCurve, the alignment of IFC 4.1, IFC 4.2 and the first draft of IFC 4.3.

use glam::{DAffine3, DQuat, DVec3};

use super::Reader;
use super::alignment::Draft;
use super::curve_segment::{from_origin, polynomial_by_length, spiral};
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::curve::{Curvature, Curve, Form, NEGLIGIBLE, Segment};
use crate::read::step::{Record, Value};

fn placed(origin: DVec3, heading: f64) -> DAffine3 {
    DAffine3::from_rotation_translation(DQuat::from_rotation_z(heading), origin)
}

fn curve_of(segments: impl IntoIterator<Item = Segment>) -> Curve {
    Curve { segments: segments.into_iter().map(|segment| (segment, 1.0)).collect(), ..Curve::default() }
}

impl Reader<'_> {
    pub(super) fn alignment_curve(&mut self, record: &Record<'_>, draft: &mut Draft) -> Outcome<()> {
        let horizontal = self.follow_to(record.get(0), "IFCALIGNMENT2DHORIZONTAL")?;
        let mut plan = Vec::new();
        for value in horizontal.get(1).list()? {
            let segment = self.follow_to(value, "IFCALIGNMENT2DHORIZONTALSEGMENT")?;
            let geometry = self.follow(segment.get(3))?;
            plan.push((geometry.id, self.segment_2d(&geometry)?));
        }
        let vertical = record.get(1).optional(|value| self.follow_to(value, "IFCALIGNMENT2DVERTICAL"))?;
        let mut profile = Vec::new();
        if let Some(vertical) = &vertical {
            let segments = vertical.get(0).list()?.map(|value| self.follow_to(value, "IFCALIGNMENT2DVERSEG"));
            let segments = segments.collect::<Outcome<Vec<_>>>()?;
            for (index, segment) in segments.iter().enumerate() {
                profile.push((segment.id, self.vertical_segment(segment, segments.get(index + 1))?));
            }
        }
        // StartDistAlong counts only if the vertical layout agrees with it.
        let first_station = self.length_or_zero(horizontal.get(0))?;
        let profile_start = profile.iter().find_map(|(_, part)| part.segments.first()).map(|(s, _)| s.start().x);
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

    /// A signed curvature from a radius, where none means straight, and a flag for turning left.
    fn curvature_of(&self, radius: Value<'_>, is_left: Value<'_>) -> Outcome<f64> {
        let radius = self.signed_radius(radius)?.abs();
        Ok(if radius == 0.0 { 0.0 } else { radius.recip() * if is_left.boolean() == Some(false) { -1.0 } else { 1.0 } })
    }

    pub(super) fn segment_2d(&mut self, record: &Record<'_>) -> Outcome<Curve> {
        let start = placed(self.point(record.get(0))?, self.angle(record.get(1))?);
        let length = self.size(record.get(2))?;
        let local = match record.kind {
            _ if length < NEGLIGIBLE => Curve::default(),
            "IFCLINESEGMENT2D" => curve_of([spiral(record.id, Curvature::default(), 0.0, length)?]),
            "IFCCIRCULARARCSEGMENT2D" => {
                self.radius(record.get(3))?;
                let law = Curvature::polynomial(&[self.curvature_of(record.get(3), record.get(4))?]);
                curve_of([spiral(record.id, law, 0.0, length)?])
            }
            "IFCTRANSITIONCURVESEGMENT2D" => self.transition(record, 3, length)?,
            other => refuse!(WrongType, record.id, "{other} is not a horizontal segment"),
        };
        Ok(local.transformed(&start))
    }

    /// A transition from the origin along x. Its two radii, their two senses and its type start at attribute `at`.
    fn transition(&self, record: &Record<'_>, at: usize, length: f64) -> Outcome<Curve> {
        let first = self.curvature_of(record.get(at), record.get(at + 2))?;
        let change = self.curvature_of(record.get(at + 1), record.get(at + 3))? - first;
        // From shares of the change by powers of s/length.
        let law = |shares: &[f64]| {
            let mut law = Curvature::polynomial(&[first]);
            for (power, share) in shares.iter().enumerate() {
                law.terms[power] += change * share / length.powi(power as i32);
            }
            law
        };
        let law = match record.get(at + 4).enumeration().as_deref().unwrap_or_default() {
            "CUBICPARABOLA" if change != 0.0 => {
                // The stretch of y = x³/(6RL) that has the same curvatures as a clothoid would.
                let rate = change / length;
                let terms = vec![DVec3::ZERO, DVec3::X, DVec3::ZERO, DVec3::Y * rate / 6.0];
                return from_origin(
                    record.id,
                    curve_of([polynomial_by_length(terms, first / rate, first / rate + length)]),
                );
            }
            "BIQUADRATICPARABOLA" => {
                let half = length / 2.0;
                let early = spiral(record.id, law(&[0.0, 0.0, 2.0]), 0.0, half)?;
                let joint = placed(early.end(), early.tangent(1.0).truncate().to_angle());
                return Ok(curve_of([
                    early,
                    spiral(record.id, law(&[-1.0, 4.0, -2.0]), half, half)?.transformed(&joint),
                ]));
            }
            "CLOTHOIDCURVE" | "CLOTHOID" | "CUBICPARABOLA" => law(&[0.0, 1.0]),
            "BLOSSCURVE" => law(&[0.0, 0.0, 3.0, -2.0]),
            "COSINECURVE" => law(&[0.5]).with_cosine(-change / 2.0, length),
            "SINECURVE" => law(&[0.0, 1.0]).with_sine(-change / std::f64::consts::TAU, length),
            other => refuse!(WrongType, record.id, "'{other}' is not a type of transition curve"),
        };
        Ok(curve_of([spiral(record.id, law, 0.0, length)?]))
    }

    /// The start of a vertical segment as station and height, its length in plan and its gradient.
    fn vertical_start(&self, record: &Record<'_>) -> Outcome<(DVec3, f64, f64)> {
        // The second draft has no TangentialContinuity, and adds attributes that end in a PredefinedType.
        let at = if record.get(2).number().is_ok() { 2 } else { 3 };
        let start = DVec3::new(self.length(record.get(at))?, self.length(record.get(at + 2))?, 0.0);
        Ok((start, self.size(record.get(at + 1))?, record.get(at + 3).number()?))
    }

    fn vertical_segment(&mut self, record: &Record<'_>, next: Option<&Record<'_>>) -> Outcome<Curve> {
        let (start, run, gradient) = self.vertical_start(record)?;
        let (heading, along) = (gradient.atan(), DVec3::new(1.0, gradient, 0.0));
        if run < NEGLIGIBLE {
            return Ok(Curve::default());
        }
        let bent = |curvature: f64| match record.kind {
            "IFCALIGNMENT2DVERSEGPARABOLICARC" => {
                let terms = vec![DVec3::ZERO, along, DVec3::Y * curvature / 2.0];
                Ok(Segment::curved(Form::Polynomial(terms), DAffine3::from_translation(start), 0.0, run))
            }
            _ => match heading.sin() + curvature * run {
                sine if sine.abs() < 1.0 => {
                    let arc = spiral(
                        record.id,
                        Curvature::polynomial(&[curvature]),
                        0.0,
                        (sine.asin() - heading) / curvature,
                    )?;
                    Ok(arc.transformed(&placed(start, heading)))
                }
                _ => refuse!(Degenerate, record.id, "the arc turns past the vertical within its {run} m"),
            },
        };
        match record.kind {
            "IFCALIGNMENT2DVERSEGLINE" => Ok(curve_of([Segment::Line(start, start + along * run)])),
            "IFCALIGNMENT2DVERSEGTRANSITION" => {
                // The arc length that covers the length in plan.
                let mut length = run / heading.cos();
                let shape =
                    |length: f64| Outcome::Ok(self.transition(record, 7, length)?.transformed(&placed(start, heading)));
                for _ in 0..4 {
                    let reached = shape(length)?.segments.last().map_or(run, |(last, _)| last.end().x - start.x);
                    length *= (run / reached).clamp(0.5, 2.0);
                }
                shape(length)
            }
            _ => {
                let is_crest = record.get(record.len() - 1).boolean() == Some(true);
                let curvature =
                    self.radius(record.get(record.len().max(2) - 2))?.recip() * if is_crest { -1.0 } else { 1.0 };
                let stated = bent(curvature)?;
                // Programs disagree on what is convex, so the sense that arrives at the next segment wins.
                let target = next.map(|next| self.vertical_start(next)).transpose()?;
                let miss = |segment: &Segment| target.map_or(0.0, |(target, ..)| segment.end().distance(target));
                Ok(curve_of([bent(-curvature)
                    .ok()
                    .filter(|other| miss(other) < 0.1 * miss(&stated))
                    .unwrap_or(stated)]))
            }
        }
    }
}
