//! `exp`, `ln` and `π` by Taylor series (proofs/checker-arithmetic.md, part 3).
//!
//! Each Horner scheme starts from the ball `[0, 2]`, which holds its whole tail. So any number of
//! terms is sound.

use super::ball::{Ball, Kind};
use super::big::Big;

/// `exp` is left undefined beyond `±2^40`.
const MAX_LOG2_ARGUMENT: i64 = 40;

impl<T: Kind> Ball<T> {
    /// `e^x − 1`: the series at `|x| ≤ 1/8`, then `e^(2x) − 1 = (e^x − 1)(e^x − 1 + 2)`.
    pub fn expm1(&self) -> Self {
        let (size, bits) = (self.wide().log2_bound(), self.0.bits());
        if size > MAX_LOG2_ARGUMENT {
            return Self::undefined();
        }
        let halvings = (size + 3 + bits / 128).max(0);
        let x = self.shift(-halvings);
        let (mut terms, mut gained) = (1usize, -2);
        while gained < bits {
            terms += 1;
            gained += halvings - size + i64::from(terms.ilog2());
        }
        let series = (2..=terms).rev().fold(Self::new(1.0, 1.0), |tail, k| &x / k * tail + 1);
        (0..halvings).fold(x * series, |value, _| (&value + 2) * value)
    }

    pub fn exp(&self) -> Self {
        let halvings = self.wide().log2_bound().max(0);
        if halvings > MAX_LOG2_ARGUMENT {
            return Self::undefined();
        }
        (0..halvings).fold(self.shift(-halvings).expm1() + 1, |value, _| &value * &value)
    }

    /// `z Σ square^k / (2k + 1)` for `|square| ≤ 1/2`: `atanh z` at `z²`, and `atan z` at `−z²`.
    fn arctangent(&self, square: Self) -> Self {
        let size = square.wide().log2_bound();
        if size > -1 {
            return Self::undefined();
        }
        let terms = ((self.0.bits() + 2) / -size + 1) as usize;
        let step = |tail: Self, k: usize| &square * (2 * k - 1) / (2 * k + 1) * tail + 1;
        self * (1..=terms).rev().fold(Self::new(1.0, 1.0), step)
    }

    /// `ln(1 + x) = 2 atanh(x / (2 + x))`, which is best for small `x`.
    fn log_near_one(&self) -> Self {
        let z = self / (self + 2);
        z.arctangent(&z * &z).shift(1)
    }

    pub fn log1p(&self) -> Self {
        if self.wide().log2_bound() < 0 { self.log_near_one() } else { (self + 1).ln() }
    }

    pub fn ln(&self) -> Self {
        let twos = (self.wide().midpoint() * 3).log2_bound() - 2;
        if !Self::of(0).below(self) || twos.abs() > 1 << 53 {
            return Self::undefined();
        }
        let rest = (self.shift(-twos) - 1).log_near_one();
        if twos == 0 {
            return rest;
        }
        let whole = Self::of(twos.unsigned_abs() as usize) * (self.zero_like() + 1).log_near_one();
        if twos < 0 { rest - whole } else { rest + whole }
    }
}

/// Machin's formula.
pub fn pi(bits: i64) -> Big {
    let [fifth, other] = [5, 239].map(|k| Big::int(1, bits) / k).map(|z| z.arctangent(-&z * &z));
    fifth * 16 - other * 4
}
