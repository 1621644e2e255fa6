//! A planted fault, which exists only in the unit tests: it shows that the fuzzer would notice.

use std::cell::Cell;

use super::Term;
use crate::arith::Wide;

thread_local! {
    static FAULT: Cell<Option<(Term, f64)>> = const { Cell::new(None) };
}

/// Runs `work` on threads of its own, where the error bound of `term` is multiplied by `factor`.
pub(crate) fn with_fault<T: Send>(term: Term, factor: f64, work: impl FnOnce() -> T + Send) -> T {
    let pool =
        rayon::ThreadPoolBuilder::new().start_handler(move |_| FAULT.set(Some((term, factor))));
    pool.build().unwrap().install(work)
}

pub(super) fn apply(errors: &mut [(Term, Wide)]) {
    let Some((faulty, factor)) = FAULT.get() else { return };
    for (_, error) in errors.iter_mut().filter(|(term, _)| *term == faulty) {
        *error *= Wide::point(factor);
    }
}
