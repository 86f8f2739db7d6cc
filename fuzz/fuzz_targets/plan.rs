//! Records to plan. The mutator swaps whole values, so that inputs stay valid STEP and reach the geometry.

#![no_main]

use std::ops::Range;

use directrix::{Options, Plan, Source, Status};

const VALUES: [&str; 20] = [
    "0.",
    "-0.",
    "1.",
    "-1.",
    "2",
    "1.E-12",
    "1.E-7",
    "2.E-6",
    "1.E-4",
    "3.14159265358979",
    "360.",
    "1.E4",
    "9.E8",
    "-1.E17",
    "1.E300",
    "$",
    "()",
    ".T.",
    ".F.",
    "'A'",
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = Options::default();
    (options.tolerance, options.limits.triangles, options.limits.work) = (0.01, 1_000_000, 1_000_000);
    let Ok(plan) = Source::from_bytes(bytes.to_vec(), &options.limits).and_then(|source| Plan::new(source, &options))
    else {
        return;
    };
    for element in plan.elements().iter().filter(|element| element.status != Status::Meshed) {
        let is_named = plan.diagnostics().iter().any(|found| found.global_id.as_ref() == Some(&element.global_id));
        assert!(is_named, "{element:?} is lost without a word");
    }
});

/// The values of the file, outside its header: what stands between a separator and the next.
fn values(text: &[u8]) -> Vec<Range<usize>> {
    let marks: Vec<usize> = (0..text.len()).filter(|&at| b"(),".contains(&text[at])).collect();
    let is_value = |pair: &&[usize]| text[pair[0]] != b')' && text[pair[1]] != b'(';
    marks.windows(2).filter(is_value).map(|pair| pair[0] + 1..pair[1]).collect()
}

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    let mut state = u64::from(seed);
    let mut below = |count: usize| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % count
    };
    let (mut text, values) = (data[..size].to_vec(), values(&data[..size]));
    if values.is_empty() || below(20) == 0 {
        return libfuzzer_sys::fuzzer_mutate(data, size, most);
    }
    let target = values[below(values.len())].clone();
    let old = String::from_utf8_lossy(&text[target.clone()]).into_owned();
    let new = match (below(6), old.parse::<f64>()) {
        (0, _) => VALUES[below(VALUES.len())].into(),
        (1, _) => format!("{old},{old}").into_bytes(),
        (2..=4, Ok(number)) => {
            format!("{:?}", number * [-1.0, 0.5, 1.000_001, 3.0, 1e3][below(5)] + below(3) as f64).into_bytes()
        }
        _ => {
            let alike: Vec<_> = values.iter().filter(|v| (text[v.start] == b'#') == old.starts_with('#')).collect();
            text[alike[below(alike.len())].clone()].to_vec()
        }
    };
    text.splice(target, new);
    text.truncate(most);
    data[..text.len()].copy_from_slice(&text);
    text.len()
});
