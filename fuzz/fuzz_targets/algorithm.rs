//! Every method against the recurrence, with each certificate through the checker.

#![no_main]

use permacert::Fuzzer;
use permacert_fuzz::checker::{DEFAULT_WORK_LIMIT, verify};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let fuzzer = Fuzzer::new().checker(|certificate| {
        verify(certificate, DEFAULT_WORK_LIMIT).map(drop).map_err(|failure| failure.to_string())
    });
    let report = fuzzer.run_bytes(bytes);
    assert_eq!(report.violations(), 0, "{report}");
});
