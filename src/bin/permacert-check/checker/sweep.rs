//! The kind `sweep` (docs/certificate-exact.md, proofs/sweep.md).

use super::ball::{Ball, Kind};
use super::big::{Big, operation_cost};
use super::centre::diagonal_factor;
use super::claim::Derived;
use super::json::{Json, Object};
use super::number::{Exact, clear, gcd};
use super::problem::{Model, Problem};
use super::verdict::{Audit, Result, WORK_PER_BYTE};
use num_bigint::BigInt;
use num_traits::{One, Pow, Signed, Zero};
use std::collections::HashMap;

/// The vector `head · e_position + ratio · Y_next`.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Node {
    position: usize,
    head: BigInt,
    ratio: BigInt,
    next: Option<usize>,
    length: usize,
}

#[derive(Default)]
struct Trie {
    nodes: Vec<Node>,
    known: HashMap<Node, usize>,
    bytes: f64,
}

/// An integer vector, as a node times a scale; `None` if it is zero.
type Form = Option<(usize, BigInt)>;

impl Trie {
    /// The form with one more entry, at an earlier position.
    fn extend(
        &mut self,
        form: Form,
        position: usize,
        entry: &BigInt,
        audit: &mut Audit,
    ) -> Result<Form> {
        if entry.is_zero() {
            return Ok(form);
        }
        let (next, old) = form.map_or((None, BigInt::ZERO), |(node, scale)| (Some(node), scale));
        let scale =
            if next.is_none() { entry.clone() } else { gcd(&old, entry, audit)? * old.signum() };
        let length = next.map_or(1, |next| self.nodes[next].length + 1);
        let node = Node { position, head: entry / &scale, ratio: old / &scale, next, length };
        audit.hold(self.bytes)?;
        let id = *self.known.entry(node).or_insert_with_key(|node| {
            self.bytes += 400.0 + (node.head.bits() + node.ratio.bits()) as f64 / 4.0;
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        });
        Ok(Some((id, scale)))
    }

    /// The form whose entries stand at the positions after `t`.
    fn after(&mut self, t: usize, entries: &[BigInt], audit: &mut Audit) -> Result<Form> {
        entries
            .iter()
            .enumerate()
            .rev()
            .try_fold(None, |form, (i, entry)| self.extend(form, t + 1 + i, entry, audit))
    }
}

pub fn derive(problem: &Problem, mut witness: Object, audit: &mut Audit) -> Result<Derived> {
    let (n, order) = (problem.vertices(), problem.read_order(witness.take("order")?)?);
    audit.charge(problem.pass_cost() + 100.0 * (n * n) as f64)?;
    if problem.model == Model::Ising {
        let precision = witness.only("precision")?.integer(1..=4096)?;
        return Ok(Derived::ball(match precision {
            ..=53 => spins(problem, &order, 53, |x| x.wide(), audit)?.to(),
            bits => spins(problem, &order, bits + 16, |x| x, audit)?,
        }));
    }
    let factor = |factor: &mut Object| {
        let mut list = |key| factor.take(key)?.list(n..=n, Json::exact);
        Ok([list("weights")?, list("form")?])
    };
    let factors = witness.maybe("factors", |list| list.list(0..=8, |item| item.fields(factor)))?;
    witness.finish()?;
    matchings(problem, &order, &factors.unwrap_or_default(), audit).map(Derived::point)
}

/// The work of multiplying each of the `others` by `factor`, and of keeping the products.
fn products_cost<'a>(factor: &BigInt, others: impl IntoIterator<Item = &'a BigInt>) -> f64 {
    let each = |other: &BigInt| WORK_PER_BYTE / 8.0 + other.bits() as f64 / 2048.0;
    factor.bits() as f64 * others.into_iter().map(each).sum::<f64>()
}

/// The nodes with a count, in rising order.
type State = Vec<(u32, u16)>;

fn matchings(
    problem: &Problem,
    order: &[usize],
    factors: &[[Vec<Exact>; 2]],
    audit: &mut Audit,
) -> Result<Exact> {
    // Factor by factor: the weights over the one denominator `common`, the form, and its tails.
    let (mut trie, mut common, mut cleared) = (Trie::default(), BigInt::one(), Vec::new());
    for lists in factors {
        let [weights, form] =
            lists.each_ref().map(|list| clear(order.iter().map(|&v| list[v].clone()), audit));
        let ((weights, below), (form, under), mut tails) =
            (weights?, form?, vec![None; order.len()]);
        for t in (1..order.len()).rev() {
            tails[t - 1] = trie.extend(tails[t].clone(), t, &form[t], audit)?;
        }
        common *= &below * &under;
        cleared.push((weights, below * under, form, tails));
    }
    let (mut states, mut denominator) =
        (HashMap::from([(State::new(), BigInt::one())]), BigInt::one());
    for (t, &u) in order.iter().enumerate() {
        // Every weight of this step is over the denominator `unit`.
        let (mut residual, below) =
            clear(order[t + 1..].iter().map(|&v| problem.weight(u, v)), audit)?;
        let (mut unit, mut openings) = (&below * &common, Vec::new());
        let scaling = products_cost(&common, &residual) + products_cost(&unit, [&denominator]);
        audit.charge(scaling + factors.len() as f64 * (unit.bits() as f64).powi(2) / 1000.0)?;
        residual.iter_mut().for_each(|entry| *entry *= &common);
        for (weights, own, form, tails) in cleared.iter().filter(|factor| !factor.0[t].is_zero()) {
            let weight = &weights[t] * (&unit / own);
            audit.charge(products_cost(&weight, &form[t + 1..]))?;
            residual.iter_mut().zip(&form[t + 1..]).for_each(|(entry, x)| *entry -= &weight * x);
            openings.extend(tails[t].iter().map(|(node, scale)| (*node, &weight * scale)));
        }
        openings.extend(trie.after(t, &residual, audit)?);
        let shared = openings
            .iter()
            .try_fold(unit.clone(), |shared, opening| gcd(&shared, &opening.1, audit))?;
        unit /= &shared;
        let mut moves: Vec<_> =
            openings.into_iter().map(|(node, weight)| (Some(node), weight / &shared)).collect();
        moves.extend(problem.is_optional(u).then(|| (None, unit.clone())));
        states = advance(states, &trie.nodes, t, &moves, &unit, audit)?;
        denominator *= unit;
    }
    Ok(Exact::ratio(states.remove(&State::new()).unwrap_or_default(), denominator))
}

/// One step. Each of the `moves` raises a node or none; the others lower an active node.
fn advance(
    states: HashMap<State, BigInt>,
    nodes: &[Node],
    t: usize,
    moves: &[(Option<usize>, BigInt)],
    unit: &BigInt,
    audit: &mut Audit,
) -> Result<HashMap<State, BigInt>> {
    let (mut next, mut bytes) = (HashMap::<State, BigInt>::new(), 0.0);
    for (state, value) in states.into_iter().filter(|state| !state.1.is_zero()) {
        let (active, waiting): (State, State) =
            state.iter().partition(|entry| nodes[entry.0 as usize].position == t);
        let lowerings =
            active.iter().map(|&(id, k)| (Some(id), None, &nodes[id as usize].head * k * unit));
        for (lowered, raised, mut weight) in
            lowerings.chain(moves.iter().map(|(id, weight)| (None, *id, weight.clone())))
        {
            let mut counts = waiting.clone();
            let mut raise = |id: usize, k: u16| {
                let at = counts.binary_search_by_key(&(id as u32), |entry| entry.0).unwrap_or_else(
                    |at| {
                        counts.insert(at, (id as u32, 0));
                        at
                    },
                );
                counts[at].1 += k;
                usize::from(counts[at].1) <= nodes[id].length
            };
            let handed = active
                .iter()
                .map(|&(id, k)| (&nodes[id as usize], k - u16::from(lowered == Some(id))));
            let mut handed = handed.filter(|(_, k)| *k > 0);
            let fits = handed.clone().all(|(node, k)| node.next.is_some_and(|next| raise(next, k)));
            let fits = fits && raised.is_none_or(|id| raise(id, 1));
            let growth = handed
                .clone()
                .map(|(node, k)| (node.ratio.bits().max(1) - 1) * u64::from(k))
                .sum::<u64>();
            let bits = (weight.bits() + 2 * growth + 64) as f64;
            audit.charge(
                200.0 + 10.0 * state.len() as f64 + bits * (bits + value.bits() as f64) / 4096.0,
            )?;
            if fits {
                weight = handed
                    .by_ref()
                    .filter(|(node, _)| !node.ratio.is_one())
                    .fold(weight, |weight, (node, k)| weight * Pow::pow(&node.ratio, k));
                let sum = next.entry(counts).or_insert_with_key(|counts| {
                    bytes += 150.0 + 8.0 * counts.capacity() as f64;
                    BigInt::ZERO
                });
                bytes -= sum.bits() as f64 / 8.0;
                *sum += &value * weight;
                bytes += sum.bits() as f64 / 8.0;
                audit.hold(bytes)?;
            }
        }
    }
    Ok(next)
}

/// The states of an Ising model: a dense array with an axis for each node, the first axis fastest.
/// Each cell has a value for the new spin `+1` and one for `−1`.
struct Fields<T> {
    axes: Vec<(usize, Vec<BigInt>)>,
    values: Vec<[Ball<T>; 2]>,
}

/// What one field of a source does, for one spin: the change in the target's field, and the factor.
type Effect<T> = [(BigInt, Ball<T>); 2];

impl<T: Kind> Fields<T> {
    /// Removes the axis `source`, whose fields have these `effects`, and moves that of `target`.
    fn transfer(
        &mut self,
        source: Option<usize>,
        effects: &[Effect<T>],
        target: Option<usize>,
        audit: &mut Audit,
    ) -> Result<()> {
        let (mut stride, mut source_stride, mut old, mut rest) =
            (1, 0, (0, vec![BigInt::ZERO]), vec![0]);
        for (node, fields) in std::mem::take(&mut self.axes) {
            let here = stride;
            stride *= fields.len();
            if Some(node) == source {
                source_stride = here;
            } else if Some(node) == target {
                old = (here, fields);
            } else {
                rest = (0..fields.len())
                    .flat_map(|i| rest.iter().map(move |offset| offset + i * here))
                    .collect();
                self.axes.push((node, fields));
            }
        }
        let (pairs, bits) = ((effects.len() * old.1.len()) as f64, effects[0][0].1.0.bits());
        let widest =
            effects.iter().map(|effect| &effect[0].0).chain(&old.1).map(BigInt::bits).max();
        let each = 400.0 + widest.unwrap_or(0) as f64;
        audit.charge(pairs * (each + 6.0 * rest.len() as f64 * operation_cost(bits)))?;
        audit.hold(pairs * each)?;
        // For each new field and each spin, the cells that feed it.
        let (mut fields, mut places, mut feeds) =
            (Vec::new(), HashMap::new(), Vec::<[Vec<_>; 2]>::new());
        for (i, j, spin) in
            (0..effects.len()).flat_map(|i| (0..2 * old.1.len()).map(move |j| (i, j / 2, j % 2)))
        {
            let (change, factor) = &effects[i][spin];
            let place = *places.entry(&old.1[j] + change).or_insert_with_key(|field| {
                fields.push(field.clone());
                feeds.push(Default::default());
                fields.len() - 1
            });
            feeds[place][spin].push((i * source_stride + j * old.0, factor));
        }
        audit.hold(
            (feeds.len() * rest.len()) as f64
                * if bits > 53 { 400.0 + bits as f64 / 2.0 } else { 100.0 },
        )?;
        let cell = |feeds: &[Vec<(usize, &Ball<T>)>; 2], offset: usize| {
            [0, 1].map(|spin| {
                Ball::sum(0..feeds[spin].len(), &|k| {
                    &self.values[feeds[spin][k].0 + offset][spin] * feeds[spin][k].1
                })
            })
        };
        self.values =
            feeds.iter().flat_map(|feeds| rest.iter().map(|&offset| cell(feeds, offset))).collect();
        self.axes.extend(target.map(|node| (node, fields)));
        Ok(())
    }
}

/// Encloses `Z`, in the balls that `narrow` makes.
fn spins<T: Kind>(
    problem: &Problem,
    order: &[usize],
    bits: i64,
    narrow: fn(Big) -> Ball<T>,
    audit: &mut Audit,
) -> Result<Ball<T>> {
    let (mut trie, mut openings, mut common) = (Trie::default(), Vec::new(), BigInt::one());
    for (t, &u) in order.iter().enumerate() {
        let (row, below) = clear(order[t + 1..].iter().map(|&v| problem.weight(u, v)), audit)?;
        common *= &below / gcd(&below, &common, audit)?;
        openings.push((trie.after(t, &row, audit)?, below));
    }
    // A field is an integer over `common`.
    let (start, unit) =
        (narrow(diagonal_factor(problem, bits)), Big::int(common.clone(), bits + 64));
    let (mut state, mut known) =
        (Fields { axes: Vec::new(), values: vec![[start.clone(), start]] }, HashMap::new());
    let exponential = |energy: &BigInt| {
        let factor = (Big::int(energy.clone(), bits + 64) / &unit).exp();
        [factor.clone(), Big::of(1) / factor].map(narrow)
    };
    for (t, (opening, below)) in openings.into_iter().enumerate() {
        while let Some((id, fields)) =
            state.axes.iter().find(|axis| trie.nodes[axis.0].position == t)
        {
            let (node, mut effects) = (&trie.nodes[*id], Vec::new());
            for field in fields {
                let longest = (node.head.bits().max(node.ratio.bits()) + field.bits()) as f64;
                audit.charge(longest * longest / 2048.0)?;
                audit.hold(fields.len() as f64 * (600.0 + longest + bits as f64))?;
                let (energy, change) = (&node.head * field, &node.ratio * field);
                let cost = if known.contains_key(&energy) { 2.0 } else { bits as f64 };
                audit.charge(cost * operation_cost((bits + 64).max(energy.bits() as i64)))?;
                let factors = known.entry(energy).or_insert_with_key(exponential).clone();
                effects.push(factors.map(|factor| (change.clone(), factor)));
            }
            state.transfer(Some(*id), &effects, node.next, audit)?;
        }
        let (target, scale) = opening
            .map_or((None, BigInt::ZERO), |(id, scale)| (Some(id), scale * (&common / below)));
        state.transfer(
            None,
            &[[scale.clone(), -scale].map(|change| (change, Ball::of(1)))],
            target,
            audit,
        )?;
        state.values.iter_mut().for_each(|cell| *cell = [&cell[0] + &cell[1], &cell[0] + &cell[1]]);
        if known.len() > 1 << 18 {
            known.clear();
        }
    }
    Ok(state.values[0][0].clone())
}
