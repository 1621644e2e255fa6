//! The three models that share the engine (`proofs/setting.md`).

use malachite::base::num::arithmetic::traits::{DoubleFactorial, Factorial, Pow};
use malachite::{Natural, Rational};

use super::{Factor, Gamma};
use crate::arith::Enclosure;

/// The matrix of which a matching model is a perturbation.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reference {
    CompleteBipartite,
    Complete,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Model {
    /// The order of the input.
    pub order: usize,
    /// `None` for an Ising model.
    pub reference: Option<Reference>,
}

impl Model {
    pub fn factor(self) -> Factor {
        if self.reference.is_some() { Factor::Matching } else { Factor::Ising }
    }

    pub fn is_bipartite(self) -> bool {
        self.reference == Some(Reference::CompleteBipartite)
    }

    /// The number of indices: rows and columns count apart in a permanent.
    pub fn dimension(self) -> usize {
        if self.is_bipartite() { 2 * self.order } else { self.order }
    }

    /// The number of neighbours of an index in the reference graph, whose entries are its inverse.
    pub fn degree(self) -> usize {
        if self.is_bipartite() { self.order } else { self.order - 1 }
    }

    /// The variable that the matching polynomial is averaged over.
    pub fn gamma(self) -> Option<Gamma> {
        self.reference.map(|_| {
            let twice_rate = if self.is_bipartite() { 2 * self.order } else { self.order - 1 };
            Gamma { twice_rate, moments: self.dimension() / 2 }
        })
    }

    /// The hafnian of the reference matrix.
    pub fn reference_value<T: Enclosure>(self, bits: u32) -> T {
        let degree = self.degree() as u64;
        let matchings = if self.is_bipartite() {
            Natural::factorial(degree)
        } else {
            Natural::double_factorial(degree)
        };
        let weight = Natural::from(degree).pow(self.dimension() as u64 / 2);
        T::rational(&Rational::from(matchings), bits) / T::rational(&Rational::from(weight), bits)
    }
}
