//! UAI models that are zero-field Ising models.
//!
//! On spins s and t, a positive table (a, b; c, d) is exp(k + g s + h t + J s t), where
//! e^4k = abcd, e^4g = ab/cd, e^4h = ac/bd and e^4J = ad/bc. That the fields on each spin cancel is
//! tested exactly. The couplings are irrational, so they are rounded, and a note bounds the effect.
//! The sum of the k goes on the diagonal, as J_11 = 2k, so that Z(J) is the model's own partition
//! function.

use std::collections::BTreeMap;
use std::str::SplitWhitespace;

use malachite::base::num::arithmetic::traits::Pow;
use malachite::base::num::basic::traits::{One, Zero};
use malachite::base::num::conversion::traits::RoundingFrom;
use malachite::base::num::logic::traits::SignificantBits;
use malachite::base::rounding_modes::RoundingMode;
use malachite::{Float, Integer, Rational};

use super::Context;
use super::error::{InputError, Result, quote};
use super::limits;
use super::number::{self, Notation};
use super::sparse::{index, zeros};
use super::text::{content, count, is_one_of, line_of};
use crate::problem::{ExactMatrix, Quantity};

/// Each entry of J is rounded to this many decimal places.
const PLACES: u64 = 60;
/// A logarithm is below 2^20 in size, so at this precision it errs by under 2^-236, and a sum of
/// 2^25 of them by under 10^-63. Each entry is then within 10^-60, and as |s'Es| / 2 is at most
/// half the sum of the |E_ij|, ln Z moves by under 5000^2 10^-60.
const PRECISION: u64 = 256;
const NOTE: &str = "the couplings are logarithms of the tables, rounded to 60 places, with the \
    tables' constant factor on the diagonal: the enclosure is for that matrix, whose ln Z is within \
    1e-52 of the model's";
/// The most bits in the exact product that tests the field on one spin.
const MAX_FIELD_BITS: u64 = 1 << 20;

pub(super) fn starts_a_file(line: &str) -> bool {
    line.split_whitespace().next().is_some_and(|word| matches!(word, "MARKOV" | "BAYES"))
}

pub(super) fn read(text: &str, context: &mut Context) -> Result<ExactMatrix> {
    if context.quantity.is_some_and(|quantity| quantity != Quantity::Ising) {
        return Err(InputError::new("a UAI model has a partition function only; use `ising`"));
    }
    let mut words = Words { text, rest: content(text).split_whitespace() };
    limits::check_total_digits(words.rest.clone().map(|word| Notation::POINT.expanded_size(word)))?;
    let (order, scopes) = words.preamble()?;
    let mut model = Model::new(order);
    for (factor, scope) in scopes.iter().enumerate() {
        let table = words.table(scope.len());
        table
            .and_then(|table| model.multiply(scope, &table))
            .map_err(|error| error.at(format_args!("factor {factor}")))?;
    }
    if let Some(extra) = words.rest.next() {
        return Err(InputError::on_line(line_of(text, extra), "text follows the last table"));
    }
    context.note(NOTE);
    model.couplings()
}

struct Words<'a> {
    text: &'a str,
    rest: SplitWhitespace<'a>,
}

impl Words<'_> {
    fn next<T>(&mut self, read: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        let word = self.rest.next().ok_or_else(|| InputError::new("the model is cut short"))?;
        read(word).map_err(|error| InputError::on_line(line_of(self.text, word), error))
    }

    /// The next count, which must pass `test`.
    fn count(&mut self, test: impl FnOnce(usize) -> bool, wanted: &str) -> Result<usize> {
        self.next(|word| {
            let found = count(word)?;
            test(found)
                .then_some(found)
                .ok_or_else(|| InputError::new(format!("{wanted}, not {found}")))
        })
    }

    /// The number of variables, and the variables of each factor.
    fn preamble(&mut self) -> Result<(usize, Vec<Vec<usize>>)> {
        self.next(|word| {
            let known = is_one_of(word, &["MARKOV", "BAYES"]);
            known.then_some(()).ok_or_else(|| InputError::new("expected `MARKOV`"))
        })?;
        let order = self.count(|order| order > 0, "a model has at least one variable")?;
        limits::check_shape(order, order)?;
        for _ in 0..order {
            self.count(|states| states == 2, "a spin of an Ising model has 2 states")?;
        }
        let factors = self.next(count)?;
        limits::check_entries(factors)?;
        let scope = |_| {
            let size =
                self.count(|size| size <= 2, "a factor of an Ising model has at most 2 variables")?;
            (0..size).map(|_| self.next(|word| index(word, 0, order))).collect()
        };
        Ok((order, (0..factors).map(scope).collect::<Result<_>>()?))
    }

    fn table(&mut self, variables: usize) -> Result<Vec<Rational>> {
        let size = 1 << variables;
        self.count(|found| found == size, &format!("the table has {size} entries"))?;
        let positive = |word: &str| match number::parse(word).map_err(InputError::new)? {
            value if value > 0u32 => Ok(value),
            _ => Err(InputError::new(format!(
                "{} is not positive, so no coupling gives it",
                quote(word)
            ))),
        };
        (0..size).map(|_| self.next(positive)).collect()
    }
}

struct Model {
    /// The sum of the k.
    constant: Rational,
    /// e^4h for the total field h on each spin.
    fields: Vec<Rational>,
    couplings: BTreeMap<(usize, usize), Rational>,
}

impl Model {
    fn new(order: usize) -> Self {
        Self {
            constant: Rational::ZERO,
            fields: vec![Rational::ONE; order],
            couplings: BTreeMap::new(),
        }
    }

    /// In a table, the last variable changes fastest.
    fn multiply(&mut self, scope: &[usize], table: &[Rational]) -> Result<()> {
        self.constant += ln(table.iter().product()) >> scope.len();
        match (scope, table) {
            (&[s], [a, b]) => self.add_field(s, (a / b).pow(2u64)),
            (&[s, t], _) if s == t => Err(InputError::new(format!("variable {s} appears twice"))),
            (&[s, t], [a, b, c, d]) => {
                *self.couplings.entry((s.min(t), s.max(t))).or_default() +=
                    ln(a * d / (b * c)) >> 2u32;
                self.add_field(s, a * b / (c * d))?;
                self.add_field(t, a * c / (b * d))
            }
            _ => Ok(()),
        }
    }

    fn add_field(&mut self, spin: usize, factor: Rational) -> Result<()> {
        self.fields[spin] *= factor;
        if self.fields[spin].significant_bits() > MAX_FIELD_BITS {
            return Err(InputError::new(format!(
                "the fields on variable {spin} pass the limit of {MAX_FIELD_BITS} bits without cancelling"
            )));
        }
        Ok(())
    }

    fn couplings(self) -> Result<ExactMatrix> {
        if let Some(spin) = self.fields.iter().position(|field| *field != 1u32) {
            return Err(InputError::new(format!(
                "this is not a zero-field Ising model: the tables favour one state of variable {spin}"
            )));
        }
        let mut matrix = zeros(self.fields.len(), self.fields.len());
        matrix[(0, 0)] = rounded(self.constant << 1u32);
        for ((s, t), coupling) in self.couplings {
            matrix[(s, t)] = rounded(coupling);
            matrix[(t, s)] = matrix[(s, t)].clone();
        }
        Ok(matrix)
    }
}

/// ln x, correctly rounded to `PRECISION` bits.
fn ln(x: Rational) -> Rational {
    Rational::try_from(Float::ln_rational_prec(x, PRECISION).0).expect("x is positive")
}

fn rounded(x: Rational) -> Rational {
    let scale = Rational::from(10).pow(PLACES);
    Rational::from(Integer::rounding_from(x * &scale, RoundingMode::Nearest).0) / scale
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::input::tests::{detected, refused};

    /// Z(J) by its definition, at far more precision than the note promises.
    fn partition_function(j: &ExactMatrix) -> Rational {
        let n = j.rows();
        let weight = |spins: usize| {
            let term = |at: usize| match (spins >> (at / n) ^ spins >> (at % n)) & 1 {
                0 => j.entries()[at].clone(),
                _ => -&j.entries()[at],
            };
            let energy = (0..n * n).map(term).sum::<Rational>() >> 1u32;
            Rational::try_from(Float::exp_rational_prec(energy, 400).0).unwrap()
        };
        (0..1 << n).map(weight).sum()
    }

    #[test]
    fn the_matrix_has_the_partition_function_of_the_model() {
        for (model, sum) in [
            ("MARKOV 2 2 2 1 2 0 1 4 2 1 1 2", "6"),
            ("MARKOV 3 2 2 2 3 2 0 1 2 2 1 1 2 4 2 1 1 2 4 .5 3 3 .5 2 7 7", "147"),
            // The field of the pair cancels that of the single spin.
            ("MARKOV 2 2 2 2 2 0 1 1 1 4 2 3 1 6 2 3 1", "18"),
        ] {
            let loaded = detected(model, None).unwrap();
            let ratio = partition_function(&loaded.matrix) / number::parse(sum).unwrap();
            let error = (ratio - Rational::ONE).pow(2u64);
            assert!(error < number::parse("1e-118").unwrap(), "{model}");
            assert_eq!(loaded.notes, [NOTE]);
        }
    }

    #[test]
    fn refuses_other_models() {
        refused("MARKOV 2 2 2 1 2 0 1 4 2 1 1 2.000001", "not a zero-field");
        refused("MARKOV 2\n2 3", "line 2: a spin of an Ising model has 2 states, not 3");
        refused("MARKOV 3 2 2 2 1 3 0 1 2", "at most 2 variables");
        refused("MARKOV 2 2 2 1 2 0 1 4 1 0 0 1", "not positive");
        refused("MARKOV 2 2 2 1 2 0 1 4 1 1", "factor 0: the model is cut short");
        assert!(detected("MARKOV 1 2 0", Some(Quantity::Hafnian)).is_err());
    }
}
