#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| flamereel_fuzz::formula(bytes));
