//! Numbers in messages.

use std::fmt;

/// Significant digits: enough to tell a value from its limit, and few enough to read.
const DIGITS: i32 = 4;
/// Outside these sizes a number is written with an exponent.
const PLAIN: std::ops::Range<f64> = 1e-7..1e9;

/// Shows a number with the digits that matter: `0.000003249`, `12.5`, `5400000`.
#[derive(Clone, Copy)]
pub(crate) struct Figure(pub f64);

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = self.0;
        if number == 0.0 {
            return f.write_str("0");
        } else if !PLAIN.contains(&number.abs()) {
            return write!(f, "{number:.2e}");
        }
        let decimals = (DIGITS - 1 - number.abs().log10().floor() as i32).max(0) as usize;
        let text = format!("{number:.decimals$}");
        f.write_str(if decimals == 0 { &text } else { text.trim_end_matches('0').trim_end_matches('.') })
    }
}

#[cfg(test)]
mod tests {
    use super::Figure;

    #[test]
    fn a_figure_has_four_digits_and_no_idle_zeros() {
        for (number, text) in [
            (0.000_003_249_390_739, "0.000003249"),
            (0.1 + 0.2, "0.3"),
            (-12.5, "-12.5"),
            (100.0, "100"),
            (5_400_000.4, "5400000"),
            (-0.0, "0"),
            (1.234_5e-17, "1.23e-17"),
        ] {
            assert_eq!(Figure(number).to_string(), text);
        }
    }
}
