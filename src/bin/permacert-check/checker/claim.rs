//! What a certificate claims, what the checker derives, and the comparison of the two.

use super::big::Big;
use super::json::{Json, Object};
use super::number::Exact;
use super::verdict::{Result, require};

pub struct Claim {
    pub lower: Exact,
    pub upper: Exact,
    pub exact: Option<Exact>,
}

/// Where the true value lies.
pub enum Derived {
    Between(Exact, Exact),
    /// Between the least and the greatest member of the balls, and perhaps also not below zero.
    Hull {
        balls: Vec<Big>,
        nonnegative: bool,
    },
}

impl Derived {
    pub fn point(value: Exact) -> Self {
        Self::Between(value.clone(), value)
    }

    pub fn ball(ball: Big) -> Self {
        Self::Hull { balls: vec![ball], nonnegative: false }
    }
}

impl Claim {
    pub fn read(object: &mut Object) -> Result<Self> {
        let exact = object.maybe("exact", |value| value.nullable(Json::exact))?.flatten();
        Ok(Self { lower: object.exact("lower")?, upper: object.exact("upper")?, exact })
    }

    /// The ends of what the claim stands for.
    pub fn ends(self) -> [Exact; 2] {
        self.exact.map_or([self.lower, self.upper], |exact| [exact.clone(), exact])
    }

    /// Rejects at `step` unless the claim follows from what was derived.
    pub fn must_contain(&self, derived: &Derived, step: &'static str) -> Result<()> {
        let (low, high, exact) = match derived {
            Derived::Between(lower, upper) => {
                let equal = |exact: &Exact| exact == lower && exact == upper;
                (self.lower <= *lower, *upper <= self.upper, self.exact.as_ref().is_none_or(equal))
            }
            Derived::Hull { balls, nonnegative } => {
                let near = |claimed: &Exact, ball: &Big| claimed.ball(ball.bits() + 32);
                let low = balls.iter().all(|ball| near(&self.lower, ball).at_most(ball));
                let high = balls.iter().all(|ball| ball.at_most(near(&self.upper, ball)));
                let zero = *nonnegative && !self.lower.is_positive();
                (low || zero, high && !balls.is_empty(), self.exact.is_none())
            }
        };
        require(low, step, "the claimed lower bound is not proved")?;
        require(high, step, "the claimed upper bound is not proved")?;
        require(exact, step, "the claimed exact value is not proved")
    }
}
