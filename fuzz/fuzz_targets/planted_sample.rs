#![no_main]

mod planted;

libfuzzer_sys::fuzz_target!(|sample: notations::fuzz::Sample<planted::service::Config>| {
    let Ok(text) = sample.text(notations::Format::Edn) else { return };
    planted::load(text.as_bytes());
});
