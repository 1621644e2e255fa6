//! The figures of `tests/ledgers.json`, which the checker's tests must reproduce too. So the checker's
//! bounds are tied to these, and through them to the exact quantities.

use malachite::Rational;
use serde_json::Value;

use crate::arith::{Enclosure, Matrix, Multi, Wide};
use crate::bounds::{
    Circle, Coefficients, Majorant, Retained, RetainedTail, Spectral, spectral_coefficients,
};
use crate::expansion::{Node, Reference, Rule, rule_moments};
use crate::testing::{Field, Instance, fraction, wide};

fn exact(text: &Value) -> Rational {
    text.as_str().unwrap().parse().unwrap()
}

fn count(value: &Value) -> usize {
    value.as_u64().unwrap() as usize
}

/// The model of a matrix with equal sums, or of an Ising model, and the factor in front of `Q`.
fn instance(case: &Value) -> (Instance, Multi) {
    let rows = case["matrix"].as_array().unwrap();
    let entry = |i: usize, j: usize| exact(&rows[i][j]);
    let order = rows.len();
    let reference = match case["quantity"].as_str().unwrap() {
        "per" => Reference::CompleteBipartite,
        "haf" => Reference::Complete,
        _ => {
            let trace = Multi::of(&(0..order).map(|i| entry(i, i)).sum());
            let front = trace.scaled(-1).exp().scaled(order as i64);
            return (Instance::ising(order, exact(&case["witness"]["shift"]), entry), front);
        }
    };
    let mut instance = Instance::new(Some(reference), Matrix::from_fn(order, order, entry));
    let (model, sum) = (instance.model, instance.block.row(0).iter().sum::<Rational>());
    let mean = fraction(1, model.degree() as i64);
    instance.block = instance.block.map(|x| if *x == 0 { 0.into() } else { x / &sum - &mean });
    (instance, Multi::of(&sum.to_the(model.dimension() / 2)) * model.reference_value::<Multi>(128))
}

/// The three analytic terms, the centre of the enclosure, and `H_k`, `O_k` and `I_k` at one degree.
fn figures(case: &Value) -> [Wide; 7] {
    let ((instance, front), witness) = (instance(case), &case["witness"]);
    let (cutoff, split) = (count(&witness["cutoff"]), count(&witness["split_degree"]));
    let survey = instance.survey(count(&witness["powers"]));
    let majorant = Majorant::new(&survey, cutoff, split, count(&witness["detailed_edges"]));
    let (spectral, nodes, of_rule) = if let Some(gamma) = instance.model.gamma() {
        let bounds = spectral_coefficients(&survey.spectrum, &gamma.negative_moments(53));
        let (spectral, rule) = (Spectral::Polynomial(bounds), &witness["rule"]);
        let (from, to) = (exact(&rule["from"]), exact(&rule["to"]));
        let rule = Rule { from, to, nodes: count(&rule["nodes"]) };
        let nodes = rule.nodes(&gamma.density(128));
        let coefficients = Coefficients::new(&spectral, Some(&majorant));
        let errors = coefficients.rule_errors(gamma, &rule, &nodes, 128);
        (spectral, nodes, [errors.gamma_tail, errors.quadrature])
    } else {
        let couplings = instance.unshifted_spectrum().values;
        let bound = |circle: &Value| {
            let offsets = [0, 1].map(|end| exact(&circle["offsets"][end]));
            let circle = Circle { radius: exact(&circle["radius"]), offsets };
            circle.bound(&couplings, wide(&instance.shift)).unwrap()
        };
        let circles = witness["circles"].as_array().unwrap().iter().map(bound).collect();
        let node = Node { argument: Multi::whole(1), weight: Multi::whole(1) };
        (Spectral::Circles(circles), vec![node], [Wide::ZERO; 2])
    };
    let coefficients = Coefficients::new(&spectral, Some(&majorant));
    let rough: Vec<_> = nodes.iter().map(|node| node.map(Multi::to_wide)).collect();
    let moments = rule_moments(&rough, coefficients.last_moment(), 53);
    let tail =
        RetainedTail::new(&survey, Retained::Sets(cutoff), split).at(wide(&exact(&witness["tau"])));
    let (low, high) = coefficients.truncation(&moments, tail);
    let term = |node: &Node<Multi>| {
        instance.truncations(&node.argument, cutoff).swap_remove(cutoff) * &node.weight
    };
    let centre = (Multi::total(nodes.iter().map(term)) * front).to_wide();
    let k = count(&case["degree"]);
    let (omitted, retained) = (majorant.omitted[k], majorant.retained[k]);
    [low + high, of_rule[0], of_rule[1], centre, spectral.at(k), omitted, retained]
}

#[test]
fn the_shared_figures_are_those_of_the_prover() {
    let text = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/ledgers.json")).unwrap();
    let cases: Vec<Value> = serde_json::from_slice(&text).unwrap();
    let mut stale = String::new();
    for (index, case) in cases.iter().enumerate() {
        let found = figures(case).map(|figure| figure.upper().estimate());
        let differs = |(at, found): (usize, &f64)| {
            let stored: f64 = case["figures"][at].as_str().unwrap().parse().unwrap();
            !(found - stored).abs().le(&(1e-7 * stored))
        };
        if found.iter().enumerate().any(differs) {
            stale += &format!("case {index}: {:?}\n", found.map(|figure| format!("{figure:.8e}")));
        }
    }
    assert!(stale.is_empty() && !cases.is_empty(), "the figures should be\n{stale}");
}
