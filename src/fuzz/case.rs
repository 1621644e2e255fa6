//! Draws a case: a matrix, the prover's settings, and what to hold the result against.
//!
//! The odds keep the average case at a few milliseconds. Large orders and long numbers are rare.

use super::dice::Dice;
use super::job::{Job, Settings};
use super::shapes::Shape;
use crate::generate::{Kind, Member};
use crate::plan::{Arithmetic, Method};
use crate::problem::{ExactMatrix, Quantity};

/// Families with a formula for their value.
const FAMILIES: [(Quantity, &[&str]); 4] = [
    (Quantity::Permanent, &["ones", "derangement", "menage", "rank2", "patches"]),
    (Quantity::Hafnian, &["derangement", "blocks", "graph-patches"]),
    (Quantity::NearPerfect, &["derangement"]),
    (Quantity::Ising, &["ferro-0.2", "ferro-0.6", "ferro-0.9", "antiferro-0.5", "antiferro-3"]),
];

#[derive(Clone, Debug)]
pub(super) struct Case {
    /// The row of the report.
    pub class: &'static str,
    pub job: Job,
    /// The family and the seed of the matrix, if it has a formula.
    pub family: Option<(Kind, u64)>,
    /// The seed of a symmetry, and the settings for the transformed matrix.
    pub twin: Option<(u64, Settings)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Size {
    /// The recurrence gives the value.
    Small,
    /// Tested by a symmetry or a formula.
    Medium,
    /// In the hundreds, and tested by a formula.
    Large,
}

impl Case {
    pub fn draw(dice: &mut Dice, with_large: bool) -> Self {
        use Quantity::*;
        let quantity = dice.pick(&[
            Permanent,
            Permanent,
            Permanent,
            Hafnian,
            Hafnian,
            NearPerfect,
            Ising,
            Ising,
        ]);
        let size = match dice.below(400) {
            399 if with_large => Size::Large,
            388.. if with_large => Size::Medium,
            _ => Size::Small,
        };
        let order = draw_order(dice, quantity, size);
        let has_formula = size == Size::Large || size == Size::Medium && dice.one_in(2);
        let (class, matrix, family) = if has_formula {
            let names = FAMILIES.iter().filter(|family| family.0 == quantity);
            let names: Vec<_> = names.flat_map(|family| family.1).collect();
            let family = (dice.pick(&names).parse().expect("a family"), dice.below(256) as u64);
            let class = if size == Size::Large { "formula, order 100 to 300" } else { "formula" };
            (class, member(&family, order).matrix(), Some(family))
        } else {
            let shape = dice.pick(&Shape::ALL);
            let mut matrix = shape.draw(quantity, order, dice);
            if quantity == Permanent && order > 1 && dice.one_in(16) {
                let rows = order - 1 - dice.below(3.min(order - 1));
                matrix = ExactMatrix::from_fn(rows, order, |i, j| matrix[(i, j)].clone());
            }
            (shape.name(), matrix, None)
        };
        let entropy = matches!(quantity, Permanent | Hafnian) && dice.one_in(16);
        let settings = draw_settings(dice, quantity, order, size);
        let wants_twin = !has_formula && (size == Size::Medium || entropy || dice.one_in(12));
        let twin = wants_twin.then(|| {
            let other = draw_settings(dice, quantity, order, size);
            (dice.below(1 << 16) as u64, dice.pick(&[settings, other]))
        });
        Self { class, job: Job { quantity, entropy, matrix, settings }, family, twin }
    }
}

pub(super) fn member((kind, seed): &(Kind, u64), order: usize) -> Member {
    Member::new(kind.clone(), order, *seed).expect("the order is within the limit")
}

fn draw_order(dice: &mut Dice, quantity: Quantity, size: Size) -> usize {
    let order = match (size, quantity) {
        (Size::Large, _) if dice.one_in(4) => dice.between(100, 300),
        (Size::Large, _) => dice.between(100, 140),
        (Size::Medium, _) => dice.between(14, 40),
        _ if dice.one_in(64) => dice.between(0, 2),
        (_, Quantity::Permanent) if dice.one_in(8) => dice.between(7, 10),
        (_, Quantity::Permanent) => dice.between(2, 6),
        _ if dice.one_in(8) => dice.between(10, 12),
        _ => dice.between(2, 9),
    } as usize;
    match quantity {
        Quantity::NearPerfect => order | 1,
        Quantity::Hafnian if size != Size::Small || !dice.one_in(32) => order & !1,
        _ => order,
    }
}

fn draw_settings(dice: &mut Dice, quantity: Quantity, order: usize, size: Size) -> Settings {
    let indices = if quantity == Quantity::Permanent { 2 * order } else { order };
    // The paper's algorithm has the most parameters, so it gets the most cases.
    let method = if dice.one_in(3) { Method::Subsets } else { dice.pick(Method::ALL) };
    let budget = match size {
        Size::Small => dice.pick(&[1e-6, 1e-5, 1e-4, 1e-4]),
        Size::Medium => dice.pick(&[1e-4, 1e-3]),
        Size::Large => 1e-2,
    };
    let mut settings = Settings {
        method,
        budget,
        eps: dice.one_in(2).then(|| dice.pick(&[1.0, 0.1, 1e-2, 1e-3, 1e-5, 1e-8, 1e-12, 1e-25])),
        cutoff: None,
        nodes: None,
        precision: None,
        arithmetic: Arithmetic::Auto,
    };
    let cutoff = match size {
        Size::Small if indices <= 8 && dice.one_in(3) => indices + 1,
        Size::Small if dice.one_in(8) => 1 + dice.below(6),
        Size::Small | Size::Medium => 1 + dice.below(4),
        Size::Large => 1 + dice.below(3),
    };
    let most_nodes = dice.pick(&[3, 8, 8, 30]);
    let nodes = 1 + dice.below(most_nodes);
    let bits = match dice.below(32) {
        31 => dice.between(129, 600),
        26.. => dice.between(41, 128),
        12.. => dice.between(13, 40),
        _ => dice.between(2, 12),
    } as u32;
    let arithmetic = dice.pick(Arithmetic::ALL);
    // Each is kept only where this method and this build take it.
    let mut offer = |wanted: bool, change: &dyn Fn(Settings) -> Settings| {
        if wanted && change(settings).options().validate().is_ok() {
            settings = change(settings);
        }
    };
    let forced = method != Method::Auto;
    offer(forced && !dice.one_in(5), &|old| Settings { cutoff: Some(cutoff), ..old });
    offer(forced && dice.one_in(2), &|old| Settings { nodes: Some(nodes), ..old });
    let rarity = if size == Size::Small { 5 } else { 20 };
    offer(size != Size::Large && dice.one_in(rarity), &|old| Settings {
        precision: Some(bits),
        ..old
    });
    offer(size == Size::Small && dice.one_in(12), &|old| Settings { arithmetic, ..old });
    settings
}
