//! The kind `planar`: a hafnian as the root of a determinant (proofs/planar.md).

use super::graph::Graph;
use super::json::Object;
use super::modular::{Prime, reconstruct};
use super::number::Exact;
use super::problem::Problem;
use super::verdict::{Audit, Result, require};
use num_bigint::BigInt;
use num_traits::Signed;
use std::collections::{HashMap, HashSet};

/// Columns in falling order, each with a residue that is not zero.
type Row = Vec<(usize, u64)>;

pub fn derive(problem: &Problem, mut witness: Object, audit: &mut Audit) -> Result<Exact> {
    let n = problem.vertices();
    let mut lists = |key| witness.take(key)?.list(n..=n, |list| problem.read_vertices(list));
    let (rotation, arrows) = (lists("rotation")?, lists("arrows")?);
    let order = problem.read_order(witness.only("order")?)?;
    problem.require_square(1)?;
    let graph = Graph::new(problem, audit)?;
    let darts: usize = graph.neighbours.iter().map(Vec::len).sum();
    let fit = darts > 0
        && darts <= 6 * n
        && graph.components(&[]).len() == 1
        && !problem.has_negative_entry();
    require(
        fit,
        "planar",
        "the graph must be connected and sparse, with an edge and no negative one",
    )?;

    let mut following = HashMap::new();
    for (v, around) in rotation.iter().enumerate() {
        let mut sorted = around.clone();
        sorted.sort_unstable();
        require(
            graph.around(v).eq(sorted),
            "planar",
            format_args!("the rotation of {v} is not its neighbours"),
        )?;
        following.extend(
            around.iter().zip(around.iter().cycle().skip(1)).map(|(&u, &x)| ((u, v), (v, x))),
        );
    }
    let listed =
        arrows.iter().enumerate().flat_map(|(u, heads)| heads.iter().map(move |&v| (u, v)));
    let arrows: HashSet<_> = listed.clone().take(darts).collect();
    let directed =
        following.keys().all(|&(u, v)| arrows.contains(&(u, v)) != arrows.contains(&(v, u)));
    require(
        directed && 2 * listed.count() == darts,
        "planar",
        "each edge must have just one direction",
    )?;
    let (mut faces, mut even_faces) = (0, 0);
    for mut dart in following.keys().copied().collect::<Vec<_>>() {
        let (fresh, mut odd) = (following.contains_key(&dart), false);
        while let Some(next) = following.remove(&dart) {
            (dart, odd) = (next, odd ^ arrows.contains(&dart));
        }
        faces += usize::from(fresh);
        even_faces += usize::from(fresh && !odd);
    }
    require(n + faces == darts / 2 + 2, "planar", "the rotation does not lie on a sphere")?;
    require(even_faces <= 1, "planar", "two faces have an even number of arrows")?;

    let (weights, factor) = graph.integer_weights(audit)?;
    let bits =
        weights.iter().map(|row| row.iter().map(|edge| &edge.1).sum::<BigInt>().bits()).sum();
    let mut place = vec![0; n];
    order.iter().enumerate().for_each(|(at, &v)| place[v] = at);
    let square = reconstruct(bits, 1000.0 * n as f64 + bits as f64, audit, |p, audit| {
        let row = |&u: &usize| {
            let signed = |v, weight: &BigInt| {
                p.residue(&if arrows.contains(&(u, v)) { weight.clone() } else { -weight })
            };
            let mut row: Row =
                weights[u].iter().map(|(v, weight)| (place[*v], signed(*v, weight))).collect();
            row.retain(|entry| entry.1 != 0);
            row.sort_unstable_by(|a, b| b.cmp(a));
            row
        };
        determinant(order.iter().map(row).collect(), p, audit)
    })?;
    let root = square.abs().sqrt();
    require(&root * &root == square, "planar", "the determinant is not a square")?;
    Ok(Exact::ratio(root, 1.into()).times(&factor))
}

/// Sparse Gaussian elimination. Each row waits at its first column.
fn determinant(rows: Vec<Row>, p: Prime, audit: &mut Audit) -> Result<u64> {
    let mut waiting: Vec<Vec<(usize, Row)>> = vec![Vec::new(); rows.len() + 1];
    let first = |row: &Row, none: usize| row.last().map_or(none, |entry| entry.0);
    let (n, mut value, mut pivots) = (rows.len(), 1, Vec::new());
    let mut held: usize = rows.iter().map(Vec::len).sum();
    rows.into_iter().enumerate().for_each(|(i, row)| waiting[first(&row, n)].push((i, row)));
    for column in 0..n {
        let mut rows = std::mem::take(&mut waiting[column]);
        rows.sort_by_key(|row| std::cmp::Reverse(row.1.len()));
        let Some((index, pivot)) = rows.pop() else { return Ok(0) };
        let lead = pivot[pivot.len() - 1].1;
        let inverse = if rows.is_empty() { 0 } else { p.0 - p.inverse(lead) };
        value = p.mul(value, lead);
        pivots.push(index);
        for (i, row) in rows {
            audit.charge(5.0 * (row.len() + pivot.len()) as f64)?;
            audit.hold(32.0 * (held + pivot.len()) as f64)?;
            held -= row.len();
            let (factor, mut sum) =
                (p.mul(inverse, row[row.len() - 1].1), Row::with_capacity(row.len() + pivot.len()));
            let mut own = row.into_iter().peekable();
            for &(j, x) in &pivot {
                sum.extend(std::iter::from_fn(|| own.next_if(|entry| entry.0 > j)));
                let old = own.next_if(|entry| entry.0 == j).map_or(0, |entry| entry.1);
                let new = p.reduce(u128::from(factor) * u128::from(x) + u128::from(old));
                sum.extend((new != 0).then_some((j, new)));
            }
            held += sum.len();
            waiting[first(&sum, n)].push((i, sum));
        }
        held -= pivot.len();
    }
    // Each exchange that sorts the pivots changes the sign.
    for i in 0..n {
        while pivots[i] != i {
            let j = pivots[i];
            pivots.swap(i, j);
            value = p.0 - value;
        }
    }
    Ok(value)
}
