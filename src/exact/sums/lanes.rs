//! Eight doubles at a time, compiled once for each instruction set and chosen at run time.
//!
//! Every path does the same IEEE operations on the same lanes, so all give the same bits.

use std::array::from_fn;
use std::ops::{Add, Mul, Sub};

pub(super) const LANE_BITS: usize = 3;
pub(super) const LANES: usize = 1 << LANE_BITS;
/// Adding this rounds a number below `2^51` in size to an integer, which the low bits then hold.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;

/// Eight doubles in memory, and the portable [`Vector`].
#[derive(Clone, Copy)]
#[repr(C, align(64))]
pub(super) struct Lanes(pub [f64; LANES]);

/// Eight doubles in registers.
pub(super) trait Vector:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self>
{
    /// Whether `mul_add` is a single instruction.
    const FUSES: bool = true;

    fn load(lanes: &Lanes) -> Self;
    fn store(self) -> Lanes;
    fn splat(value: f64) -> Self;
    fn abs(self) -> Self;
    fn max(self, other: Self) -> Self;
    /// `self * factor + term`, rounded once.
    fn mul_add(self, factor: Self, term: Self) -> Self;
    /// Moves the lowest bits of each lane into its exponent.
    fn low_bits_as_exponent(self) -> Self;
}

impl Lanes {
    pub const ZERO: Self = Self([0.0; LANES]);

    #[inline(always)]
    pub fn from_fn(lane: impl FnMut(usize) -> f64) -> Self {
        Self(from_fn(lane))
    }

    #[inline(always)]
    pub fn total(self) -> f64 {
        self.0.iter().sum()
    }
}

macro_rules! operators {
    ($type:ty, |$a:ident, $b:ident| $($operator:ident $method:ident $body:expr),*) => {$(
        impl $operator for $type {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.0, other.0);
                $body
            }
        }
    )*};
}

operators!(Lanes, |a, b|
    Add add Self::from_fn(|lane| a[lane] + b[lane]),
    Sub sub Self::from_fn(|lane| a[lane] - b[lane]),
    Mul mul Self::from_fn(|lane| a[lane] * b[lane]));

impl Vector for Lanes {
    const FUSES: bool = cfg!(target_arch = "aarch64");

    #[inline(always)]
    fn load(lanes: &Lanes) -> Self {
        *lanes
    }

    #[inline(always)]
    fn store(self) -> Lanes {
        self
    }

    #[inline(always)]
    fn splat(value: f64) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self::from_fn(|lane| self.0[lane].abs())
    }

    #[inline(always)]
    fn max(self, other: Self) -> Self {
        Self::from_fn(|lane| self.0[lane].max(other.0[lane]))
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self::from_fn(|lane| self.0[lane].mul_add(factor.0[lane], term.0[lane]))
    }

    #[inline(always)]
    fn low_bits_as_exponent(self) -> Self {
        Self::from_fn(|lane| f64::from_bits(self.0[lane].to_bits() << 52))
    }
}

/// SAFETY, for the whole module: the two types are private, and are made only inside the functions
/// at its end, whose callers have detected the features. Each has the size of [`Lanes`], and any
/// bits are valid in all three.
#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Add, Kernel, Lanes, Mul, Sub, Vector};

    #[derive(Clone, Copy)]
    struct Avx512([__m512d; 1]);

    #[derive(Clone, Copy)]
    struct Avx2([__m256d; 2]);

    /// Implements the vector on registers with these indices, from the intrinsics for one.
    macro_rules! vector {
        ($type:ident [$($i:literal),*], $add:ident, $sub:ident, $mul:ident, $set:ident, $and_not:ident,
            $max:ident, $fused:ident, $to_bits:ident, $shift:ident, $from_bits:ident) => {
            operators!($type, |a, b|
                Add add unsafe { Self([$($add(a[$i], b[$i])),*]) },
                Sub sub unsafe { Self([$($sub(a[$i], b[$i])),*]) },
                Mul mul unsafe { Self([$($mul(a[$i], b[$i])),*]) });

            impl Vector for $type {
                #[inline(always)]
                fn load(lanes: &Lanes) -> Self {
                    unsafe { transmute::<Lanes, Self>(*lanes) }
                }

                #[inline(always)]
                fn store(self) -> Lanes {
                    unsafe { transmute::<Self, Lanes>(self) }
                }

                #[inline(always)]
                fn splat(value: f64) -> Self {
                    Self([unsafe { $set(value) }; _])
                }

                #[inline(always)]
                fn abs(self) -> Self {
                    unsafe { Self([$($and_not($set(-0.0), self.0[$i])),*]) }
                }

                #[inline(always)]
                fn max(self, other: Self) -> Self {
                    unsafe { Self([$($max(self.0[$i], other.0[$i])),*]) }
                }

                #[inline(always)]
                fn mul_add(self, factor: Self, term: Self) -> Self {
                    unsafe { Self([$($fused(self.0[$i], factor.0[$i], term.0[$i])),*]) }
                }

                #[inline(always)]
                fn low_bits_as_exponent(self) -> Self {
                    unsafe { Self([$($from_bits($shift::<52>($to_bits(self.0[$i])))),*]) }
                }
            }
        };
    }

    vector!(
        Avx512[0],
        _mm512_add_pd,
        _mm512_sub_pd,
        _mm512_mul_pd,
        _mm512_set1_pd,
        _mm512_andnot_pd,
        _mm512_max_pd,
        _mm512_fmadd_pd,
        _mm512_castpd_si512,
        _mm512_slli_epi64,
        _mm512_castsi512_pd
    );
    vector!(Avx2 [0, 1], _mm256_add_pd, _mm256_sub_pd, _mm256_mul_pd, _mm256_set1_pd, _mm256_andnot_pd,
        _mm256_max_pd, _mm256_fmadd_pd, _mm256_castpd_si256, _mm256_slli_epi64, _mm256_castsi256_pd);

    #[target_feature(enable = "avx512f,avx512dq,avx2,fma")]
    pub(super) fn with_avx512<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<Avx512>()
    }

    #[target_feature(enable = "avx2,fma")]
    pub(super) fn with_avx2<K: Kernel>(kernel: K) -> K::Output {
        kernel.run::<Avx2>()
    }
}

/// A loop to compile for each instruction set. `run`, and all that it calls with a vector, must be
/// inlined, so they use no closures on vectors.
pub(super) trait Kernel {
    type Output;
    fn run<V: Vector>(self) -> Self::Output;
}

/// An instruction set that this processor has.
#[derive(Clone, Copy)]
pub(crate) struct Instructions(Set);

#[derive(Clone, Copy)]
enum Set {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    Portable,
}

impl Instructions {
    /// Fastest first.
    pub fn available() -> impl Iterator<Item = Self> {
        #[cfg(target_arch = "x86_64")]
        let vector = {
            use std::is_x86_feature_detected as has;
            let avx2 = has!("avx2") && has!("fma");
            let avx512 = avx2 && has!("avx512f") && has!("avx512dq");
            [avx512.then_some(Set::Avx512), avx2.then_some(Set::Avx2)]
        };
        #[cfg(not(target_arch = "x86_64"))]
        let vector: [Option<Set>; 0] = [];
        vector.into_iter().flatten().chain([Set::Portable]).map(Self)
    }

    pub fn fastest() -> Self {
        Self::available().next().unwrap_or(Self(Set::Portable))
    }

    pub(super) fn run<K: Kernel>(self, kernel: K) -> K::Output {
        match self.0 {
            // SAFETY: only `available` makes this variant, after detecting its features.
            #[cfg(target_arch = "x86_64")]
            Set::Avx512 => unsafe { x86::with_avx512(kernel) },
            // SAFETY: likewise.
            #[cfg(target_arch = "x86_64")]
            Set::Avx2 => unsafe { x86::with_avx2(kernel) },
            Set::Portable => kernel.run::<Lanes>(),
        }
    }
}

/// `1` if an even number of bits is set, and otherwise `-1`.
#[inline(always)]
pub(super) fn parity_sign(bits: u64) -> f64 {
    if bits.count_ones().is_multiple_of(2) { 1.0 } else { -1.0 }
}
