//! The method `scaling`: the entropy `h` of proofs/scaling.md, and the remainder beside it.

use super::big::Big;
use super::centre::{self, GUARD_BITS, Normalisation, centre, common_sum, working_bits};
use super::claim::{Claim, Derived};
use super::json::{Json, Object};
use super::problem::Problem;
use super::storage::{Doubles, Fixed, Storage};
use super::verdict::{Audit, Result, require};

pub fn verify(problem: &Problem, mut top: Object, audit: &mut Audit) -> Result<()> {
    let method = top.take("method")?;
    if method.string()? != "scaling" {
        return method.wrong("`scaling` for an entropy");
    }
    let (claim, remainder) = top.take("claim")?.fields(|claim| {
        Ok((Claim::read(claim)?, claim.maybe("remainder", |ends| ends.fields(Claim::read))?))
    })?;
    let witness =
        |witness: &mut Object| Ok((Normalisation::read(problem, witness)?, working_bits(witness)?));
    let (how, bits) = top.take("witness")?.fields(witness)?;
    top.take("ledger")?.fields(|ledger| ledger.take("entropy")?.nullable(Json::numeral))?;
    let (count, determinant) = (top.optional("count"), top.optional("determinant"));
    top.finish()?;

    problem.require_square(1)?;
    audit.charge(4.0 * problem.pass_cost())?;
    let balls = match bits {
        53 => entropy(problem, &how, Doubles, audit)?,
        _ => entropy(problem, &how, Fixed(bits), audit)?,
    };
    claim.must_contain(&Derived::Hull { balls, nonnegative: false }, "claim")?;
    audit.passed("the claim contains the checker's enclosure of the entropy");

    if let Some(determinant) = determinant {
        let mut fields = determinant.object()?;
        let subsets = fields.take("method")?.string()? == "subsets";
        let mut witness = fields.take("witness")?.object()?;
        let fits = subsets && witness.take("cutoff")?.integer(1..=usize::MAX)? == 1;
        require(fits, "determinant", "it must be `subsets` with the cutoff 1")?;
        super::result(problem, determinant.object()?, 0, audit)?;
    }
    let count = count.map(|count| super::result(problem, count.object()?, 0, audit)).transpose()?;
    let Some(remainder) = remainder else { return Ok(()) };
    let Some(count) = count else { return require(false, "remainder", "there is no `count`") };
    let bits = bits + 2 * GUARD_BITS;
    let half = Big::of(problem.vertices()).shift(-1);
    let [least, most] = count.ends();
    let ends = [(least, claim.upper), (most, claim.lower)];
    let balls = ends.map(|(c, h)| c.ball(bits).ln() - h.ball(bits) + &half).to_vec();
    remainder.must_contain(&Derived::Hull { balls, nonnegative: false }, "remainder")?;
    audit.passed("the remainder follows from the two claims");
    Ok(())
}

/// Balls that have `h` between them.
fn entropy<S: Storage>(
    problem: &Problem,
    how: &Normalisation,
    storage: S,
    audit: &mut Audit,
) -> Result<Vec<Big>> {
    if let Normalisation::EqualSums = how {
        require(!problem.has_negative_entry(), "scaling", "the matrix has a negative entry")?;
        let sum = common_sum(problem, audit)?.ball(storage.bits() + GUARD_BITS);
        return Ok(vec![(sum.ln() * problem.vertices()).shift(-1)]);
    }
    centre::charge(problem, storage, audit)?;
    let centred = centre(problem, how, storage, audit)?;
    let upper = centred.factor.ln();
    Ok(vec![&upper - centred.gap.to(), upper])
}
