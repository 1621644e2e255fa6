//! The checker on any bytes: it must not panic, and what it accepts must be true.

#![no_main]

use permacert::{Claim, Method, Options, Outcome, Verdict};
use permacert_fuzz::checker::verify;

/// Low, so that a certificate that asks for much work is refused and the next is tried.
const WORK_LIMIT: f64 = 3e8;
const LARGEST_COUNTED: usize = 12;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let verdict = verify(bytes, WORK_LIMIT);
    // `permacert show` reads the same bytes, by other code.
    let (Ok(verified), Ok(shown)) = (verdict, Outcome::from_certificate(bytes)) else { return };
    let matrix = shown.matrix();
    if verified.quantity.starts_with("entropy")
        || matrix.rows().max(matrix.columns()) > LARGEST_COUNTED
    {
        return;
    }
    let Ok(claim) = Claim::bounds(Some(&shown.lower()), Some(&shown.upper())) else { return };
    let options = Options::new().method(Method::Exact).budget(0.01);
    if let Ok(truth) = permacert::enclose(shown.quantity(), &matrix, &options) {
        let judged = truth.judging(&claim);
        assert_ne!(judged.verdict(), Some(Verdict::Refuted), "accepted, but false:\n{judged}");
    }
});
