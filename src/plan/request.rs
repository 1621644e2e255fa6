//! What a caller asks of a method.

use crate::names::named;

/// A way to reach an enclosure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The best of the others that the budget allows.
    #[default]
    Auto,
    /// The rational value. For an Ising model, the same as [`Method::Sum`].
    Exact,
    /// The full exponential sum, with a proven rounding bound.
    Sum,
    /// The expansion over subsets, cut off with a proven error.
    Subsets,
    /// The same expansion, summed by matrix products to two more powers of `1/n`.
    Diagrams,
    /// Classical inequalities.
    Bounds,
}

named!(Method, "method", {
    Auto => "auto",
    Exact => "exact",
    Sum => "sum",
    Subsets => "subsets",
    Diagrams => "diagrams",
    Bounds => "bounds",
});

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

named!(Arithmetic, "arithmetic", {
    Auto => "auto",
    Double => "double",
    Malachite => "malachite",
    Inari => "inari",
    Mpfr => "mpfr",
});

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

/// The operations allowed by default: seconds up to order 300, about a minute at order 1000, and
/// beyond that a fixed number of matrix products.
pub(crate) fn default_operations(order: usize) -> f64 {
    let order = order as f64;
    8e9 * (order.clamp(300.0, 1000.0) / 300.0).powf(2.3) * (order / 1000.0).max(1.0).powi(3)
}
