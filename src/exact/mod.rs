//! Recurrences and exponential sums.

pub(crate) mod recurrence;
