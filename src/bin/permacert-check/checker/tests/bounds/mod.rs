//! Each bound against the true value on small cases, with its figures pinned.

mod coefficients;
mod diagrams;
mod enclosures;
mod hypotheses;
mod majorants;
mod resolvents;

use super::support::*;
use crate::checker::centre::{Centred, Normalisation, centre};
use crate::checker::problem::{Cost, Model, Problem};
use crate::checker::storage::Storage;
use crate::checker::wide::Wide;
use num_traits::{ToPrimitive, Zero};

const MODELS: [Model; 3] = [Model::Permanent, Model::Hafnian, Model::Ising];
const NAMES: [&str; 3] = ["per", "haf", "ising"];
const COST: Cost = Cost { mean: 1.0, worst: 1.0 };

struct Case {
    model: Model,
    matrix: Square,
}

impl Case {
    /// Couplings up to 0.08, or weights near 1 whose rows and columns all add up alike.
    fn new(model: Model, order: usize) -> Self {
        let random = &mut Random(8 + order as u64);
        if model == Model::Ising {
            let drawn = square(order, |_, _| ratio(random.integer(8), 100));
            return Self { model, matrix: square(order, |i, j| drawn[i.min(j)][i.max(j)].clone()) };
        }
        let symmetric = model == Model::Hafnian;
        let mut matrix = square(order, |i, j| ratio(i64::from(!symmetric || i != j), 1));
        for _ in 0..3 * order {
            let mut indices: Vec<_> = (0..order).collect();
            indices.sort_by_cached_key(|_| random.word());
            let change = ratio(random.integer(5), 100);
            for (u, v, sign) in [(0, 1, 1), (2, 1, -1), (2, 3, 1), (0, 3, -1)] {
                let (i, j) = (indices[u], indices[v]);
                matrix[i][j] += &change * ratio(sign, 1);
                if symmetric {
                    matrix[j][i] = matrix[i][j].clone();
                }
            }
        }
        Self { model, matrix }
    }

    fn name(&self) -> &'static str {
        NAMES[self.model as usize]
    }

    fn with<R>(&self, job: impl FnOnce(&Problem) -> R) -> R {
        let (model, n, entries) =
            (self.model, self.matrix.len(), &|i: usize, j: usize| exact(&self.matrix[i][j]));
        job(&Problem { model, rows: n, columns: n, entries, cost: COST })
    }

    /// The shift of `centred`.
    fn shift(&self) -> Rational {
        ratio(i64::from(self.model == Model::Ising), 8)
    }

    fn centred<S: Storage>(&self, storage: S) -> Centred<S> {
        let how = match self.model {
            Model::Ising => Normalisation::Shift(exact(&self.shift())),
            _ => Normalisation::EqualSums,
        };
        self.with(|problem| centre(problem, &how, storage, &mut audit()).unwrap())
    }

    /// The `B` of `centred`, with both sides for a permanent.
    fn exact_centred(&self) -> Square {
        let (m, a) = (self.matrix.len(), &self.matrix);
        let sum: Rational = a[0].iter().sum();
        let centred = |i: usize, j: usize, count| &a[i][j] / &sum - ratio(1, count as i64);
        match self.model {
            Model::Permanent => square(2 * m, |i, j| match (i < m) == (j < m) {
                true => Rational::zero(),
                false => centred(i.min(j), i.max(j) - m, m),
            }),
            _ => square(m, |i, j| match self.model {
                _ if i == j => Rational::zero(),
                Model::Hafnian => centred(i, j, m - 1),
                _ => &a[i][j] * (ratio(1, 1) - self.shift()),
            }),
        }
    }

    /// The `m_k` of proofs/setting.md, in doubles, for `k < length`.
    fn coefficients(&self, length: usize) -> Vec<f64> {
        let exact = self.exact_centred();
        let (n, a) = (exact.len(), self.shift().to_f64().unwrap());
        let b = square(n, |i, j| exact[i][j].to_f64().unwrap());
        let mut sums = vec![0.0; length];
        if self.model != Model::Ising {
            add_matchings(&b, (1 << n) - 1, 1.0, &mut sums);
            return sums;
        }
        // The series of exp(Ex/(1 − ax)) has k c_k = E Σ_j j a^(j−1) c_(k−j).
        for spins in 0..1usize << n {
            let sign = |i: usize, j: usize| 1.0 - 2.0 * ((spins >> i ^ spins >> j) & 1) as f64;
            let energy = square(n, |i, j| b[i][j] * sign(i, j)).concat().iter().sum::<f64>() / 2.0;
            let mut c = vec![1.0];
            for k in 1..length {
                let terms = (1..=k).map(|j| j as f64 * a.powi(j as i32 - 1) * c[k - j]);
                c.push(energy * terms.sum::<f64>() / k as f64);
            }
            sums.iter_mut().zip(c).for_each(|(sum, c)| *sum += c / (n as f64).exp2());
        }
        sums
    }
}

/// Adds the weight of each matching within `free` to the sum for its size.
fn add_matchings(b: &[Vec<f64>], free: usize, weight: f64, sums: &mut [f64]) {
    let Some((empty, larger)) = sums.split_first_mut() else { return };
    *empty += weight;
    for i in (0..b.len()).filter(|i| free >> i & 1 == 1) {
        let later = free >> (i + 1) << (i + 1);
        for j in (i + 1..b.len()).filter(|&j| later >> j & 1 == 1 && b[i][j] != 0.0) {
            add_matchings(b, later ^ 1 << j, weight * b[i][j], larger);
        }
    }
}

/// `|value| ≤ bound`, for a value that was computed in doubles and may be a true zero.
#[track_caller]
fn assert_covers(bound: Wide, value: f64) {
    assert!(value.abs() <= double(bound) * (1.0 + 1e-12) + 1e-17, "{bound} is below {value:e}");
}
