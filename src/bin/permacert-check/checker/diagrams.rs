//! The method `diagrams` (proofs/diagram-ledger.md).

use super::big::{Big, operation_cost};
use super::centre::{Centred, GUARD_BITS};
use super::contraction::Plan;
use super::diagram::{Diagram, Family, double};
use super::entries::EntrySeries;
use super::gamma::{self, Node};
use super::json::{Json, Object};
use super::ledger::{Common, Method};
use super::majorant::{Expansion, Graphs, cumulants, determinant_majorant, terms_and_tails};
use super::matrix::Matrix;
use super::number::Exact;
use super::problem::{Model, Problem};
use super::resolvent::Resolvents;
use super::series::{Series, add_multiple, product};
use super::storage::{Doubles, Storage};
use super::verdict::{Audit, Result, require};
use super::wide::{ONE, Wide, ZERO};

pub struct Witness {
    expansion: Expansion,
    /// For each order, its nodes and its `τ`.
    rules: Vec<(Vec<[Exact; 2]>, Exact)>,
    exact_degree: usize,
    last_degree: usize,
    splits: Vec<[Vec<[usize; 2]>; 2]>,
}

/// A diagram's order and weight, and the output of a plan that holds its value, or the two that
/// hold its doubles.
type Term = (usize, Wide, Vec<usize>);

impl Method for Witness {
    const TERMS: &[&str] = &["truncation", "quadrature"];

    fn read(problem: &Problem, witness: &mut Object) -> Result<Self> {
        let rule = |rule: &mut Object| {
            Ok((
                rule.take("nodes")?.list(0..=64, |node| node.pair(Json::exact))?,
                rule.exact("tau")?,
            ))
        };
        let edges = |part: Json| part.list(1..=9, |edge| edge.pair(|vertex| vertex.integer(0..=5)));
        let highest = match problem.model {
            Model::Permanent => 11,
            Model::Hafnian => 9,
            Model::Ising => 1,
        };
        Ok(Self {
            expansion: Expansion { model: problem.model, n: problem.vertices(), cutoff: 1 },
            rules: witness.take("orders")?.list(1..=4, |order| order.fields(rule))?,
            exact_degree: witness.take("exact_degree")?.integer(1..=highest)?,
            last_degree: witness.take("last_degree")?.integer(1..=600)?,
            splits: witness.take("bounded")?.list(0..=16, |split| split.pair(edges))?,
        })
    }

    fn charge(
        &self,
        common: &Common,
        order: usize,
        storage: impl Storage,
        audit: &mut Audit,
    ) -> Result<()> {
        let moments = (3 * self.last_degree) as f64 * operation_cost(common.bits + GUARD_BITS);
        let nodes = self.rules.iter().map(|rule| rule.0.len()).sum::<usize>() as f64;
        let tables = common.tables_cost(1) + 2000.0 * self.last_degree.pow(2) as f64;
        let most_edges = self.exact_degree.max(self.expansion.most_edges(self.rules.len() - 1));
        audit.charge(5000.0 * 3f64.powi(most_edges as i32))?;
        audit.charge(nodes * (moments + 3.0 * storage.product_cost(order)) + tables)
    }

    fn estimate<S: Storage>(
        &self,
        common: &Common,
        centred: &Centred<S>,
        audit: &mut Audit,
    ) -> Result<(Big, Vec<Wide>)> {
        let (Expansion { model, n, .. }, bits) = (self.expansion, common.bits + GUARD_BITS);
        let ordered = self.exact_degree <= common.split && common.split <= self.last_degree;
        let detailed = common.detailed_edges >= self.expansion.most_edges(self.rules.len() - 1);
        require(ordered && detailed, "degrees", "they need k₀ ≤ k* ≤ k° and e₀ ≥ e_J")?;
        let (mut rules, plans) = (Vec::<Vec<Node>>::new(), self.plans()?);
        for ((nodes, tau), (plan, _)) in self.rules.iter().zip(&plans) {
            let positive = nodes.as_flattened().iter().all(Exact::is_positive);
            let single = model != Model::Ising || nodes[..] == [[1, 1].map(Exact::int)];
            require(positive && single, "rule", "nodes must be positive; for Ising, just [1, 1]")?;
            let above = tau.is_positive() && nodes.iter().all(|node| node[0] <= *tau);
            require(
                above && (tau.ball(64).wide() * centred.rho).below(1),
                "tau",
                "it must be at least every node, and have τρ < 1",
            )?;
            plan.charge(n, nodes.len(), audit)?;
            rules.push(nodes.iter().map(|[x, w]| (x.ball(bits), w.ball(bits))).collect());
        }
        let gamma = gamma::exact_moments(model, n, common.split + 1, bits);
        let moments: Vec<_> =
            rules.iter().map(|nodes| gamma::moments(nodes, self.last_degree + 2)).collect();
        let defect = |k: usize, j: usize| {
            moments.get(j).map_or(gamma[k].clone(), |moments| &gamma[k] - &moments[k])
        };
        let [mut truncation, quadrature] =
            self.analytic_terms(common, centred, &gamma, &moments, &defect)?;

        let exact = self.exact_coefficients(centred, audit)?;
        let mut value = defect(0, 0)
            + Big::sum(2..exact.len(), &|k| {
                Big::sum(0..k + 1, &|j| defect(k, j) * exact[k][j].to())
            });
        let largest = self.rules.iter().flat_map(|rule| &rule.0).map(|node| &node[0]).max();
        let largest = largest.unwrap_or(&self.rules[0].1).ball(bits);
        let counts = [0, 1].map(|first| rules[first..].iter().map(Vec::len).sum());
        let resolvents = Resolvents::new(centred, &largest, counts, audit)?;
        for (order, (nodes, (plan, terms))) in rules.iter().zip(plans).enumerate() {
            for (x, weight) in nodes {
                let (lambda, moved) = centred.perturbations(x);
                let factor = resolvents.weighted_factor(x, weight, lambda);
                if order == 0 {
                    value = value + factor;
                    continue;
                }
                let k = resolvents.at(x);
                let table =
                    Matrix::from_fn(Doubles, n, |i, j| k.entry(i.max(j), i.min(j)).wide().to());
                let delta = moved + { k }.error + table.error;
                let slope = self.expansion.polynomial(order, table.largest_point() + delta).1;
                let (sum, bounded) = order_sum(order, &terms, &plan.evaluate(&table, ZERO));
                truncation = truncation + factor.wide().size() * bounded;
                value = value + factor * sum.widen(slope * delta).to();
            }
        }
        Ok((value, vec![truncation, quadrature]))
    }
}

/// `S_j` with the bounded diagrams taken as zero, and how far they can move it.
pub fn order_sum(order: usize, terms: &[Term], values: &[Wide]) -> (Wide, Wide) {
    let (mut c, mut beta) = ([ZERO; 4], [ZERO; 4]);
    for (j, weight, outputs) in terms {
        match outputs[..] {
            [a, b] => beta[*j] = beta[*j] + weight.size() * (values[a] * values[b]).root(2),
            _ => c[*j] = c[*j] + weight * values[outputs[0]],
        }
    }
    match order {
        1 => (c[1], ZERO),
        2 => (c[2] + c[1].pow(2) / 2, beta[2]),
        _ => (c[3] + c[1] * c[2] + c[1].pow(3) / 6, beta[3] + c[1].size() * beta[2]),
    }
}

impl Witness {
    /// For each order `j`, the connected diagrams of the orders up to `j`.
    fn plans(&self) -> Result<Vec<(Plan, Vec<Term>)>> {
        let (highest_order, least_degree) = (self.rules.len() - 1, self.expansion.least_degree());
        let most_edges = self.expansion.most_edges(highest_order);
        let kappa = cumulants(self.expansion.model, 2 * most_edges);
        let family = Family { least_degree, most_edges, highest_order, loops: true, marked: false };
        let code = |split: &[Vec<_>; 2]| {
            let edges = Some(split.concat()).filter(|edges| edges.len() <= most_edges)?;
            Some(edges.into_iter().fold(Diagram::default(), Diagram::with_edge).canonical().0)
        };
        let mut splits: Vec<_> = self.splits.iter().map(|split| (code(split), split)).collect();
        let mut plans: Vec<_> = self.rules.iter().map(|_| (Plan::new(true), Vec::new())).collect();
        for (code, diagram) in family.generate() {
            let (order, weight) = (diagram.edges() - diagram.size, diagram.weight(&kappa));
            if weight.0.is_zero() {
                continue;
            }
            let place =
                splits.iter().position(|split| order >= 2 && split.0.as_ref() == Some(&code));
            let split = place.map(|place| splits.remove(place).1);
            for (plan, terms) in &mut plans[order..] {
                let outputs: Option<Vec<_>> = match split {
                    Some([a, b]) => [double(a, b), double(b, a)]
                        .iter()
                        .map(|double| plan.add(double, false))
                        .collect(),
                    None => plan.add(&diagram, true).map(|output| vec![output]),
                };
                require(
                    outputs.is_some(),
                    "bounded",
                    "a diagram, or the double of a split, does not reduce",
                )?;
                terms.extend(outputs.map(|outputs| (order, weight, outputs)));
            }
        }
        require(
            splits.is_empty(),
            "bounded",
            "a split repeats, or is of no diagram of order 2 to J",
        )?;
        Ok(plans)
    }

    /// `m_{k,j}` for `j ≤ k ≤ k₀` (proofs/diagram-expansion.md, part 2).
    fn exact_coefficients<S: Storage>(
        &self,
        centred: &Centred<S>,
        audit: &mut Audit,
    ) -> Result<Vec<Series>> {
        let (b, top, marked) =
            (&centred.matrix, self.exact_degree, centred.model == Model::Permanent);
        let mut kappa = cumulants(centred.model, 2 * top);
        kappa[2] = -ONE / 2;
        let family =
            Family { least_degree: 2, most_edges: top, highest_order: top, loops: false, marked };
        let (diagrams, mut plan) = (family.generate(), Plan::new(!marked));
        let reduce = diagrams.values().all(|diagram| plan.add(diagram, true).is_some());
        require(reduce, "degrees", "a diagram of an exact degree does not reduce")?;
        plan.charge(b.order(), 1, audit)?;
        let table = Matrix::from_fn(Doubles, b.order(), |i, j| b.point(i, j).wide().to());
        let mut logarithm: Vec<Series> = (0..=top).map(|k| vec![ZERO; k + 1]).collect();
        for (diagram, value) in diagrams.values().zip(plan.evaluate(&table, table.error + b.error))
        {
            let sum = &mut logarithm[diagram.edges()][diagram.edges() - diagram.size];
            *sum = *sum + diagram.weight(&kappa) * value;
        }
        Ok(terms_and_tails(&logarithm, 0).1.remove(0))
    }

    /// `truncation`, without the bounded diagrams, and `quadrature` (proofs/diagram-majorant.md).
    fn analytic_terms<S: Storage>(
        &self,
        common: &Common,
        centred: &Centred<S>,
        gamma: &[Big],
        moments: &[Vec<Big>],
        defect: &dyn Fn(usize, usize) -> Big,
    ) -> Result<[Wide; 2]> {
        let (expansion, split, last, highest) =
            (self.expansion, common.split, self.last_degree, self.rules.len() - 1);
        let (mut bounds, beyond) = common.hints.bounds(centred, split)?;
        let mut truncation =
            Wide::sum(split + 1..bounds.len(), &|k| gamma[k].wide() * bounds[k]) + beyond;
        let (entries, middle) =
            (EntrySeries::new(centred, common.powers), self.exact_degree + 1..split + 1);
        let (mut quadrature, mut determinant) = (ZERO, Vec::new());
        for (j, (rule, moments)) in self.rules.iter().zip(moments).enumerate() {
            let tau = rule.1.ball(64).wide();
            let closed;
            (determinant, closed) = determinant_majorant(centred, last, tau);
            let series = expansion.detailed(
                Graphs::Orders(j, j),
                &entries,
                [0, expansion.most_edges(j)],
                last + 1,
            );
            let retained = product(&determinant, &series);
            add_multiple(&mut bounds, ONE, &retained);
            quadrature = quadrature
                + Wide::sum(middle.clone(), &|k| defect(k, j).wide().size() * retained[k]);
            let whole = closed * expansion.polynomial(j, entries.closed(tau)).0;
            truncation = truncation
                + Wide::sum(split + 1..last + 1, &|k| moments[k].wide() * retained[k])
                + moments[last + 1].wide() / tau.pow(last + 1) * whole;
        }
        let edges = expansion.most_edges(highest);
        let [mut omitted, _] =
            expansion.majorants(&entries, [edges + 1, common.detailed_edges], split + 1);
        let low =
            expansion.detailed(Graphs::Orders(highest + 1, edges), &entries, [0, edges], split + 1);
        add_multiple(&mut omitted, ONE, &low);
        let omitted = product(&omitted, &determinant);
        Ok([
            truncation + Wide::sum(middle, &|k| gamma[k].wide() * omitted[k].min(bounds[k])),
            quadrature,
        ])
    }
}
