//! The errors that the analytic terms of a `subsets` ledger bound, enclosed on a known value.

use malachite::Rational;
use serde_json::Value;

use super::normalised::Normalised;
use crate::arith::{Enclosure, Wide};
use crate::certificate::{Statement, power_of_ten};
use crate::expansion::{Density, Gamma, Rule, rule_moments};
use crate::plan::Term;

/// The matching polynomial `Z` of a small model.
pub(crate) struct Polynomial<T> {
    gamma: Gamma,
    density: Density<T>,
    /// The `m_k` of `proofs/setting.md`.
    coefficients: Vec<T>,
    bits: u32,
}

impl<T: Enclosure> Polynomial<T> {
    /// Takes time and memory exponential in the order.
    pub fn new(scaled: &Normalised<T>, gamma: Gamma, density: Density<T>) -> Self {
        let (order, bits) = (scaled.model.order, scaled.block.bits);
        let entries: Vec<Vec<T>> =
            (0..order).map(|i| (0..order).map(|j| scaled.entry(i, j)).collect()).collect();
        let members = |set: usize| (0..order).filter(move |j| set >> j & 1 == 1);
        // The weight of the matchings that cover exactly a set of columns, or of vertices.
        let mut weights = vec![T::integer(0, bits); 1 << order];
        weights[0] = T::integer(1, bits);
        let mut extend = |set: usize, rest: usize, row: &[T]| {
            let terms = members(rest).map(|j| row[j].clone() * &weights[rest ^ 1 << j]);
            weights[set] = terms.fold(weights[set].clone(), |sum, term| sum + term);
        };
        let bipartite = scaled.model.is_bipartite();
        if bipartite {
            for (i, row) in entries.iter().enumerate() {
                let sets = (1..1_usize << order).rev();
                let reached = sets.filter(|set| set.count_ones() as usize <= i + 1);
                reached.for_each(|set| extend(set, set, row));
            }
        } else {
            for set in (1..1_usize << order).filter(|set| set.count_ones() % 2 == 0) {
                extend(set, set & (set - 1), &entries[set.trailing_zeros() as usize]);
            }
        }
        let mut coefficients = vec![T::integer(0, bits); gamma.moments + 1];
        for (set, weight) in weights.into_iter().enumerate() {
            let edges = set.count_ones() as usize / if bipartite { 1 } else { 2 };
            coefficients[edges] = weight + &coefficients[edges];
        }
        Self { gamma, density, coefficients, bits }
    }

    /// The signed Gamma tail and quadrature error of a rule, as fractions of `Q`.
    fn rule_errors(&self, rule: &Rule) -> [Wide; 2] {
        let average = |moments: Vec<T>| {
            let terms = moments.into_iter().zip(&self.coefficients).map(|(moment, m)| moment * m);
            terms.fold(T::integer(0, self.bits), |sum, term| sum + term)
        };
        let whole = average(self.gamma.negative_moments(self.bits));
        let kept = average(self.moments_below(&rule.to)) - average(self.moments_below(&rule.from));
        let summed =
            average(rule_moments(&rule.nodes(&self.density), self.gamma.moments, self.bits));
        [whole.clone() - &kept, kept - summed].map(|error| (error / &whole).to_wide())
    }

    /// `E[U^-k; U < end] = p(end) end^(1-k) sum_j y^j / (s (s+1) ... (s+j))`, where `y` is the rate
    /// times `end` and `s` the shape less `k`. Once `s + j > 2y`, a term bounds all the later ones.
    fn moments_below(&self, end: &Rational) -> Vec<T> {
        let (end, one) = (T::rational(end, self.bits), T::integer(1, self.bits));
        let rate: T = self.gamma.rate(self.bits);
        let y = rate.clone() * &end;
        let mut divisor = rate + &one;
        let mut term = one.clone() / &divisor;
        let (shape, mut series) = (divisor.clone(), term.clone());
        let small = T::unit_roundoff(self.bits);
        while series.to_wide().is_known()
            && !((divisor.clone() - y.scaled(1)).is_positive()
                && term.to_wide().is_below(small * series.to_wide().upper()))
        {
            divisor = divisor + &one;
            term = term * &y / &divisor;
            series = series + &term;
        }
        // The series at `s - 1` is `(1 + y series) / (s - 1)`.
        let (mut series, mut height) = (series.widened(term.to_wide()), self.density.at(&end));
        let mut moments = vec![height.clone() * &end * &series];
        for k in 1..=self.gamma.moments {
            series = (series * &y + &one) / (shape.clone() - T::integer(k as i64, self.bits));
            moments.push(height.clone() * &series);
            height = height / &end;
        }
        moments
    }
}

fn rule_of(witness: &Value) -> Option<Rule> {
    let rule = witness.get("rule")?;
    let end = |key: &str| rule[key].as_str()?.parse().ok();
    Some(Rule { from: end("from")?, to: end("to")?, nodes: rule["nodes"].as_u64()? as usize })
}

/// A term of the ledger, and an enclosure of the size of the error that it bounds.
#[derive(Debug)]
pub(crate) struct Measured {
    pub term: Term,
    pub bound: Wide,
    pub error: Wide,
}

/// Measures each analytic term in the ledger's unit, the computed value. The true value lies in
/// `truth`, and the statement's ends were rounded with `guard` digits. Without the polynomial, the
/// errors of a rule stay unknown. Empty if the enclosure is too wide to show its computed value.
pub(crate) fn measure<T: Enclosure>(
    statement: &Statement,
    guard: i64,
    truth: &(Rational, Rational),
    polynomial: Option<&Polynomial<T>>,
) -> Vec<Measured> {
    let (lower, upper) = statement.span.ends();
    if lower <= 0 && upper >= 0 {
        return Vec::new();
    }
    let bound = |wanted: Term| {
        let share = statement.ledger.iter().find(|(term, _)| *term == wanted);
        share.map_or(Wide::ZERO, |(_, share)| {
            share.as_ref().map_or(Wide::UNKNOWN, |share| Wide::rational(&share.value(), 53))
        })
    };
    let middle = (&lower + &upper) >> 1u32;
    let relative = |difference: Rational| Wide::rational(&(difference / &middle), 53);
    // The value of the formula is the middle, but for the arithmetic and the printing.
    let arithmetic: Wide =
        [Term::Scaling, Term::Input, Term::Rounding, Term::Entropy].map(bound).into_iter().sum();
    let slack = arithmetic.scaled(1) + relative((upper - lower) * power_of_ten(-guard)).magnitude();
    if !slack.is_below(Wide::ONE.scaled(-2)) {
        return Vec::new();
    }
    let [first, second] = [&truth.0, &truth.1].map(|end| relative(end - &middle));
    let total = Wide::spanning(first.min(second), first.max(second)).widened(slack)
        / Wide::ONE.widened(slack);

    let measured = |term, error: Wide| Measured { term, bound: bound(term), error: error.abs() };
    let Some((polynomial, rule)) = polynomial.zip(rule_of(&statement.witness)) else {
        let of_rule = bound(Term::GammaTail) + bound(Term::Quadrature);
        return vec![measured(Term::Truncation, total.widened(of_rule))];
    };
    let [tail, quadrature] = polynomial.rule_errors(&rule).map(|error| error * (Wide::ONE + total));
    vec![
        measured(Term::Truncation, total - tail - quadrature),
        measured(Term::GammaTail, tail),
        measured(Term::Quadrature, quadrature),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::exact::recurrence::matching_numbers;
    use crate::expansion::{Model, Reference};
    use crate::problem::ExactMatrix;

    fn polynomial(reference: Reference, matrix: &ExactMatrix) -> Polynomial<Wide> {
        let model = Model { order: matrix.rows(), reference: Some(reference) };
        let gamma = model.gamma().unwrap();
        Polynomial::new(&Normalised::new(model, matrix, 53).unwrap(), gamma, gamma.rough_density())
    }

    fn is_near(value: Wide, expected: f64) -> bool {
        (value - Wide::point(expected)).magnitude().is_below(Wide::point(1e-11))
    }

    #[test]
    fn coefficients_are_the_matching_numbers() {
        let weight = |i: usize, j: usize| Rational::from([0, 1, 5, 2, 5, 1][i.abs_diff(j)]);
        let centred = ExactMatrix::from_fn(6, 6, |i, j| {
            weight(i, j) / Rational::from(14) - Rational::from_unsigneds(u8::from(i != j), 5)
        });
        let found = polynomial(Reference::Complete, &ExactMatrix::from_fn(6, 6, weight));
        for (found, exact) in found.coefficients.into_iter().zip(matching_numbers(&centred)) {
            assert!(is_near(found, Wide::rational(&exact, 53).estimate()));
        }
    }

    /// At order 1 the density is `u exp(-u)`, with the integral `-(1 + u) exp(-u)`, and `Z = 1`.
    #[test]
    fn a_rule_errs_as_calculus_says() {
        let one = ExactMatrix::from_fn(1, 1, |_, _| Rational::from(1));
        let rule = Rule { from: Rational::from(1), to: Rational::from(3), nodes: 1 };
        let [tail, quadrature] = polynomial(Reference::CompleteBipartite, &one).rule_errors(&rule);
        let kept = 2.0 * (-1_f64).exp() - 4.0 * (-3_f64).exp();
        assert!(is_near(tail, 1.0 - kept));
        assert!(is_near(quadrature, kept - 4.0 * (-2_f64).exp()));
    }
}
