//! Exact rationals beside the balls, seeded numbers, and pinned figures.

use crate::checker::ball::{Ball, Kind};
use crate::checker::big::{Big, Long};
use crate::checker::double::Pair;
use crate::checker::number::Exact;
use crate::checker::verdict::Audit;
use crate::checker::wide::{Scaled, Wide};
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

pub type Rational = BigRational;
pub type Square = Vec<Vec<Rational>>;

pub fn ratio(numerator: i64, denominator: i64) -> Rational {
    Rational::new(numerator.into(), denominator.into())
}

pub fn two_to(power: i64) -> Rational {
    ratio(2, 1).pow(power as i32)
}

pub fn rational(double: f64) -> Rational {
    Rational::from_float(double).expect("the ball is defined")
}

pub fn exact(value: &Rational) -> Exact {
    Exact::ratio(value.numer().clone(), value.denom().clone())
}

pub fn big(value: &Rational) -> Big {
    exact(value).ball(128)
}

pub fn near(double: f64) -> Wide {
    Wide::new(double, 0.0)
}

/// The midpoint of a ball of moderate size.
pub fn double(ball: Wide) -> f64 {
    ball.0.pair.mid * (ball.0.exponent as f64).exp2()
}

pub fn audit() -> Audit {
    Audit::new(1e11)
}

pub fn square<T>(order: usize, mut entry: impl FnMut(usize, usize) -> T) -> Vec<Vec<T>> {
    (0..order).map(|i| (0..order).map(|j| entry(i, j)).collect()).collect()
}

pub fn multiply(a: &Square, b: &Square) -> Square {
    square(a.len(), |i, j| (0..a.len()).map(|k| &a[i][k] * &b[k][j]).sum())
}

/// A ball whose midpoint and radius can be read exactly.
pub trait Readable: Kind {
    fn parts(&self) -> (Rational, Rational);
}

impl Readable for Pair {
    fn parts(&self) -> (Rational, Rational) {
        (rational(self.mid), rational(self.rad))
    }
}

impl Readable for Scaled {
    fn parts(&self) -> (Rational, Rational) {
        let (mid, rad) = self.pair.parts();
        (mid * two_to(self.exponent), rad * two_to(self.exponent))
    }
}

impl Readable for Long {
    fn parts(&self) -> (Rational, Rational) {
        let size = Ball(self.clone()).split().0.wide().log2_bound();
        let unit = size.max(-2000) - self.bits() - 8;
        let (integer, error) = self.in_units(unit);
        let (mid, rad) = error.0.parts();
        (Rational::from(integer) * two_to(unit) + mid, rad)
    }
}

pub fn ends<T: Readable>(ball: &Ball<T>) -> [Rational; 2] {
    let (mid, rad) = ball.0.parts();
    [&mid - &rad, mid + rad]
}

#[track_caller]
pub fn assert_holds<T: Readable>(ball: &Ball<T>, value: &Rational) {
    let (mid, rad) = ball.0.parts();
    let miss = (value - mid).abs();
    assert!(miss <= rad, "off by {:?}, with the radius {:?}", miss.to_f64(), rad.to_f64());
}

/// `value ≤ bound ≤ slack · value`.
#[track_caller]
pub fn assert_bounds(bound: Wide, value: &Rational, slack: f64) {
    let [_, most] = ends(&bound);
    assert!(*value <= most, "{bound} is less than {:?}", value.to_f64());
    let tight = slack.is_infinite() || most <= value * rational(slack);
    assert!(tight, "{bound} is far above {:?}", value.to_f64());
}

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let z = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let z = (z ^ z >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        z ^ z >> 31
    }

    /// From `−most` to `most`.
    pub fn integer(&mut self, most: i64) -> i64 {
        (self.word() % (2 * most + 1) as u64) as i64 - most
    }

    /// Between −1 and 1.
    pub fn double(&mut self) -> f64 {
        self.word() as i64 as f64 / i64::MAX as f64
    }
}

/// Figures that must stay as they are in `figures/NAME.txt`. A term that is lost changes them, even
/// where slack elsewhere keeps the bound true. `UPDATE_FIGURES=1` rewrites the files.
#[derive(Default)]
pub struct Figures(Vec<(String, Vec<f64>)>);

impl Figures {
    pub fn add(&mut self, label: impl ToString, values: impl IntoIterator<Item = Wide>) {
        self.0.push((label.to_string(), values.into_iter().map(double).collect()));
    }

    pub fn assert_pinned(self, name: &str) {
        let root = env!("CARGO_MANIFEST_DIR");
        let path = format!("{root}/src/bin/permacert-check/checker/tests/figures/{name}.txt");
        if std::env::var_os("UPDATE_FIGURES").is_some() {
            let line = |(label, values): &(String, Vec<f64>)| {
                values.iter().fold(format!("{label}:"), |line, x| format!("{line} {x:.8e}")) + "\n"
            };
            std::fs::write(&path, self.0.iter().map(line).collect::<String>()).unwrap();
        }
        let text = std::fs::read_to_string(path).unwrap();
        assert_eq!(text.lines().count(), self.0.len());
        for (line, (label, values)) in text.lines().zip(self.0) {
            let numbers = line.strip_prefix(&format!("{label}:")).unwrap().split_whitespace();
            let pinned: Vec<f64> = numbers.map(|number| number.parse().unwrap()).collect();
            let close = pinned.iter().zip(&values).all(|(a, b)| (a - b).abs() <= 1e-7 * a.abs());
            assert!(close && pinned.len() == values.len(), "{label}: {values:?}, not {pinned:?}");
        }
    }
}
