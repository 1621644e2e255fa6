//! Power series, truncated to a fixed number of terms.

use crate::arith::{Enclosure, Wide};

#[derive(Clone, Debug)]
pub(super) struct Series(pub Vec<Wide>);

impl Series {
    pub fn zero(degree: usize) -> Self {
        Self(vec![Wide::ZERO; degree + 1])
    }

    pub fn one(degree: usize) -> Self {
        let mut series = Self::zero(degree);
        series.0[0] = Wide::ONE;
        series
    }

    /// `exp(sum_k power_sums[k] x^k / k)`. The entry at 0 is ignored.
    pub fn from_power_sums(power_sums: &[Wide]) -> Self {
        let mut terms = vec![Wide::ONE];
        for k in 1..power_sums.len() {
            terms.push((1..=k).map(|j| power_sums[j] * terms[k - j]).sum::<Wide>() / Wide::from(k));
        }
        Self(terms)
    }

    /// `prod_j (1 - values[j] x)^-exponent`.
    pub fn inverse_product(values: &[Wide], exponent: Wide, degree: usize) -> Self {
        Self::from_power_sums(
            &power_sums(values, degree).into_iter().map(|sum| sum * exponent).collect::<Vec<_>>(),
        )
    }

    pub fn times(&self, other: &Self) -> Self {
        let mut product = Self::zero(self.0.len() - 1);
        let nonzero: Vec<_> = other.0.iter().enumerate().filter(|(_, y)| !y.is_zero()).collect();
        for (i, &x) in self.0.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
            for &(j, &y) in nonzero.iter().take_while(|(j, _)| i + j < self.0.len()) {
                product.0[i + j] += x * y;
            }
        }
        product
    }

    pub fn add_multiple(&mut self, factor: Wide, other: &Self) {
        if !factor.is_zero() {
            self.0
                .iter_mut()
                .zip(&other.0)
                .filter(|(_, y)| !y.is_zero())
                .for_each(|(x, &y)| *x += factor * y);
        }
    }
}

/// `sum_j values[j]^k` for `k` up to `degree`.
pub(super) fn power_sums(values: &[Wide], degree: usize) -> Vec<Wide> {
    let mut sums = vec![Wide::ZERO; degree + 1];
    for &value in values {
        let mut power = Wide::ONE;
        for sum in &mut sums {
            *sum += power;
            power *= value;
        }
    }
    sums
}

/// `0!, 1!, ..., last!`.
pub(super) fn factorials(last: usize) -> Vec<Wide> {
    let mut all = vec![Wide::ONE];
    for k in 1..=last {
        all.push(all[k - 1] * Wide::from(k));
    }
    all
}

/// The number of ways to pair `legs` legs: `(legs - 1)!!`, or zero for an odd number.
pub(super) fn pairings(legs: usize, factorials: &[Wide]) -> Wide {
    if legs % 2 == 1 {
        Wide::ZERO
    } else {
        (factorials[legs] / factorials[legs / 2]).scaled(-(legs as i64) / 2)
    }
}
