//! Bounds on the coefficients of an Ising series, by Cauchy's estimate (`proofs/ising-coefficients.md`).

use malachite::Rational;

use crate::arith::{Enclosure, Wide};

#[derive(Clone, Debug)]
pub(crate) struct Circle {
    pub radius: Rational,
    /// `c_+` and `c_-`.
    pub offsets: [Rational; 2],
}

/// `|Z| <= largest` on the circle of this radius.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CircleBound {
    radius: Wide,
    largest: Wide,
}

impl Circle {
    /// `x_+` and `x_-`: the multiples of the couplings at the circle's two real points.
    pub fn ends(radius: Wide, shift: Wide) -> [Wide; 2] {
        let (front, pull) = ((Wide::ONE - shift) * radius, shift * radius);
        [front / (Wide::ONE - pull), -front / (Wide::ONE + pull)]
    }

    /// `None` unless the lemma's hypotheses hold. `couplings` encloses the eigenvalues of `J`.
    pub fn bound(&self, couplings: &[Wide], shift: Wide) -> Option<CircleBound> {
        let radius = Wide::rational(&self.radius, 53);
        let ends = Self::ends(radius, shift);
        let at_end =
            |end: usize| mean_bound(couplings, ends[end], Wide::rational(&self.offsets[end], 53));
        let largest = at_end(0).max(at_end(1));
        let valid = Wide::ONE.is_below(radius)
            && (radius * shift).is_below(Wide::ONE)
            && largest.is_known();
        valid.then_some(CircleBound { radius, largest })
    }
}

/// `Z(xJ) / 2^n <= e^(-cn/2) det(I - (xJ + cI)_+)^(-1/2)`. Unknown unless every eigenvalue there is below 1.
pub(super) fn mean_bound(couplings: &[Wide], x: Wide, offset: Wide) -> Wide {
    let gap = |&value: &Wide| Wide::ONE - (x * value + offset).upper().max(Wide::ZERO);
    let positive = |gap: Wide| if gap.is_positive() { gap } else { Wide::UNKNOWN };
    let determinant =
        couplings.iter().map(gap).map(positive).fold(Wide::ONE, |product, gap| product * gap);
    ((-offset * Wide::from(couplings.len())).scaled(-1).exp() / determinant.sqrt()).upper()
}

impl CircleBound {
    pub fn coefficient(self, k: usize) -> Wide {
        (self.largest / self.radius.powi(k as u64)).upper()
    }

    /// Bounds the sum of `|m_k|` over `k > last`.
    pub fn tail(self, last: usize) -> Wide {
        (self.coefficient(last) / (self.radius - Wide::ONE)).upper()
    }
}
