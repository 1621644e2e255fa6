//! Reports from a long computation.

/// Receives reports, from any thread.
pub trait Progress: Sync {
    /// A stage of `steps` equal steps begins.
    fn begin(&self, stage: &str, steps: u64);
    /// So many more steps of the stage are done.
    fn advance(&self, steps: u64);
}

/// Ignores the reports.
impl Progress for () {
    fn begin(&self, _stage: &str, _steps: u64) {}
    fn advance(&self, _steps: u64) {}
}
