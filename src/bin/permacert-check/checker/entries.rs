//! Power means of the entries of the matrices `T_l` (proofs/entry-series.md).

use super::big::Big;
use super::centre::Centred;
use super::double::Double;
use super::matrix::{Matrix, Shifted};
use super::problem::Model;
use super::series::Series;
use super::spectrum::Rescaled;
use super::storage::{Doubles, Storage};
use super::threads;
use super::wide::{Wide, ZERO, largest};

/// The finite exponents `p`. The index after the last stands for `p = ∞`.
pub const EXPONENTS: [usize; 4] = [3, 4, 6, 10];
pub const MAXIMUM: usize = EXPONENTS.len();

type Means = [Wide; MAXIMUM + 1];

pub struct EntrySeries {
    /// The means `[b_l, c_l, d_l]` for `0 ≤ l ≤ L`.
    computed: Vec<[Means; 3]>,
    w: Means,
    two_sides: bool,
    a: Wide,
    rho: Wide,
}

/// Bounds the means of a `rows × columns` table of the true matrix, times `2^scale` (part 1).
fn means(of: &Matrix<Doubles>, scale: i64, rows: usize, entry: Reader) -> Means {
    let n = of.order();
    let size = |i| (0..n).map(move |j| entry(i, j).abs());
    // A NaN, which `max` would skip, has already made the error undefined.
    let most = Wide::new((0..rows).flat_map(size).fold(0.0, f64::max), 0.0);
    let unit = most.log2_bound().max(-900);
    let sums = threads::map(rows, 20.0 * (rows * n) as f64, |i| {
        size(i).fold([Double::of(0); MAXIMUM], |[s3, s4, s6, s10], x| {
            let x = Double::new(x, 0.0).shift(-unit);
            let (cube, fourth) = (x * x * x, (x * x) * (x * x));
            [s3 + cube, s4 + fourth, s6 + cube * cube, s10 + cube * cube * fourth]
        })
    });
    let mean = |k: usize| Double::sum(0..rows, &|i| sums[i][k]).wide() / (rows * n);
    let bound = |k| if k == MAXIMUM { most } else { mean(k).root(EXPONENTS[k]).shift(unit) };
    std::array::from_fn(|k| (bound(k) + of.error).upper().shift(scale))
}

type Reader<'a> = &'a (dyn Fn(usize, usize) -> f64 + Sync);

/// `[c, d]` for a symmetric block.
fn same_side(t: &Matrix<Doubles>, scale: i64) -> [Means; 2] {
    let off = means(t, scale, t.order(), &|i, j| if i == j { 0.0 } else { t.points[i][j] });
    [off, means(t, scale, 1, &|_, j| t.points[j][j])]
}

impl EntrySeries {
    /// `count` is the even number `L ≥ 2`.
    pub fn new<S: Storage>(centred: &Centred<S>, count: usize) -> Self {
        let (a, rho, none) = (centred.shift.wide(), centred.rho, [ZERO; MAXIMUM + 1]);
        let Rescaled { matrix, scale } = Rescaled::new(&centred.matrix, a);
        let b = matrix.with_norm(centred.matrix.norm.shift(-scale));
        let (two_sides, mut computed, mut w) =
            (centred.model == Model::Permanent, vec![[none; 3]], none);
        let mut t = b.clone();
        if two_sides {
            let transposed = b.transpose();
            for l in (1..count as i64).step_by(2) {
                let between = means(&t, l * scale, t.order(), &|i, j| t.points[i][j]);
                let columns = transposed.times_transpose(&t.transpose(), true);
                let rows = t.times_transpose(&b, false);
                let [left, right] = [&rows, &columns].map(|side| same_side(side, (l + 1) * scale));
                let [c, d] = [0, 1].map(|y| std::array::from_fn(|k| left[y][k].max(right[y][k])));
                computed.extend([[between, none, none], [none, c, d]]);
                t = rows.times_transpose(&transposed, false);
            }
        } else {
            let shift: Big = centred.shift.shift(-scale);
            let n = Shifted { shift, rest: b, norm: rho.shift(-scale) };
            for l in 1..=count as i64 {
                t = if l == 1 { t } else { t.times(&n, false) };
                let [c, d] = same_side(&t, l * scale);
                computed.push([none, c, if l == 1 { none } else { d }]);
                if 2 * l == count as i64 && !a.0.is_zero() {
                    w = same_side(&t.times_transpose(&t, true), 2 * l * scale)[1];
                }
            }
        }
        Self { w: if a.0.is_zero() { computed[count][2] } else { w }, computed, two_sides, a, rho }
    }

    /// The series `[b, c, d]` of one mean, continued by `y_(L+i) = aⁱ y_L + ρ φ_i w` (part 2).
    pub fn series(&self, mean: usize, length: usize) -> [Series; 3] {
        [0, 1, 2].map(|y| {
            let mut series: Series = self.computed.iter().map(|means| means[y][mean]).collect();
            let (mut last, mut phi, mut rho_power) = (series[series.len() - 1], ZERO, Wide::of(1));
            for l in series.len()..length {
                (last, phi) = (last * self.a, phi * self.a + rho_power);
                rho_power = rho_power * self.rho;
                let present = (y == 0) == (self.two_sides && l % 2 == 1);
                series.push(if present { last + self.rho * phi * self.w[mean] } else { ZERO });
            }
            series.truncate(length);
            series
        })
    }

    /// The series `u`.
    pub fn maxima(&self, length: usize) -> Series {
        let [b, c, d] = self.series(MAXIMUM, length);
        (0..length).map(|l| largest([b[l], c[l], d[l]])).collect()
    }

    /// `ū(x)`, for `0 ≤ xρ < 1` (part 3).
    pub fn closed(&self, x: Wide) -> Wide {
        let (u, ax, rho_x) = (self.maxima(self.computed.len()), self.a * x, self.rho * x);
        let rest = (ax * u[u.len() - 1] + rho_x * self.w[MAXIMUM] / (1 - rho_x)) / (1 - ax);
        let head = u.iter().rev().fold(ZERO, |sum, term| sum * x + term);
        (head + x.pow(u.len() - 1) * rest).upper()
    }
}
