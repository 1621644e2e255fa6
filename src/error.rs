//! The ways in which a call can fail.

/// Why there is no result. Each message names the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input cannot be read, or does not suit the quantity.
    #[error("{0}")]
    Input(String),
    /// An option is out of range, or contradicts another.
    #[error("{0}")]
    Usage(String),
    /// The method asked for does not apply to this input, or cannot finish within the budget.
    #[error("{0}")]
    NotApplicable(String),
}
