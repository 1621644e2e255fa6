//! What a caller asks of a method.

/// The back end that evaluates an expansion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arithmetic {
    /// Hardware doubles, and more bits when rounding limits the result.
    #[default]
    Auto,
    /// Hardware doubles.
    Double,
    /// Multi-precision intervals on malachite.
    Malachite,
    /// The inari library. Needs the feature `gmp`.
    Inari,
    /// Multi-precision intervals on MPFR. Needs the feature `gmp`.
    Mpfr,
}

#[derive(Clone, Debug)]
pub(crate) struct Request {
    /// The radius wanted. Without it, the tightest result within the budget.
    pub eps: Option<f64>,
    /// The work allowed, in operations. One operation is about a nanosecond of one core.
    pub operations: f64,
    pub cutoff: Option<usize>,
    pub nodes: Option<usize>,
    pub precision: Option<u32>,
    pub arithmetic: Arithmetic,
}
