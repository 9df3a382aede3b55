#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| flamereel_fuzz::flame(bytes));
