//! The exponential sums as findings: what each costs, and what its tally proves.

use std::ops::Range;
use std::rc::Rc;

use malachite::base::num::arithmetic::traits::{Ceiling, Pow};
use malachite::base::num::basic::traits::{One, Zero};
use malachite::base::num::logic::traits::SignificantBits;
use malachite::{Integer, Rational};
use serde_json::{Value, json};

use super::compose::{exactly, rounded};
use crate::arith::{Enclosure, Matrix};
use crate::bounds::classical::{Scaled, soules};
use crate::certificate::sha256;
use crate::exact::integers::clear_denominators;
use crate::exact::sums::{self, ModularGlynn, ModularHafnian, RoundedGlynn, SpinSum, Sum, Tally};
use crate::plan::{Finding, NotApplicable};
use crate::problem::reduce::without_diagonal;
use crate::problem::{ExactMatrix, Quantity};
use crate::progress::Progress;

/// Names the meaning of chunks and tallies. Released checkpoints and shards depend on it.
const TALLY_FORMAT: &str = "permacert-tally/1";
const SCALING_SWEEPS: usize = 200;

/// A sum that has been costed, but not prepared.
pub(super) struct Exponential {
    pub operations: f64,
    pub checking_operations: f64,
    kind: Kind,
}

enum Kind {
    Permanent(Cleared),
    Hafnian(Cleared),
    Glynn,
    Spins,
}

/// An integer matrix, whose value is below `2^bits` in size, and is `scale` times the one wanted.
struct Cleared {
    matrix: Matrix<Integer>,
    scale: Rational,
    bits: u64,
}

type Conclusion = Box<dyn Fn(&[Rational]) -> Option<Finding>>;

/// A sum with its tables.
pub(super) struct Prepared {
    pub sum: Rc<dyn Sum>,
    /// Identifies the input and the way in which it is summed.
    pub name: String,
    operations: f64,
    conclusion: Conclusion,
}

impl Cleared {
    fn new(quantity: Quantity, matrix: &ExactMatrix) -> Option<Self> {
        let order = matrix.rows();
        let (entries, scale) = if quantity == Quantity::Permanent {
            let (rows, scales): (Vec<_>, Vec<_>) =
                (0..order).map(|i| clear_denominators(matrix.row(i))).unzip();
            (rows.concat(), scales.into_iter().product())
        } else {
            let (entries, common) = clear_denominators(without_diagonal(matrix).entries());
            (entries, common.pow(order as u64 / 2))
        };
        let matrix = Matrix::from_vec(order, order, entries);
        // A hafnian is at most the square root of the permanent: proofs/classical-matchings.md.
        let bound = soules(&matrix.map(|x| Rational::from(x)), &vec![Rational::ONE; order]);
        let bound = if quantity == Quantity::Permanent { bound } else { bound.sqrt() };
        let bits = bound.endpoints()?.1.ceiling().significant_bits();
        Some(Self { matrix, scale: scale.into(), bits })
    }
}

impl Exponential {
    /// For a square matrix of an order from 1 to 64, which for a hafnian is even.
    pub fn exact(quantity: Quantity, matrix: &ExactMatrix) -> Option<Self> {
        let (cleared, order) = (Cleared::new(quantity, matrix)?, matrix.rows() as f64);
        let bits = cleared.bits as f64;
        Some(if quantity == Quantity::Permanent {
            Self {
                operations: ModularGlynn::operations(&cleared.matrix, cleared.bits),
                checking_operations: (order - 1.0).exp2() * (order + bits / 2.0),
                kind: Kind::Permanent(cleared),
            }
        } else {
            Self {
                operations: ModularHafnian::operations(matrix.rows(), cleared.bits),
                checking_operations: (order / 2.0).exp2() * order * order * (1.0 + bits / 60.0),
                kind: Kind::Hafnian(cleared),
            }
        })
    }

    /// Likewise, in doubles. A permanent must have a perfect matching. A hafnian has no such sum.
    pub fn rounded(quantity: Quantity, matrix: &ExactMatrix) -> Option<Self> {
        let order = matrix.rows();
        let (operations, per_term, kind) = match quantity {
            Quantity::Permanent => (RoundedGlynn::operations(order), order, Kind::Glynn),
            Quantity::Ising if SpinSum::accepts(matrix) => {
                (SpinSum::operations(order), 3, Kind::Spins)
            }
            _ => return None,
        };
        Some(Self {
            operations,
            checking_operations: (order as f64 - 1.0).exp2() * per_term as f64,
            kind,
        })
    }

    pub fn prepare(&self, matrix: &ExactMatrix) -> Result<Prepared, NotApplicable> {
        let order = matrix.rows();
        let enumeration = || json!({"kind": "enumeration"});
        let exact = move |value: Integer, scale: &Rational, way: &str| {
            Some(exactly(Rational::from(value) / scale, enumeration(), way.into()))
        };
        let prepared = match &self.kind {
            Kind::Permanent(Cleared { matrix: integers, scale, bits }) => {
                let scale = scale.clone();
                self.with(
                    ModularGlynn::new(integers, *bits),
                    matrix,
                    "glynn modulo primes",
                    move |sum, tally| {
                        exact(sum.value(tally), &scale, "Glynn's formula, modulo primes")
                    },
                )
            }
            Kind::Hafnian(Cleared { matrix: integers, scale, bits }) => {
                let scale = scale.clone();
                self.with(
                    ModularHafnian::new(integers, *bits),
                    matrix,
                    "hafnian modulo primes",
                    move |sum, tally| {
                        exact(sum.value(tally), &scale, "Björklund's recursion, modulo primes")
                    },
                )
            }
            Kind::Glynn => {
                let columns = Scaled::new(matrix, SCALING_SWEEPS).columns();
                let listed = Value::from_iter(columns.iter().map(Rational::to_string));
                let witness = json!({"kind": "glynn", "columns": listed});
                let is_signed = matrix.entries().iter().any(|entry| *entry < 0u32);
                let sum = RoundedGlynn::new(matrix, &columns);
                let way = witness.to_string();
                self.with(Some(sum), matrix, &way, move |sum, tally| {
                    // Four times the error holds the checker's: proofs/glynn-rounding.md, part 3.
                    let (value, error) = sum.value_and_error(tally);
                    let (lower, upper) = (&value - (&error << 2u32), &value + (&error << 2u32));
                    let lower = if is_signed { lower } else { lower.max(Rational::ZERO) };
                    Some(rounded(
                        (lower, upper),
                        witness.clone(),
                        "Glynn's formula, in doubles".into(),
                    ))
                })
            }
            Kind::Spins => self.with(SpinSum::new(matrix), matrix, "spins", move |sum, tally| {
                let ends = with_room(sum.value(tally).endpoints()?, order, f64::MANTISSA_DIGITS);
                Some(rounded(ends, enumeration(), "the sum over all spins".into()))
            }),
        };
        prepared.ok_or_else(too_large)
    }

    fn with<S: Sum + 'static>(
        &self,
        sum: Option<S>,
        matrix: &ExactMatrix,
        way: &str,
        conclude: impl Fn(&S, &[Rational]) -> Option<Finding> + 'static,
    ) -> Option<Prepared> {
        let sum = Rc::new(sum?);
        let shape = format!("{} chunks of {}", sum.chunks(), sum.width());
        Some(Prepared {
            name: sums::seal(&[TALLY_FORMAT, &sha256(matrix), way, &shape]),
            sum: sum.clone(),
            operations: self.operations,
            conclusion: Box::new(move |tally| conclude(&sum, tally)),
        })
    }
}

impl Prepared {
    pub fn tally(&self, chunks: Range<u64>, progress: &dyn Progress) -> Tally {
        sums::tally(&*self.sum, chunks, &self.name, self.operations, progress)
    }

    /// The finding, from the tally of all chunks.
    pub fn conclude(&self, tally: &[Rational]) -> Result<Finding, NotApplicable> {
        (self.conclusion)(tally).ok_or_else(too_large)
    }
}

pub(super) fn too_large() -> NotApplicable {
    NotApplicable("the value has too many digits to be written out".into())
}

/// Widens an enclosure of `Z` by the room that `docs/certificate-exact.md` leaves for the checker.
pub(super) fn with_room(
    (lower, upper): (Rational, Rational),
    spins: usize,
    bits: u32,
) -> (Rational, Rational) {
    let room = Rational::from(spins + 32) << (9 - i64::from(bits));
    (lower * (Rational::ONE - &room), upper * (Rational::ONE + room))
}
