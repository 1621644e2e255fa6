//! The second opinion on small matrices: a count that owes nothing to the witness.

use super::big::Big;
use super::claim::{Claim, Derived};
use super::number::{Exact, gcd};
use super::problem::{Model, Problem};
use super::verdict::{Audit, Failure, Result};
use super::{enumeration, spins};
use num_bigint::BigInt;
use num_traits::One;

/// A count that would take more work than this, or than the limit leaves, is left out.
const WORK_LIMIT: f64 = 3e10;

/// The checker's own count.
#[derive(Clone, Debug, PartialEq)]
pub enum Count {
    /// An integer, or a fraction in lowest terms.
    Exact(String),
    /// Decimal bounds, for an Ising model.
    Between(String, String),
}

/// The value by an exponential sum, for a square matrix of order at most 64.
pub fn enumerate(problem: &Problem, bits: i64, audit: &mut Audit) -> Result<Derived> {
    Ok(match problem.model {
        _ if problem.rows == 0 => Derived::point(Exact::int(1)),
        Model::Permanent => Derived::point(enumeration::permanent(problem, audit)?),
        Model::Hafnian if problem.rows % 2 == 1 => Derived::point(Exact::int(0)),
        Model::Hafnian => Derived::point(enumeration::hafnian(problem, audit)?),
        Model::Ising if bits > 53 => Derived::ball(spins::sum(problem, bits, |x| x, audit)?),
        Model::Ising => Derived::ball(spins::sum(problem, 53, |x| x.wide(), audit)?.to()),
    })
}

/// Counts a small matrix, and rejects unless the count lies in the claim.
pub fn confirm(problem: &Problem, claim: &Claim, audit: &Audit) -> Result<Option<Count>> {
    let most = if problem.model == Model::Hafnian { 26 } else { 20 };
    if problem.rows != problem.columns || problem.rows > most {
        return Ok(None);
    }
    match count(problem, claim, &mut audit.aside(WORK_LIMIT)) {
        Err(Failure::Unverified(_)) => Ok(None),
        outcome => outcome.map(Some),
    }
}

fn count(problem: &Problem, claim: &Claim, audit: &mut Audit) -> Result<Count> {
    let mut bits = 53;
    loop {
        let derived = enumerate(problem, bits, audit)?;
        let verdict = claim.must_contain(&derived, "count");
        match derived {
            Derived::Between(value, _) => {
                verdict?;
                let (above, below) = value.fraction(audit)?;
                let common = gcd(&below, &above, audit)?;
                let (above, below) = (above / &common, below / common);
                let text =
                    if below.is_one() { above.to_string() } else { format!("{above}/{below}") };
                return Ok(Count::Exact(text));
            }
            Derived::Hull { balls, .. } if verdict.is_ok() => return Ok(decimal_bounds(&balls[0])),
            Derived::Hull { balls, .. } if !balls[0].wide().is_defined() => {
                return Err(Failure::Unverified("a coupling is too large to count".into()));
            }
            Derived::Hull { balls, .. } => {
                let [lower, upper] = [&claim.lower, &claim.upper].map(|end| end.ball(bits + 64));
                if balls[0].below(&lower) || upper.below(&balls[0]) {
                    verdict?;
                }
                // The ball is too wide to tell. The work limit ends this loop.
                let needed = upper.wide().log2_bound() - (&upper - &lower).wide().log2_bound();
                bits = (needed.min(2 * bits + 64) + 48).max(bits + bits / 2);
            }
        }
    }
}

/// Of a positive ball, rounded outward.
fn decimal_bounds(ball: &Big) -> Count {
    let last_place = ball.wide().log2_bound() - ball.bits();
    let power = (last_place as f64 * std::f64::consts::LOG10_2) as i64 - 1;
    let ten = Big::int(10, ball.bits() + 96).pow(power.unsigned_abs() as usize);
    let (middle, error) = (if power < 0 { ball * ten } else { ball / ten }).0.in_units(0);
    let margin = BigInt::one() << error.log2_bound().max(0);
    let [lower, upper] = [&middle - &margin, middle + margin].map(|end| {
        let digits = end.to_string();
        format!("{}.{}e{}", &digits[..1], &digits[1..], power + digits.len() as i64 - 1)
    });
    Count::Between(lower, upper)
}
