//! Reports from a long computation.

/// Receives reports, from any thread.
pub trait Progress: Sync {
    /// A stage of `steps` equal steps begins.
    fn begin(&self, stage: &str, steps: u64);
    /// So many more steps of the stage are done.
    fn advance(&self, steps: u64);

    /// An exponential sum is about to take so many operations, each about a nanosecond of one core.
    fn expect(&self, _operations: f64) {}
    /// Offers the state of the sum called `key`, about once a second and when it is done.
    /// A key consists of hexadecimal digits.
    fn checkpoint(&self, _key: &str, _state: &str) {}
    /// A state that an interrupted run offered for `key`. A damaged or foreign one is ignored.
    fn restore(&self, _key: &str) -> Option<String> {
        None
    }
}

/// Ignores the reports.
impl Progress for () {
    fn begin(&self, _stage: &str, _steps: u64) {}
    fn advance(&self, _steps: u64) {}
}
