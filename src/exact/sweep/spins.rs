//! The sweep for Ising models. The states are all combinations of the fields of the live nodes, in
//! a dense array with a mixed-radix index.

use std::collections::HashMap;

use malachite::Rational;
use malachite::base::num::basic::traits::Zero;
use rayon::prelude::*;

use super::forecast::Forecast;
use super::layout::{Layout, Node, Step};
use crate::arith::{Enclosure, sum_of};
use crate::progress::Progress;

pub(super) fn operations(forecast: &Forecast, bits: u32) -> f64 {
    let (product, exponential) = match f64::from(bits) {
        ..=53.0 => (20.0, 300.0),
        bits => (600.0 + bits, 100.0 * bits),
    };
    forecast.moves * product + forecast.reads * 150.0 + forecast.exponentials * exponential
}

pub(super) fn words(forecast: &Forecast, bits: u32) -> f64 {
    let each = if bits <= 53 { 3.0 } else { 16.0 + f64::from(bits) / 32.0 };
    forecast.states * (2.0 * each + 1.0) + forecast.combinations * (each + 30.0)
}

/// A live node, and the fields that it can have: one digit of the index.
struct Digit {
    node: usize,
    fields: Vec<Rational>,
}

/// One way to set the digits that a step touches, and the new spin.
struct Source<T> {
    offset: usize,
    new_digits: Vec<usize>,
    weight: T,
}

struct States<T> {
    /// Least significant first.
    digits: Vec<Digit>,
    values: Vec<T>,
}

impl<T: Enclosure> States<T> {
    fn advance(
        self,
        nodes: &[Node],
        position: usize,
        step: &Step,
        bits: u32,
        most: usize,
    ) -> Option<Self> {
        let is_active = |digit: &Digit| nodes[digit.node].position == position;
        let heirs = self
            .digits
            .iter()
            .filter(|digit| is_active(digit))
            .filter_map(|digit| nodes[digit.node].next);
        let mut targets: Vec<usize> = heirs.chain(step.openings.iter().map(|x| x.node)).collect();
        targets.sort_unstable();
        targets.dedup();
        let target_of = |node: usize| targets.binary_search(&node).ok();

        // The untouched digits become the least significant ones.
        let (mut touched, mut digits, mut untouched_offsets) = (Vec::new(), Vec::new(), vec![0]);
        let mut stride = 1;
        for digit in self.digits {
            let radix = digit.fields.len();
            if is_active(&digit) || target_of(digit.node).is_some() {
                touched.push((digit, stride));
            } else {
                let shifted =
                    |value| untouched_offsets.iter().map(move |offset| offset + value * stride);
                untouched_offsets = (0..radix).flat_map(shifted).collect();
                digits.push(digit);
            }
            stride *= radix;
        }

        let mut indices = vec![HashMap::<Rational, usize>::new(); targets.len()];
        let mut sources = Vec::new();
        for mut combination in 0..touched.iter().map(|(digit, _)| digit.fields.len()).product() {
            let (mut offset, mut own_field) = (0, Rational::ZERO);
            let mut fields = vec![Rational::ZERO; targets.len()];
            for (digit, stride) in &touched {
                let value: usize = combination % digit.fields.len();
                combination /= digit.fields.len();
                offset += value * stride;
                let (field, node) = (&digit.fields[value], &nodes[digit.node]);
                if !is_active(digit) {
                    fields[target_of(digit.node)?] += field;
                    continue;
                }
                own_field += field * Rational::from(&node.head);
                if let Some(next) = node.next {
                    fields[target_of(next)?] += field * Rational::from(&node.ratio);
                }
            }
            let up = T::rational(&own_field, bits).exp();
            for (spin, weight) in [(-1, T::integer(1, bits) / &up), (1, up)] {
                let mut fields = fields.clone();
                for opening in &step.openings {
                    fields[target_of(opening.node)?] += &opening.weight * Rational::from(spin);
                }
                let index_of = |(field, known): (Rational, &mut HashMap<Rational, usize>)| {
                    let fresh = known.len();
                    *known.entry(field).or_insert(fresh)
                };
                let new_digits = fields.into_iter().zip(&mut indices).map(index_of).collect();
                sources.push(Source { offset, new_digits, weight });
            }
        }

        let radices: Vec<usize> = indices.iter().map(HashMap::len).collect();
        let count = radices
            .iter()
            .try_fold(untouched_offsets.len(), |count, &radix| count.checked_mul(radix));
        let count = count.filter(|&count| count <= most)?;
        let mut blocks = vec![Vec::new(); count / untouched_offsets.len()];
        for source in &sources {
            let places = source.new_digits.iter().zip(&radices).rev();
            blocks[places.fold(0, |index, (digit, radix)| index * radix + digit)].push(source);
        }
        let values = (0..count).into_par_iter().with_min_len(2048).map(|index| {
            let block: &[&Source<T>] = &blocks[index / untouched_offsets.len()];
            let rest = untouched_offsets[index % untouched_offsets.len()];
            sum_of(block.len(), bits, |k| {
                self.values[block[k].offset + rest].clone() * &block[k].weight
            })
        });
        digits.extend(targets.iter().zip(indices).map(|(&node, known)| {
            let mut fields = vec![Rational::ZERO; known.len()];
            known.into_iter().for_each(|(field, index)| fields[index] = field);
            Digit { node, fields }
        }));
        Some(Self { digits, values: values.collect() })
    }
}

pub(super) fn run<T: Enclosure>(
    layout: &Layout,
    bits: u32,
    most_states: usize,
    progress: &dyn Progress,
) -> Option<T> {
    let mut states = States { digits: Vec::new(), values: vec![T::integer(1, bits)] };
    progress.begin("Sweeping", layout.steps.len() as u64);
    for (position, step) in layout.steps.iter().enumerate() {
        states = states.advance(&layout.nodes, position, step, bits, most_states)?;
        progress.advance(1);
    }
    states.values.pop()
}
