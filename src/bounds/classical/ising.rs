//! Bounds on `F = ln Z - tr J / 2` (`proofs/classical-ising.md`).

use fastrand::Rng;
use malachite::Rational;

use super::Classical;
use crate::arith::{Ball, Enclosure, Interval, Matrix, Wide, eigenvalues};
use crate::problem::graph::{Graph, breadth_first, positions};

/// A mean is a whole multiple of the inverse of this.
const MEAN_UNITS: i64 = 1 << 30;

pub(super) struct Model<'a> {
    graph: &'a Graph<'a>,
    couplings: Matrix<Wide>,
}

pub(super) fn improve(best: &mut Classical, graph: &Graph, sweeps: usize) {
    let model = Model::new(graph);
    let diagonal = (0..graph.order()).map(|v| &graph.matrix[(v, v)]);
    let half_trace = Wide::rational(&diagonal.sum(), 53).scaled(-1);

    let (gauge, is_ferromagnet) = model.gauge();
    for means in model.mean_field_points(&gauge, sweeps) {
        if best.raise(graph, half_trace + model.mean_field(&means), "mean field") {
            let exact = |&mean: &i64| Rational::from_signeds(mean, MEAN_UNITS).to_string();
            best.record("means", Vec::from_iter(means.iter().map(exact)));
        }
    }
    if is_ferromagnet && best.raise(graph, half_trace + model.ferromagnet(), "ferromagnet") {
        best.record("gauge", gauge);
    }
    let order = model.sparse_last();
    if best.cut(graph, half_trace + model.spin_by_spin(&order), "one spin at a time") {
        best.record("order", order);
    }
    let Some(spectrum) = model.spectrum() else { return };
    let top = spectrum.iter().map(|value| value.upper().estimate()).fold(0.0, f64::max);
    let step = 1.0 + top.abs();
    let offset = least_at(1.0 - top, -step, |offset| gaussian(&spectrum, offset));
    let ceiling = least_at(top, step, |ceiling| log_determinant(&spectrum, ceiling));
    for (key, parameter, logarithm, theorem) in [
        ("offset", offset, gaussian(&spectrum, offset), "Gaussian determinant"),
        ("ceiling", ceiling, log_determinant(&spectrum, ceiling), "Wainwright-Jordan"),
    ] {
        if let Ok(parameter) = Rational::try_from(parameter)
            && best.cut(graph, half_trace + logarithm, theorem)
        {
            best.record(key, parameter.to_string());
        }
    }
}

/// A point `edge + t * reach`, with `t` from 0.001 to 2, near which a convex bound is least.
fn least_at(edge: f64, reach: f64, bound: impl Fn(f64) -> Wide) -> f64 {
    let (mut near, mut far) = (edge + 1e-3 * reach.signum(), edge + 2.0 * reach);
    for _ in 0..40 {
        let (first, second) = ((2.0 * near + far) / 3.0, (near + 2.0 * far) / 3.0);
        if bound(first).estimate() < bound(second).estimate() { far = second } else { near = first }
    }
    near
}

fn ln_two() -> Wide {
    Wide::point(2.0).ln()
}

/// `ln(2 cosh x)`, for `x >= 0`.
fn ln_twice_cosh(x: Wide) -> Wide {
    x + (-x.scaled(1)).exp().log1p()
}

/// Part 4: `F <= n ln 2 - c n / 2 - sum ln(1 - (lambda + c)_+) / 2`. Unknown unless `lambda + c < 1`.
pub(super) fn gaussian(spectrum: &[Wide], offset: f64) -> Wide {
    let offset = Wide::point(offset);
    let term = |&value: &Wide| {
        ln_two() - (offset + (-(value + offset).max(Wide::ZERO)).log1p()).scaled(-1)
    };
    spectrum.iter().map(term).sum()
}

/// Part 5: `F <= 2 n mu / 3 + (n/2) ln(11/7) - sum ln(mu - lambda) / 2`. Unknown unless `lambda < mu`.
pub(super) fn log_determinant(spectrum: &[Wide], ceiling: f64) -> Wide {
    let ceiling = Wide::point(ceiling);
    let (linear, constant) = (ceiling / Wide::point(1.5), Wide::point(11.0) / Wide::point(7.0));
    spectrum.iter().map(|&value| linear - ((ceiling - value) / constant).ln().scaled(-1)).sum()
}

impl<'a> Model<'a> {
    pub fn new(graph: &'a Graph<'a>) -> Self {
        let coupling = |u, v| Wide::rational(graph.weight(u, v), 53);
        Self { graph, couplings: Matrix::par_from_fn(graph.order(), graph.order(), coupling) }
    }

    /// The sum of a term over the neighbours of each spin, row by row.
    fn over_edges(&self, term: impl Fn(usize, usize, Wide) -> Wide) -> Wide {
        let row = |u: usize| {
            let later = self.graph.neighbours[u].iter().filter(|&&v| u < v);
            later.map(|&v| term(u, v, self.couplings[(u, v)])).sum::<Wide>()
        };
        (0..self.graph.order()).map(row).sum()
    }

    /// Signs that satisfy a spanning forest, and whether they satisfy every coupling.
    fn gauge(&self) -> (Vec<i64>, bool) {
        let sign = |u, v| if *self.graph.weight(u, v) > 0u32 { 1 } else { -1 };
        let (mut gauge, mut seen) = (vec![1; self.graph.order()], vec![false; self.graph.order()]);
        for start in 0..self.graph.order() {
            breadth_first(&self.graph.neighbours, start, &mut seen, |u, v| {
                gauge[v] = gauge[u] * sign(u, v);
                true
            });
        }
        let satisfies_all = self.graph.edges().all(|(u, v)| gauge[u] * gauge[v] == sign(u, v));
        (gauge, satisfies_all)
    }

    /// Fixed points of the mean-field equations with the first spin up, from several starts.
    fn mean_field_points(&self, gauge: &[i64], sweeps: usize) -> Vec<Vec<i64>> {
        let couplings = self.couplings.map(|coupling| coupling.estimate().clamp(-1e100, 1e100));
        let mut rng = Rng::with_seed(2);
        let mut starts = vec![vec![0.0; gauge.len()], gauge.iter().map(|&g| g as f64).collect()];
        starts.extend((0..4).map(|_| gauge.iter().map(|_| rng.f64() - 0.5).collect()));
        let settle = |mut means: Vec<f64>| {
            means.iter_mut().take(1).for_each(|first| *first = 1.0);
            for u in (0..sweeps.min(100)).flat_map(|_| 1..gauge.len()) {
                let field = self.graph.neighbours[u].iter().map(|&v| couplings[(u, v)] * means[v]);
                means[u] = field.sum::<f64>().tanh();
            }
            means.iter().map(|mean| (mean * MEAN_UNITS as f64).round() as i64).collect()
        };
        starts.into_iter().map(settle).collect()
    }

    /// Part 1: `F >= sum w m m + sum H(m)`, and `ln 2` more if a spin is certain.
    fn mean_field(&self, means: &[i64]) -> Wide {
        let unit = Wide::from(MEAN_UNITS);
        let values: Vec<Wide> = means.iter().map(|&mean| Wide::from(mean) / unit).collect();
        let chances = means.iter().flat_map(|mean| [MEAN_UNITS + mean, MEAN_UNITS - mean]);
        let chances = chances
            .filter(|&chance| chance != 0)
            .map(|chance| (Wide::from(chance) / unit).scaled(-1));
        let entropy = -chances.map(|p| p * p.ln()).sum::<Wide>();
        let mirror =
            if means.iter().any(|mean| mean.abs() == MEAN_UNITS) { ln_two() } else { Wide::ZERO };
        self.over_edges(|u, v, coupling| coupling * values[u] * values[v]) + entropy + mirror
    }

    /// Part 2: `F >= n ln 2 + sum ln cosh w`, if a gauge makes every coupling positive.
    fn ferromagnet(&self) -> Wide {
        let ln_two = ln_two();
        self.over_edges(|_, _, coupling| ln_twice_cosh(coupling.abs()) - ln_two)
            + ln_two * Wide::from(self.graph.order())
    }

    /// An order in which each spin has few earlier neighbours.
    fn sparse_last(&self) -> Vec<usize> {
        let mut degrees: Vec<usize> = self.graph.neighbours.iter().map(Vec::len).collect();
        let mut order: Vec<usize> = (0..degrees.len()).collect();
        for end in (0..order.len()).rev() {
            let sparsest = (0..=end).min_by_key(|&place| (degrees[order[place]], order[place]));
            order.swap(sparsest.unwrap_or(end), end);
            self.graph.neighbours[order[end]].iter().for_each(|&v| degrees[v] -= 1);
        }
        order
    }

    /// Part 3: `F <= sum ln(2 cosh(the sizes of the couplings to earlier spins))`.
    fn spin_by_spin(&self, order: &[usize]) -> Wide {
        let places = positions(order);
        let spin = |v: usize| {
            let earlier = self.graph.neighbours[v].iter().filter(|&&u| places[u] < places[v]);
            ln_twice_cosh(earlier.map(|&u| self.couplings[(v, u)].abs()).sum())
        };
        (0..order.len()).map(spin).sum()
    }

    /// The eigenvalues of the couplings, with room for the checker.
    pub fn spectrum(&self) -> Option<Vec<Wide>> {
        let entry = |u, v| self.couplings[(u, v)].to_interval();
        let ball = Ball::<Interval>::enclosing(self.graph.order(), 53, entry);
        let room = ball.frobenius().scaled(-26);
        Some(eigenvalues(&ball)?.into_iter().map(|value| value.widened(room)).collect())
    }
}
