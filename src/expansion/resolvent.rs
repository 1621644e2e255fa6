//! The resolvent `K(x)` and the determinant factor, by products alone (`proofs/resolvent-series.md`).

use super::{Kernel, Model};
use crate::arith::{Ball, Enclosure, Shifted, Wide};

/// The most powers that are held at once for the traces.
const BABY_STEPS: usize = 8;

/// What all the nodes of a rule share.
pub(crate) struct Resolvent<T: Enclosure> {
    model: Model,
    /// A permanent's block `D`, and its transpose.
    sides: Option<(Ball<T>, Ball<T>)>,
    /// `N`, `N^2`, `N^4`, ...; for a permanent `N` is `D D'`.
    squares: Vec<Shifted<T>>,
    /// `tr M_k` from `k = 1`.
    traces: Vec<T>,
    frobenius: Wide,
    bits: u32,
}

impl<T: Enclosure> Resolvent<T> {
    /// `base` is `N = aI + B`, or a permanent's `D`. Good for arguments up to `largest`.
    pub fn new(model: Model, base: Shifted<T>, largest: &T) -> Self {
        let bits = base.rest.bits;
        let (sides, base) = if model.is_bipartite() {
            let (transpose, block) = (base.rest.transposed(), base.rest);
            let rest = block.symmetric_product(&transpose);
            (Some((block, transpose)), Shifted { scalar: None, norm: rest.norm, rest })
        } else {
            (None, base)
        };
        let ratio = variable(model, largest).to_wide().magnitude() * base.norm;
        let terms = series_terms(ratio.estimate(), bits);
        let (traces, frobenius) = (traces(&base, terms), base.rest.frobenius());
        let mut squares = vec![base];
        while 1 << squares.len() < terms {
            let last = &squares[squares.len() - 1];
            squares.push(last.times(last));
        }
        Self { model, sides, squares, traces, frobenius, bits }
    }

    /// The matrix products that one node costs, where the series in `x` has this ratio.
    pub fn products_per_node(model: Model, ratio: f64, bits: u32) -> f64 {
        let (ratio, blocks) =
            if model.is_bipartite() { (ratio * ratio, 1.5) } else { (ratio, 0.0) };
        (series_terms(ratio, bits) as f64).log2().ceil() / 2.0 + blocks
    }

    /// `q = |y| rho` and `1 - q`, which is unknown unless the series converges.
    fn ratio(&self, y: &T) -> (Wide, Wide) {
        let ratio = (y.to_wide().magnitude() * self.squares[0].norm).upper();
        (ratio, if ratio.is_below(Wide::ONE) { Wide::ONE - ratio } else { Wide::UNKNOWN })
    }

    pub fn kernel(&self, x: &T) -> Kernel<T> {
        let y = variable(self.model, x);
        let (ratio, gap) = self.ratio(&y);
        let wanted = series_terms(ratio.estimate(), self.bits);
        let one = T::integer(1, self.bits);
        let mut sum = self.squares[0].rest.multiple(&self.model.factor().signed(y.clone()));
        let (mut terms, mut power) = (1, y.clone());
        for square in &self.squares {
            if terms >= wanted {
                break;
            }
            sum = sum.combined(&one, &sum.times_shifted(square), &power);
            (terms, power) = (2 * terms, power.square());
        }
        // |H - H_p|_F <= |B|_F |y| q^p / (1 - q)
        let remainder = self.frobenius * y.to_wide().magnitude() * ratio.powi(terms as u64) / gap;
        (sum.radius, sum.norm) = ((sum.radius + remainder).upper(), (sum.norm + remainder).upper());

        let Some((block, transpose)) = &self.sides else { return Kernel::one_sided(sum) };
        let between = block.combined(x, &sum.product(block), &-x.clone());
        let columns = transpose.symmetric_product(&between).multiple(&-x.clone());
        Kernel::two_sided(sum, between, columns)
    }

    /// `Pi(x)`: the determinant to the power `-1/2`.
    pub fn determinant_factor(&self, x: &T) -> T {
        let y = variable(self.model, x);
        let mut sum = T::integer(0, self.bits);
        for (k, trace) in self.traces.iter().enumerate().rev() {
            sum = (trace.clone() / T::integer(k as i64 + 1, self.bits) + sum) * &y;
        }
        let (ratio, gap) = self.ratio(&y);
        let terms = self.traces.len();
        let first = (self.frobenius * y.to_wide()).square() * ratio.powi(terms as u64 - 1) / gap;
        let shifted = self.squares[0].scalar.is_some();
        let remainder = if shifted { first * Wide::from(terms) / gap.scaled(1) } else { first };
        sum.widened(remainder).scaled(-1).exp()
    }
}

/// The variable `y` of the series.
fn variable<T: Enclosure>(model: Model, x: &T) -> T {
    if model.is_bipartite() { x.square() } else { model.factor().signed(x.clone()) }
}

/// Enough terms of a geometric series to reach the working precision, within a limit on the work.
/// Only a choice: the remainder is bounded whatever it is.
fn series_terms(ratio: f64, bits: u32) -> usize {
    let digits = f64::from(bits + 8) - 2.0 * (1.0 - ratio).log2();
    let needed = (digits / -ratio.log2()).ceil() + 1.0;
    let most = 64 * (bits as usize + 8);
    if ratio < 1.0 { (needed as usize).clamp(2, most) } else { 2 }
}

/// `tr M_k` for `k` from 1 to `terms`, by baby steps and giant steps.
fn traces<T: Enclosure>(base: &Shifted<T>, terms: usize) -> Vec<T> {
    let mut babies = vec![base.clone()];
    while babies.len() < terms.isqrt().min(BABY_STEPS) {
        babies.push(babies[babies.len() - 1].times(base));
    }
    let mut traces: Vec<T> = babies.iter().map(|power| power.rest.trace()).collect();
    let stride = &babies[babies.len() - 1];
    let mut giant = stride.clone();
    loop {
        let reached = traces.len();
        for (step, baby) in babies.iter().enumerate().take(terms - reached) {
            let mut trace = giant.rest.inner(&baby.rest);
            if let (Some(x), Some(y)) = (&giant.scalar, &baby.scalar) {
                trace = trace + x.clone() * &traces[step] + y.clone() * &traces[reached - 1];
            }
            traces.push(trace);
        }
        if traces.len() == terms {
            return traces;
        }
        giant = giant.times_unmirrored(stride);
    }
}
