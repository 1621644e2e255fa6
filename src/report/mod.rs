//! The printed forms of a result.

pub(crate) mod figures;
pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod latex;
pub(crate) mod paper;
pub(crate) mod svg;
pub(crate) mod text;

use crate::audit::Judgement;
use crate::certificate::Certificate;
use crate::problem::Quantity;

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// A certificate, and what a person should know beside it.
#[derive(Clone, Debug)]
pub(crate) struct Report {
    pub certificate: Certificate,
    /// The format in which the matrix was read.
    pub format: Option<String>,
    pub notes: Vec<String>,
    /// Present if the enclosure is wider than asked: by how much, and what limits it.
    pub shortfall: Option<String>,
    /// What the enclosure says of somebody's claim.
    pub judgement: Option<Judgement>,
}

impl Report {
    /// The quantity in words.
    fn noun(&self) -> &'static str {
        match self.certificate.quantity {
            Quantity::Permanent => "permanent",
            Quantity::Hafnian => "hafnian",
            Quantity::NearPerfect => "near-perfect matching sum",
            Quantity::Ising => "Ising partition function",
        }
    }

    /// Such as "permanent of the 3 x 3 matrix".
    fn title(&self) -> String {
        let Certificate { matrix, entropy, .. } = &self.certificate;
        let prefix = if entropy.is_some() { "entropy for the " } else { "" };
        format!("{prefix}{} of the {} x {} matrix", self.noun(), matrix.rows(), matrix.columns())
    }

    /// The remainder of the entropy formula, in symbols.
    fn remainder_formula(&self) -> &'static str {
        match self.certificate.quantity {
            Quantity::Permanent => "ln per - (h - n)",
            _ => "ln haf - (h - n/2)",
        }
    }
}
