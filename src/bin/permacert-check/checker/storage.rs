//! The two ways to store and multiply the midpoints of a matrix: doubles, and fixed point
//! (proofs/checker-arithmetic.md, part 4).

use super::ball::{Ball, Kind};
use super::big::{Big, Long, operation_cost};
use super::double::{Double, Pair, TINY, UNIT};
use super::threads;
use super::wide::Wide;
use num_bigint::BigInt;

pub type Rows<P> = Vec<Vec<P>>;

pub trait Storage: Copy + Send + Sync {
    type Point: Clone + Send + Sync;
    type Kind: Kind;
    fn bits(self) -> i64;
    fn narrow(self, value: &Big) -> Ball<Self::Kind>;
    fn widened(self, value: &Ball<Self::Kind>) -> Big;
    fn ball(self, point: &Self::Point) -> Ball<Self::Kind>;
    /// A point, and a ball that holds the difference from it.
    fn round(self, value: &Ball<Self::Kind>) -> (Self::Point, Wide);
    /// `ABᵀ`. If `lower`, only that triangle is computed, and it is mirrored.
    fn product(
        self,
        a: &Rows<Self::Point>,
        b: &Rows<Self::Point>,
        lower: bool,
    ) -> Rows<Self::Point>;
    /// Bounds the Frobenius norm of that product's rounding error, given `‖A‖_F ‖B‖_F`.
    fn product_error(self, order: usize, sizes: Wide) -> Wide;
    /// The work of a full product, and of the passes over its entries.
    fn product_cost(self, order: usize) -> f64 {
        let each = if self.bits() <= 53 { 0.15 } else { operation_cost(self.bits()) / 2.0 };
        5000.0 + (order as f64).powi(2) * (order as f64 * each + 10.0 * operation_cost(self.bits()))
    }
    fn point_bytes(self) -> f64 {
        if self.bits() <= 53 { 8.0 } else { 64.0 + self.bits() as f64 / 8.0 }
    }
}

#[derive(Clone, Copy)]
pub struct Doubles;

/// Integer multiples of `2^−bits`.
#[derive(Clone, Copy)]
pub struct Fixed(pub i64);

/// A dot product is summed in runs of this length, and then the runs are summed.
const RUN: usize = 256;
/// The rows of a product that one job computes.
const BAND: usize = 48;

fn mirror<P: Clone>(mut rows: Rows<P>, lower: bool) -> Rows<P> {
    for (i, j) in (0..if lower { rows.len() } else { 0 }).flat_map(|i| (0..i).map(move |j| (i, j)))
    {
        rows[j][i] = rows[i][j].clone();
    }
    rows
}

/// The columns of four rows, with zeros for missing rows.
fn pack<P>(rows: &[Vec<f64>], copy: impl Fn(f64) -> P) -> Vec<[P; 4]> {
    let column = |k| std::array::from_fn(|i| copy(rows.get(i).map_or(0.0, |row| row[k])));
    (0..rows[0].len()).map(column).collect()
}

/// Sixteen dot products, in registers. The entries of `a` come twice, to fill a vector register.
#[inline(never)]
fn tile(a: &[[[f64; 2]; 4]], b: &[[f64; 4]]) -> [[f64; 4]; 4] {
    let mut sums = [[0.0; 4]; 4];
    for (a, b) in a.iter().zip(b) {
        for i in 0..4 {
            for j in 0..4 {
                sums[i][j] += a[i][j % 2] * b[j];
            }
        }
    }
    sums
}

impl Storage for Doubles {
    type Point = f64;
    type Kind = Pair;

    fn bits(self) -> i64 {
        53
    }

    fn narrow(self, value: &Big) -> Double {
        value.wide().to()
    }

    fn widened(self, value: &Double) -> Big {
        value.wide().to()
    }

    #[inline]
    fn ball(self, point: &f64) -> Double {
        Double::new(*point, 0.0)
    }

    #[inline]
    fn round(self, value: &Double) -> (f64, Wide) {
        (value.0.mid, Wide::new(0.0, value.0.rad))
    }

    fn product(self, a: &Rows<f64>, b: &Rows<f64>, lower: bool) -> Rows<f64> {
        let n = a.len();
        let right: Vec<_> = b.chunks(4).map(|rows| pack(rows, |x| x)).collect();
        let bands = threads::map(n.div_ceil(BAND), self.product_cost(n), |band| {
            let (first, end) = (band * BAND, n.min((band + 1) * BAND));
            let left: Vec<_> = a[first..end].chunks(4).map(|rows| pack(rows, |x| [x; 2])).collect();
            let mut out = vec![vec![0.0; n]; end - first];
            for run in (0..n).step_by(RUN).map(|k| k..n.min(k + RUN)) {
                for (j, right) in (0..if lower { end } else { n }).step_by(4).zip(&right) {
                    for (rows, left) in out.chunks_mut(4).zip(&left) {
                        let sums = tile(&left[run.clone()], &right[run.clone()]);
                        for (row, sums) in rows.iter_mut().zip(sums) {
                            row[j..].iter_mut().zip(sums).for_each(|(out, sum)| *out += sum);
                        }
                    }
                }
            }
            out
        });
        mirror(bands.into_iter().flatten().collect(), lower)
    }

    fn product_error(self, order: usize, sizes: Wide) -> Wide {
        let roundings = order.min(RUN) + order.div_ceil(RUN);
        sizes * Wide::new(UNIT, 0.0) * roundings + Wide::new(TINY, 0.0)
    }
}

impl Storage for Fixed {
    type Point = BigInt;
    type Kind = Long;

    fn bits(self) -> i64 {
        self.0
    }

    fn narrow(self, value: &Big) -> Big {
        value.clone()
    }

    fn widened(self, value: &Big) -> Big {
        value.clone()
    }

    fn ball(self, point: &BigInt) -> Big {
        Big::int(point.clone(), self.0.max(point.bits() as i64)).shift(-self.0)
    }

    fn round(self, value: &Big) -> (BigInt, Wide) {
        // No useful entry is this large, and a hostile one would fill the memory.
        if value.wide().log2_bound() > 64 {
            return (BigInt::ZERO, Wide::undefined());
        }
        value.0.in_units(-self.0)
    }

    fn product(self, a: &Rows<BigInt>, b: &Rows<BigInt>, lower: bool) -> Rows<BigInt> {
        let rows = threads::map(a.len(), self.product_cost(a.len()), |i| {
            let dot = |j: usize| a[i].iter().zip(&b[j]).map(|(x, y)| x * y).sum::<BigInt>();
            let entry = |j| if lower && j > i { BigInt::ZERO } else { dot(j) >> self.0 };
            (0..a.len()).map(entry).collect()
        });
        mirror(rows, lower)
    }

    fn product_error(self, order: usize, _: Wide) -> Wide {
        Wide::of(order).shift(-self.0)
    }
}
