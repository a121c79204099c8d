#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| notations_fuzz::layers(bytes));
