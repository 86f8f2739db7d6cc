//! The project's units of length and angle.

use crate::base::diagnostic::{Outcome, refuse};
use crate::read::step::{File, Record};

/// Conversions of conversions, such as mile to foot to metre.
const MOST_CONVERSIONS: usize = 8;
/// SI units in a unit: from a picometre to a million kilometres.
const FACTORS: std::ops::RangeInclusive<f64> = 1e-12..=1e9;
/// The position of IfcProject's attribute.
const UNITS_IN_CONTEXT: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Units {
    /// Metres in the file's unit of length.
    pub metres: f64,
    /// Radians in the file's unit of angle.
    pub radians: f64,
}

impl Units {
    /// Metres and radians where the file declares nothing. A declaration that cannot be read is an error, since
    /// every coordinate depends on it.
    pub(super) fn read(file: &File) -> Outcome<Self> {
        let mut units = Self { metres: 1.0, radians: 1.0 };
        let Some(assignment) = assignment(file)? else { return Ok(units) };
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
                units.metres = factor(file, &unit, 0)?;
                has_length = true;
            } else if unit_type.is("PLANEANGLEUNIT") {
                units.radians = factor(file, &unit, 0)?;
            }
        }
        // A unit that cannot be read matters only if it may be the unit of length.
        unreadable.filter(|_| !has_length).map_or(Ok(units), Err)
    }
}

/// The project's IfcUnitAssignment, or else the file's first.
fn assignment(file: &File) -> Outcome<Option<Record<'_>>> {
    let project = file.ids_of("IFCPROJECT").first().and_then(|&id| file.record(id).ok());
    match project.as_ref().and_then(|project| project.get(UNITS_IN_CONTEXT).given()) {
        Some(value) => file.follow(value).map(Some),
        None => file.ids_of("IFCUNITASSIGNMENT").first().map(|&id| file.record(id)).transpose(),
    }
}

/// The unit in SI units.
pub(super) fn factor(file: &File, unit: &Record<'_>, depth: usize) -> Outcome<f64> {
    let factor = match unit.kind {
        "IFCSIUNIT" => {
            let [_dimensions, _unit_type, prefix] = unit.attributes();
            match prefix.enumeration().as_deref() {
                None => 1.0,
                Some(prefix) => match prefix_power(prefix) {
                    Some(power) => 10f64.powi(power),
                    None => refuse!(WrongType, unit.id, "{prefix} is not an SI prefix"),
                },
            }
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
        refuse!(Degenerate, unit.id, "the unit is {factor:e} SI units, allowed are 1e-12 to 1e9");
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
