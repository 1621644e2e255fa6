//! The exact and classical methods, by the `kind` of their witness (docs/certificate-exact.md), and
//! the reductions among them (proofs/reductions.md).

use super::claim::Derived;
use super::graph::Graph;
use super::json::{Json, Object};
use super::ledger::Sums;
use super::number::Exact;
use super::problem::{MAX_ORDER, Model, Problem};
use super::verdict::{Audit, Result, malformed, require};
use super::{classical, count, enumeration, planar, sweep};
use num_bigint::BigInt;

const MAX_NESTING: usize = 8;

pub fn derive(
    problem: &Problem,
    mut witness: Object,
    ledger: Json,
    depth: usize,
    audit: &mut Audit,
) -> Result<Derived> {
    let (kind, n, model) = (witness.take("kind")?, problem.rows, problem.model);
    let mut sums = Sums::read(ledger, matches!(kind.string()?, "split" | "padded"))?;
    let nested = &mut |problem: &Problem, result: Json, audit: &mut Audit| {
        if depth >= MAX_NESTING {
            return malformed(format!("results nest more than {MAX_NESTING} deep"));
        }
        let claim = super::result(problem, result.object()?, depth + 1, audit)?;
        sums.include(result.object()?.take("ledger")?)?;
        Ok(claim.ends())
    };
    let derived = match kind.string()? {
        "barrier" if model != Model::Ising => barrier(problem, witness.only("vertices")?, audit)?,
        "split" => split(problem, witness, nested, audit)?,
        "padded" if model == Model::Permanent => {
            let (order, added) = (n.max(problem.columns), n.abs_diff(problem.columns));
            let entries = &|i, j| {
                if i < n && j < problem.columns { problem.entry(i, j) } else { Exact::int(1) }
            };
            let square = Problem { rows: order, columns: order, entries, ..*problem };
            audit.charge((added * added) as f64)?;
            let factor = Exact::ratio(1.into(), (1..=added).map(BigInt::from).product());
            let [lower, upper] = nested(&square, witness.only("result")?, audit)?;
            Derived::Between(lower.times(&factor), upper.times(&factor))
        }
        "intersection" => {
            let results =
                witness.only("results")?.list(1..=64, |result| nested(problem, result, audit))?;
            let common = results.into_iter().reduce(|[a, b], [c, d]| [a.max(c), b.min(d)]);
            let [lower, upper] = common.expect("the list is not empty");
            Derived::Between(lower, upper)
        }
        "sweep" => sweep::derive(problem, witness, audit)?,
        "planar" if model != Model::Ising => {
            Derived::point(planar::derive(problem, witness, audit)?)
        }
        "enumeration" => {
            witness.finish()?;
            problem.require_square(0)?;
            require(model != Model::Hafnian || n.is_multiple_of(2), "matrix", "its order is odd")?;
            enumeration::within_reach(n)?;
            count::enumerate(problem, 53, audit)?
        }
        "glynn" if model == Model::Permanent => {
            problem.require_square(1)?;
            enumeration::within_reach(n)?;
            enumeration::glynn(problem, &witness.only("columns")?.list(n..=n, Json::exact)?, audit)?
        }
        "classical" => classical::derive(problem, witness, audit)?,
        _ => kind.wrong("a known kind for this quantity")?,
    };
    sums.verify(audit)?;
    audit.passed(format_args!("the witness of kind {}", kind.string()?));
    Ok(derived)
}

/// Part 1.
fn barrier(problem: &Problem, vertices: Json, audit: &mut Audit) -> Result<Derived> {
    let deleted = problem.read_vertices(vertices)?;
    let distinct = deleted.iter().collect::<std::collections::HashSet<_>>().len() == deleted.len();
    let stranded =
        |part: &&Vec<usize>| part.len() % 2 == 1 && !part.iter().any(|&v| problem.is_optional(v));
    let count = Graph::new(problem, audit)?.components(&deleted).iter().filter(stranded).count();
    require(
        distinct && count > deleted.len(),
        "barrier",
        "it repeats a vertex, or leaves too few odd components",
    )?;
    Ok(Derived::point(Exact::int(0)))
}

/// Checks a result about a matrix, and gives the ends that it stands for.
type Nested<'a> = &'a mut dyn FnMut(&Problem, Json, &mut Audit) -> Result<[Exact; 2]>;

/// Parts 2 to 5.
fn split(
    problem: &Problem,
    mut witness: Object,
    nested: Nested,
    audit: &mut Audit,
) -> Result<Derived> {
    let (n, model) = (problem.vertices(), problem.model);
    let mut integers = |key, most: i64| -> Result<Vec<i64>> {
        let read = |list: Json| list.list(n..=n, |item| item.integer(-most..=most));
        Ok(if model == Model::Ising { None } else { witness.maybe(key, read)? }
            .unwrap_or(vec![0; n]))
    };
    let (levels, exponents) = (integers("levels", 1 << 40)?, integers("exponents", 10_000_000)?);
    // A part is one list of vertices, or rows and columns.
    let part = |part: Json<'_>| -> Result<Vec<Vec<usize>>> {
        let mut part = part.object()?;
        part.take("result")?;
        let whole = model == Model::Ising
            || (model == Model::Hafnian && part.clone().optional("vertices").is_some());
        let keys: &[_] = if whole { &["vertices"] } else { &["rows", "columns"] };
        let lists =
            keys.iter().map(|key| problem.read_vertices(part.take(key)?)).collect::<Result<_>>()?;
        part.finish().map(|()| lists)
    };
    let mut listed = 0;
    let parts = witness.only("parts")?.list(0..=2 * MAX_ORDER, |item| {
        let lists = part(item)?;
        listed += lists.iter().map(Vec::len).sum::<usize>();
        require(listed <= n, "split", "it must hold every vertex once")?;
        Ok((lists, item.object()?.take("result")?))
    })?;

    problem.require_square(0)?;
    problem.require_each_once(parts.iter().flat_map(|part| part.0.concat()), "split")?;
    require(levels.iter().sum::<i64>() == 0, "split", "the levels do not add up to 0")?;
    // An edge must run from a vertex's list to the other list of its part, or to the only one.
    let (mut home, mut target) = (vec![(0, 0); n], vec![(0, 0); n]);
    for (at, (lists, _)) in parts.iter().enumerate() {
        require(lists[0].len() == lists[lists.len() - 1].len(), "split", "a part is not square")?;
        for (side, &v) in
            lists.iter().enumerate().flat_map(|(side, list)| list.iter().map(move |v| (side, v)))
        {
            (home[v], target[v]) = ((at, side), (at, lists.len() - 1 - side));
        }
    }
    let graph = Graph::new(problem, audit)?;
    for (u, v) in (0..n).flat_map(|u| graph.around(u).map(move |v| (u, v))) {
        let fits =
            levels[u] + levels[v] > 0 || (levels[u] + levels[v] == 0 && target[u] == home[v]);
        require(
            fits,
            "split",
            format_args!("the edge ({u}, {v}) is below level 0, or leaves its part"),
        )?;
    }

    let (total, most) =
        (exponents.iter().sum::<i64>(), exponents.iter().map(|e| e.abs()).max().unwrap_or(0));
    audit.charge((total as f64).powi(2) / 4096.0)?;
    let mut ends = [1, 1].map(|one| Exact::int(one).shift(-total));
    for (lists, result) in parts {
        let (rows, columns) = (&lists[0], &lists[lists.len() - 1]);
        let entries = &|i: usize, j: usize| match (rows[i], columns[j]) {
            (u, v) if model == Model::Ising => (problem.entries)(u, v),
            (u, v) if levels[u] + levels[v] > 0 => Exact::int(0),
            (u, v) => problem.weight(u, v).shift(exponents[u] + exponents[v]),
        };
        let (model, order) = (if lists.len() == 2 { Model::Permanent } else { model }, rows.len());
        let cost = problem.part_cost(order, most as f64 / 8.0);
        let part = Problem { model, rows: order, columns: order, entries, cost };
        let factor = nested(&part, result, audit)?;
        let [size, more] = [&ends, &factor].map(|ends| ends[0].bits() + ends[1].bits());
        let signed = ends[0].is_negative() || factor[0].is_negative();
        audit.charge((size + more) * (more + if signed { size } else { 0.0 }) / 1000.0)?;
        let mut corners = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| ends[i].times(&factor[j]));
        if signed {
            corners.sort();
        }
        let [lower, _, _, upper] = corners;
        ends = [lower, upper];
    }
    let [lower, upper] = ends;
    Ok(Derived::Between(lower, upper))
}
