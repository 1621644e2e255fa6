//! The Gamma variable and the midpoint rule over it (`proofs/gamma-average.md`).

use std::f64::consts::PI;

use malachite::base::num::arithmetic::traits::{DoubleFactorial, Factorial};
use malachite::{Natural, Rational};

use crate::arith::{Enclosure, Multi, Wide};

/// A Gamma variable `U` with mode 1: its shape is its rate plus one.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Gamma {
    pub twice_rate: usize,
    /// The last `k` for which `E U^-k` is needed: half the dimension.
    pub moments: usize,
}

/// The density of a [`Gamma`] variable, as `peak * exp(rate * (ln u - u + 1))`.
pub(crate) struct Density<T> {
    rate: T,
    peak: T,
    bits: u32,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    pub from: Rational,
    pub to: Rational,
    pub nodes: usize,
}

/// A node `u` of a rule.
#[derive(Clone)]
pub(crate) struct Node<T> {
    /// `1 / u`, where the matching polynomial is evaluated.
    pub argument: T,
    pub weight: T,
}

impl Gamma {
    pub fn rate<T: Enclosure>(self, bits: u32) -> T {
        T::integer(self.twice_rate as i64, bits).scaled(-1)
    }

    /// `E U^-k` for `k` up to `self.moments`.
    pub fn negative_moments<T: Enclosure>(self, bits: u32) -> Vec<T> {
        let twice_rate = self.twice_rate as i64;
        let mut moments = vec![T::integer(1, bits)];
        for k in 0..self.moments {
            let ratio = T::integer(twice_rate, bits) / T::integer(twice_rate - 2 * k as i64, bits);
            moments.push(ratio * &moments[k]);
        }
        moments
    }

    pub fn density(self, bits: u32) -> Density<Multi> {
        self.density_with(|| Multi::pi(bits), bits)
    }

    pub fn rough_density(self) -> Density<Wide> {
        // The double nearest to pi is within 2^-52 of it.
        self.density_with(|| Wide::point(PI).widened(Wide::ONE.scaled(-52)), 53)
    }

    fn density_with<T: Enclosure>(self, pi: impl Fn() -> T, bits: u32) -> Density<T> {
        let whole = |x: Natural| T::rational(&Rational::from(x), bits);
        let twice = self.twice_rate as u64;
        let gamma_function = if twice.is_multiple_of(2) {
            whole(Natural::factorial(twice / 2))
        } else {
            whole(Natural::double_factorial(twice)).scaled(-(twice.div_ceil(2) as i64))
                * pi().sqrt()
        };
        let rate: T = self.rate(bits);
        let peak = (rate.ln() * &rate - &rate).exp() * &rate / gamma_function;
        Density { rate, peak, bits }
    }
}

impl<T: Enclosure> Density<T> {
    pub fn at(&self, u: &T) -> T {
        ((u.ln() - u + T::integer(1, self.bits)) * &self.rate).exp() * &self.peak
    }
}

impl<T> Node<T> {
    pub fn map<U>(&self, convert: impl Fn(&T) -> U) -> Node<U> {
        Node { argument: convert(&self.argument), weight: convert(&self.weight) }
    }
}

impl Rule {
    /// The largest argument: the inverse of the first node.
    pub fn largest_argument(&self) -> Wide {
        let (from, to) = (Wide::rational(&self.from, 53), Wide::rational(&self.to, 53));
        (Wide::ONE / (from + (to - from) / Wide::from(2 * self.nodes))).upper()
    }

    pub fn nodes<T: Enclosure>(&self, density: &Density<T>) -> Vec<Node<T>> {
        let whole = |count: usize| T::integer(count as i64, density.bits);
        let from = T::rational(&self.from, density.bits);
        let step = (T::rational(&self.to, density.bits) - &from) / whole(self.nodes);
        let node = |l: usize| {
            let u = whole(2 * l + 1).scaled(-1) * &step + &from;
            Node { weight: density.at(&u) * &step, argument: whole(1) / u }
        };
        (0..self.nodes).map(node).collect()
    }
}

/// What a rule gives for `E U^-k`, for `k` up to `last`.
pub(crate) fn rule_moments<T: Enclosure>(nodes: &[Node<T>], last: usize, bits: u32) -> Vec<T> {
    let mut moments = vec![T::integer(0, bits); last + 1];
    for node in nodes {
        let mut term = node.weight.clone();
        for moment in &mut moments {
            *moment = term.clone() + &*moment;
            term = term * &node.argument;
        }
    }
    moments
}
