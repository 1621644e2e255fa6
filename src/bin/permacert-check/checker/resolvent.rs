//! `K'(x)` and `Π'(x)` of the rounded matrix, by products alone (proofs/resolvent-series.md).

use super::ball::Ball;
use super::big::{Big, operation_cost};
use super::centre::Centred;
use super::matrix::{Entry, Matrix, Shifted};
use super::problem::Model;
use super::storage::Storage;
use super::verdict::{Audit, Result};
use super::wide::{Wide, ZERO, largest};

/// The series of part 4, with `B` or `DDᵀ` multiplied by the largest `|y|`, so that `|y| ≤ 1`.
pub struct Resolvents<S: Storage> {
    model: Model,
    largest_node: Big,
    /// `Dᵀ` and `D`, for a permanent.
    block: Option<[Matrix<S>; 2]>,
    /// `N`, `N²`, `N⁴`, …
    doubled: Vec<Shifted<S>>,
    /// `tr M_k` for `k ≥ 1`.
    traces: Vec<Entry<S>>,
}

/// The lower triangle of `K̂`, within `error` of `K'(x)` at each entry.
pub struct Resolvent<S: Storage> {
    /// The whole matrix; or the blocks (rows, rows), (rows, columns) and (columns, columns).
    blocks: Vec<Matrix<S>>,
    pub error: Wide,
}

/// `M_(u+v) = M_u Nᵛ + aᵘ M_v`, and `‖M_k‖ ≤ ρᵏ + aᵏ` (part 2).
fn advance<S: Storage>(left: &Shifted<S>, right: &Shifted<S>) -> Shifted<S> {
    let (shift, norm) = (&left.shift * &right.shift, left.norm * right.norm);
    let mut rest = left.rest.times(right, false);
    if !left.shift.wide().0.is_zero() {
        rest = Matrix::combine(&[(&Big::of(1), &rest), (&left.shift, &right.rest)]);
    }
    Shifted { rest: rest.with_norm(norm + shift.wide()), shift, norm }
}

/// Enough terms for a series of ratio `q` to reach the precision. Any number is sound.
fn terms(q: Wide, bits: i64) -> f64 {
    let lost = -3.0 * (1 - q.upper()).log2_guess();
    ((bits as f64 + 4.0 + lost) / q.upper().log2_guess().abs()).ceil().max(2.0)
}

impl<S: Storage> Resolvents<S> {
    /// For nodes up to `x`, where `xρ < 1`. It charges for `Π'` at all `nodes`, and `K'` at `needed`.
    pub fn new(
        centred: &Centred<S>,
        x: &Big,
        [nodes, needed]: [usize; 2],
        audit: &mut Audit,
    ) -> Result<Self> {
        let (storage, order) = (centred.matrix.storage, centred.matrix.order());
        let b = Matrix { error: ZERO, ..centred.matrix.clone() };
        let (base, y, norm, trace, block) = if centred.model == Model::Permanent {
            let trace = b.inner(&b) * storage.narrow(&x.pow(2));
            let square = b.times_transpose(&b, true);
            (square, x.pow(2), centred.rho.pow(2), trace, Some([b.transpose(), b]))
        } else {
            (b, x.clone(), centred.rho, Ball::of(0), None)
        };
        let (shift, norm) = (&centred.shift * &y, norm * y.wide());
        let first = Shifted { shift, rest: Matrix::combine(&[(&y, &base)]), norm };
        drop(base);

        let count = terms(norm, storage.bits());
        let stride = (count / 2.0).sqrt().clamp(1.0, 8.0) as usize;
        let products = count / stride as f64 + (needed + 2) as f64 * count.log2() / 2.0;
        let each_term =
            (4 * nodes + 3 * order * order + 100) as f64 * operation_cost(storage.bits());
        audit.charge(products * storage.product_cost(order) + count * each_term)?;
        let points = (order * order) as f64 * (count.log2() + 12.0) + 2.0 * count;
        audit.hold(points * storage.point_bytes())?;
        let mut steps = vec![first];
        while steps.len() < stride {
            steps.push(advance(&steps[steps.len() - 1], &steps[0]));
        }
        // tr M_(u+v) = tr M_u M_v + aᵛ tr M_u + aᵘ tr M_v, for u = 1, 1 + stride, … and v ≤ stride.
        let (mut traces, mut giant) = (vec![trace], steps[0].clone());
        while traces.len() <= count as usize {
            let u = traces.len();
            giant = if u == 1 { giant } else { advance(&giant, &steps[stride - 1]) };
            for (v, step) in steps.iter().enumerate() {
                let [left, right] = [&giant, step].map(|power| storage.narrow(&power.shift));
                traces.push(
                    giant.rest.inner(&step.rest) + right * &traces[u - 1] + left * &traces[v],
                );
            }
        }
        let mut doubled = steps;
        doubled.truncate(1);
        while 1 << doubled.len() < count as u64 {
            doubled.push(advance(&doubled[doubled.len() - 1], &doubled[doubled.len() - 1]));
        }
        Ok(Self { model: centred.model, largest_node: x.clone(), block, doubled, traces })
    }

    /// The scaled `y` of the node, and bounds on `q < 1` and on `‖B‖_F |y|`.
    fn argument(&self, x: &Big) -> (Big, Wide, Wide) {
        let (Shifted { rest: b, norm, .. }, ratio) = (&self.doubled[0], x / &self.largest_node);
        let y = match self.model {
            Model::Permanent => ratio.pow(2),
            Model::Hafnian => -ratio,
            Model::Ising => ratio,
        };
        let size = y.wide().size();
        let q = Some(size * norm).filter(|q| q.below(1)).unwrap_or(Wide::undefined());
        (y, q, size * (b.size + b.error))
    }

    /// `ln Π'(x)`. The remainder of part 3 for `tr B = 0` is at least that for `a = 0`, as `p ≥ 2`.
    pub fn log_determinant_factor(&self, x: &Big) -> Big {
        let ((y, q, size), storage, p) =
            (self.argument(x), self.doubled[0].rest.storage, self.traces.len());
        let (y, remainder) =
            (storage.narrow(&y), size.pow(2) * q.pow(p - 1) * p / ((1 - q).pow(2) * 2));
        let sum = (1..=p).rev().fold(Ball::of(0), |sum, k| (sum + &self.traces[k - 1] / k) * &y);
        storage.widened(&sum).widen(remainder).shift(-1)
    }

    /// `wΠ(x)`, where `λ` bounds `|ln(Π/Π')|`.
    pub fn weighted_factor(&self, x: &Big, weight: &Big, lambda: Wide) -> Big {
        weight * (weight.zero_like() + self.log_determinant_factor(x).widen(lambda)).exp()
    }

    pub fn at(&self, x: &Big) -> Resolvent<S> {
        let ((y, q, size), b) = (self.argument(x), &self.doubled[0].rest);
        let signed = if self.model == Model::Ising { y.clone() } else { -&y };
        // ±H_p, by H_2p = H_p + yᵖ H_p Nᵖ; and ‖H − H_p‖_F ≤ ‖B‖_F |y| qᵖ/(1 − q).
        let (mut h, mut p) = (Matrix::combine(&[(&signed, b)]), 1);
        for power in &self.doubled {
            if (p as f64) < terms(q, b.storage.bits()) {
                h = Matrix::combine(&[(&Big::of(1), &h), (&y.pow(p), &h.times(power, true))]);
                p *= 2;
            }
        }
        let mut blocks = vec![h.widen(size * q.pow(p) / (1 - q))];
        if let Some([transposed, d]) = &self.block {
            let product = blocks[0].times_transpose(transposed, false);
            let between = Matrix::combine(&[(x, d), (&-x, &product)]);
            let columns = transposed.times_transpose(&between.transpose(), true);
            blocks.extend([between, Matrix::combine(&[(&-x, &columns)])]);
        }
        Resolvent { error: largest(blocks.iter().map(|block| block.error)), blocks }
    }
}

impl<S: Storage> Resolvent<S> {
    /// For `i ≥ j`.
    #[inline]
    pub fn entry(&self, i: usize, j: usize) -> Entry<S> {
        let m = self.blocks[0].order();
        match (i < m, j < m) {
            (true, _) => self.blocks[0].point(i, j),
            (false, true) => self.blocks[1].point(j, i - m),
            (false, false) => self.blocks[2].point(i - m, j - m),
        }
    }

    /// Bounds the size of every entry of `K̂`.
    pub fn largest_entry(&self) -> Wide {
        largest(self.blocks.iter().map(Matrix::largest_point))
    }
}
