//! Any bytes through the STEP reader. No element is selected, so every record is decoded and none is meshed.

#![no_main]

use directrix::{Options, Plan, Source};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut options = Options::default();
    options.include = vec!["nothing".to_owned()];
    options.limits.unzipped_bytes = 1 << 20;
    if let Ok(source) = Source::from_bytes(bytes.to_vec(), &options.limits) {
        _ = Plan::new(source, &options);
    }
});
