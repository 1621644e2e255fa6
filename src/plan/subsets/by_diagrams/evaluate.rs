//! Carries out a plan of the method `diagrams` (`proofs/diagram-ledger.md`).

use super::super::outcome::Evaluation;
use super::super::prepare::Prepared;
use super::Plan;
use super::rules::OrderRule;
use crate::arith::{Enclosure, Multi, Wide, convert, padded, sum_of};
use crate::bounds::{Perturbation, Retained, RuleMoments};
use crate::expansion::{
    OrderSum, Resolvent, exact_coefficients, exact_coefficients_cost, rule_moments,
};
use crate::plan::Term;
use crate::progress::Progress;

pub(crate) fn evaluate<T: Enclosure>(
    prepared: &Prepared<T>,
    plan: &Plan,
    progress: &dyn Progress,
) -> Evaluation {
    let (model, bits) = (prepared.analysis.survey.model(), prepared.base.rest.bits);
    let order_sum = |order: usize| OrderSum::get(model.factor(), order, plan.summed);
    let steps = |order: usize| order_sum(order).cost(model.dimension()) as u64;
    let exact_steps = exact_coefficients_cost(model, plan.exact_degree) as u64;
    let node_steps =
        plan.rules.iter().enumerate().map(|(order, rule)| rule.nodes.len() as u64 * steps(order));
    progress.begin("Summing diagrams", exact_steps + node_steps.sum::<u64>());

    let largest = plan.rules.iter().flat_map(|rule| &rule.nodes).map(|node| &node.argument).max();
    let largest = largest.map_or(T::integer(0, bits), |x| T::rational(x, bits));
    let resolvent = Resolvent::new(model, prepared.base.clone(), &largest);
    let (mut terms, mut perturbation, mut bounded) = (Vec::new(), Perturbation::ZERO, Wide::ZERO);
    for (order, rule) in plan.rules.iter().enumerate() {
        for node in rule.nodes.iter().map(|node| node.map(|x| T::rational(x, bits))) {
            let x = &node.argument;
            let (sensitivity, (sum, left_out), slope) = if order == 0 {
                (prepared.sensitivity(x, Wide::ZERO), (Wide::ONE, Wide::ZERO), Wide::ZERO)
            } else {
                let kernel = resolvent.kernel(x);
                let (table, largest_entry, rounding) =
                    (kernel.in_doubles(), kernel.largest_entry(), kernel.rounding());
                drop(kernel);
                let sensitivity = prepared.sensitivity(x, padded(rounding + table.radius));
                let slope = sensitivity
                    .slope(&Retained::of_order(model, order), largest_entry + table.radius);
                (sensitivity, order_sum(order).at(&table.mid), slope)
            };
            let (factor, weight) = (resolvent.determinant_factor(x), node.weight.to_wide());
            perturbation.add_multiple(
                weight,
                sensitivity.errors(factor.to_wide(), sum.magnitude() + left_out, slope),
            );
            bounded += weight * factor.to_wide().magnitude() * left_out;
            terms.push(factor * node.weight * convert::<_, T>(&sum, bits));
            progress.advance(steps(order));
        }
    }

    let fine = bits.max(53) + 64;
    let exact: Vec<Multi> = match model.gamma() {
        Some(gamma) => gamma.negative_moments(fine),
        None => vec![Multi::integer(1, fine); plan.orders.last_degree() + 1],
    };
    let defects: Vec<_> = plan.rules.iter().map(|rule| defects(&exact, rule, fine)).collect();
    terms.push(convert(&correction(prepared, plan.exact_degree, &exact, &defects, fine), bits));
    progress.advance(exact_steps);

    let sharpened = |(rule, defects): (&OrderRule, &Vec<Multi>)| RuleMoments {
        defects: defects.iter().map(Enclosure::to_wide).collect(),
        ..rule.moments.clone()
    };
    let moments: Vec<_> = plan.rules.iter().zip(&defects).map(sharpened).collect();
    let (truncation, quadrature) =
        plan.orders.errors(&moments, plan.exact_degree, plan.split_degree);
    let mut analytic = vec![(Term::Truncation, truncation + bounded)];
    // An Ising model's one node has exact moments, so there this term is zero.
    analytic.extend(Some((Term::Quadrature, quadrature)).filter(|_| model.reference.is_some()));
    Evaluation::new(
        model,
        &sum_of(terms.len(), bits, |at| terms[at].clone()),
        bits,
        analytic,
        perturbation,
    )
}

/// `gamma_k` less the rule's moment, up to the last degree.
fn defects(exact: &[Multi], rule: &OrderRule, bits: u32) -> Vec<Multi> {
    let nodes: Vec<_> =
        rule.nodes.iter().map(|node| node.map(|x| Multi::rational(x, bits))).collect();
    let moments =
        rule_moments(&nodes, rule.moments.defects.len() - 1, bits).into_iter().enumerate();
    moments
        .map(|(k, moment)| exact.get(k).map_or(-moment.clone(), |exact| -moment + exact))
        .collect()
}

/// What the rules miss of the degrees that are known exactly.
fn correction<T: Enclosure>(
    prepared: &Prepared<T>,
    degree: usize,
    exact: &[Multi],
    defects: &[Vec<Multi>],
    bits: u32,
) -> Multi {
    let mut total = defects[0][0].clone();
    if degree > 1 {
        let block = prepared.base.rest.midpoint_in_doubles();
        let error = block.radius + prepared.scaling_distance + prepared.input_distance;
        let coefficients =
            exact_coefficients(prepared.analysis.survey.model(), &block.mid, error, degree);
        for (k, by_order) in coefficients.iter().enumerate().skip(2) {
            for (j, coefficient) in by_order.iter().enumerate() {
                let missing = defects.get(j).map_or(&exact[k], |defects| &defects[k]);
                total = total + convert::<_, Multi>(coefficient, bits) * missing;
            }
        }
    }
    total
}
