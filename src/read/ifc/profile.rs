//! Profiles made of curves or of other profiles.

use std::sync::Arc;

use glam::{DAffine2, DAffine3, DVec2, DVec3};

use super::Reader;
use super::curve::tags;
use super::placement::planar;
use super::reader::{LARGEST_LENGTH, wrong_entity};
use crate::base::diagnostic::{Outcome, fault, refuse};
use crate::geometry::curve::Curve;
use crate::geometry::profile::{Loop, Profile, Role, thickened};
use crate::read::step::{Record, Value};

/// A cross section with what the WHERE rules ask of it.
#[derive(Clone)]
pub(super) struct CrossSection<'d> {
    pub profile: Arc<Profile>,
    pub kind: &'d str,
    /// `None` where ProfileType is unset.
    pub is_area: Option<bool>,
}

impl<'d> Reader<'d> {
    pub(super) fn cross_section(&mut self, value: Value<'_>) -> Outcome<CrossSection<'d>> {
        let record = self.follow(value)?;
        let is_area = record.get(0).given().map(|profile_type| !profile_type.is("CURVE"));
        Ok(CrossSection { profile: self.profile_of(value, &record)?, kind: record.kind, is_area })
    }

    pub(super) fn profile(&mut self, value: Value<'_>) -> Outcome<Arc<Profile>> {
        Ok(self.cross_section(value)?.profile)
    }

    fn profile_of(&mut self, from: Value<'_>, record: &Record<'_>) -> Outcome<Arc<Profile>> {
        if let Some(known) = self.profiles.get(&record.id) {
            return Ok(known.clone());
        }
        let listed = |loops: Vec<Loop>| Profile::new(record.id, loops, "");
        let profile = match record.kind {
            "IFCARBITRARYCLOSEDPROFILEDEF" | "IFCARBITRARYPROFILEDEFWITHVOIDS" => {
                let mut loops = vec![Loop::along(&self.profile_curve(record.get(2))?, Role::Outer)];
                for void in record.get(3).optional(Value::list)?.into_iter().flatten() {
                    loops.push(Loop::along(&self.profile_curve(void)?, Role::Void));
                }
                listed(loops)
            }
            "IFCARBITRARYOPENPROFILEDEF" => listed(vec![Loop::along(&self.profile_curve(record.get(2))?, Role::Open)]),
            "IFCCENTERLINEPROFILEDEF" => {
                let centre = self.profile_curve(record.get(2))?;
                self.spend(2000 * centre.segments.len())?;
                listed(thickened(&centre, self.radius(record.get(3))?))
            }
            "IFCOPENCROSSPROFILEDEF" => listed(vec![self.open_cross(record)?]),
            "IFCDERIVEDPROFILEDEF" | "IFCMIRROREDPROFILEDEF" => {
                let parent = self.nested(record.id, |reader| reader.profile(record.get(2)))?;
                let transform = match record.kind {
                    "IFCMIRROREDPROFILEDEF" => DAffine2::from_scale(DVec2::new(-1.0, 1.0)),
                    _ => planar(self.operator(record.get(3))?),
                };
                Profile { id: record.id, ..Profile::clone(&parent) }.transformed(transform)
            }
            "IFCCOMPOSITEPROFILEDEF" => {
                let (mut loops, mut corners) = (Vec::new(), 0);
                for part in record.get(2).list()? {
                    let part = self.nested(record.id, |reader| reader.profile(part))?;
                    corners += part.corner_count();
                    self.require_few_points(record.id, corners)?;
                    loops.extend_from_slice(&part.loops);
                }
                listed(loops)
            }
            kind if kind.ends_with("PROFILEDEF") => self.parametric(record)?,
            _ => return Err(wrong_entity(from, record, "a profile")),
        };
        self.require_few_points(record.id, profile.corner_count())?;
        self.spend(2 * profile.corner_count())?;
        let mut corners = profile.loops.iter().flat_map(|part| &part.corners);
        if profile.loops.is_empty() {
            refuse!(Degenerate, record.id, "the profile has no parts");
        } else if !corners.all(|corner| corner.abs().cmple(DVec2::splat(LARGEST_LENGTH)).all()) {
            refuse!(Degenerate, record.id, "the profile reaches more than {LARGEST_LENGTH:e} m from its origin");
        }
        let profile = Arc::new(profile);
        self.profiles.insert(record.id, profile.clone());
        Ok(profile)
    }

    fn require_few_points(&self, id: u64, count: usize) -> Outcome<()> {
        self.meter.require_few_points(id, count as u64)
    }

    /// A curve in the xy plane. Some programs write 3D points in the yz plane instead.
    fn profile_curve(&mut self, value: Value<'_>) -> Outcome<Curve> {
        let curve = self.curve(value)?;
        let is_level = |axis: usize| {
            let level = curve.segments[0].0.start()[axis];
            curve
                .segments
                .iter()
                .all(|(segment, _)| [0.5, 1.0].iter().all(|&u| (segment.at(u).0[axis] - level).abs() < 1e-6))
        };
        if !curve.is_3d || is_level(2) {
            return Ok(curve);
        }
        let id = value.reference()?;
        let (x, plane) = match (is_level(0), is_level(1)) {
            (true, _) => ([DVec3::Z, DVec3::X], "y and z"),
            (_, true) => ([DVec3::X, DVec3::Z], "x and z"),
            _ => refuse!(Degenerate, id, "the profile's curve is 3D, and lies in no coordinate plane"),
        };
        self.note(fault!(AssumedReading, id, "the profile's curve is 3D; its {plane} are read as x and y"));
        Ok(curve.transformed(&DAffine3::from_cols(x[0], x[1], DVec3::Y, DVec3::ZERO)))
    }

    fn open_cross(&mut self, record: &Record<'_>) -> Outcome<Loop> {
        let (id, widths, slopes) = (record.id, record.get(3).list()?, record.get(4).list()?);
        if record.get(0).is("AREA") {
            self.note(fault!(CorrectProfileType, id, "ProfileType is AREA, allowed is CURVE; it is read as CURVE"));
        }
        if widths.len() != slopes.len() {
            refuse!(CorrespondingSlopeWidths, id, "there are {} slopes for {} widths", slopes.len(), widths.len());
        } else if widths.len() == 0 {
            refuse!(Degenerate, id, "the profile has no widths");
        }
        let mut corners = Vec::with_capacity(widths.len() + 1);
        corners.push(record.get(6).optional(|point| self.point(point))?.unwrap_or_default().truncate());
        let are_horizontal = record.get(2).boolean() != Some(false);
        for (width, slope) in widths.zip(slopes) {
            let (width, mut step) = (self.size(width)?, DVec2::from_angle(self.angle(slope)?));
            if are_horizontal && width > 0.0 {
                if step.x.abs() < 1e-6 {
                    refuse!(Degenerate, id, "a vertical slope cannot cover a horizontal width of {width} m");
                }
                step /= step.x.abs();
            }
            corners.push(corners[corners.len() - 1] + step * width);
        }
        let mut tags = tags(record.get(5))?;
        if record.get(5).given().is_some() && tags.len() != corners.len() {
            let (given, needed) = (tags.len(), corners.len());
            self.note(fault!(CorrespondingTags, id, "there are {given} tags for {needed} points; they are ignored"));
            tags.clear();
        }
        Ok(Loop { tags, ..Loop::polygon(Role::Open, corners) })
    }
}
