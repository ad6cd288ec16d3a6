#![no_main]

use boxshave_formats::Format;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| boxshave_fuzz::read(Format::Minibex, bytes));
