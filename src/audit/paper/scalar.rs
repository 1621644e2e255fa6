//! Lemmas 3.16 and 4.1: the scalar factors are admissible.

use super::findings::{Findings, Hypothesis, largest, whole};
use crate::arith::{Enclosure, Wide};
use crate::expansion::Factor;

/// The Taylor coefficients that are added one by one.
const DEGREE: usize = 60;

/// The parameters of Definition 2.1. For both factors `delta_f` is 1/2.
#[derive(Clone, Copy)]
pub(super) struct Admissible {
    pub factor: Factor,
    pub a_max: Wide,
    pub c_f: Wide,
}

impl Admissible {
    pub fn new(factor: Factor) -> Self {
        match factor {
            Factor::Matching => Self { factor, a_max: Wide::ONE, c_f: whole(3) },
            Factor::Ising => Self { factor, a_max: Wide::point(0.5), c_f: Wide::point(0.125) },
        }
    }

    pub fn order(self) -> usize {
        self.factor.vanishing_order()
    }

    /// `x^(halves / 2)`.
    pub fn half_power(x: Wide, halves: usize) -> Wide {
        x.sqrt().powi(halves as u64)
    }

    /// The eigenvalue of `2 K_env`, where `K` has the eigenvalue `k`.
    pub fn twice_envelope(self, k: Wide) -> Wide {
        (-self.factor.signed(k)).max(Wide::ZERO) * self.a_max.scaled(1)
    }

    /// `|g(x + iy)|` over its envelope.
    fn envelope_ratio(self, x: Wide, y: Wide) -> Wide {
        let square = match self.factor {
            Factor::Matching => {
                ((Wide::ONE + x).square() + y.square())
                    * (-x.scaled(1) - x.square() - y.square()).exp()
            }
            Factor::Ising => {
                ((x.exp() - (-x).exp()).scaled(-1).square() + cosine(y).square())
                    * (-x.square()).exp()
            }
        };
        square.sqrt()
    }

    /// The largest `|f(z)| / |z|^l` for `|z| <= 1/2`: at least its value at `-1/2`, and at most the
    /// sum of the sizes of its terms. As `|g| < 256` for `|z| = 2`, the `D`th is below `2^(8 + l) / 4^D`.
    fn local_constant(self) -> Wide {
        let (z, order) = (Wide::point(-0.5), self.order() as i64);
        let g = match self.factor {
            Factor::Matching => (Wide::ONE + z) * (z.square().scaled(-1) - z).exp(),
            Factor::Ising => (z.exp() + (-z).exp()).scaled(-1) * (-z.square().scaled(-1)).exp(),
        };
        let sizes = (0..).zip(self.factor.coefficient_sizes(DEGREE));
        let series: Wide = sizes.map(|(degree, size)| size.scaled(order - degree)).sum();
        let rest = Wide::ONE.scaled(8 + order - 2 * DEGREE as i64);
        Wide::spanning((g - Wide::ONE).abs().scaled(order), series + rest)
    }

    pub fn audit(self, findings: &mut Findings) {
        // Odd sixteenths miss the points at which the envelope is met exactly.
        let axis = || (-47..48).step_by(2).map(|sixteenths| whole(sixteenths).scaled(-4));
        let on_grid = largest(axis().flat_map(|x| axis().map(move |y| self.envelope_ratio(x, y))));
        let (source, envelope, local) = match self.factor {
            Factor::Matching => {
                ("Lemma 3.16", "|g|/exp(x^2) <= 1, on a grid", "|g - 1|/|z|^3 <= 3 for |z| <= 1/2")
            }
            Factor::Ising => (
                "Lemma 4.1",
                "|g|/exp(y^2/2) <= 1, on a grid",
                "|g - 1|/|z|^4 <= 1/8 for |z| <= 1/2",
            ),
        };
        findings.at(source, &Hypothesis::Met).at_most(envelope, on_grid, Wide::ONE).at_most(
            local,
            self.local_constant(),
            self.c_f,
        );
    }
}

/// By Taylor's theorem, the first term left out bounds the error.
fn cosine(y: Wide) -> Wide {
    let (mut sum, mut term) = (Wide::ZERO, Wide::ONE);
    for k in 1..20 {
        sum += term;
        term = -term * y.square() / whole(2 * k * (2 * k - 1));
    }
    sum.widened(term)
}
