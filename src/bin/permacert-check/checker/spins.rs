//! The sum over all spins of an Ising model (proofs/exponential-sums.md, part 4), in balls.

use super::ball::{Ball, Kind};
use super::big::{Big, operation_cost};
use super::centre::diagonal_factor;
use super::double::{Double, power_of_two};
use super::problem::Problem;
use super::threads;
use super::verdict::{Audit, Result};
use std::array::from_fn;

/// A vector of balls, and the same over `2^scale` in doubles, which are quicker.
struct Vector<T> {
    balls: Vec<Ball<T>>,
    doubles: Vec<Double>,
    scale: i64,
}

impl<T: Kind> Vector<T> {
    fn new(balls: Vec<Ball<T>>) -> Self {
        let scale = balls.iter().map(|ball| ball.wide().log2_bound()).max().unwrap_or(0);
        Self {
            doubles: balls.iter().map(|ball| ball.wide().shift(-scale).to()).collect(),
            balls,
            scale,
        }
    }

    /// Either way is sound. The doubles serve unless they lose accuracy, to precision or underflow.
    fn dot(&self, other: &Self, bits: i64) -> Ball<T> {
        if let (..=53, (left, []), (right, [])) =
            (bits, self.doubles.as_chunks::<4>(), other.doubles.as_chunks::<4>())
        {
            let add = |sums: [Double; 4], (x, y): (&[Double; 4], &[Double; 4])| {
                from_fn(|lane| sums[lane] + x[lane] * y[lane])
            };
            let sum = Double::total(&left.iter().zip(right).fold([Double::of(0); 4], add));
            if sum.0.mid > power_of_two(-400) {
                return sum.wide().shift(self.scale + other.scale).to();
            }
        }
        Ball::sum(0..self.balls.len(), &|i| &self.balls[i] * &other.balls[i])
    }
}

/// Encloses `Z`, for an order from 1 to 64, in the balls that `narrow` makes.
pub fn sum<T: Kind>(
    problem: &Problem,
    bits: i64,
    narrow: fn(Big) -> Ball<T>,
    audit: &mut Audit,
) -> Result<Ball<T>> {
    let (n, k) = (problem.rows, (problem.rows / 3).min(8));
    let work = operation_cost(bits) * (n as f64 - 1.0).exp2() * if bits > 53 { 3.0 } else { 1.0 };
    audit.charge(work + (n * n) as f64 * bits as f64 * operation_cost(bits + 64))?;
    audit.hold(((n - 1 - 2 * k) as f64).exp2() * (100.0 + bits as f64 / 4.0))?;
    let factors = |u, v| {
        let factor = problem.entry(u, v).ball(bits + 64).exp();
        [factor.clone(), Big::of(1) / factor].map(narrow)
    };
    let factors: Vec<Vec<_>> = (0..n).map(|u| (0..u).map(|v| factors(u, v)).collect()).collect();
    // The factors from the spins `later` to those of `earlier` that come before them.
    let product = |spins: usize, later: [usize; 2], earlier: [usize; 2]| {
        let pairs =
            (later[0]..later[1]).flat_map(|u| (earlier[0]..earlier[1].min(u)).map(move |v| (u, v)));
        pairs.fold(Ball::of(1), |product, (u, v)| {
            product * &factors[u][v][(spins >> u ^ spins >> v) & 1]
        })
    };
    // The same for each choice of the spins `earlier`, which all come before `later`.
    let products = |spins: usize, later: [usize; 2], earlier: [usize; 2]| {
        (earlier[0]..earlier[1]).fold(vec![Ball::of(1)], |list, v| {
            let both = [0, 1].map(|spin| product(spins | spin << v, later, [v, v + 1]));
            both.iter().flat_map(|factor| list.iter().map(move |x| x * factor)).collect()
        })
    };
    let (gammas, betas, alphas) = ([0, k], [k, 2 * k], [2 * k, n]);
    let within: Vec<_> = (0..1 << k).map(|gamma| product(gamma, gammas, gammas)).collect();
    let row = |beta: usize| {
        let (own, between) = (product(beta << k, betas, betas), products(beta << k, betas, gammas));
        Vector::new(between.iter().zip(&within).map(|(x, y)| x * y * &own).collect())
    };
    let y: Vec<_> = (0..1 << k).map(row).collect();
    let parts = threads::map(1 << (n - 1 - 2 * k), work, |alpha: usize| {
        let spins = alpha << (2 * k);
        let (x, w) = (products(spins, alphas, betas), Vector::new(products(spins, alphas, gammas)));
        product(spins, alphas, alphas)
            * Ball::sum(0..1 << k, &|beta| &x[beta] * y[beta].dot(&w, bits))
    });
    Ok(Ball::total(&parts).shift(1) * narrow(diagonal_factor(problem, bits)))
}
