//! Balls of hardware doubles (proofs/checker-arithmetic.md, part 1).

use super::ball::{Ball, Kind};
use super::wide::{Scaled, Wide};
use std::hint::black_box;

pub type Double = Ball<Pair>;

/// The unit roundoff, `2^−53`.
pub const UNIT: f64 = f64::EPSILON / 2.0;
/// Exceeds all that underflow can lose in one operation.
pub const TINY: f64 = power_of_two(-500);

#[derive(Clone, Copy, Debug)]
pub struct Pair {
    pub mid: f64,
    pub rad: f64,
}

/// For `|power| ≤ 1022`.
pub const fn power_of_two(power: i64) -> f64 {
    f64::from_bits(((power + 1023) as u64) << 52)
}

impl Pair {
    /// The ball about a rounded midpoint, given a radius that was itself rounded up to 8 times.
    #[inline]
    pub fn rounded(mid: f64, rad: f64) -> Self {
        Self { mid, rad: (rad + mid.abs() * UNIT) * (1.0 + 32.0 * UNIT) + TINY }
    }
}

impl Kind for Pair {
    #[inline]
    fn from_pair(pair: Pair) -> Self {
        pair
    }

    #[inline]
    fn wide(&self) -> Wide {
        Ball(Scaled::from_pair(*self))
    }

    fn bits(&self) -> i64 {
        53
    }

    #[inline]
    fn neg(&self) -> Self {
        Self { mid: -self.mid, rad: self.rad }
    }

    #[inline]
    fn add(&self, other: &Self) -> Self {
        Self::rounded(self.mid + other.mid, self.rad + other.rad)
    }

    #[inline]
    fn mul(&self, other: &Self) -> Self {
        let rad = self.mid.abs() * other.rad + self.rad * (other.mid.abs() + other.rad);
        Self::rounded(self.mid * other.mid, rad)
    }

    #[inline]
    fn div(&self, other: &Self) -> Self {
        let (mid, least) = (self.mid / other.mid, other.mid.abs() - other.rad);
        let rad = (self.rad + mid.abs() * other.rad + TINY) / least;
        Self::rounded(mid, if least > 0.0 { rad } else { f64::NAN })
    }

    #[inline]
    fn shift(&self, power: i64) -> Self {
        let (mid, rad, factor) = match power {
            0 => return *self,
            1001.. => (f64::NAN, f64::NAN, f64::NAN),
            ..-1000 => (0.0, self.mid.abs() + self.rad, power_of_two(-1000)),
            _ => (self.mid, self.rad, power_of_two(power)),
        };
        // The new midpoint is exact unless it underflows, or overflows, which spoils the radius.
        let mid = mid * factor;
        Self { mid, ..Self::rounded(mid * 0.0, rad * factor) }
    }
}

/// Tests that doubles round once, to nearest and ties to even, and underflow gradually.
pub fn floating_point_is_sound() -> bool {
    let [one, unit, least] = black_box([1.0, UNIT, f64::MIN_POSITIVE]);
    let half_least = black_box(least / 2.0);
    one + unit == 1.0
        && -one - unit == -1.0
        && one + 3.0 * unit == 1.0 + 4.0 * UNIT
        && one + unit * (1.0 + 2.0 * unit) == 1.0 + 2.0 * UNIT
        && (one + unit) - one == 0.0
        && half_least.to_bits() == 1 << 51
        && half_least * 2.0 == f64::MIN_POSITIVE
}
