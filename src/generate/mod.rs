//! Families of inputs to try, many of them with a known value.

mod closed_forms;

use std::str::FromStr;

use malachite::Rational;

use crate::error::Error;
use crate::input::{self, MAX_ORDER};
use crate::problem::ExactMatrix;

const CATALOGUE: &[(&str, &str)] = &[
    ("ones", "every entry is 1"),
    ("derangement", "ones, with a zero diagonal: the complete graph"),
    ("menage", "ones, with zeros on the diagonal and the cyclic one above it"),
    ("bernoulli-P", "each entry is 1 with probability P, or else 0"),
    ("uniform-A", "six-place decimals, uniform from A to 1"),
    ("band-W", "1 where |i - j| is at most W times the order, or else 0"),
    ("rank2", "a sum of two outer products of random digits"),
    ("patches", "all 2, but for random 5 x 5 diagonal blocks of 0 to 4"),
    ("graph-P", "a random graph with edge probability P"),
    ("weighted-A", "a complete graph with weights as in uniform-A"),
    ("blocks", "weight 4 within a third of the vertices, 3 within the rest, 2 across"),
    ("graph-patches", "patches, but symmetric with a zero diagonal"),
    ("ferro-B", "couplings B/n between all pairs of n spins"),
    ("antiferro-B", "couplings -B/n between all pairs"),
    ("signs-B", "couplings B/n with random signs"),
];

/// The side of a patch, and the entry outside the patches.
const PATCH: usize = 5;
const BACKGROUND: i64 = 2;
/// The weights of `blocks`, by the number of an edge's ends in the larger block.
const BLOCK_WEIGHTS: [u32; 3] = [4, 2, 3];

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Ones,
    Derangement,
    Menage,
    Bernoulli(Rational),
    Uniform(Rational),
    Band(Rational),
    RankTwo,
    Patches,
    Graph(Rational),
    Weighted(Rational),
    Blocks,
    GraphPatches,
    /// Both `ferro` and `antiferro`.
    CurieWeiss(Rational),
    Signs(Rational),
}

impl Kind {
    /// Each name, with a line about it.
    pub fn catalogue() -> &'static [(&'static str, &'static str)] {
        CATALOGUE
    }
}

impl FromStr for Kind {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (name, parameter) = text.split_once('-').unwrap_or((text, ""));
        let refuse = |range| {
            Error::Usage(format!("the family {name} needs {range}, as in {name}-0.5, not {text:?}"))
        };
        let number = || input::number::parse(parameter).map_err(|_| refuse("a number"));
        let share = || match number() {
            Ok(value) if (Rational::from(0)..=Rational::from(1)).contains(&value) => Ok(value),
            _ => Err(refuse("a number from 0 to 1")),
        };
        Ok(match (name, parameter) {
            ("ones", "") => Self::Ones,
            ("derangement", "") => Self::Derangement,
            ("menage", "") => Self::Menage,
            ("rank2", "") => Self::RankTwo,
            ("patches", "") => Self::Patches,
            ("blocks", "") => Self::Blocks,
            ("graph", "patches") => Self::GraphPatches,
            ("bernoulli", _) => Self::Bernoulli(share()?),
            ("uniform", _) => Self::Uniform(share()?),
            ("band", _) => Self::Band(share()?),
            ("graph", _) => Self::Graph(share()?),
            ("weighted", _) => Self::Weighted(share()?),
            ("ferro", _) => Self::CurieWeiss(number()?),
            ("antiferro", _) => Self::CurieWeiss(-number()?),
            ("signs", _) => Self::Signs(number()?),
            _ => {
                let names: Vec<_> = CATALOGUE.iter().map(|(name, _)| *name).collect();
                let names = names.join(", ");
                return Err(Error::Usage(format!("unknown family {text:?}: use one of {names}")));
            }
        })
    }
}

/// One member of a family.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    kind: Kind,
    order: usize,
    seed: u64,
}

impl Member {
    pub fn new(kind: Kind, order: usize, seed: u64) -> Result<Self, Error> {
        if order > MAX_ORDER {
            return Err(Error::Usage(format!("order {order} is past the limit of {MAX_ORDER}")));
        }
        Ok(Self { kind, order, seed })
    }

    pub fn matrix(&self) -> ExactMatrix {
        ExactMatrix::par_from_fn(self.order, self.order, |i, j| self.entry(i, j))
    }

    fn entry(&self, i: usize, j: usize) -> Rational {
        use Kind::*;
        let n = self.order;
        let indicator = |holds: bool| Rational::from(u8::from(holds));
        let undirected = matches!(
            self.kind,
            Derangement | Graph(_) | Weighted(_) | Blocks | GraphPatches | CurieWeiss(_) | Signs(_)
        );
        if undirected && i >= j {
            return if i == j { indicator(false) } else { self.entry(j, i) };
        }
        match &self.kind {
            Ones | Derangement => indicator(true),
            Menage => indicator(j != i && j != (i + 1) % n),
            Bernoulli(chance) | Graph(chance) => {
                indicator(Rational::from(self.draw(i, j, 1 << 32)) >> 32u32 < *chance)
            }
            Uniform(least) | Weighted(least) => {
                let room = (Rational::from(1) - least) * Rational::from(1_000_000);
                let steps = u64::try_from(&(room.numerator_ref() / room.denominator_ref()));
                let below_one = self.draw(i, j, steps.unwrap_or(0) + 1);
                Rational::from_unsigneds(1_000_000 - below_one, 1_000_000)
            }
            Band(width) => indicator(Rational::from_unsigneds(i.abs_diff(j), n) <= *width),
            RankTwo => {
                let (row, column) = (self.digits(0, i), self.digits(1, j));
                Rational::from(row[0] * column[0] + row[1] * column[1])
            }
            Patches | GraphPatches if i / PATCH == j / PATCH => Rational::from(self.draw(i, j, 5)),
            Patches | GraphPatches => Rational::from(BACKGROUND),
            Blocks => {
                Rational::from(BLOCK_WEIGHTS[usize::from(i >= n / 3) + usize::from(j >= n / 3)])
            }
            Signs(strength) if self.draw(i, j, 2) == 0 => -strength / Rational::from(n),
            CurieWeiss(strength) | Signs(strength) => strength / Rational::from(n),
        }
    }

    /// The two factors, from 1 to 9, of a row (side 0) or a column (side 1) of `rank2`.
    fn digits(&self, side: usize, index: usize) -> [u64; 2] {
        [0, 1].map(|term| 1 + self.draw(2 * side + term, index, 9))
    }

    /// A number below `count`, hashed from the seed and the position by SplitMix64's mixer. It is
    /// written out so that a seed names the same matrix whatever the versions of the dependencies.
    fn draw(&self, i: usize, j: usize, count: u64) -> u64 {
        let mix = |state: u64, word: u64| {
            let z = (state ^ word).wrapping_add(0x9e37_79b9_7f4a_7c15);
            let z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
            z ^ (z >> 31)
        };
        [self.seed, i as u64, j as u64].into_iter().fold(0, mix) % count
    }
}
