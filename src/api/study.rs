//! The expansion at each cutoff that the budget allows, for a plot.

use malachite::base::num::arithmetic::traits::Abs;

use super::{Options, Outcome};
use crate::certificate::Span;
use crate::plan::{Request, subsets};
use crate::problem::Problem;
use crate::report::figures::CutoffPoint;

const HIGHEST_CUTOFF: usize = 8;

/// Spends about one more budget. Empty where the expansion does not apply.
pub(super) fn cutoffs(outcome: &Outcome, options: &Options) -> Vec<CutoffPoint> {
    let (matrix, certificate) = (outcome.matrix(), &outcome.report.certificate);
    let (Ok((_, request)), Ok(problem)) =
        (options.resolve(&matrix), Problem::new(outcome.quantity(), &matrix.entries))
    else {
        return Vec::new();
    };
    let mut left = request.operations;
    let mut spans = Vec::new();
    for cutoff in 1..=HIGHEST_CUTOFF.min(problem.matrix.rows()) {
        let mut request = Request { eps: None, cutoff: Some(cutoff), ..request.clone() };
        let cost = subsets::least_cost(problem.quantity, &problem.matrix, &request);
        let Some(cost) = cost.filter(|&cost| cost <= left) else { break };
        left -= cost;
        request.operations = cost;
        let run = subsets::enclose(problem.quantity, &problem.matrix, &request, options.listener());
        spans.extend(
            run.ok().map(|finding| (cutoff, Span::around(&finding.lower, &finding.upper, 12))),
        );
    }

    let own = match &certificate.entropy {
        Some(formula) => formula.count.as_ref(),
        None => Some(&certificate.statement),
    };
    let known = spans.iter().map(|(_, span)| span).chain(own.map(|statement| &statement.span));
    let Some(best) = known.min_by(|a, b| a.log10_radius().total_cmp(&b.log10_radius())) else {
        return Vec::new();
    };
    let points = spans.iter().map(|(cutoff, span)| CutoffPoint {
        cutoff: *cutoff,
        log10_bound: span.log10_radius(),
        log10_error: log10_error(span, best),
    });
    points.filter(|point| point.log10_bound.is_finite()).collect()
}

/// The relative error of the middle of `span`, if `best` is tight enough to show it.
fn log10_error(span: &Span, best: &Span) -> Option<f64> {
    let [middle, truth] =
        [span, best].map(Span::ends).map(|(lower, upper)| (lower + upper) >> 1u32);
    let log10 = (truth != 0 && middle != truth)
        .then(|| ((middle - &truth) / truth).abs().approx_log() / std::f64::consts::LN_10)?;
    (log10 > best.log10_radius() + 0.3).then_some(log10)
}
