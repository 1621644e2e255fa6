//! Two doubles that every operation treats alike: one SSE2 register on x86-64, an array elsewhere.
//!
//! A comparison returns a *mask*, with all bits set in the lanes where it holds.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Sub};

#[cfg(not(target_arch = "x86_64"))]
use portable as lanes;
#[cfg(target_arch = "x86_64")]
use sse2 as lanes;

#[cfg(target_arch = "x86_64")]
mod sse2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    pub type Lanes = __m128d;

    #[inline(always)]
    pub const fn pack(values: [f64; 2]) -> Lanes {
        // SAFETY: both types are two doubles, and every bit pattern is valid.
        unsafe { transmute(values) }
    }

    #[inline(always)]
    pub const fn unpack(lanes: Lanes) -> [f64; 2] {
        // SAFETY: as in `pack`.
        unsafe { transmute(lanes) }
    }

    macro_rules! instructions {
        ($($name:ident $intrinsic:ident),*) => {$(
            #[inline(always)]
            pub fn $name(a: Lanes, b: Lanes) -> Lanes {
                // SAFETY: every x86-64 processor has SSE2.
                unsafe { $intrinsic(a, b) }
            }
        )*};
    }
    instructions!(
        add _mm_add_pd, sub _mm_sub_pd, mul _mm_mul_pd, div _mm_div_pd,
        bitand _mm_and_pd, bitor _mm_or_pd, bitxor _mm_xor_pd,
        larger _mm_max_pd, smaller _mm_min_pd, less _mm_cmplt_pd
    );
}

#[cfg(any(test, not(target_arch = "x86_64")))]
mod portable {
    pub type Lanes = [f64; 2];

    pub use std::convert::{identity as pack, identity as unpack};

    macro_rules! lanewise {
        ($($name:ident |$a:ident, $b:ident| $value:expr;)*) => {$(
            #[inline(always)]
            pub fn $name(a: Lanes, b: Lanes) -> Lanes {
                let lane = |$a: f64, $b: f64| $value;
                [lane(a[0], b[0]), lane(a[1], b[1])]
            }
        )*};
    }
    lanewise! {
        add |a, b| a + b;
        sub |a, b| a - b;
        mul |a, b| a * b;
        div |a, b| a / b;
        bitand |a, b| f64::from_bits(a.to_bits() & b.to_bits());
        bitor |a, b| f64::from_bits(a.to_bits() | b.to_bits());
        bitxor |a, b| f64::from_bits(a.to_bits() ^ b.to_bits());
        larger |a, b| if a > b { a } else { b };
        smaller |a, b| if a < b { a } else { b };
        less |a, b| f64::from_bits(if a < b { u64::MAX } else { 0 });
    }
}

#[derive(Clone, Copy)]
pub(super) struct Pair(lanes::Lanes);

impl Pair {
    pub const ZERO: Self = Self::both(0.0);

    #[inline(always)]
    pub const fn new(first: f64, second: f64) -> Self {
        Self(lanes::pack([first, second]))
    }

    #[inline(always)]
    pub const fn both(value: f64) -> Self {
        Self::new(value, value)
    }

    #[inline(always)]
    pub const fn first(self) -> f64 {
        lanes::unpack(self.0)[0]
    }

    #[inline(always)]
    pub const fn second(self) -> f64 {
        lanes::unpack(self.0)[1]
    }

    #[inline(always)]
    pub const fn swapped(self) -> Self {
        Self::new(self.second(), self.first())
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        self & Self::both(f64::from_bits(u64::MAX >> 1))
    }

    /// `other` when either is NaN.
    #[inline(always)]
    pub fn larger(self, other: Self) -> Self {
        Self(lanes::larger(self.0, other.0))
    }

    /// `other` when either is NaN.
    #[inline(always)]
    pub fn smaller(self, other: Self) -> Self {
        Self(lanes::smaller(self.0, other.0))
    }

    /// A mask.
    #[inline(always)]
    pub fn less(self, other: Self) -> Self {
        Self(lanes::less(self.0, other.0))
    }

    /// `chosen` in the lanes where this mask holds, and `otherwise` in the rest.
    #[inline(always)]
    pub fn select(self, chosen: Self, otherwise: Self) -> Self {
        otherwise ^ (self & (chosen ^ otherwise))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Pair {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(lanes::$method(self.0, other.0))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div, BitAnd bitand, BitOr bitor, BitXor bitxor);

#[cfg(all(test, target_arch = "x86_64"))]
mod tests {
    use super::{portable, sse2};

    #[test]
    fn the_portable_lanes_match_the_instructions() {
        let values = [0.0, -0.0, 5e-324, -1.5, 0.1, f64::MAX, f64::NEG_INFINITY, f64::NAN];
        // Arithmetic may give any NaN.
        let key = |x: f64| (!x.is_nan()).then_some(x.to_bits());
        macro_rules! compare {
            ($($name:ident)*) => {$(
                for (a, b) in values.iter().flat_map(|a| values.map(|b| ([*a, b], [b, *a]))) {
                    let slow = portable::$name(portable::pack(a), portable::pack(b));
                    let fast = sse2::$name(sse2::pack(a), sse2::pack(b));
                    assert_eq!(portable::unpack(slow).map(key), sse2::unpack(fast).map(key));
                }
            )*};
        }
        compare!(add sub mul div bitand bitor bitxor larger smaller less);
    }
}
