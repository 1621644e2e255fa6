//! Bounds the states of a sweep before it starts, by following its classes in fingerprints.

use super::fingerprint::{FactorPrints, Prints, inverse, negated, plus, salt, times};
use crate::problem::Quantity;
use crate::problem::graph::positions;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Forecast {
    /// The most states at one step.
    pub states: f64,
    pub moves: f64,
    /// The moves, each weighted by how far the sweep has come, as the values grow.
    pub late_moves: f64,
    /// How often a state's count or field is looked at.
    pub reads: f64,
    /// For an Ising model: the combinations of active fields, in all and at the worst step.
    pub exponentials: f64,
    pub combinations: f64,
}

#[derive(Clone, Copy)]
enum Form {
    Factor(usize),
    Residual(usize),
}

/// What is left of a form, scaled so that its last nonzero entry is 1.
#[derive(Clone)]
struct Class {
    form: Form,
    scale: u64,
    /// The sum of the entries, each times the salt of its vertex.
    hash: u64,
    length: usize,
    /// The largest count.
    most: usize,
    /// Whether it was opened by a row of a permanent.
    is_from_rows: bool,
    /// For an Ising model: the sizes of the weights of its openings, in increasing order.
    members: Vec<u64>,
}

impl Class {
    /// Spins of equal weight add up in few ways.
    fn fields(&self) -> f64 {
        self.members.chunk_by(|a, b| a == b).map(|equal| equal.len() as f64 + 1.0).product()
    }
}

/// The cost of a sweep, or `None` once it is no longer `acceptable`.
pub(super) fn forecast(
    prints: &Prints,
    factors: &[FactorPrints],
    order: &[usize],
    acceptable: impl Fn(&Forecast) -> bool,
) -> Option<Forecast> {
    let (graph, places) = (prints.graph, positions(order));
    let is_ising = graph.quantity == Quantity::Ising;
    let entry = |form: Form, v: usize| match form {
        Form::Factor(index) => factors[index].form[v],
        Form::Residual(u) => prints.residual(factors, u, v),
    };
    let open = |form: Form, u: usize| {
        let (mut hash, mut length, mut last) = (0, 0, (0, 0));
        let mut visit = |v: usize| {
            let value = if places[v] > places[u] { entry(form, v) } else { 0 };
            if value != 0 {
                (hash, length) = (plus(hash, times(value, salt(v))), length + 1);
                last = last.max((places[v], value));
            }
        };
        match factors {
            [] => graph.neighbours[u].iter().for_each(|&v| visit(v)),
            _ => graph.partners(u).for_each(visit),
        }
        (length > 0).then(|| {
            let (scale, is_from_rows) = (inverse(last.1), u < graph.first_column());
            let members = Vec::from_iter(is_ising.then(|| last.1.min(negated(last.1))));
            Class { form, scale, hash: times(hash, scale), length, most: 1, is_from_rows, members }
        })
    };

    let mut total = Forecast { states: 1.0, ..Forecast::default() };
    let mut classes: Vec<Class> = Vec::new();
    // The open rows less the open columns lie in this range. On one side, the open vertices do.
    let (mut least, mut most) = (0, 0);
    let mut states = 1.0;
    for (position, &u) in order.iter().enumerate() {
        let (mut active, mut combinations) = (0.0, 1.0);
        for class in &mut classes {
            let value = entry(class.form, u);
            if value != 0 {
                class.hash = plus(class.hash, negated(times(times(value, class.scale), salt(u))));
                class.length -= 1;
                active += 1.0;
                combinations *= class.fields();
            }
        }
        classes.retain(|class| class.length > 0);
        let has_both_sides =
            classes.iter().any(|class| class.is_from_rows != classes[0].is_from_rows);
        let shared =
            (0..factors.len()).filter(|&index| factors[index].weights[u] != 0).map(Form::Factor);
        let before = classes.len();
        classes.extend(shared.chain([Form::Residual(u)]).filter_map(|form| open(form, u)));
        let openings = (classes.len() - before) as f64;
        merge(&mut classes);

        if is_ising {
            total.moves += 2.0 * states;
            total.reads += 2.0 * combinations * (active + 2.0);
            total.exponentials += combinations;
            total.combinations = total.combinations.max(2.0 * combinations);
            states = classes.iter().map(Class::fields).product();
        } else {
            let open_at_most = if has_both_sides { active } else { i64::max(most, -least) as f64 };
            let moves = states
                * (f64::min(active, open_at_most) + openings + f64::from(graph.is_optional(u)));
            total.moves += moves;
            total.late_moves += moves * position as f64 / order.len() as f64;
            total.reads += states * 2.0 * active;
            let skips = i64::from(graph.is_optional(u));
            (least, most) = match u < graph.first_column() {
                _ if !graph.is_two_sided() => (0, most + 1),
                true => (least + 1 - skips, most + 1),
                false => (least - 1, most - 1 + skips),
            };
            states = count_states(&classes, graph.is_two_sided(), least, most);
        }
        total.states = total.states.max(states);
        if !acceptable(&total) {
            return None;
        }
    }
    Some(total)
}

fn merge(classes: &mut Vec<Class>) {
    classes.sort_by_key(|class| class.hash);
    classes.dedup_by(|class, kept| {
        let is_same = class.hash == kept.hash;
        if is_same {
            kept.most += class.most;
            kept.members.append(&mut class.members);
            kept.members.sort();
        }
        is_same
    });
    classes.iter_mut().for_each(|class| class.most = class.most.min(class.length));
}

/// The ways to give the classes counts whose signed sum lies between `least` and `most`.
fn count_states(classes: &[Class], is_two_sided: bool, least: i64, most: i64) -> f64 {
    // Count a column's class downwards from its largest count, and everything so if that is shorter.
    let capacity = |class: &Class| class.most as i64;
    let shift: i64 =
        classes.iter().filter(|class| is_two_sided && !class.is_from_rows).map(capacity).sum();
    let all: i64 = classes.iter().map(capacity).sum();
    let (least, most) = ((least + shift).max(0), (most + shift).min(all));
    let (least, most) = if all - least < most { (all - most, all - least) } else { (least, most) };
    if least > most {
        return 1.0;
    }
    let mut ways = vec![1.0];
    for class in classes {
        // Multiply by 1 + x + ... + x^most, as a running sum less its shifted self.
        ways.resize((ways.len() + class.most).min(most as usize + 1), 0.0);
        (1..ways.len()).for_each(|total| ways[total] += ways[total - 1]);
        (class.most + 1..ways.len())
            .rev()
            .for_each(|total| ways[total] -= ways[total - class.most - 1]);
    }
    let count: f64 = ways.iter().skip(least as usize).sum();
    // On one side, the number of open vertices has the parity of the position.
    if is_two_sided { count.max(1.0) } else { (count / 2.0).ceil().max(1.0) }
}
