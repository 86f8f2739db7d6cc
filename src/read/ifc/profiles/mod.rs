//! Cross sections. The kinds that hold other profiles are read here.

mod drawn;
mod open_cross;
mod parametric;

use std::sync::Arc;

use glam::{DAffine2, DVec2};

use super::axes::{operator, planar};
use super::reader::{Reader, wrong_entity};
use super::schema::kinds;
use super::values::LARGEST_LENGTH;
use crate::base::diagnostic::{Outcome, refuse};
use crate::geometry::profile::{Loop, Profile};
use crate::read::step::{Record, Value};

/// Steps for keeping one corner, in proportion to its memory.
const STEPS_A_CORNER: usize = 2;

/// A cross section with what the WHERE rules ask of it.
#[derive(Clone)]
pub(super) struct CrossSection<'d> {
    pub profile: Arc<Profile>,
    pub kind: &'d str,
    /// `None` where ProfileType is unset.
    pub is_area: Option<bool>,
}

impl CrossSection<'_> {
    pub fn is_open(&self) -> bool {
        self.profile.loops.iter().any(|part| !part.is_closed())
    }
}

pub(super) fn profile(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<Arc<Profile>> {
    Ok(cross_section(reader, value)?.profile)
}

pub(super) fn cross_section<'d>(reader: &mut Reader<'d>, value: Value<'_>) -> Outcome<CrossSection<'d>> {
    let record = reader.follow(value)?;
    let [profile_type] = record.attributes();
    let is_area = profile_type.given().map(|profile_type| !profile_type.is("CURVE"));
    let profile = match reader.profiles.get(&record.id) {
        Some(known) => known.clone(),
        None => {
            let profile = Arc::new(profile_of(reader, value, &record)?);
            require_usable(reader, &profile)?;
            reader.profiles.insert(record.id, profile.clone());
            profile
        }
    };
    Ok(CrossSection { profile, kind: record.kind, is_area })
}

fn profile_of(reader: &mut Reader<'_>, from: Value<'_>, record: &Record<'_>) -> Outcome<Profile> {
    let loops = match record.kind {
        "IFCARBITRARYCLOSEDPROFILEDEF" | "IFCARBITRARYPROFILEDEFWITHVOIDS" => drawn::closed(reader, record)?,
        "IFCARBITRARYOPENPROFILEDEF" => drawn::open(reader, record)?,
        "IFCCENTERLINEPROFILEDEF" => drawn::centre_line(reader, record)?,
        "IFCOPENCROSSPROFILEDEF" => vec![open_cross::open_cross(reader, record)?],
        "IFCCOMPOSITEPROFILEDEF" => composite(reader, record)?,
        "IFCDERIVEDPROFILEDEF" | "IFCMIRROREDPROFILEDEF" => return derived(reader, record),
        kind if kinds::PARAMETERISED_PROFILES.has(kind) => return parametric::parametric(reader, record),
        _ => return Err(wrong_entity(from, record, kinds::OTHER_PROFILES.name)),
    };
    Ok(Profile::new(record.id, loops, ""))
}

fn derived(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Profile> {
    let [_profile_type, _name, parent, transformation] = record.attributes();
    let parent = reader.nested(record.id, |reader| profile(reader, parent))?;
    let transform = match record.kind {
        "IFCMIRROREDPROFILEDEF" => DAffine2::from_scale(DVec2::new(-1.0, 1.0)),
        _ => planar(operator(reader, transformation)?),
    };
    Ok(Profile { id: record.id, ..Profile::clone(&parent) }.transformed(transform))
}

fn composite(reader: &mut Reader<'_>, record: &Record<'_>) -> Outcome<Vec<Loop>> {
    let [_profile_type, _name, parts] = record.attributes();
    let mut loops = Vec::new();
    let mut corners = 0;
    for part in parts.list()? {
        let part = reader.nested(record.id, |reader| profile(reader, part))?;
        // Checked as they come, since composites of composites can double at each level.
        corners += part.corner_count();
        reader.meter.require_few_points(record.id, corners as u64)?;
        loops.extend_from_slice(&part.loops);
    }
    Ok(loops)
}

/// Pays for a profile, and refuses one that is empty or too large.
fn require_usable(reader: &mut Reader<'_>, profile: &Profile) -> Outcome<()> {
    reader.meter.require_few_points(profile.id, profile.corner_count() as u64)?;
    reader.spend(STEPS_A_CORNER * profile.corner_count())?;
    let mut corners = profile.loops.iter().flat_map(|part| &part.corners);
    if profile.loops.is_empty() {
        refuse!(Degenerate, profile.id, "the profile has no parts");
    } else if !corners.all(|corner| corner.abs().cmple(DVec2::splat(LARGEST_LENGTH)).all()) {
        refuse!(Degenerate, profile.id, "the profile reaches more than {LARGEST_LENGTH:e} m from its origin");
    }
    Ok(())
}

/// Makes notches of the voids that share a stretch of their outline. That changes the loops, so it is done only where
/// all sections of a sweep change alike; else a void that reaches the outline at one section stays a void.
pub(super) fn open_notches<'p>(
    reader: &Reader<'_>,
    profiles: impl IntoIterator<Item = &'p mut Arc<Profile>>,
) -> Outcome<()> {
    let mut changed: Vec<(&mut Arc<Profile>, Arc<Profile>)> = Vec::new();
    for profile in profiles {
        let opened = match changed.last() {
            Some((before, opened)) if Arc::ptr_eq(before, profile) => opened.clone(),
            _ => match profile.without_shared_edges(reader.meter)? {
                Some(opened) => Arc::new(opened),
                None => return Ok(()),
            },
        };
        if changed.first().is_some_and(|(_, first)| first.loops.len() != opened.loops.len()) {
            return Ok(());
        }
        changed.push((profile, opened));
    }
    changed.into_iter().for_each(|(profile, opened)| *profile = opened);
    Ok(())
}

/// The one profile of a sweep that keeps it throughout.
pub(super) fn swept_profile(reader: &mut Reader<'_>, value: Value<'_>) -> Outcome<Arc<Profile>> {
    let mut swept = profile(reader, value)?;
    open_notches(reader, [&mut swept])?;
    Ok(swept)
}
