#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| permacert_fuzz::read(
    bytes,
    Some(permacert::Format::Csv)
));
