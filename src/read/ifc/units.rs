//! A project's units of length and angle.

use std::f64::consts::PI;
use std::ops::RangeInclusive;

use crate::base::diagnostic::{Fault, Outcome, fault, refuse};
use crate::read::step::{File, Record};

/// Conversions of conversions, such as mile to foot to metre.
const MOST_CONVERSIONS: usize = 8;
/// SI units in a unit: from a picometre to a million kilometres.
const FACTORS: RangeInclusive<f64> = 1e-12..=1e9;
/// The share by which a factor may miss a degree's and still mean it: 0.017 does. A gon is 10% smaller.
const ROUNDED_ANGLE: f64 = 0.03;
/// The same for the reciprocal of a length, such as 3.28 for a foot.
const ROUNDED_LENGTH: f64 = 0.001;
/// A factor that misses by a smaller share moves nothing that could be measured, and deserves no warning.
const HARMLESS: f64 = 1e-5;

const DEGREE: f64 = PI / 180.0;
const GON: f64 = PI / 200.0;
/// Units by the names that files give them, in SI units.
#[rustfmt::skip]
const NAMED: [(&[&str], f64); 10] = [
    (&["METRE", "METER", "RADIAN"], 1.0),
    (&["DEGREE", "DEGREES", "DEG"], DEGREE),
    (&["GON", "GRADIAN"], GON),
    (&["MILLIMETRE", "MILLIMETER"], 0.001),
    (&["CENTIMETRE", "CENTIMETER"], 0.01),
    (&["KILOMETRE", "KILOMETER"], 1000.0),
    (&["INCH"], 0.0254),
    (&["FOOT", "FEET"], 0.3048),
    (&["YARD"], 0.9144),
    (&["US SURVEY FOOT", "US_SURVEY_FOOT"], 1200.0 / 3937.0),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Units {
    /// Metres in the file's unit of length.
    pub metres: f64,
    /// Radians in the file's unit of angle.
    pub radians: f64,
}

impl Units {
    /// What a file that declares nothing has.
    pub(super) const SI: Self = Self { metres: 1.0, radians: 1.0 };

    /// Reads an IfcUnitAssignment. One that cannot be read is an error, since every coordinate depends on it.
    pub(super) fn read(file: &File, assignment: &Record<'_>, notes: &mut Vec<Fault>) -> Outcome<Self> {
        let mut units = Self::SI;
        let [listed] = assignment.attributes();
        let mut has_length = false;
        let mut unreadable = None;
        for value in listed.list()? {
            let unit = match file.follow(value) {
                Ok(unit) => unit,
                Err(fault) => {
                    unreadable = Some(fault);
                    continue;
                }
            };
            let [_dimensions, unit_type] = unit.attributes();
            if unit_type.is("LENGTHUNIT") && !has_length {
                units.metres = length_factor(file, &unit, notes)?;
                has_length = true;
            } else if unit_type.is("PLANEANGLEUNIT") {
                units.radians = angle_factor(file, &unit, notes)?;
            }
        }
        // A unit that cannot be read matters only if it may be the unit of length.
        unreadable.filter(|_| !has_length).map_or(Ok(units), Err)
    }
}

fn is_near(value: f64, to: f64, share: f64) -> bool {
    (value / to - 1.0).abs() <= share
}

/// A unit's name in upper case, and the size that goes with it if it is a known one.
fn name_of(unit: &Record<'_>) -> (String, Option<f64>) {
    let [_dimensions, _unit_type, conversion_name, si_name] = unit.attributes();
    let name = si_name.enumeration().or_else(|| conversion_name.text().map(|text| text.trim().to_uppercase()));
    let name = name.unwrap_or_default();
    let size = NAMED.iter().find(|(names, _)| names.contains(&name.as_str())).map(|(_, size)| *size);
    (name, size)
}

fn note_si_name(unit: &Record<'_>, notes: &mut Vec<Fault>) {
    let (name, size) = name_of(unit);
    if unit.kind == "IFCSIUNIT" && size != Some(1.0) {
        let reading = if size.is_some() { "what it names" } else { "the metre or the radian" };
        notes.push(fault!(AssumedReading, unit.id, "'{name}' is no SI unit, and is read as {reading}"));
    }
}

fn length_factor(file: &File, unit: &Record<'_>, notes: &mut Vec<Fault>) -> Outcome<f64> {
    note_si_name(unit, notes);
    let factor = factor(file, unit, 0)?;
    let (name, Some(size)) = name_of(unit) else { return Ok(factor) };
    if unit.kind == "IFCSIUNIT" || is_near(factor, size, ROUNDED_LENGTH) {
        return Ok(factor);
    }
    let is_inverted = is_near(factor.recip(), size, ROUNDED_LENGTH);
    let reading = if is_inverted { "that is upside down, and the name is followed" } else { "the factor is followed" };
    notes.push(fault!(AssumedReading, unit.id, "the unit '{name}' is said to be {factor:.4} m; {reading}"));
    Ok(if is_inverted { size } else { factor })
}

/// Degrees and gon are told by their factor, since names come in every language.
fn angle_factor(file: &File, unit: &Record<'_>, notes: &mut Vec<Fault>) -> Outcome<f64> {
    note_si_name(unit, notes);
    let factor = factor(file, unit, 0)?;
    // No unit of angle is nine turns, so such a factor is upside down.
    let is_meant = |(_, size): &(&str, f64)| [factor, factor.recip()].iter().any(|&f| is_near(f, *size, ROUNDED_ANGLE));
    let said = format!("the unit of angle is said to be {factor:.6} rad");
    if let Some((meant, size)) = [("degree", DEGREE), ("gon", GON)].into_iter().find(is_meant) {
        if !is_near(factor, size, HARMLESS) {
            notes.push(fault!(AssumedReading, unit.id, "{said}; it is read as the {meant}"));
        }
        return Ok(size);
    }
    if let (name, Some(size)) = name_of(unit)
        && unit.kind != "IFCSIUNIT"
        && !is_near(factor, size, HARMLESS)
    {
        notes.push(fault!(AssumedReading, unit.id, "{said}, but is named '{name}'; the factor is followed"));
    }
    Ok(factor)
}

/// The unit in SI units, as the file has it.
pub(super) fn factor(file: &File, unit: &Record<'_>, depth: usize) -> Outcome<f64> {
    let factor = match unit.kind {
        "IFCSIUNIT" => {
            let [_dimensions, _unit_type, prefix] = unit.attributes();
            let power = match prefix.enumeration() {
                None => 0,
                Some(prefix) => match prefix_power(&prefix) {
                    Some(power) => power,
                    None => refuse!(WrongType, unit.id, "{prefix} is not an SI prefix"),
                },
            };
            10f64.powi(power) * name_of(unit).1.unwrap_or(1.0)
        }
        "IFCCONVERSIONBASEDUNIT" | "IFCCONVERSIONBASEDUNITWITHOFFSET" if depth < MOST_CONVERSIONS => {
            let [_dimensions, _unit_type, _name, conversion_factor] = unit.attributes();
            let measure = file.follow(conversion_factor)?;
            let [value, base_unit] = measure.attributes();
            value.number()? * factor(file, &file.follow(base_unit)?, depth + 1)?
        }
        _ if depth == MOST_CONVERSIONS => refuse!(ReferenceCycle, unit.id, "the unit never converts to an SI unit"),
        other => refuse!(WrongType, unit.id, "{other} is not a unit that converts to an SI unit"),
    };
    if !FACTORS.contains(&factor) {
        refuse!(Degenerate, unit.id, "the unit is {factor:.3e} SI units, allowed are 1e-12 to 1e9");
    }
    Ok(factor)
}

fn prefix_power(prefix: &str) -> Option<i32> {
    const NAMES: [&str; 16] = [
        "EXA", "PETA", "TERA", "GIGA", "MEGA", "KILO", "HECTO", "DECA", "DECI", "CENTI", "MILLI", "MICRO", "NANO",
        "PICO", "FEMTO", "ATTO",
    ];
    const POWERS: [i32; 16] = [18, 15, 12, 9, 6, 3, 2, 1, -1, -2, -3, -6, -9, -12, -15, -18];
    NAMES.iter().position(|&name| name == prefix).map(|index| POWERS[index])
}
