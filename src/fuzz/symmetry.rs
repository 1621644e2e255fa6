//! Changes of a matrix that multiply its value by a known factor.

use malachite::Rational;

use super::dice::Dice;
use crate::certificate::power_of_ten;
use crate::problem::{ExactMatrix, Quantity};

/// Permutes, scales and perhaps transposes. Gives the new matrix and the positive factor.
pub(super) fn transform(
    quantity: Quantity,
    matrix: &ExactMatrix,
    seed: u64,
) -> (ExactMatrix, Rational) {
    let dice = &mut Dice::seeded(seed, 0);
    let transposed = dice.one_in(2).then(|| matrix.transposed());
    let matrix = transposed.as_ref().unwrap_or(matrix);
    let (height, width) = (matrix.rows(), matrix.columns());
    let range = dice.pick(&[0, 0, 1, 20]);
    let scale = |dice: &mut Dice| match range {
        0 => Rational::from(1),
        _ => {
            Rational::from_signeds(dice.between(1, 9), 3)
                * power_of_ten(dice.between(-range, range))
        }
    };
    // An index may have its own factor only if every matching covers it.
    let mut side = |length: usize, covered: bool| -> Vec<(usize, Rational)> {
        let common = scale(dice);
        let order = dice.permutation(length);
        let factor = |index| match quantity {
            Quantity::Ising => (index, dice.sign()),
            _ => (index, if covered { scale(dice) } else { common.clone() }),
        };
        order.into_iter().map(factor).collect()
    };
    let rows = side(height, height <= width && quantity != Quantity::NearPerfect);
    let product = |side: &[(usize, Rational)], count: usize| -> Rational {
        side.iter().take(count).map(|(_, factor)| factor).product()
    };
    let (columns, factor) = match quantity {
        Quantity::Permanent => {
            let (columns, pairs) = (side(width, width <= height), height.min(width));
            let factor = product(&rows, pairs) * product(&columns, pairs);
            (columns, factor)
        }
        Quantity::Ising => (rows.clone(), Rational::from(1)),
        _ => (rows.clone(), product(&rows, height & !1)),
    };
    let entry =
        |i: usize, j: usize| &matrix[(rows[i].0, columns[j].0)] * &rows[i].1 * &columns[j].1;
    (ExactMatrix::from_fn(height, width, entry), factor)
}
