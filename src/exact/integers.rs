//! From fractions to integers, and from integers to residues and back.

use malachite::base::num::arithmetic::traits::{Lcm, Mod, ModInverse, ModMul, ModSub};
use malachite::base::num::basic::traits::{One, Zero};
use malachite::base::num::factorization::traits::IsPrime;
use malachite::{Integer, Natural, Rational};

/// The numerators over the least common denominator, and that denominator.
pub(crate) fn clear_denominators<'a>(
    values: impl IntoIterator<Item = &'a Rational> + Clone,
) -> (Vec<Integer>, Natural) {
    let denominators = values.clone().into_iter().map(Rational::denominator_ref);
    let common = denominators.fold(Natural::ONE, Lcm::lcm);
    let numerator = |x: &Rational| {
        Integer::from_sign_and_abs(*x >= 0u32, x.numerator_ref() * (&common / x.denominator_ref()))
    };
    (values.into_iter().map(numerator).collect(), common)
}

/// How many primes of `width` bits fix an integer whose size is below `2^bits`.
pub(crate) fn prime_count(bits: u64, width: u32) -> u64 {
    (bits + 1).div_ceil(u64::from(width) - 1)
}

/// So many primes of exactly `width` bits, largest first. `None` if there are too few.
pub(crate) fn primes(count: u64, width: u32) -> Option<Vec<u64>> {
    let candidates = (1u64 << (width - 1)..1 << width).rev();
    let primes: Vec<u64> = candidates.filter(IsPrime::is_prime).take(count as usize).collect();
    (primes.len() as u64 == count).then_some(primes)
}

/// The remainder, from 0 to `prime - 1`.
pub(crate) fn residue(value: &Integer, prime: u64) -> u64 {
    u64::try_from(&value.mod_op(Integer::from(prime))).expect("a remainder is below its modulus")
}

/// The remainder of least size.
pub(crate) fn centred(value: i64, prime: u64) -> i64 {
    let (prime, half) = (prime as i64, prime as i64 / 2);
    (value + half).rem_euclid(prime) - half
}

/// The integer of least size that has each residue modulo its prime.
pub(crate) fn reconstruct(residues: impl IntoIterator<Item = (u64, u64)>) -> Integer {
    let (mut value, mut modulus) = (Integer::ZERO, Integer::ONE);
    for (wanted, prime) in residues {
        let inverse = residue(&modulus, prime).mod_inverse(prime).expect("the primes are distinct");
        let step = wanted.mod_sub(residue(&value, prime), prime).mod_mul(inverse, prime);
        value += &modulus * Integer::from(step);
        modulus *= Integer::from(prime);
    }
    if &value << 1u32 > modulus { value - modulus } else { value }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residues_fix_the_largest_integers_of_each_size() {
        for (bits, sign) in (1..200).flat_map(|bits| [(bits, 1), (bits, -1)]) {
            let value = ((Integer::ONE << bits) - Integer::ONE) * Integer::from(sign);
            let primes = primes(prime_count(bits, 12), 12).unwrap();
            assert_eq!(reconstruct(primes.iter().map(|&p| (residue(&value, p), p))), value);
        }
        assert!(primes(3, 4).is_none());
    }
}
