//! What the two expansions share: from an estimate of `Q` to the enclosure (proofs/ledger.md), and
//! the test of the claimed error terms.

use super::big::Big;
use super::centre::{self, Centred, GUARD_BITS, Normalisation, centre, working_bits};
use super::claim::Derived;
use super::coefficients::Hints;
use super::gamma;
use super::json::{Json, Object};
use super::number::{Exact, clear};
use super::problem::{Model, Problem};
use super::storage::{Doubles, Fixed, Storage};
use super::verdict::{Audit, Result, require};
use super::wide::Wide;

/// The terms that the checker bounds for itself.
pub const ANALYTIC: [&str; 3] = ["truncation", "gamma_tail", "quadrature"];
/// The terms that describe the prover's arithmetic. An Ising model has only the first two.
const UNCHECKED: [&str; 4] = ["input", "rounding", "scaling", "entropy"];

/// The keys of a witness that both expansions have.
pub struct Common {
    pub bits: i64,
    normalisation: Normalisation,
    pub hints: Hints,
    pub split: usize,
    pub powers: usize,
    pub detailed_edges: usize,
}

/// The rest of a witness, and how it gives `Q`.
pub trait Method: Sized {
    /// The analytic terms. An Ising model has only the first.
    const TERMS: &[&str];
    fn read(problem: &Problem, witness: &mut Object) -> Result<Self>;
    /// Charges for all the work that the witness alone determines.
    fn charge(
        &self,
        common: &Common,
        order: usize,
        storage: impl Storage,
        audit: &mut Audit,
    ) -> Result<()>;
    /// A ball, and the analytic terms whose sum bounds the distance from it to `Q`.
    fn estimate<S: Storage>(
        &self,
        common: &Common,
        centred: &Centred<S>,
        audit: &mut Audit,
    ) -> Result<(Big, Vec<Wide>)>;
}

impl Common {
    pub fn read(problem: &Problem, witness: &mut Object) -> Result<Self> {
        let powers = witness.take("powers")?;
        Ok(Self {
            bits: working_bits(witness)?,
            normalisation: Normalisation::read(problem, witness)?,
            hints: Hints::read(problem.model, witness)?,
            split: witness.take("split_degree")?.integer(1..=600)?,
            powers: match powers.integer(2..=32)? {
                even if even % 2 == 0 => even,
                _ => powers.wrong("even")?,
            },
            detailed_edges: witness.take("detailed_edges")?.integer(0..=128)?,
        })
    }

    /// The work of the majorants for this cutoff.
    pub fn tables_cost(&self, cutoff: usize) -> f64 {
        let (split, edges) = (self.split as f64, self.detailed_edges.min(self.split) as f64);
        5.0 * (split * split + edges * edges * cutoff as f64) * (split + edges * edges)
    }
}

/// The claimed analytic terms. The others may be there or not.
fn read(analytic: &[&str], others: &[&str], ledger: &mut Object) -> Result<Vec<Option<Exact>>> {
    for name in others {
        ledger.maybe(name, |term| term.nullable(Json::numeral))?;
    }
    analytic.iter().map(|name| ledger.take(name)?.nullable(Json::exact)).collect()
}

/// The analytic figures that a product claims, each with those of its nested results.
pub struct Sums(Vec<(&'static str, Exact, Vec<Exact>)>);

impl Sums {
    /// Reads the ledger of an exact or classical method. Only a product may have analytic terms.
    pub fn read(ledger: Json, is_product: bool) -> Result<Self> {
        ledger.fields(|ledger| {
            let mut sums = Vec::new();
            for name in ANALYTIC.into_iter().filter(|_| is_product) {
                let claimed = ledger.maybe(name, |term| term.nullable(Json::exact))?.flatten();
                sums.extend(claimed.map(|claimed| (name, claimed, Vec::new())));
            }
            read(&[], &UNCHECKED, ledger).map(|_| Self(sums))
        })
    }

    /// Takes in the ledger of a nested result.
    pub fn include(&mut self, ledger: Json) -> Result<()> {
        let mut ledger = ledger.object()?;
        for (name, _, figures) in &mut self.0 {
            let Some(term) = ledger.optional(name) else { continue };
            let figure = term.nullable(Json::exact)?;
            require(
                figure.is_some(),
                "ledger",
                format_args!("`{name}` must be null, as a part's is"),
            )?;
            figures.extend(figure);
        }
        Ok(())
    }

    pub fn verify(self, audit: &mut Audit) -> Result<()> {
        for (name, claimed, figures) in self.0 {
            let (integers, denominator) = clear(figures.into_iter(), audit)?;
            let enough = Exact::ratio(integers.iter().sum(), denominator) <= claimed;
            require(
                enough,
                "ledger",
                format_args!("`{name}` is less than the sum over the parts"),
            )?;
        }
        Ok(())
    }
}

pub fn derive<M: Method>(
    problem: &Problem,
    witness: Json,
    ledger: Json,
    audit: &mut Audit,
) -> Result<Derived> {
    let (common, method) =
        witness.fields(|x| Ok((Common::read(problem, x)?, M::read(problem, x)?)))?;
    let (analytic, others) =
        if problem.model == Model::Ising { (1, 2) } else { (M::TERMS.len(), 4) };
    let claimed =
        ledger.fields(|ledger| read(&M::TERMS[..analytic], &UNCHECKED[..others], ledger))?;
    problem.require_square(1)?;
    require(
        problem.model != Model::Hafnian || problem.rows.is_multiple_of(2),
        "matrix",
        "its order is odd",
    )?;
    let (value, terms, derived) = match common.bits {
        53 => enclose(problem, &common, &method, Doubles, audit)?,
        bits => enclose(problem, &common, &method, Fixed(bits), audit)?,
    };
    for ((name, claimed), term) in M::TERMS.iter().zip(claimed).zip(terms) {
        let enough = claimed.is_none_or(|claimed| term.at_most(claimed.ball(64).wide() * value));
        require(enough, "ledger", format_args!("`{name}` must be at least {}", term / value))?;
        audit.passed(format_args!("the ledger's {name}: the checker's own is {}", term / value));
    }
    Ok(derived)
}

/// The size of the computed value, the analytic terms, and the enclosure.
fn enclose<S: Storage>(
    problem: &Problem,
    common: &Common,
    method: &impl Method,
    storage: S,
    audit: &mut Audit,
) -> Result<(Wide, Vec<Wide>, Derived)> {
    let (order, bits) = (problem.rows, common.bits + GUARD_BITS);
    let products = (2 * common.powers + common.hints.comparisons.len()) as f64;
    audit.charge(products * Doubles.product_cost(order))?;
    centre::charge(problem, storage, audit)?;
    method.charge(common, order, storage, audit)?;
    let centred = centre(problem, &common.normalisation, storage, audit)?;
    let (estimate, terms) = method.estimate(common, &centred, audit)?;
    let (value, radius) = estimate.split();
    audit.passed(format_args!("the retained sum, {} ± {radius}", value.wide()));

    let radius = (radius + Wide::total(&terms)).upper().to();
    let factor = &centred.factor * gamma::reference(centred.model, centred.n, bits);
    let least = &factor * (Big::int(0, bits) - centred.gap.to()).exp();
    let ends = [&value - &radius, &value + &radius];
    let balls = ends.iter().flat_map(|end| [end * &factor, end * &least]).collect();
    let signed =
        matches!(common.normalisation, Normalisation::EqualSums) && problem.has_negative_entry();
    Ok((value.wide().size(), terms, Derived::Hull { balls, nonnegative: !signed }))
}
