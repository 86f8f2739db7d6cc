//! Bounded curves: polylines, poly curves, conics, B-splines and composites of them.

use std::f64::consts::{FRAC_PI_2, TAU};

use glam::DVec3;

use super::Reader;
use super::reader::wrong_entity;
use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::curve::{Curve, Segment, Spline, Tag};
use crate::read::step::{Record, Value};

pub(super) struct PointList {
    pub points: Vec<DVec3>,
    /// Empty, or one for each point.
    pub tags: Vec<Option<Tag>>,
    pub is_3d: bool,
}

pub(super) fn tags(list: Value<'_>) -> Outcome<Vec<Option<Tag>>> {
    let Some(list) = list.given() else { return Ok(Vec::new()) };
    Ok(list.list()?.map(|tag| tag.text().filter(|text| !text.is_empty()).map(|text| Tag::from(&*text))).collect())
}

impl Reader<'_> {
    pub(super) fn curve(&mut self, value: Value<'_>) -> Outcome<Curve> {
        let record = self.follow(value)?;
        if !["CURVE", "LINE", "CIRCLE", "ELLIPSE", "SEGMENT2D"].iter().any(|word| record.kind.contains(word)) {
            return Err(wrong_entity(value, &record, "a bounded curve"));
        }
        self.curve_of(&record)
    }

    pub(super) fn curve_of(&mut self, record: &Record<'_>) -> Outcome<Curve> {
        let curve = match record.kind {
            "IFCPOLYLINE" => self.polyline(record)?,
            "IFCINDEXEDPOLYCURVE" => self.poly_curve(record)?,
            "IFCCIRCLE" | "IFCELLIPSE" => {
                let (conic, is_3d) = self.conic(record)?;
                let mut curve = Curve { is_3d, ..Curve::default() };
                let parameter = FRAC_PI_2 / self.document.units.radians;
                (0..4).map(f64::from).for_each(|i| curve.push(conic.between(i / 4.0, (i + 1.0) / 4.0), parameter));
                curve
            }
            "IFCTRIMMEDCURVE" => self.nested(record.id, |reader| reader.trimmed(record))?,
            "IFCCOMPOSITECURVE" | "IFC2DCOMPOSITECURVE" => {
                self.nested(record.id, |reader| reader.joined(record.get(0), None))?
            }
            "IFCLINESEGMENT2D" | "IFCCIRCULARARCSEGMENT2D" | "IFCTRANSITIONCURVESEGMENT2D" => {
                self.segment_2d(record)?
            }
            kind if kind.contains("BSPLINECURVE") || kind.contains("BEZIERCURVE") => self.spline(record)?,
            "IFCLINE" => refuse!(WrongType, record.id, "an IFCLINE has no ends, and a bounded curve belongs here"),
            other => refuse!(UnsupportedGeometry, record.id, "{other} is not supported as a curve here"),
        };
        if curve.segments.is_empty() {
            refuse!(Degenerate, record.id, "the curve has no length");
        }
        self.spend(4 * curve.segments.len())?;
        Ok(curve)
    }

    /// A list of segments of either kind, as one curve. `end` is where the last should arrive.
    pub(super) fn joined(&mut self, list: Value<'_>, end: Option<DVec3>) -> Outcome<Curve> {
        let mut whole = Curve::default();
        self.curve_parts(list, end)?.into_iter().for_each(|(_, part)| whole.append(part));
        Ok(whole)
    }

    /// Each segment of a composite curve with its id.
    pub(super) fn curve_parts(&mut self, list: Value<'_>, end: Option<DVec3>) -> Outcome<Vec<(u64, Curve)>> {
        let values: Vec<Value<'_>> = list.list()?.collect();
        let mut parts = Vec::with_capacity(values.len());
        let mut parameters_are_lengths = false;
        for (index, &value) in values.iter().enumerate() {
            let record = self.follow(value)?;
            let part = match record.kind {
                "IFCCURVESEGMENT" => {
                    let next = values.get(index + 1).map_or(Ok(end), |&next| self.segment_start(next))?;
                    self.curve_segment(&record, next, &mut parameters_are_lengths)?
                }
                "IFCCOMPOSITECURVESEGMENT" | "IFCREPARAMETRISEDCOMPOSITECURVESEGMENT" => {
                    self.composite_segment(&record, values.len() > 1)?
                }
                _ => return Err(wrong_entity(value, &record, "a curve segment")),
            };
            parts.push((record.id, part));
        }
        Ok(parts)
    }

    fn composite_segment(&mut self, record: &Record<'_>, has_siblings: bool) -> Outcome<Curve> {
        let mut part = self.curve(record.get(2))?;
        // Some programs close every polyline, and so write a line as there and back.
        if let [(Segment::Line(start, _), _), (Segment::Line(_, end), _)] = part.segments[..]
            && start == end
            && has_siblings
        {
            part = part.between(0.0, 1.0);
        }
        if let Some(length) = record.get(3).optional(Value::number)? {
            let whole: f64 = part.segments.iter().map(|(_, parameter)| parameter).sum();
            part.segments.iter_mut().for_each(|(_, parameter)| *parameter *= length / whole);
        }
        Ok(if record.get(1).boolean() == Some(false) { part.reversed() } else { part })
    }

    fn polyline(&mut self, record: &Record<'_>) -> Outcome<Curve> {
        let (points, mut last) = (record.get(0).list()?, None);
        let mut curve = Curve { segments: Vec::with_capacity(points.len()), ..Curve::default() };
        for value in points {
            let (point, is_3d) = self.point_with_dimension(value)?;
            curve.is_3d |= is_3d;
            curve.segments.extend(last.replace(point).map(|start| (Segment::Line(start, point), 1.0)));
        }
        Ok(curve)
    }

    pub(super) fn point_list(&mut self, value: Value<'_>) -> Outcome<PointList> {
        let record = self.follow_to(value, "IFCCARTESIANPOINTLIST")?;
        let items = record.get(0).list()?;
        let mut points = Vec::with_capacity(items.len());
        for item in items {
            points.push(self.coordinates(item)?.0);
        }
        let mut tags = tags(record.get(1))?;
        if !tags.is_empty() && tags.len() != points.len() {
            let (given, needed) = (tags.len(), points.len());
            self.note(fault!(AssumedReading, record.id, "{given} tags for {needed} points are ignored"));
            tags.clear();
        }
        Ok(PointList { points, tags, is_3d: record.kind.contains("3D") })
    }

    fn poly_curve(&mut self, record: &Record<'_>) -> Outcome<Curve> {
        let PointList { points, tags, is_3d } = self.point_list(record.get(0))?;
        let mut curve = Curve { is_3d, segments: Vec::with_capacity(points.len()), ..Curve::default() };
        let mut add = |from: usize, to: usize, arc: Option<(Segment, f64)>| {
            let (segment, parameter) = arc.unwrap_or((Segment::Line(points[from], points[to]), 1.0));
            curve.push(segment, parameter);
            if !tags.is_empty() {
                let arrived = curve.tags.pop().flatten();
                curve.tags.extend([tags[from].clone().or(arrived), tags[to].clone()]);
            }
        };
        let Some(segments) = record.get(1).given() else {
            (1..points.len()).for_each(|to| add(to - 1, to, None));
            return Ok(curve);
        };
        let mut indices = Vec::with_capacity(points.len() + 1);
        for segment in segments.list()? {
            indices.clear();
            for index in segment.list()? {
                indices.push(index.index(points.len())?);
            }
            match indices[..] {
                [a, b, c] if segment.is_typed("IFCARCINDEX") => {
                    let arc = Segment::arc_through(points[a], points[b], points[c]);
                    add(a, c, arc.map(|(arc, angle)| (arc, angle / self.document.units.radians)));
                }
                _ if segment.is_typed("IFCARCINDEX") => {
                    refuse!(WrongType, record.id, "an arc has {} points where 3 belong", indices.len())
                }
                _ => indices.windows(2).for_each(|pair| add(pair[0], pair[1], None)),
            }
        }
        Ok(curve)
    }

    /// A whole circle or ellipse, and whether it is 3D.
    pub(super) fn conic(&mut self, record: &Record<'_>) -> Outcome<(Segment, bool)> {
        let (place, is_3d) = self.placement_with_dimension(record.get(0))?;
        let x = self.radius(record.get(1))?;
        let y = if record.kind == "IFCELLIPSE" { self.radius(record.get(2))? } else { x };
        Ok((Segment::conic(place.translation, place.x_axis * x, place.y_axis * y, 0.0, TAU), is_3d))
    }

    fn spline(&mut self, record: &Record<'_>) -> Outcome<Curve> {
        let degree = (record.get(0).number()? as usize).min(1000);
        let (mut points, mut is_3d) = (Vec::new(), false);
        for value in record.get(1).list()? {
            let (point, has_z) = self.point_with_dimension(value)?;
            points.push(point);
            is_3d |= has_z;
        }
        let numbers = |list: Value<'_>| list.list()?.map(Value::number).collect::<Outcome<Vec<f64>>>();
        let mut knots = Vec::new();
        if record.kind.contains("KNOTS") {
            for (count, knot) in record.get(5).list()?.zip(numbers(record.get(6))?) {
                knots.extend(std::iter::repeat_n(knot, count.index(degree.min(32) + 1)? + 1));
            }
        } else {
            // Bezier pieces that share their ends.
            let pieces = points.len().saturating_sub(1) / degree.max(1);
            let repeats = |knot: usize| degree + usize::from(knot == 0 || knot == pieces);
            (0..=pieces).for_each(|knot| knots.extend(std::iter::repeat_n(knot as f64, repeats(knot))));
        }
        let is_rational = record.kind.contains("RATIONAL");
        let weights = if is_rational { numbers(record.get(record.len() - 1))? } else { vec![1.0; points.len()] };
        match Spline::curve(degree, &points, &weights, knots) {
            Ok(curve) => Ok(Curve { is_3d, ..curve }),
            Err(cause) => refuse!(Degenerate, record.id, "the B-spline has no shape: {cause}"),
        }
    }
}
