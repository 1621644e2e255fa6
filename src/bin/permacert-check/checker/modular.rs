//! An integer from its residues (proofs/exponential-sums.md, part 3).

use super::verdict::{Audit, Failure, Result};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive};

/// A prime between `2^55` and `2^56`.
#[derive(Clone, Copy)]
pub struct Prime(pub u64);

impl Prime {
    /// By Proth's theorem, `p = k·2^28 + 1` with `k < 2^28` is prime if `3^((p−1)/2) ≡ −1`.
    pub fn all() -> impl Iterator<Item = Self> {
        let candidates = (1 << 27..1 << 28).rev().map(|k: u64| Self(k << 28 | 1));
        candidates.filter(|p| p.pow(3, p.0 / 2) == p.0 - 1)
    }

    #[inline]
    pub fn reduce(self, value: u128) -> u64 {
        (value % u128::from(self.0)) as u64
    }

    #[inline]
    pub fn mul(self, a: u64, b: u64) -> u64 {
        self.reduce(u128::from(a) * u128::from(b))
    }

    pub fn pow(self, base: u64, power: u64) -> u64 {
        let step =
            |value, bit: u32| self.mul(self.mul(value, value), base.pow((power >> bit & 1) as u32));
        (0..64 - power.leading_zeros()).rev().fold(1, step)
    }

    /// Of a residue that is not zero.
    pub fn inverse(self, value: u64) -> u64 {
        self.pow(value, self.0 - 2)
    }

    pub fn residue(self, value: &BigInt) -> u64 {
        value.mod_floor(&self.0.into()).to_u64().expect("a residue is below its prime")
    }
}

/// The integer below `2^bits` in size that has these residues, each of which costs `work`.
pub fn reconstruct(
    bits: u64,
    work: f64,
    audit: &mut Audit,
    mut residue: impl FnMut(Prime, &mut Audit) -> Result<u64>,
) -> Result<BigInt> {
    let count = bits / 55 + 1;
    audit.charge(count as f64 * (work + 1e5 + 30.0 * count as f64))?;
    let (mut value, mut modulus, mut primes) = (BigInt::ZERO, BigInt::one(), Prime::all());
    while modulus.bits() < bits + 2 {
        let p = primes.next().ok_or_else(|| Failure::Unverified("the primes ran out".into()))?;
        let difference = residue(p, audit)? + p.0 - p.residue(&value);
        value += &modulus * p.mul(difference, p.inverse(p.residue(&modulus)));
        modulus *= p.0;
    }
    Ok(if &value * 2 > modulus { value - modulus } else { value })
}
