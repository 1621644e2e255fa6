//! Random matrices, of the kinds that strain the methods.

use malachite::Rational;
use malachite::base::num::arithmetic::traits::Abs;

use super::dice::Dice;
use crate::arith::{Ball, Enclosure, Interval, eigenvalues};
use crate::certificate::power_of_ten;
use crate::problem::{ExactMatrix, Quantity};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shape {
    Benign,
    SpectralEdge,
    BadlyScaled,
    RankOne,
    NearlyDecomposable,
    Zeros,
    Signed,
    Structured,
}

impl Shape {
    pub const ALL: [Self; 8] = [
        Self::Benign,
        Self::SpectralEdge,
        Self::BadlyScaled,
        Self::RankOne,
        Self::NearlyDecomposable,
        Self::Zeros,
        Self::Signed,
        Self::Structured,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::Benign => "benign",
            Self::SpectralEdge => "spectral edge",
            Self::BadlyScaled => "badly scaled",
            Self::RankOne => "rank one",
            Self::NearlyDecomposable => "nearly decomposable",
            Self::Zeros => "zeros",
            Self::Signed => "signed",
            Self::Structured => "structured",
        }
    }

    /// A square matrix that suits the quantity.
    pub fn draw(self, quantity: Quantity, order: usize, dice: &mut Dice) -> ExactMatrix {
        let mut drawing = Drawing { order, symmetric: quantity != Quantity::Permanent, dice };
        let mut matrix = match quantity {
            Quantity::Ising => drawing.couplings(self),
            _ => drawing.weights(self),
        };
        if quantity != Quantity::Permanent {
            let loops = dice.one_in(8);
            for i in 0..order {
                matrix[(i, i)] = if loops { dice.signed_unit() } else { Rational::from(0) };
            }
        }
        matrix
    }
}

struct Drawing<'a, 'b> {
    order: usize,
    symmetric: bool,
    dice: &'a mut Dice<'b>,
}

fn indicator(holds: bool) -> Rational {
    Rational::from(u8::from(holds))
}

impl Drawing<'_, '_> {
    fn fill(&mut self, mut entry: impl FnMut(&mut Dice, usize, usize) -> Rational) -> ExactMatrix {
        let mut matrix = ExactMatrix::from_fn(self.order, self.order, |_, _| Rational::from(0));
        for i in 0..self.order {
            for j in 0..self.order {
                let mirrored = self.symmetric && j < i;
                matrix[(i, j)] =
                    if mirrored { matrix[(j, i)].clone() } else { entry(self.dice, i, j) };
            }
        }
        matrix
    }

    /// A factor for each row and each column: the same ones if the matrix is symmetric.
    fn outer(&mut self, mut factor: impl FnMut(&mut Dice) -> Rational) -> ExactMatrix {
        let count = if self.symmetric { self.order } else { 2 * self.order };
        let factors: Vec<_> = (0..count).map(|_| factor(self.dice)).collect();
        let first_column = count - self.order;
        self.fill(|_, i, j| &factors[i] * &factors[first_column + j])
    }

    /// Ones, with noise of a random strength.
    fn noisy_ones(&mut self) -> ExactMatrix {
        let strength = self.dice.pick(&[0, 1, 10, 50, 100, 200, 300, 500, 900]);
        let strength = Rational::from_signeds(strength, 1000);
        self.fill(|dice, _, _| Rational::from(1) + dice.signed_unit() * &strength)
    }

    fn times(&mut self, left: &ExactMatrix, right: &ExactMatrix) -> ExactMatrix {
        self.fill(|_, i, j| &left[(i, j)] * &right[(i, j)])
    }

    fn weights(&mut self, shape: Shape) -> ExactMatrix {
        let order = self.order;
        let pattern = match shape {
            Shape::Benign => return self.noisy_ones(),
            Shape::RankOne => {
                return self.outer(|dice| Rational::from_signeds(dice.between(1, 30), 7));
            }
            Shape::Signed if self.dice.one_in(2) => return self.signed_with_equal_sums(),
            Shape::Signed => return self.fill(|dice, _, _| Rational::from(dice.between(-3, 3))),
            Shape::SpectralEdge => {
                // A heavy perfect matching, or two heavy halves, or a heavy cut.
                let (kind, light) = (self.dice.below(3), self.dice.between(1, 8));
                self.fill(|_, i, j| {
                    let heavy = [i ^ 1 == j, i % 2 == j % 2, i % 2 != j % 2][kind];
                    Rational::from(1) >> if heavy { 0 } else { light }
                })
            }
            Shape::BadlyScaled => {
                let range = self.dice.pick(&[2, 8, 30, 200]);
                let scale = |dice: &mut Dice| power_of_ten(dice.between(-range, range));
                if self.dice.one_in(5) {
                    self.fill(|dice, _, _| scale(dice))
                } else {
                    self.outer(scale)
                }
            }
            Shape::NearlyDecomposable => {
                let (cut, triangular) = (self.dice.below(order + 1), self.dice.one_in(3));
                let link = power_of_ten(-self.dice.pick(&[1, 1, 2, 3, 6, 17, 40]))
                    * indicator(!self.dice.one_in(6));
                self.fill(|_, i, j| {
                    let inside = (i < cut) == (j < cut) || triangular && i > j;
                    if inside { Rational::from(1) } else { link.clone() }
                })
            }
            Shape::Zeros => {
                let percent = self.dice.pick(&[5, 10, 20, 30, 50, 70]);
                self.fill(|dice, _, _| indicator(dice.below(100) >= percent))
            }
            Shape::Structured if self.dice.one_in(3) => return self.low_rank(),
            Shape::Structured => self.sparse_pattern(),
        };
        let noise = self.noisy_ones();
        self.times(&pattern, &noise)
    }

    /// A band, a grid, a staircase or a circulant.
    fn sparse_pattern(&mut self) -> ExactMatrix {
        let (order, kind, width) = (self.order, self.dice.below(4), 1 + self.dice.below(3));
        self.fill(|_, i, j| {
            let (gap, side) = (i.abs_diff(j), width + 1);
            let grid = gap == side || gap == 1 && i.max(j) % side != 0;
            indicator(
                [gap <= width, grid, i + j + width >= order, (j + order - i) % order >= width]
                    [kind],
            )
        })
    }

    /// Few kinds of rows and of columns.
    fn low_rank(&mut self) -> ExactMatrix {
        let [first, second] =
            [(); 2].map(|()| self.outer(|dice| Rational::from(dice.between(0, 3))));
        self.fill(|_, i, j| &first[(i, j)] + &second[(i, j)])
    }

    /// A constant plus signed multiples of cyclic shifts, which the expansion takes without scaling.
    fn signed_with_equal_sums(&mut self) -> ExactMatrix {
        let (order, symmetric) = (self.order, self.symmetric);
        let (mean, strength) = (self.dice.sign(), Rational::from(self.dice.between(1, 3)));
        let shifts: Vec<_> = (0..order).map(|_| self.dice.signed_unit() * &strength).collect();
        self.fill(|_, i, j| {
            let shift = (j + order - i) % order;
            &mean + &shifts[if symmetric { shift.min(order - shift) } else { shift }]
        })
    }

    fn couplings(&mut self, shape: Shape) -> ExactMatrix {
        let percent = self.dice.pick(&[1, 10, 30, 50, 90, 150, -30, -90, -300]);
        let mut strength = Rational::from_signeds(percent, 100 * self.order.max(1) as i64);
        let base = match shape {
            Shape::BadlyScaled => {
                let (least, most) = self.dice.pick(&[(-3, 0), (-30, 0), (-400, -200), (-2, 3)]);
                self.fill(|dice, _, _| dice.sign() * power_of_ten(dice.between(least, most)))
            }
            Shape::RankOne => self.outer(|dice| dice.signed_unit()),
            Shape::Signed => self.fill(|dice, _, _| dice.sign()),
            Shape::SpectralEdge => {
                let kind = self.dice.pick(&[Shape::Benign, Shape::Signed, Shape::Zeros]);
                let base = self.couplings(kind);
                let gap = Rational::from(1) >> self.dice.between(1, 10);
                let target =
                    Rational::from(1) - gap * Rational::from(self.dice.pick(&[1, 1, 1, 0, -1]));
                strength = target / largest_eigenvalue(&base);
                base
            }
            _ => self.weights(shape),
        };
        base.map(|entry| entry * &strength)
    }
}

/// Of the matrix without its diagonal, to six places; 1 in place of 0.
fn largest_eigenvalue(matrix: &ExactMatrix) -> Rational {
    let ball = Ball::enclosing(matrix.rows(), 53, |i, j| {
        Interval::rational(&(&matrix[(i, j)] * indicator(i != j)), 53)
    });
    let values = (matrix.rows() > 0).then(|| eigenvalues(&ball)).flatten().unwrap_or_default();
    let largest = values.iter().map(Enclosure::estimate).fold(0.0, f64::max);
    let rounded = Rational::from_signeds((largest * 1e6) as i64, 1_000_000).abs();
    if rounded == 0 { Rational::from(1) } else { rounded }
}
