//! Values as people write them. Each error says what to give instead.

/// Each stands for one more power of the step than the one before.
const PREFIXES: [&str; 4] = ["K", "M", "G", "T"];
pub(super) const BYTE_STEP: u64 = 1024;
pub(super) const COUNT_STEP: u64 = 1000;

/// A whole number, with an optional prefix in powers of `step`.
fn scaled(text: &str, step: u64) -> Result<u64, String> {
    let upper = text.trim().to_ascii_uppercase();
    // "2G", "2GB" and "2GiB" are the same.
    let bare = upper.trim_end_matches('B').trim_end_matches('I');
    let prefixed = PREFIXES.iter().zip(1..).find_map(|(prefix, power)| Some((bare.strip_suffix(prefix)?, power)));
    let (digits, power) = prefixed.unwrap_or((bare, 0));
    let number = digits.trim().parse::<u64>().ok();
    number
        .and_then(|number| number.checked_mul(step.pow(power)))
        .ok_or_else(|| "give a whole number, such as 500M".to_owned())
}

/// The shortest text that [`scaled`] reads as this number.
pub(super) fn abbreviated(mut number: u64, step: u64) -> String {
    let mut prefix = "";
    for larger in PREFIXES {
        if number == 0 || !number.is_multiple_of(step) {
            break;
        }
        number /= step;
        prefix = larger;
    }
    format!("{number}{prefix}")
}

pub(crate) fn bytes(text: &str) -> Result<u64, String> {
    scaled(text, BYTE_STEP)
}

pub(crate) fn count(text: &str) -> Result<u64, String> {
    scaled(text, COUNT_STEP)
}

/// A count of things in memory, where more than can be addressed is as good as no limit.
pub(super) fn small_count(text: &str) -> Result<usize, String> {
    count(text).map(|count| usize::try_from(count).unwrap_or(usize::MAX))
}

pub(super) fn number(text: &str) -> Result<f64, String> {
    let number = text.parse::<f64>().ok().filter(|number| number.is_finite());
    number.ok_or_else(|| "give a number, with a decimal point".to_owned())
}

pub(super) fn text(text: &str) -> Result<String, String> {
    Ok(text.to_owned())
}

/// A parameter without a value is on, as a flag is.
pub(super) fn switch(text: &str) -> Result<bool, String> {
    match text {
        "" | "true" | "1" => Ok(true),
        "false" | "0" => Ok(false),
        _ => Err("give true or false".to_owned()),
    }
}
