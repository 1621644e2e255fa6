//! Power means of the entries of the resolvent, power by power (`proofs/entry-series.md`).

use rayon::prelude::*;

use super::Spectrum;
use super::series::Series;
use crate::arith::{Ball, Enclosure, Interval, Shifted, Wide, roomy_upper};

/// The finite exponents `p`. The maximum follows them in every [`Means`].
pub(super) const EXPONENTS: [usize; 4] = [3, 4, 6, 10];
pub(super) const MAXIMUM: usize = EXPONENTS.len();

/// Upper bounds on the `p`-means of some numbers, and last on their largest size.
type Means = [Wide; MAXIMUM + 1];
const NONE: Means = [Wide::ZERO; MAXIMUM + 1];

/// The means `b_l`, `c_l` and `d_l` of one power `T_l`.
#[derive(Clone, Copy)]
struct Power {
    between: Means,
    within: Means,
    diagonal: Means,
}

/// The series `b`, `c` and `d` at one exponent.
pub(super) struct EdgeSeries {
    pub between: Series,
    pub within: Series,
    pub diagonal: Series,
}

pub(super) struct Entries {
    computed: Vec<Power>,
    /// `w`: the means of the diagonal of `T_h^2`, for `2h` computed powers.
    tail: Means,
    bipartite: bool,
    shift: Wide,
    norm: Wide,
}

impl EdgeSeries {
    /// For sums over all index lists, whose edges also read the diagonal of a side's block:
    /// `(c^p + d^p / side)^(1/p)` (`proofs/diagram-majorant.md`).
    pub fn keeping_diagonal(mut self, exponent: usize, side: usize) -> Self {
        for (c, &d) in self.within.0.iter_mut().zip(&self.diagonal.0).filter(|(_, d)| !d.is_zero())
        {
            *c = match EXPONENTS.get(exponent) {
                Some(&p) => root(c.powi(p as u64) + d.powi(p as u64) / Wide::from(side), p).upper(),
                None => c.max(d),
            };
        }
        self
    }
}

fn root(value: Wide, p: usize) -> Wide {
    (value.upper().ln() / Wide::from(p)).exp()
}

impl Entries {
    pub fn measure(spectrum: &Spectrum, mut block: Ball<Interval>, powers: usize) -> Self {
        let (shift, norm, bipartite) =
            (spectrum.shift, spectrum.norm(), spectrum.model.is_bipartite());
        block.norm = (norm + shift).upper();
        let (computed, tail) = if bipartite {
            two_sided(block, powers)
        } else {
            one_sided(block, shift, norm, powers)
        };
        Self { computed, tail, bipartite, shift, norm }
    }

    pub fn powers(&self) -> usize {
        self.computed.len()
    }

    /// Past the computed powers, `y_(L+i) = a^i y_L + rho phi_i w`.
    pub fn series(&self, exponent: usize, degree: usize) -> EdgeSeries {
        let extend = |part: fn(&Power) -> &Means, is_zero_at: &dyn Fn(usize) -> bool| {
            let mut terms = vec![Wide::ZERO];
            terms.extend(self.computed.iter().map(|power| part(power)[exponent]));
            let (mut last, mut drive) = (terms[self.powers()], self.tail[exponent]);
            for l in terms.len()..=degree {
                drive *= self.norm;
                last = (self.shift * last + drive).upper();
                terms.push(if is_zero_at(l) { Wide::ZERO } else { last });
            }
            terms.truncate(degree + 1);
            Series(terms)
        };
        let odd = |l: usize| self.bipartite && l % 2 == 1;
        EdgeSeries {
            between: extend(|power| &power.between, &|l| !odd(l)),
            within: extend(|power| &power.within, &odd),
            diagonal: extend(|power| &power.diagonal, &odd),
        }
    }

    /// The series `u`.
    pub fn largest(&self, degree: usize) -> Series {
        let EdgeSeries { between, within, diagonal } = self.series(MAXIMUM, degree);
        Series((0..=degree).map(|l| between.0[l].max(within.0[l]).max(diagonal.0[l])).collect())
    }

    /// `u(x) <= sum_(l <= L) u_l x^l + x^L (a x u_L + rho x w / (1 - rho x)) / (1 - a x)`.
    pub fn largest_at(&self, x: Wide) -> Wide {
        let (ratio, shift) = (self.norm * x, self.shift * x);
        if !ratio.is_below(Wide::ONE) {
            return Wide::UNKNOWN;
        }
        let largest = |power: &Power| {
            power.between[MAXIMUM].max(power.within[MAXIMUM]).max(power.diagonal[MAXIMUM])
        };
        let last = largest(&self.computed[self.powers() - 1]);
        let tail =
            (shift * last + ratio * self.tail[MAXIMUM] / (Wide::ONE - ratio)) / (Wide::ONE - shift);
        self.computed.iter().rev().fold(tail, |sum, power| (sum + largest(power)) * x).upper()
    }
}

fn one_sided(block: Ball<Interval>, shift: Wide, norm: Wide, powers: usize) -> (Vec<Power>, Means) {
    let scalar = (!shift.is_zero()).then(|| shift.to_interval());
    let base = Shifted { scalar, rest: block, norm };
    let (mut power, mut computed, mut tail) = (base.rest.clone(), Vec::new(), NONE);
    for l in 1..=powers {
        if l > 1 {
            power = power.times_shifted(&base);
        }
        computed.push(same_side(&power));
        if 2 * l == powers {
            tail = diagonal_means(&power.symmetric_product(&power));
        }
    }
    (computed, tail)
}

fn two_sided(block: Ball<Interval>, powers: usize) -> (Vec<Power>, Means) {
    let transpose = block.transposed();
    let (mut odd, mut computed) = (block.clone(), Vec::new());
    loop {
        computed.push(Power {
            between: block_means(&odd, |_, _| true),
            within: NONE,
            diagonal: NONE,
        });
        let columns = same_side(&transpose.symmetric_product(&odd));
        let even = odd.symmetric_product(&transpose);
        let rows = same_side(&even);
        let larger = |x: Means, y: Means| std::array::from_fn(|p| x[p].max(y[p]));
        let diagonal = larger(rows.diagonal, columns.diagonal);
        computed.push(Power {
            between: NONE,
            within: larger(rows.within, columns.within),
            diagonal,
        });
        if computed.len() >= powers {
            return (computed, diagonal);
        }
        odd = even.product(&block);
    }
}

fn same_side(power: &Ball<Interval>) -> Power {
    Power {
        between: NONE,
        within: block_means(power, |i, j| i != j),
        diagonal: diagonal_means(power),
    }
}

fn block_means(ball: &Ball<Interval>, counts: impl Fn(usize, usize) -> bool + Sync) -> Means {
    let order = ball.order();
    means(order, order, |i, j| if counts(i, j) { ball.mid[(i, j)] } else { 0.0 }, ball.radius)
}

fn diagonal_means(ball: &Ball<Interval>) -> Means {
    means(1, ball.order(), |_, j| ball.mid[(j, j)], ball.radius)
}

/// The means of a table of numbers, each known within `error`.
fn means(
    rows: usize,
    columns: usize,
    entry: impl Fn(usize, usize) -> f64 + Sync,
    error: Wide,
) -> Means {
    let sizes = |i| (0..columns).map(move |j| (i, j)).map(|(i, j)| entry(i, j).abs());
    let by_row = || (0..rows).into_par_iter().with_min_len(32);
    // `f64::max` would drop a NaN, but a ball that holds one has an unknown radius.
    let largest = by_row().map(|i| sizes(i).fold(0.0, f64::max)).reduce(|| 0.0, f64::max);
    // Dividing by the largest keeps the tenth powers from underflowing.
    let scale = Interval::dyadic(largest.max(1e-300), 53);
    let inverse = Interval::integer(1, 53) / scale;
    let row_sums = |i| {
        let mut sums = [Interval::integer(0, 53); MAXIMUM];
        for size in sizes(i) {
            let x = Interval::dyadic(size, 53) * inverse;
            let square = x.square();
            let (cube, fourth) = (square * x, square.square());
            let sixth = cube.square();
            sums = [sums[0] + cube, sums[1] + fourth, sums[2] + sixth, sums[3] + sixth * fourth];
        }
        sums
    };
    let sums: Vec<_> = by_row().map(row_sums).collect();
    let mean = |p: usize| {
        if p == MAXIMUM || largest == 0.0 {
            return Wide::point(largest);
        }
        let total: Wide = sums.iter().map(|row| Wide::from(row[p])).sum();
        root(total / Wide::from(rows * columns), EXPONENTS[p]) * Wide::from(scale)
    };
    std::array::from_fn(|p| roomy_upper(mean(p).widened(error)))
}
