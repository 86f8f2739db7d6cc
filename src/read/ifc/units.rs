//! The project's units of length and angle.

use crate::base::diagnostic::{Outcome, refuse};
use crate::read::step::{File, Record};

/// Conversions of conversions, such as mile to foot to metre.
const MOST_CONVERSIONS: usize = 8;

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
        let project = file.ids_of("IFCPROJECT").first().and_then(|&id| file.record(id).ok());
        let assignment =
            match (project.as_ref().and_then(|p| p.get(8).given()), file.ids_of("IFCUNITASSIGNMENT").first()) {
                (Some(value), _) => file.follow(value)?,
                (None, Some(&id)) => file.record(id)?,
                (None, None) => return Ok(units),
            };
        let (mut has_length, mut unreadable) = (false, None);
        for value in assignment.get(0).list()? {
            match file.follow(value) {
                Ok(unit) if unit.get(1).is("LENGTHUNIT") && !has_length => {
                    (units.metres, has_length) = (factor(file, &unit, 0)?, true);
                }
                Ok(unit) if unit.get(1).is("PLANEANGLEUNIT") => units.radians = factor(file, &unit, 0)?,
                Ok(_) => {}
                Err(fault) => unreadable = Some(fault),
            }
        }
        unreadable.filter(|_| !has_length).map_or(Ok(units), Err)
    }
}

/// The unit in SI units.
pub(super) fn factor(file: &File, unit: &Record<'_>, depth: usize) -> Outcome<f64> {
    let factor = match unit.kind {
        "IFCSIUNIT" => match unit.get(2).enumeration().as_deref() {
            None => 1.0,
            Some(prefix) => match prefix_power(prefix) {
                Some(power) => 10f64.powi(power),
                None => refuse!(WrongType, unit.id, "{prefix} is not an SI prefix"),
            },
        },
        "IFCCONVERSIONBASEDUNIT" | "IFCCONVERSIONBASEDUNITWITHOFFSET" if depth < MOST_CONVERSIONS => {
            let measure = file.follow(unit.get(3))?;
            measure.get(0).number()? * factor(file, &file.follow(measure.get(1))?, depth + 1)?
        }
        _ if depth == MOST_CONVERSIONS => refuse!(ReferenceCycle, unit.id, "the unit never converts to an SI unit"),
        other => refuse!(WrongType, unit.id, "{other} is not a unit that converts to an SI unit"),
    };
    if !(1e-12..=1e9).contains(&factor) {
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
