//! The method `subsets` (proofs/ledger.md).

use super::big::{Big, operation_cost};
use super::centre::{Centred, GUARD_BITS};
use super::entries::EntrySeries;
use super::gamma::{self, Node, Rule};
use super::json::Object;
use super::ledger::{ANALYTIC, Common, Method};
use super::majorant::{Expansion, determinant_majorant};
use super::number::Exact;
use super::problem::{Model, Problem};
use super::resolvent::Resolvents;
use super::retained;
use super::series::{Series, product};
use super::storage::Storage;
use super::verdict::{Audit, Result, require};
use super::wide::{Wide, ZERO};

pub struct Witness {
    expansion: Expansion,
    /// An Ising model has none.
    rule: Option<Rule>,
    tau: Exact,
}

impl Method for Witness {
    const TERMS: &[&str] = &ANALYTIC;

    fn read(problem: &Problem, witness: &mut Object) -> Result<Self> {
        let (model, n) = (problem.model, problem.vertices());
        let rule = |rule: &mut Object| {
            let nodes = rule.take("nodes")?.integer(1..=4096)?;
            Ok(Some(Rule { from: rule.exact("from")?, to: rule.exact("to")?, nodes }))
        };
        let cutoff = witness.take("cutoff")?.integer(1..=usize::MAX)?.min(n + 1);
        let rule = if model == Model::Ising { None } else { witness.take("rule")?.fields(rule)? };
        Ok(Self { expansion: Expansion { model, n, cutoff }, rule, tau: witness.exact("tau")? })
    }

    fn charge(
        &self,
        common: &Common,
        order: usize,
        storage: impl Storage,
        audit: &mut Audit,
    ) -> Result<()> {
        let (Expansion { n, cutoff, .. }, bits) = (self.expansion, common.bits);
        let weight =
            (3 * (n + common.split) + bits as usize) as f64 * operation_cost(bits + GUARD_BITS);
        let node =
            weight + 3.0 * storage.product_cost(order) + retained::cost(self.expansion, bits);
        let nodes = self.rule.as_ref().map_or(1, |rule| rule.nodes);
        audit.charge(nodes as f64 * node + common.tables_cost(cutoff))?;
        // A set is a 64-bit mask, and the monomer-dimer sums of the largest are kept.
        let kept = if cutoff > 64 { f64::INFINITY } else { 1.62f64.powi(cutoff as i32) };
        audit.hold((50.0 + bits as f64 / 8.0) * kept)
    }

    fn estimate<S: Storage>(
        &self,
        common: &Common,
        centred: &Centred<S>,
        audit: &mut Audit,
    ) -> Result<(Big, Vec<Wide>)> {
        let (Expansion { model, n, cutoff }, bits) = (self.expansion, common.bits + GUARD_BITS);
        let (nodes, tails) = match &self.rule {
            Some(rule) => rule.nodes_and_tails(model, n, bits)?,
            None => (vec![(Big::int(1, bits), Big::int(1, bits))], Vec::new()),
        };
        let converges = (nodes[0].0.wide() * centred.rho).below(1);
        require(
            converges,
            "spectrum",
            format_args!("a node has xρ ≥ 1, with ρ = {}", centred.rho),
        )?;
        let moments = gamma::moments(&nodes, tails.len().max(common.split + 2));
        let (truncation, mu) = match model {
            _ if cutoff <= n => self.truncation(common, centred, &nodes[0].0, &moments)?,
            Model::Ising => (ZERO, Vec::new()),
            _ => (ZERO, common.hints.bounds(centred, 0)?.0),
        };
        // proofs/gamma-average.md, part 3.
        let gamma = gamma::exact_moments(model, n, 0, bits);
        let tail = Wide::sum(0..tails.len(), &|k| tails[k] * mu[k]);
        let defect =
            Wide::sum(0..tails.len(), &|k| (&gamma[k] - &moments[k]).wide().size() * mu[k]);
        let resolvents = Resolvents::new(centred, &nodes[0].0, [nodes.len(); 2], audit)?;
        let value = Big::sum(0..nodes.len(), &|l| {
            self.at_node(centred, &resolvents, &nodes[l], truncation)
        });
        Ok((value, vec![truncation, tail, defect + tail]))
    }
}

impl Witness {
    /// The term `truncation` and the bounds `μ_k`, for `R ≤ n`.
    fn truncation<S: Storage>(
        &self,
        common: &Common,
        centred: &Centred<S>,
        largest_node: &Big,
        moments: &[Big],
    ) -> Result<(Wide, Series)> {
        let (split, tau) = (common.split, self.tau.ball(common.bits + GUARD_BITS));
        let valid = largest_node.at_most(&tau) && (tau.wide() * centred.rho).below(1);
        require(valid, "tau", "it must be at least every node, and have τρ < 1")?;
        let (mut bounds, beyond) = common.hints.bounds(centred, split)?;
        let (tau, entries) = (tau.wide(), EntrySeries::new(centred, common.powers));
        let closed = self.expansion.closed(entries.closed(tau));
        require(closed.is_some(), "tau", "it must have (R − 1)ū(τ) < 1")?;
        let (determinant, closed_determinant) = determinant_majorant(centred, split, tau);
        let series = self.expansion.majorants(&entries, [0, common.detailed_edges], split + 1);
        let [omitted, retained] = series.map(|series| product(&determinant, &series));

        let low = Wide::sum(0..split + 1, &|k| {
            moments[k].wide() * omitted[k].min(bounds[k] + retained[k])
        });
        let high = Wide::sum(split + 1..bounds.len(), &|k| moments[k].wide() * bounds[k]) + beyond;
        let whole = closed_determinant * closed.map_or(Wide::undefined(), |closed| closed.0);
        (0..=split).for_each(|k| bounds[k] = bounds[k].min(omitted[k] + retained[k]));
        Ok((low + high + moments[split + 1].wide() / tau.pow(split + 1) * whole, bounds))
    }

    /// Encloses `w Z_R(x)` for the exact `B` (proofs/stability.md).
    fn at_node<S: Storage>(
        &self,
        centred: &Centred<S>,
        resolvents: &Resolvents<S>,
        (x, weight): &Node,
        truncation: Wide,
    ) -> Big {
        let (storage, k, (lambda, moved)) =
            (centred.matrix.storage, resolvents.at(x), centred.perturbations(x));
        let delta = k.error + moved;
        let slope = self.expansion.closed(k.largest_entry() + delta).map(|closed| closed.1);
        let by_slope = slope.map(|slope| {
            let sum = retained::sum(self.expansion, storage.bits(), &|i, j| k.entry(i, j));
            storage.widened(&sum).widen(slope * delta)
        });
        // Entries of radius δ_K are as valid. They are tried unless they cannot help much.
        let adequate = |slope: Wide| {
            slope.below(centred.n) || (slope * delta * weight.wide() * 65536).below(truncation)
        };
        let by_balls = (!slope.is_some_and(adequate)).then(|| {
            let error = delta.plus_or_minus().to();
            storage.widened(&retained::sum(self.expansion, storage.bits(), &|i, j| {
                k.entry(i, j) + &error
            }))
        });
        let narrower = |a: Big, b: Big| {
            if b.split().1.below(a.split().1) || !a.wide().is_defined() { b } else { a }
        };
        let sum = by_slope.into_iter().chain(by_balls).reduce(narrower).unwrap_or(Big::undefined());
        resolvents.weighted_factor(x, weight, lambda) * sum
    }
}
