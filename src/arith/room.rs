//! Room for the checker, whose rounding differs from ours (`docs/certificate.md`).
//! Soundness needs none of it: it only enlarges errors that are already proven.

use super::{Enclosure, Wide};

/// Enlarges a bound on an error that comes from rounding.
pub(crate) fn padded(error: Wide) -> Wide {
    error.magnitude().scaled(4)
}

/// An upper bound on a quantity, with room for another program's rounding of it.
pub(crate) fn roomy_upper(value: Wide) -> Wide {
    (value.upper() + padded(value.width())).upper()
}
