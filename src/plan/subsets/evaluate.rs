//! Carries out a plan: the value of the formula, and every error in it (`proofs/ledger.md`).

use super::outcome::Evaluation;
use super::prepare::Prepared;
use super::split::Plan;
use crate::arith::{Enclosure, Multi, Wide, convert, padded, sum_of};
use crate::bounds::{Perturbation, Retained};
use crate::expansion::{Node, Resolvent, retained_sum, rule_moments};
use crate::plan::Term;
use crate::progress::Progress;

pub(super) fn evaluate<T: Enclosure>(
    prepared: &Prepared<T>,
    plan: &Plan,
    progress: &dyn Progress,
) -> Evaluation {
    let (model, bits) = (prepared.analysis.survey.model(), prepared.base.rest.bits);
    let fine = bits.max(53) + 64;
    let quadrature = model.gamma().zip(plan.choice.rule.as_ref());
    let nodes = match quadrature {
        Some((gamma, rule)) => rule.nodes(&gamma.density(fine)),
        None => vec![Node { argument: Multi::integer(1, fine), weight: Multi::integer(1, fine) }],
    };

    let (value, perturbation) = average(prepared, plan.cutoff, &nodes, progress);
    let moments = rule_moments(
        &nodes.iter().map(|node| node.map(Multi::to_wide)).collect::<Vec<_>>(),
        plan.coefficients.last_moment(),
        53,
    );
    let (low, high) = plan.coefficients.truncation(&moments, plan.choice.retained_tail);
    let mut analytic = vec![(Term::Truncation, low + high)];
    if let Some((gamma, rule)) = quadrature {
        let of_rule = plan.coefficients.rule_errors(gamma, rule, &nodes, fine);
        analytic.extend([
            (Term::GammaTail, of_rule.gamma_tail),
            (Term::Quadrature, of_rule.quadrature),
        ]);
    }
    Evaluation::new(model, &value, bits, analytic, perturbation)
}

/// The weighted sum of the formula on the rounded matrix, and how far that may be from the true one.
fn average<T: Enclosure>(
    prepared: &Prepared<T>,
    cutoff: usize,
    nodes: &[Node<Multi>],
    progress: &dyn Progress,
) -> (T, Perturbation) {
    let (survey, bits) = (&prepared.analysis.survey, prepared.base.rest.bits);
    let (model, dimension) = (survey.model(), survey.model().dimension());
    progress.begin("Summing subsets", (nodes.len() * dimension) as u64);
    let resolvent =
        Resolvent::new(model, prepared.base.clone(), &convert(&nodes[0].argument, bits));
    let mut total = Perturbation::ZERO;
    let mut terms = Vec::new();
    for node in nodes {
        let x: T = convert(&node.argument, bits);
        let mut kernel = (cutoff > 1).then(|| resolvent.kernel(&x));
        let rounding = kernel.as_ref().map_or(Wide::ZERO, |kernel| padded(kernel.rounding()));
        let sensitivity = prepared.sensitivity(&x, rounding);
        let (sum, slope) = match &mut kernel {
            None => {
                progress.advance(dimension as u64);
                (T::integer(1, bits), Wide::ZERO)
            }
            Some(kernel) if cutoff <= dimension => {
                let slope = sensitivity.slope(&Retained::Sets(cutoff), kernel.largest_entry());
                (retained_sum(model.factor(), kernel, cutoff, progress), slope)
            }
            // The closed majorant need not converge for the whole index set, so the evaluator runs
            // on intervals, and their width measures the slope.
            Some(kernel) => {
                let sum = retained_sum(model.factor(), kernel, cutoff, progress);
                kernel.blur = Some(sensitivity.entry_error());
                let width = retained_sum(model.factor(), kernel, cutoff, &()).split().1.scaled(1);
                (sum, width / sensitivity.entry_error())
            }
        };
        let (factor, weight) = (resolvent.determinant_factor(&x), node.weight.to_wide());
        let errors = sensitivity.errors(factor.to_wide(), sum.to_wide(), slope);
        total.add_multiple(weight, errors);
        terms.push(factor * sum * convert::<_, T>(&node.weight, bits));
    }
    (sum_of(terms.len(), bits, |l| terms[l].clone()), total)
}
