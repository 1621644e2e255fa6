//! The values of the families that have a formula. They are references for tests, and never
//! reach a certificate.

use malachite::base::num::arithmetic::traits::{
    BinomialCoefficient, DoubleFactorial, Factorial, Pow,
};
use malachite::{Natural, Rational};

use super::{BACKGROUND, BLOCK_WEIGHTS, Kind, Member, PATCH};
use crate::arith::{Enclosure, Multi};
use crate::exact::recurrence::matching_numbers;
use crate::problem::{ExactMatrix, Quantity};

impl Member {
    /// Bounds on the value, which are equal except for an Ising model.
    pub fn value(&self, quantity: Quantity) -> Option<(Rational, Rational)> {
        let n = self.order;
        let exact = match (quantity, &self.kind) {
            (Quantity::Ising, Kind::CurieWeiss(strength)) => return curie_weiss(strength, n),
            (Quantity::Permanent, Kind::Ones) => factorial(n),
            (Quantity::Permanent, Kind::Derangement) => {
                (0..=n).map(|k| sign(k) * binomial(n, k) * factorial(n - k)).sum()
            }
            (Quantity::Permanent, Kind::Menage) => menage(n),
            (Quantity::Permanent, Kind::RankTwo) => self.rank_two(),
            (Quantity::Permanent, Kind::Patches) => {
                let terms = self.patch_numbers(true).into_iter().take(n + 1).enumerate();
                terms.map(|(k, rooks)| rooks * power(BACKGROUND, n - k) * factorial(n - k)).sum()
            }
            (Quantity::Hafnian, Kind::Ones | Kind::Derangement) => pairings(n, 1),
            (Quantity::NearPerfect, Kind::Ones | Kind::Derangement) if n % 2 == 1 => {
                pairings(n + 1, 1)
            }
            (Quantity::Hafnian, Kind::Blocks) => blocks(n / 3, n - n / 3),
            (Quantity::Hafnian, Kind::GraphPatches) => {
                let terms = self.patch_numbers(false).into_iter().take(n / 2 + 1).enumerate();
                terms.map(|(k, matchings)| matchings * pairings(n - 2 * k, BACKGROUND)).sum()
            }
            _ => return None,
        };
        Some((exact.clone(), exact))
    }

    /// Chooses the `k` rows and the `k` columns that take the second product, and matches them.
    fn rank_two(&self) -> Rational {
        let n = self.order;
        let [rows, columns] = [0, 1].map(|side| {
            product((0..n).map(|index| self.digits(side, index).map(Rational::from).to_vec()))
        });
        (0..=n).map(|k| factorial(k) * factorial(n - k) * &rows[k] * &columns[k]).sum()
    }

    /// For each `k`, the weight of the matchings with `k` edges in the patches less the background.
    fn patch_numbers(&self, bipartite: bool) -> Vec<Rational> {
        product((0..self.order).step_by(PATCH).map(|corner| {
            let side = PATCH.min(self.order - corner);
            let columns_from = if bipartite { side } else { 0 };
            let vertices = columns_from + side;
            matching_numbers(&ExactMatrix::from_fn(vertices, vertices, |u, v| {
                let (i, j) = (u.min(v), u.max(v));
                if i == j || i >= side || j < columns_from {
                    return Rational::from(0);
                }
                self.entry(corner + i, corner + j - columns_from) - Rational::from(BACKGROUND)
            }))
        }))
    }
}

/// Touchard's formula, which holds from order 2.
fn menage(n: usize) -> Rational {
    if n < 2 {
        return Rational::from(1 - n);
    }
    let on_cycle = |k| Rational::from_unsigneds(2 * n, 2 * n - k) * binomial(2 * n - k, k);
    (0..=n).map(|k| sign(k) * on_cycle(k) * factorial(n - k)).sum()
}

/// Sums over the number `k` of edges between the blocks.
fn blocks(small: usize, large: usize) -> Rational {
    let [within_small, across, within_large] = BLOCK_WEIGHTS.map(i64::from);
    let term = |k| {
        let crossing = binomial(small, k) * binomial(large, k) * factorial(k) * power(across, k);
        crossing * pairings(small - k, within_small) * pairings(large - k, within_large)
    };
    (0..=small).map(term).sum()
}

/// Sums over the number `k` of spins that point down.
fn curie_weiss(strength: &Rational, n: usize) -> Option<(Rational, Rational)> {
    let real = |value: &Rational| Multi::rational(value, 256);
    let term = |k| {
        let twice_pairs = Rational::from(n.abs_diff(2 * k).pow(2)) - Rational::from(n);
        real(&binomial(n, k)) * real(&(strength * twice_pairs / Rational::from(2 * n.max(1)))).exp()
    };
    (0..=n).map(term).reduce(|sum, term| sum + term)?.endpoints()
}

/// The hafnian of a constant matrix.
fn pairings(vertices: usize, weight: i64) -> Rational {
    if vertices % 2 == 1 {
        return Rational::from(0);
    }
    let count = Natural::double_factorial(vertices.saturating_sub(1) as u64);
    Rational::from(count) * power(weight, vertices / 2)
}

/// The product of polynomials, each listed from its constant term.
fn product(factors: impl Iterator<Item = Vec<Rational>>) -> Vec<Rational> {
    factors.fold(vec![Rational::from(1)], |so_far, factor| {
        let mut next = vec![Rational::from(0); so_far.len() + factor.len() - 1];
        for (shift, coefficient) in factor.iter().enumerate() {
            for (slot, term) in next[shift..].iter_mut().zip(&so_far) {
                *slot += term * coefficient;
            }
        }
        next
    })
}

fn factorial(n: usize) -> Rational {
    Natural::factorial(n as u64).into()
}

fn binomial(n: usize, k: usize) -> Rational {
    Natural::binomial_coefficient(Natural::from(n), Natural::from(k)).into()
}

fn power(base: i64, exponent: usize) -> Rational {
    Rational::from(base).pow(exponent as u64)
}

fn sign(exponent: usize) -> Rational {
    power(-1, exponent % 2)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::recurrence::{hafnian, permanent};
    use crate::problem::Problem;

    #[test]
    fn formulas_agree_with_the_recurrence() {
        let mut compared = 0;
        for (name, _) in Kind::catalogue().iter().filter(|(name, _)| name.to_lowercase() == *name) {
            for order in 0..=12 {
                let member = Member::new(name.parse().unwrap(), order, 7).unwrap();
                let matrix = member.matrix();
                for &quantity in Quantity::ALL {
                    let Some((value, _)) = member.value(quantity) else { continue };
                    let input = Problem::new(quantity, &matrix).unwrap().matrix;
                    let count = if quantity == Quantity::Permanent { permanent } else { hafnian };
                    assert_eq!(value, count(&input), "{quantity} of {name} {order}");
                    compared += 1;
                }
            }
        }
        assert_eq!(compared, 9 * 13 + 2 * 6);
    }

    #[test]
    fn a_triangle_of_halves_has_its_known_partition_function() {
        let member = Member::new("ferro-1.5".parse().unwrap(), 3, 0).unwrap();
        let (lower, upper) = member.value(Quantity::Ising).unwrap();
        assert!(12.602562098951 < lower && lower < upper && upper < 12.602562098952);
    }
}
