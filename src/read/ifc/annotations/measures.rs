//! Any measure in SI units without prefixes: metres, kilograms, seconds, kelvins, radians, pascals and so on.

use crate::read::ifc::units;
use crate::read::step::{File, Record, Value};

/// Units that are defined by other units, such as pounds a square inch, nest no deeper than this.
const DEEPEST: usize = 8;
/// The most units that a derived unit multiplies. There are seven base quantities, and two of angle.
const MOST_FACTORS: usize = 9;
/// Records that the definition of one unit may take.
const MOST_RECORDS: usize = 64;
const KELVINS_AT_ZERO_CELSIUS: f64 = 273.15;

/// From a unit to its SI unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ToSi {
    factor: f64,
    offset: f64,
}

impl ToSi {
    pub const SAME: Self = Self::times(1.0);

    const fn times(factor: f64) -> Self {
        Self { factor, offset: 0.0 }
    }

    pub fn apply(self, number: f64) -> f64 {
        // Dividing by 1000 gives the nearest number to the decimal, and multiplying by 0.001 often does not.
        let divisor = self.factor.recip();
        self.offset + if divisor.fract() == 0.0 { number / divisor } else { number * self.factor }
    }

    /// `None` for a unit that cannot be read, or that has no SI unit, such as a currency.
    pub fn of(file: &File, unit: Value<'_>) -> Option<Self> {
        Definition { file, records_left: MOST_RECORDS }.unit(unit, 0).filter(|to_si| to_si.factor.is_normal())
    }
}

struct Definition<'a> {
    file: &'a File,
    records_left: usize,
}

impl Definition<'_> {
    fn unit(&mut self, unit: Value<'_>, depth: usize) -> Option<ToSi> {
        self.records_left = self.records_left.checked_sub(1)?;
        let file = self.file;
        let unit = file.follow(unit).ok().filter(|_| depth < DEEPEST)?;
        match unit.kind {
            "IFCSIUNIT" => si_unit(file, &unit),
            "IFCCONVERSIONBASEDUNIT" | "IFCCONVERSIONBASEDUNITWITHOFFSET" => {
                let [_dimensions, _unit_type, _name, conversion_factor, offset] = unit.attributes();
                let measure = file.follow(conversion_factor).ok()?;
                let [value, base_unit] = measure.attributes();
                let base = self.unit(base_unit, depth + 1)?;
                let factor = value.number().ok()?;
                let Ok(offset) = offset.number() else {
                    return Some(ToSi { factor: factor * base.factor, ..base });
                };
                // Only Fahrenheit has an offset. The standard's example gives its factor upside down, as 1.8.
                let factor = factor.min(factor.recip()) * base.factor;
                Some(ToSi { factor, offset: base.offset - offset * factor })
            }
            "IFCDERIVEDUNIT" => {
                // A temperature in a derived unit is a difference, so offsets do not count.
                let mut factor = 1.0;
                let [elements] = unit.attributes();
                for element in elements.list().ok()?.take(MOST_FACTORS) {
                    let element = file.follow(element).ok()?;
                    let [base_unit, exponent] = element.attributes();
                    let base = self.unit(base_unit, depth + 1)?;
                    factor *= base.factor.powf(exponent.number().ok()?);
                }
                Some(ToSi::times(factor))
            }
            _ => None,
        }
    }
}

fn si_unit(file: &File, unit: &Record<'_>) -> Option<ToSi> {
    let [_dimensions, _unit_type, _prefix, name] = unit.attributes();
    let prefix = units::factor(file, unit, 0).ok()?;
    // Rounded to the nearest power of ten that f64 has.
    let power_of_ten = |factor: f64| ToSi::times(10_f64.powi(factor.log10().round() as i32));
    Some(match name.enumeration()?.as_str() {
        // The prefix belongs to the metre, and is raised with it.
        "SQUARE_METRE" => power_of_ten(prefix.powi(2)),
        "CUBIC_METRE" => power_of_ten(prefix.powi(3)),
        "GRAM" => power_of_ten(prefix / 1000.0),
        "DEGREE_CELSIUS" => ToSi { factor: prefix, offset: KELVINS_AT_ZERO_CELSIUS },
        _ => ToSi::times(prefix),
    })
}

/// The types of value that are measured in a type of unit.
fn measures_of(unit_type: &str) -> Vec<String> {
    let quantity = match unit_type.strip_suffix("UNIT").unwrap_or(unit_type) {
        // The schema names these two differently in units and in measures.
        "THERMALCONDUCTANCE" => "THERMALCONDUCTIVITY",
        "SECTIONAREAINTEGRAL" => "SECTIONALAREAINTEGRAL",
        quantity => quantity,
    };
    let signs: &[&str] =
        if matches!(quantity, "LENGTH" | "PLANEANGLE") { &["", "POSITIVE", "NONNEGATIVE"] } else { &[""] };
    signs.iter().map(|sign| format!("IFC{sign}{quantity}MEASURE")).collect()
}

/// The project's units that are not SI units already, by type of value, such as IFCAREAMEASURE.
pub(super) struct Measures(Vec<(String, ToSi)>);

impl Measures {
    /// More units than the schema has types of.
    const MOST_UNITS: usize = 128;

    pub fn read(file: &File) -> Self {
        let first = |kind: &str| file.record(*file.ids_of(kind).first()?).ok();
        let of_project = first("IFCPROJECT").and_then(|project| {
            let [.., units_in_context] = project.attributes::<9>();
            file.follow(units_in_context).ok()
        });
        let Some(assignment) = of_project.or_else(|| first("IFCUNITASSIGNMENT")) else { return Self(Vec::new()) };
        let [listed] = assignment.attributes();
        let mut measures: Vec<(String, ToSi)> = Vec::new();
        for unit in listed.list().into_iter().flatten().take(Self::MOST_UNITS) {
            let unit_type = file.follow(unit).ok().and_then(|unit| {
                let [_dimensions_or_elements, unit_type] = unit.attributes();
                unit_type.enumeration()
            });
            let Some((unit_type, to_si)) = unit_type.zip(ToSi::of(file, unit)) else { continue };
            for measure in measures_of(&unit_type) {
                if measures.iter().all(|(known, _)| *known != measure) {
                    measures.push((measure, to_si));
                }
            }
        }
        measures.retain(|(_, to_si)| *to_si != ToSi::SAME);
        Self(measures)
    }

    /// For the first type of value that passes `is_of_type`.
    pub fn find(&self, is_of_type: impl Fn(&str) -> bool) -> ToSi {
        self.0.iter().find(|(measure, _)| is_of_type(measure)).map_or(ToSi::SAME, |(_, to_si)| *to_si)
    }
}
