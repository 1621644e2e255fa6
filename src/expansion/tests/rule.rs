//! `proofs/gamma-average.md`, part 1, and the midpoint rule.

use malachite::Rational;

use crate::arith::{Enclosure, Multi, Wide};
use crate::exact::recurrence::{hafnian, matching_numbers};
use crate::expansion::{Gamma, Reference, Rule, rule_moments};
use crate::testing::{Field, Instance, assert_attained, fraction, holds, upper};

#[test]
fn the_average_of_the_matching_polynomial_is_the_hafnian() {
    for reference in [Reference::CompleteBipartite, Reference::Complete] {
        let instance = Instance::matching(reference, 6, 4);
        let (model, mut scaled) = (instance.model, instance.clone());
        scaled.block = instance.block.map(|b| b + fraction(1, model.degree() as i64));
        let moments: Vec<Multi> = model.gamma().unwrap().negative_moments(200);
        let numbers = matching_numbers(&instance.dilation());
        assert_eq!(moments.len(), numbers.len());
        let average =
            Multi::total(moments.into_iter().zip(&numbers).map(|(g, m)| g * Multi::of(m)));
        let value = average * model.reference_value::<Multi>(200);
        assert!(holds(&value, &hafnian(&scaled.dilation())) && value.split().1.estimate() < 1e-55);
    }
}

#[test]
fn a_fine_rule_has_the_moments_of_the_gamma_variable() {
    let rule = Rule { from: fraction(1, 100), to: 6.into(), nodes: 200 };
    for twice_rate in [60, 61] {
        let gamma = Gamma { twice_rate, moments: 5 };
        let nodes = rule.nodes(&gamma.density(160));
        let exact: Vec<Multi> = gamma.negative_moments(160);
        for (found, moment) in rule_moments(&nodes, 5, 160).into_iter().zip(exact) {
            assert!((found - moment).to_wide().magnitude().estimate() < 1e-18);
        }
        for (rough, node) in rule.nodes(&gamma.rough_density()).iter().zip(&nodes) {
            assert!(holds(&rough.weight, &upper(&node.weight)));
            assert!(rough.weight.width().is_below(rough.weight * Wide::point(1e-11)));
        }
    }
    let first = fraction(1, 100) + fraction(599, 40_000);
    assert_attained(rule.largest_argument(), &(Rational::from(1) / first), 0.999_999);
}
