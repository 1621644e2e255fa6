//! The method `subsets`: the enclosure of proofs/ledger.md.

use super::big::{Big, operation_cost};
use super::centre::{self, Centred, GUARD_BITS, Normalisation, centre, working_bits};
use super::claim::Derived;
use super::coefficients::{self, Circle, Comparison};
use super::entries::EntrySeries;
use super::gamma::{Average, Rule};
use super::json::{Json, Object};
use super::majorant::{Expansion, determinant_majorant};
use super::number::Exact;
use super::problem::{Model, Problem};
use super::resolvent::Resolvents;
use super::retained;
use super::series::Series;
use super::storage::{Doubles, Fixed, Storage};
use super::verdict::{Audit, Result, require};
use super::wide::{Wide, ZERO};

/// The terms of the ledger that are checked, and those that describe the prover's arithmetic.
const ANALYTIC: [&str; 3] = ["truncation", "gamma_tail", "quadrature"];
const ARITHMETIC: [&str; 4] = ["input", "rounding", "scaling", "entropy"];

pub struct Witness {
    pub expansion: Expansion,
    bits: i64,
    normalisation: Normalisation,
    rule: Option<Rule>,
    split: usize,
    powers: usize,
    detailed_edges: usize,
    tau: Exact,
    comparisons: Vec<Comparison>,
    circles: Vec<Circle>,
}

impl Witness {
    pub fn read(problem: &Problem, witness: &mut Object) -> Result<Self> {
        let (model, n) = (problem.model, problem.vertices());
        let rule = |rule: &mut Object| {
            let (from, to) = (rule.take("from")?.exact()?, rule.take("to")?.exact()?);
            Ok(Some(Rule { from, to, nodes: rule.take("nodes")?.integer(1..=4096)? }))
        };
        let comparison = |item: &mut Object| {
            Ok(Comparison {
                level: item.take("level")?.exact()?,
                point: item.take("point")?.exact()?,
            })
        };
        let circle = |item: &mut Object| {
            let offsets = item.take("offsets")?.list(2..=2, Json::exact)?;
            Ok(Circle { radius: item.take("radius")?.exact()?, offsets })
        };
        let (mut comparisons, mut circles) = (Vec::new(), Vec::new());
        if model == Model::Permanent {
            comparisons =
                witness.take("comparisons")?.list(0..=32, |item| item.fields(comparison))?;
        } else if model == Model::Ising {
            circles = witness.take("circles")?.list(0..=32, |item| item.fields(circle))?;
        }
        let cutoff = witness.take("cutoff")?.integer(1..=usize::MAX)?.min(n + 1);
        let powers = witness.take("powers")?;
        Ok(Self {
            expansion: Expansion { model, n, cutoff },
            bits: working_bits(witness)?,
            normalisation: Normalisation::read(problem, witness)?,
            rule: if model == Model::Ising { None } else { witness.take("rule")?.fields(rule)? },
            split: witness.take("split_degree")?.integer(1..=600)?,
            powers: match powers.integer(2..=32)? {
                even if even % 2 == 0 => even,
                _ => powers.wrong("even")?,
            },
            detailed_edges: witness.take("detailed_edges")?.integer(0..=128)?,
            tau: witness.take("tau")?.exact()?,
            comparisons,
            circles,
        })
    }

    /// All the work but the resolvents', which depends on the spectrum.
    fn charge(&self, problem: &Problem, storage: impl Storage, audit: &mut Audit) -> Result<()> {
        let (order, split, Expansion { n, cutoff, .. }) =
            (problem.rows, self.split as f64, self.expansion);
        let nodes = self.rule.as_ref().map_or(1, |rule| rule.nodes) as f64;
        let weights =
            (3.0 * (n as f64 + split) + self.bits as f64) * operation_cost(self.bits + GUARD_BITS);
        let node =
            weights + 3.0 * storage.product_cost(order) + retained::cost(self.expansion, self.bits);
        let edges = self.detailed_edges.min(self.split) as f64;
        let tables =
            5.0 * (split * split + edges * edges * cutoff as f64) * (split + edges * edges);
        let spectral =
            (2 * self.powers + self.comparisons.len()) as f64 * Doubles.product_cost(order);
        audit.charge(centre::cost(problem, storage) + nodes * node + tables + spectral)?;
        // A set is a 64-bit mask, and the largest one's monomer-dimer sums are kept.
        let remembered = if cutoff > 64 { f64::INFINITY } else { 1.62f64.powi(cutoff as i32) };
        audit.hold((100.0 + self.bits as f64 / 8.0) * (remembered + 2.0 * (order * order) as f64))
    }
}

/// The claimed analytic terms.
pub fn read_ledger(model: Model, ledger: &mut Object) -> Result<Vec<Option<Exact>>> {
    let (analytic, others) = if model == Model::Ising { (1, 2) } else { (3, 4) };
    for term in ARITHMETIC[..others].iter().filter_map(|name| ledger.optional(name)) {
        term.nullable(Json::numeral)?;
    }
    ANALYTIC[..analytic].iter().map(|name| ledger.take(name)?.nullable(Json::exact)).collect()
}

pub fn derive(
    problem: &Problem,
    witness: &Witness,
    ledger: &[Option<Exact>],
    audit: &mut Audit,
) -> Result<Derived> {
    problem.require_square(1)?;
    require(
        problem.model != Model::Hafnian || problem.rows % 2 == 0,
        "matrix",
        "its order is odd",
    )?;
    let (terms, value, derived) = match witness.bits {
        53 => enclose(problem, witness, Doubles, audit)?,
        bits => enclose(problem, witness, Fixed(bits), audit)?,
    };
    for ((name, claimed), term) in ANALYTIC.iter().zip(ledger).zip(terms) {
        let enough =
            claimed.as_ref().is_none_or(|claimed| term.at_most(claimed.ball(64).wide() * value));
        require(enough, "ledger", format_args!("`{name}` must be at least {}", term / value))?;
        audit.passed(format_args!("the ledger's {name}: the checker's own is {}", term / value));
    }
    Ok(derived)
}

/// The analytic terms, the size of the computed value, and the enclosure.
pub fn enclose<S: Storage>(
    problem: &Problem,
    witness: &Witness,
    storage: S,
    audit: &mut Audit,
) -> Result<([Wide; 3], Wide, Derived)> {
    witness.charge(problem, storage, audit)?;
    let (Expansion { model, n, .. }, bits) = (witness.expansion, witness.bits + GUARD_BITS);
    let average = match &witness.rule {
        Some(rule) => Average::new(model, n, rule, witness.split + 2, bits)?,
        None => Average::single(witness.split + 2, bits),
    };
    let centred = centre(problem, &witness.normalisation, storage, audit)?;
    let converges = (average.nodes[0].0.wide() * centred.rho).below(1);
    require(converges, "spectrum", format_args!("a node has xρ ≥ 1, with ρ = {}", centred.rho))?;
    let terms = analytic_terms(&centred, witness, &average)?;
    let (value, radius) =
        retained_value(&centred, witness.expansion, &average, terms[0], audit)?.split();
    audit.passed(format_args!("the retained sum, {} ± {radius}", value.wide()));

    let radius = (radius + Wide::total(&terms)).upper().to();
    let factor = &centred.factor * &average.reference;
    let least = &factor * (Big::int(0, bits) - centred.gap.to()).exp();
    let ends = [&value - &radius, &value + &radius];
    let balls = ends.iter().flat_map(|end| [end * &factor, end * &least]).collect();
    let scaled = !matches!(witness.normalisation, Normalisation::EqualSums);
    let nonnegative = scaled || !problem.has_negative_entry();
    Ok((terms, value.wide().size(), Derived::Hull { balls, nonnegative }))
}

/// `truncation`, `gamma_tail` and `quadrature`, as absolute errors in `Q`.
fn analytic_terms<S: Storage>(
    centred: &Centred<S>,
    witness: &Witness,
    average: &Average,
) -> Result<[Wide; 3]> {
    let (expansion, split, spectrum) = (witness.expansion, witness.split, &centred.spectrum);
    let (truncated, moments) = (expansion.cutoff <= expansion.n, &average.moments);
    let (mut bounds, circle_tail) = match expansion.model {
        Model::Permanent => {
            (coefficients::permanent(spectrum, &average.gamma, &witness.comparisons)?, ZERO)
        }
        Model::Hafnian => (coefficients::hafnian(spectrum), ZERO),
        Model::Ising if truncated => {
            coefficients::ising(spectrum, centred.shift.wide(), &witness.circles, split)?
        }
        Model::Ising => (Vec::new(), ZERO),
    };
    let mut truncation = ZERO;
    if truncated {
        let tau = witness.tau.ball(witness.bits + GUARD_BITS);
        let valid = average.nodes[0].0.at_most(&tau) && (tau.wide() * centred.rho).below(1);
        require(valid, "tau", "it must be at least every node, and have τρ < 1")?;
        let (tau, entries) = (tau.wide(), EntrySeries::new(centred, witness.powers));
        let closed = expansion.closed(entries.closed(tau));
        require(closed.is_some(), "tau", "it must have (R − 1)ū(τ) < 1")?;
        let (theta, determinant) = determinant_majorant(centred, split, tau);
        let [omitted, retained] = expansion.majorants(&entries, &theta, witness.detailed_edges);
        bounds.resize(bounds.len().max(split + 1), ZERO);
        let low =
            Wide::sum(0..split + 1, &|k| moments[k] * omitted[k].min(bounds[k] + retained[k]));
        let high = Wide::sum(split + 1..bounds.len(), &|k| moments[k] * bounds[k]) + circle_tail;
        let whole = determinant * closed.map_or(Wide::undefined(), |closed| closed.0);
        truncation = low + high + moments[split + 1] / tau.pow(split + 1) * whole;
        (0..=split).for_each(|k| bounds[k] = bounds[k].min(omitted[k] + retained[k]));
    }
    let weighted = |weights: &Series| Wide::sum(0..weights.len(), &|k| weights[k] * bounds[k]);
    Ok([truncation, weighted(&average.tails), weighted(&average.defects)].map(Wide::upper))
}

/// Encloses `Σ w_l Z_R(x_l)` for the exact `B` (proofs/stability.md).
fn retained_value<S: Storage>(
    centred: &Centred<S>,
    expansion: Expansion,
    average: &Average,
    truncation: Wide,
    audit: &mut Audit,
) -> Result<Big> {
    let (storage, n) = (centred.matrix.storage, centred.n);
    let delta = centred.matrix.error * centred.dilation();
    let resolvents = Resolvents::new(centred, &average.nodes[0].0, average.nodes.len(), audit)?;
    let term = |(x, weight): &(Big, Big)| {
        let (k, room) = (resolvents.at(x), 1 - x.wide() * centred.rho);
        let lambda = x.wide() * Wide::of(n).root(2) * delta / (room * 2);
        let delta_k = k.error + x.wide() * delta / room.pow(2);
        let slope = expansion.closed(k.largest_entry() + delta_k).map(|closed| closed.1);
        let by_slope = slope.map(|slope| {
            let sum = retained::sum(expansion, storage.bits(), &|i, j| k.entry(i, j));
            storage.widened(&sum).widen(slope * delta_k)
        });
        // Entries of radius δ_K are as valid. They are tried unless they cannot help much.
        let adequate = |slope: Wide| {
            slope.below(n) || (slope * delta_k * weight.wide() * 65536).below(truncation)
        };
        let by_balls = (!slope.is_some_and(adequate)).then(|| {
            let error = delta_k.plus_or_minus().to();
            storage
                .widened(&retained::sum(expansion, storage.bits(), &|i, j| k.entry(i, j) + &error))
        });
        let narrower = |a: Big, b: Big| {
            if a.split().1.below(b.split().1) || !b.wide().is_defined() { a } else { b }
        };
        let sum = by_slope.into_iter().chain(by_balls).reduce(narrower).unwrap_or(Big::undefined());
        weight * (weight * 0 + k.log_determinant_factor.widen(lambda)).exp() * sum
    };
    Ok(Big::total(&average.nodes.iter().map(term).collect::<Vec<_>>()))
}
