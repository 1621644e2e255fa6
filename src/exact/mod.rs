//! Recurrences, dynamic programmes and exponential sums.

pub(crate) mod integers;
pub(crate) mod planar;
pub(crate) mod recurrence;
#[cfg(test)]
pub(crate) mod samples;
pub(crate) mod sums;
pub(crate) mod sweep;
