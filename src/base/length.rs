//! Lengths as people type them.

use super::error::Error;

/// Each unit's name, and its metres as a whole number times a power of ten.
const UNITS: [(&str, f64, i32); 7] = [
    ("mm", 1.0, -3),
    ("cm", 1.0, -2),
    ("dm", 1.0, -1),
    ("km", 1.0, 3),
    ("m", 1.0, 0),
    ("ft", 3048.0, -4),
    ("in", 254.0, -4),
];

/// The metres of a length such as `0.001`, `1mm`, `0.5 cm`, `0,005`, `2km` or `10ft`.
///
/// The units are mm, cm, dm, m, km, in and ft, and a bare number is in metres. A comma is a decimal sign, but `1,500`
/// is refused, since it means 1.5 to some and 1500 to others.
///
/// ```
/// assert_eq!(directrix::parse_length("0,5 cm")?, 0.005);
/// # Ok::<(), directrix::Error>(())
/// ```
pub fn parse_length(text: &str) -> Result<f64, Error> {
    metres(text).map_err(|advice| Error::Usage(format!("\"{text}\" is no length: {advice}")))
}

/// As [`parse_length`]. The error says what to give instead.
pub(crate) fn metres(text: &str) -> Result<f64, String> {
    let text = text.trim().to_ascii_lowercase();
    let with_unit = UNITS.iter().find_map(|&(unit, factor, power)| Some((text.strip_suffix(unit)?, factor, power)));
    let (digits, factor, power) = with_unit.unwrap_or((&text, 1.0, 0));
    let digits = digits.trim_end();
    if could_group_thousands(digits) {
        let [small, large] = [".", ""].map(|sign| digits.replace(',', sign));
        return Err(format!("the comma can be read in two ways, so give {small} or {large}"));
    }
    let number = digits.replacen(',', ".", 1).parse::<f64>().ok();
    // The decimal point is moved in the text. A division would make 0.7 mm differ from 0.0007 in the last bit.
    let metres = number.and_then(|number| format!("{}e{power}", number * factor).parse::<f64>().ok());
    let metres = metres.filter(|metres| metres.is_finite());
    metres.ok_or_else(|| "give metres, or a number with mm, cm, m, km, in or ft".to_owned())
}

/// One to three digits that do not start with 0, a comma, and three more.
fn could_group_thousands(number: &str) -> bool {
    let Some((whole, rest)) = number.trim_start_matches(['-', '+']).split_once(',') else { return false };
    let are_digits = whole.bytes().chain(rest.bytes()).all(|byte| byte.is_ascii_digit());
    are_digits && (1..=3).contains(&whole.len()) && !whole.starts_with('0') && rest.len() == 3
}

#[cfg(test)]
mod tests {
    use super::metres;

    #[test]
    fn every_spelling_gives_the_very_number_that_metres_would() {
        for (text, expected) in [
            ("0.001", 0.001),
            ("1e-3", 0.001),
            ("1mm", 0.001),
            ("0.1 MM", 0.0001),
            ("0.7mm", 0.0007),
            (" 0.5 cm ", 0.005),
            ("0,005", 0.005),
            ("12,5m", 12.5),
            ("1250,000", 1250.0),
            ("-2km", -2000.0),
            ("10ft", 3.048),
            ("2 in", 0.0508),
        ] {
            assert_eq!(metres(text), Ok(expected), "{text}");
        }
    }

    #[test]
    fn what_is_no_length_or_could_be_two_is_refused() {
        for text in ["", "mm", "1 mile", "NaN", "inf", "1e999", "1e308km", "1,2,3", "1,000.5", "1 000", "1mm2"] {
            assert!(metres(text).unwrap_err().starts_with("give metres"), "{text}");
        }
        assert!(metres("1,500 m").unwrap_err().ends_with("give 1.500 or 1500"));
    }
}
