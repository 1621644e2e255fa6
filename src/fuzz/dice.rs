//! The source of every choice: a seed, or bytes from a coverage-guided fuzzer.

use malachite::Rational;

pub(super) struct Dice<'a> {
    /// Spent first, one for a choice, so that a small change in them changes little.
    bytes: &'a [u8],
    generator: fastrand::Rng,
}

impl<'a> Dice<'a> {
    /// Each case has its own stream, so it can be run alone and on any thread.
    pub fn seeded(seed: u64, case: u64) -> Self {
        let stream = fastrand::Rng::with_seed(seed).u64(..) ^ case;
        Self { bytes: &[], generator: fastrand::Rng::with_seed(stream).fork() }
    }

    pub fn reading(bytes: &'a [u8]) -> Self {
        Self { bytes, generator: fastrand::Rng::with_seed(0) }
    }

    pub fn below(&mut self, count: usize) -> usize {
        match self.bytes.split_off(..if count > 256 { 2 } else { 1 }) {
            Some(bytes) => bytes.iter().fold(0, |all, &byte| all << 8 | usize::from(byte)) % count,
            None => self.generator.u32(..count as u32) as usize,
        }
    }

    pub fn between(&mut self, least: i64, most: i64) -> i64 {
        least + self.below((most - least + 1) as usize) as i64
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == count - 1
    }

    pub fn pick<T: Clone>(&mut self, values: &[T]) -> T {
        values[self.below(values.len())].clone()
    }

    /// A multiple of 1/100 from -1 to 1.
    pub fn signed_unit(&mut self) -> Rational {
        Rational::from_signeds(self.between(-100, 100), 100)
    }

    pub fn sign(&mut self) -> Rational {
        Rational::from(self.pick(&[1, -1]))
    }

    pub fn permutation(&mut self, length: usize) -> Vec<usize> {
        let mut order: Vec<usize> = (0..length).collect();
        (1..length).for_each(|last| order.swap(last, self.below(last + 1)));
        order
    }
}
