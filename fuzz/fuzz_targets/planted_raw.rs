#![no_main]

mod planted;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| planted::load(bytes));
