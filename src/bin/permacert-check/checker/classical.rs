//! The kind `classical` (proofs/classical-matchings.md, proofs/classical-ising.md).

use super::big::Big;
use super::centre::diagonal_factor;
use super::claim::Derived;
use super::coefficients::gaussian_bound;
use super::json::{Json, Object};
use super::number::Exact;
use super::problem::{Model, Problem};
use super::series::Series;
use super::spectrum::Rescaled;
use super::threads;
use super::verdict::{Audit, Result, require};
use super::wide::{ONE, Wide, ZERO, falling_midpoints, largest};

const STEP: &str = "classical";

fn near(value: &Exact) -> Wide {
    value.ball(96).wide()
}

/// `Π_{i<count} factor(i)`, where each factor reads about a row of the problem.
fn product(problem: &Problem, count: usize, factor: impl Fn(usize) -> Wide + Sync) -> Wide {
    threads::map(count, problem.pass_cost(), factor).iter().fold(ONE, |product, x| product * x)
}

/// `x ln x`, for `x ≥ 0` that is zero exactly or not at all.
fn x_ln_x(x: Wide) -> Wide {
    if x.0.is_zero() { ZERO } else { x * x.ln() }
}

pub fn derive(problem: &Problem, witness: Object, audit: &mut Audit) -> Result<Derived> {
    audit.charge(12.0 * problem.pass_cost())?;
    let ising = problem.model == Model::Ising;
    let (lowers, uppers) =
        if ising { spins(problem, witness, audit)? } else { matchings(problem, witness, audit)? };
    require(!uppers.is_empty(), STEP, "the witness gives no upper bound")?;
    let upper = uppers.into_iter().fold(Wide::undefined(), Wide::min);
    let signed = !ising && problem.has_negative_entry();
    let lower =
        if signed { -upper } else { -lowers.iter().fold(ZERO, |best, lower| best.min(-lower)) };
    let factor = if ising { diagonal_factor(problem, 64) } else { Big::of(1) };
    Ok(Derived::Hull {
        balls: vec![&factor * lower.to(), &factor * upper.to()],
        nonnegative: !signed,
    })
}

/// The sizes in falling order, and a ball of factors that takes each to the true one of its rank.
pub fn ranked(values: impl Iterator<Item = Wide>) -> (Series, Wide) {
    let sizes: Series = values.map(|x| if x.below(0) { -x } else { x }).collect();
    let spread = sizes.iter().filter(|x| !x.0.is_zero()).map(|x| x.radius() / x.midpoint());
    let slack = ONE.widen(largest(spread));
    (falling_midpoints(sizes), slack)
}

/// Lower bounds, which hold if no edge is negative, and upper bounds on the size.
fn matchings(
    problem: &Problem,
    mut witness: Object,
    audit: &mut Audit,
) -> Result<(Series, Series)> {
    let (n, columns, permanent) =
        (problem.rows, problem.columns, problem.model == Model::Permanent);
    let scales = witness.maybe("columns", |list| list.list(columns..=columns, Json::exact))?;
    let norm = if permanent { witness.maybe("norm", Json::exact)? } else { None };
    let transport = witness.optional("transport");
    witness.finish()?;
    let (mut lowers, mut uppers) = (Vec::new(), Vec::new());
    if permanent {
        let entry =
            |i, j| near(&if n <= columns { problem.entry(i, j) } else { problem.entry(j, i) });
        let sums = threads::map(n.min(columns), problem.pass_cost(), |i| {
            let (row, slack) = ranked((0..n.max(columns)).map(|j| entry(i, j)));
            [Wide::total(&row[i..]) * slack, Wide::total(&row) * slack]
        });
        lowers.push(sums.iter().fold(ONE, |product, sums| product * sums[0]));
        uppers.push(sums.iter().fold(ONE, |product, sums| product * sums[1]));
    }
    if let Some(scales) = scales {
        problem.require_square(0)?;
        require(scales.iter().all(Exact::is_positive), STEP, "a column's factor is not positive")?;
        let (scales, mut factorial): (Series, _) = (scales.iter().map(near).collect(), ONE);
        let mean = |k| {
            factorial = factorial * k;
            (factorial.ln() / k).exp()
        };
        let means: Series = (1..=n).map(mean).collect();
        let bound = product(problem, n, |i| {
            let (row, slack) = ranked((0..n).map(|j| near(&problem.entry(i, j)) * scales[j]));
            Wide::sum(0..n, &|k| (row[k] - row.get(k + 1).unwrap_or(&ZERO)) * means[k]) * slack
                / scales[i]
        });
        uppers.push(if permanent { bound } else { bound.root(2) });
    }
    if let Some(norm) = norm {
        problem.require_square(0)?;
        let least = largest(Rescaled::of_entries(problem, audit)?.singular_values()?);
        require(least.at_most(near(&norm)), STEP, format_args!("`norm` must be at least {least}"))?;
        uppers.push(near(&norm).pow(n));
    }
    lowers.extend(
        transport
            .map(|transport| transport.fields(|keys| by_transport(problem, keys)))
            .transpose()?
            .into_iter()
            .flatten(),
    );
    Ok((lowers, uppers))
}

/// `C·n!/nⁿ` and `C·Π (1 − p)^(1 − p)`.
fn by_transport(problem: &Problem, keys: &mut Object) -> Result<[Wide; 2]> {
    let (rows, columns) =
        (problem.read_vertices(keys.take("rows")?)?, problem.read_vertices(keys.take("columns")?)?);
    let (n, total) = (rows.len(), keys.take("total")?.integer(1..=1usize << 52)?);
    let flow =
        keys.take("flow")?.list(n..=n, |row| row.list(n..=n, |x| x.integer(0..=1usize << 52)))?;
    problem.require_each_once(rows.iter().chain(&columns).copied(), STEP)?;
    let fit =
        columns.len() == n && problem.rows == problem.columns && !problem.has_negative_entry();
    require(fit, STEP, "a transport needs equal halves, and no optional vertex or negative edge")?;
    let balanced = |i: usize| {
        let sum = |entry: &dyn Fn(usize) -> usize| (0..n).map(|j| entry(j) as u128).sum::<u128>();
        [sum(&|j| flow[i][j]), sum(&|j| flow[j][i])] == [total as u128; 2]
    };
    require((0..n).all(balanced), STEP, "a row or column of the flow does not add up to `total`")?;
    let share = |count: usize| Wide::of(count) / total;
    let capacity = product(problem, n, |i| {
        let term = |j: usize| {
            share(flow[i][j])
                * (near(&problem.weight(rows[i], columns[j])) / share(flow[i][j])).ln()
        };
        Wide::sum(0..n, &|j| if flow[i][j] == 0 { ZERO } else { term(j) }).exp()
    });
    require(capacity.is_defined(), STEP, "the flow uses a pair that is no edge")?;
    let bethe =
        product(problem, n, |i| Wide::sum(0..n, &|j| x_ln_x(share(total - flow[i][j]))).exp());
    Ok([capacity * product(problem, n, |k| Wide::of(k + 1) / n), capacity * bethe])
}

/// Lower and upper bounds on `e^F`.
fn spins(problem: &Problem, mut witness: Object, audit: &mut Audit) -> Result<(Series, Series)> {
    let (n, w) = (problem.rows, |u, v| near(&problem.entry(u, v)));
    let means = witness.maybe("means", |list| list.list(n..=n, Json::exact))?;
    let gauge = witness.maybe("gauge", |list| list.list(n..=n, |sign| sign.integer(-1..=1)))?;
    let order = witness.maybe("order", |list| problem.read_order(list))?;
    let (offset, ceiling) =
        (witness.maybe("offset", Json::exact)?, witness.maybe("ceiling", Json::exact)?);
    witness.finish()?;
    let twice_cosh = |x: Wide| x.exp() + (-x).exp();
    let (mut lowers, mut uppers) = (Vec::new(), Vec::new());
    if let Some(means) = means {
        let ends = [-1, 1].map(Exact::int);
        require(
            means.iter().all(|m| ends[0] <= *m && *m <= ends[1]),
            STEP,
            "a mean is outside [−1, 1]",
        )?;
        let m: Series = means.iter().map(near).collect();
        let bound = product(problem, n, |u| {
            let p = (means[u].ball(256) + 1).shift(-1);
            let entropy = -(x_ln_x(p.wide()) + x_ln_x((1 - p).wide()));
            // The entropy is not negative, if a spin is too nearly certain to enclose it.
            (Wide::sum(0..u, &|v| w(u, v) * m[v]) * m[u]
                + if entropy.is_defined() { entropy } else { ZERO })
            .exp()
        });
        lowers.push(bound * if means.iter().any(|m| ends.contains(m)) { 2 } else { 1 });
    }
    if let Some(gauge) = gauge {
        let sign = |u: usize, v: usize| Exact::int(gauge[u] * gauge[v]);
        let aligned = (0..n).all(|u| {
            gauge[u] != 0 && (0..u).all(|v| !problem.entry(u, v).times(&sign(u, v)).is_negative())
        });
        require(aligned, STEP, "the gauge leaves a coupling negative")?;
        lowers.push(product(problem, n, |u| {
            (0..u).fold(ONE.shift(1), |product, v| product * twice_cosh(w(u, v)).shift(-1))
        }));
    }
    if let Some(order) = order {
        uppers.push(product(problem, n, |t| {
            twice_cosh(Wide::sum(0..t, &|s| w(order[s], order[t]).size()))
        }));
    }
    if offset.is_some() || ceiling.is_some() {
        let eigenvalues = Rescaled::of_entries(problem, audit)?.eigenvalues()?;
        if let Some(offset) = offset {
            uppers.push(gaussian_bound(&eigenvalues, near(&offset), STEP)?.exp().shift(n as i64));
        }
        if let Some(mu) = ceiling.as_ref().map(near) {
            require(
                eigenvalues.iter().all(|x| x.below(mu)),
                STEP,
                "`ceiling` is not above every eigenvalue",
            )?;
            let each =
                |j: usize| (Wide::of(11) / 7 / (mu - eigenvalues[j])).root(2) * (mu * 2 / 3).exp();
            uppers.push(product(problem, n, each));
        }
    }
    Ok((lowers, uppers))
}
