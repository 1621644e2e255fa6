//! The sweep for permanents and hafnians. A state packs the count of each live node into words.

use std::collections::BTreeMap;

use hashbrown::HashTable;
use malachite::base::num::arithmetic::traits::{AddMulAssign, Pow};
use malachite::base::num::basic::traits::{One, Zero};
use malachite::{Integer, Rational};

use super::forecast::Forecast;
use super::layout::{Layout, Node};
use crate::exact::integers::clear_denominators;
use crate::progress::Progress;

/// The sweep runs on one thread, and so counts double.
pub(super) fn operations(forecast: &Forecast, value_words: f64, weight_words: f64) -> f64 {
    let arithmetic = forecast.late_moves * value_words * weight_words;
    2.0 * (45.0 * forecast.moves + 2.0 * forecast.reads + 1.5 * arithmetic)
}

/// One step, in terms of the slots in which states keep their counts.
struct Stage<'a> {
    /// The slot of each active node, the node, and the target that takes over its count.
    active: Vec<(usize, &'a Node, Option<usize>)>,
    /// The slot of each node that gains, and its length.
    targets: Vec<(usize, usize)>,
    openings: Vec<(usize, Integer)>,
    denominator: Integer,
    is_optional: bool,
}

/// The stages, the number of slots, and a bound on the counts.
fn schedule(layout: &Layout) -> (Vec<Stage<'_>>, usize, usize) {
    // The slot and the largest count of each live node, by its position.
    let mut live = BTreeMap::<(usize, usize), (usize, usize)>::new();
    let (mut free, mut slots, mut largest) = (Vec::new(), 0, 1);
    let mut stages = Vec::with_capacity(layout.steps.len());
    for (position, step) in layout.steps.iter().enumerate() {
        let later = live.split_off(&(position + 1, 0));
        let expiring = std::mem::replace(&mut live, later);
        free.extend(expiring.values().map(|&(slot, _)| slot));
        let (mut targets, mut indices) = (Vec::new(), BTreeMap::new());
        let mut gain = |node: usize, count: usize| {
            let Node { position, length, .. } = layout.nodes[node];
            let (slot, most) = live.entry((position, node)).or_insert_with(|| {
                slots += usize::from(free.is_empty());
                (free.pop().unwrap_or(slots - 1), 0)
            });
            *most = length.min(*most + count);
            largest = largest.max(*most);
            *indices.entry(node).or_insert_with(|| {
                targets.push((*slot, length));
                targets.len() - 1
            })
        };
        let active = expiring.iter().map(|(&(_, node), &(slot, most))| {
            let node = &layout.nodes[node];
            (slot, node, node.next.map(|next| gain(next, most)))
        });
        let active = active.collect();
        let (weights, denominator) = clear_denominators(step.openings.iter().map(|x| &x.weight));
        let openings =
            step.openings.iter().map(|opening| gain(opening.node, 1)).zip(weights).collect();
        let denominator = denominator.into();
        stages.push(Stage {
            active,
            targets,
            openings,
            denominator,
            is_optional: step.is_optional,
        });
    }
    (stages, slots, largest)
}

/// Where the slots lie in the words of a state.
#[derive(Clone, Copy)]
struct Packing {
    bits: usize,
    words: usize,
}

impl Packing {
    #[inline]
    fn take(self, key: &mut [u64], slot: usize) -> usize {
        let (word, shift) = (slot * self.bits / 64, slot * self.bits % 64);
        let count = key[word] >> shift & u64::MAX >> (64 - self.bits);
        key[word] ^= count << shift;
        count as usize
    }

    #[inline]
    fn add(self, key: &mut [u64], slot: usize, count: i64) {
        let word = &mut key[slot * self.bits / 64];
        *word = word.wrapping_add_signed(count << (slot * self.bits % 64));
    }
}

#[derive(Default)]
struct States {
    keys: Vec<u64>,
    values: Vec<Integer>,
    indices: HashTable<u32>,
}

impl States {
    #[inline]
    fn add(&mut self, key: &[u64], value: &Integer, multiplier: &Integer) {
        let hash = |key: &[u64]| {
            key.iter().fold(0, |hash: u64, word| {
                let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
                (product >> 64) as u64 ^ product as u64
            })
        };
        let key_at = |&index: &u32| &self.keys[index as usize * key.len()..][..key.len()];
        let is_same = |index: &u32| key_at(index).iter().zip(key).all(|(a, b)| a == b);
        let fresh = self.values.len();
        let entry = self.indices.entry(hash(key), is_same, |index| hash(key_at(index)));
        let index = *entry.or_insert(fresh as u32).get() as usize;
        if index == fresh {
            self.keys.extend_from_slice(key);
            self.values.push(value * multiplier);
        } else if *multiplier == 1u32 {
            self.values[index] += value;
        } else {
            self.values[index].add_mul_assign(value, multiplier);
        }
    }
}

impl Stage<'_> {
    fn apply(&self, states: States, packing: Packing, most_states: usize) -> Option<States> {
        let mut next = States::default();
        next.indices.reserve(states.values.len(), |_| 0);
        let (mut key, mut counts) = (vec![0; packing.words], vec![0; self.targets.len()]);
        let mut open = Vec::new();
        for (old, value) in states.keys.chunks_exact(packing.words).zip(states.values) {
            key.copy_from_slice(old);
            open.clear();
            for &(slot, node, target) in &self.active {
                let count = packing.take(&mut key, slot);
                open.extend((count > 0).then_some((count, node, target)));
            }
            // Hand the counts on. The excess is how many find no room, and one move closes one.
            for (count, &(slot, _)) in counts.iter_mut().zip(&self.targets) {
                *count = packing.take(&mut key, slot);
            }
            let mut excess = 0;
            for &(count, _, target) in &open {
                *target.map_or(&mut excess, |target| &mut counts[target]) += count;
            }
            let room = |target: usize| self.targets[target].1 as i64 - counts[target] as i64;
            excess +=
                (0..counts.len()).map(|target| (-room(target)).max(0) as usize).sum::<usize>();
            if excess > 1 || value == 0u32 {
                continue;
            }
            for (&count, &(slot, _)) in counts.iter().zip(&self.targets) {
                packing.add(&mut key, slot, count as i64);
            }

            let mut make_move =
                |weight: &Integer, closed: Option<usize>, change: Option<(usize, i64)>| {
                    let mut scaled = None;
                    for (index, &(count, node, _)) in open.iter().enumerate() {
                        let kept = count - usize::from(closed == Some(index));
                        if kept > 0 && node.ratio != 1u32 {
                            *scaled.get_or_insert_with(|| weight.clone()) *=
                                (&node.ratio).pow(kept as u64);
                        }
                    }
                    let (slot, step) =
                        change.map_or((0, 0), |(target, step)| (self.targets[target].0, step));
                    packing.add(&mut key, slot, step);
                    next.add(&key, &value, scaled.as_ref().unwrap_or(weight));
                    packing.add(&mut key, slot, -step);
                };
            for (index, &(count, node, target)) in open.iter().enumerate() {
                if excess == 0 || target.is_none_or(|target| room(target) < 0) {
                    let weight = &node.head * Integer::from(count) * &self.denominator;
                    make_move(&weight, Some(index), target.map(|target| (target, -1)));
                }
            }
            if excess == 0 {
                for (target, weight) in self.openings.iter().filter(|(target, _)| room(*target) > 0)
                {
                    make_move(weight, None, Some((*target, 1)));
                }
                if self.is_optional {
                    make_move(&self.denominator, None, None);
                }
            }
            if next.values.len() > most_states {
                return None;
            }
        }
        Some(next)
    }
}

pub(super) fn run(
    layout: &Layout,
    most_states: usize,
    progress: &dyn Progress,
) -> Option<Rational> {
    let (stages, slots, largest) = schedule(layout);
    // A count may be one too large just before the move that lowers it.
    let bits = ((largest + 1).ilog2() as usize + 1).next_power_of_two();
    let packing = Packing { bits, words: (slots * bits).div_ceil(64).max(1) };
    let mut states = States::default();
    states.add(&vec![0; packing.words], &Integer::ONE, &Integer::ONE);
    progress.begin("Sweeping", stages.len() as u64);
    for stage in &stages {
        states = stage.apply(states, packing, most_states)?;
        progress.advance(1);
    }
    // No node outlives the last step, so there is at most one state.
    let denominator = stages.into_iter().map(|stage| stage.denominator).product();
    Some(Rational::from_integers(states.values.pop().unwrap_or(Integer::ZERO), denominator))
}
