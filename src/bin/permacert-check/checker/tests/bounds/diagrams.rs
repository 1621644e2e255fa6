//! The list of diagrams, their weights, and their values against plain sums.

use super::*;
use crate::checker::contraction::Plan;
use crate::checker::diagram::{self, Diagram, Family};
use crate::checker::diagrams::order_sum;
use crate::checker::majorant::cumulants;
use crate::checker::matrix::Matrix;
use crate::checker::storage::Doubles;
use crate::checker::wide::{Wide, ZERO};

fn up_to_order(highest_order: usize) -> Vec<Diagram> {
    let most_edges = 3 * highest_order;
    let family = Family { least_degree: 3, most_edges, highest_order, loops: true, marked: false };
    family.generate().into_values().collect()
}

/// With one index and `K = 1`, the weights of order `j` add up to the term `j` of Stirling's series
/// `1/12, 0, −1/360`, when each vertex has its sign. A diagram that is missing would spoil that.
#[test]
fn no_diagram_is_missing_and_the_weights_give_stirlings_series() {
    let (diagrams, kappa) = (up_to_order(3), cumulants(Model::Hafnian, 18));
    for (order, count, total) in
        [(1, 3, ratio(1, 12)), (2, 15, ratio(0, 1)), (3, 111, ratio(-1, 360))]
    {
        let of_order = diagrams.iter().filter(|diagram| diagram.edges() == diagram.size + order);
        let weights: Vec<_> = of_order.map(|diagram| diagram.weight(&kappa)).collect();
        assert_eq!(weights.len(), count);
        assert_holds(&Wide::total(&weights), &total);
        assert!(Wide::total(&weights).radius().below(near(1e-9)));
    }
}

/// The value on a table of integers, with a row index first on each edge.
fn plain_sum(diagram: &Diagram, table: &[Vec<i64>]) -> Rational {
    let (n, size) = (table.len(), diagram.size);
    let term = |list: usize| -> i128 {
        let index = |v: usize| list / n.pow(v as u32) % n;
        let factor = |(v, w): (usize, usize)| {
            let (row, column) = if diagram.marks[v] { (w, v) } else { (v, w) };
            i128::from(table[index(row)][index(column)]).pow(diagram.counts[v][w].into())
        };
        (0..size).flat_map(|v| (0..=v).map(move |w| (v, w))).map(factor).product()
    };
    Rational::from_integer((0..n.pow(size as u32)).map(term).sum::<i128>().into())
}

fn evaluate(diagrams: &[Diagram], table: &[Vec<i64>], symmetric: bool, delta: Wide) -> Vec<Wide> {
    let mut plan = Plan::new(symmetric);
    diagrams.iter().for_each(|diagram| assert!(plan.add(diagram, true).is_some()));
    let points = square(table.len(), |i, j| table[i][j] as f64);
    plan.evaluate(&Matrix::new(Doubles, points, ZERO), delta)
}

#[test]
fn contraction_holds_the_plain_sum() {
    let random = &mut Random(9);
    let table = square(3, |_, _| random.integer(999));
    let symmetric = square(3, |i, j| table[i.min(j)][i.max(j)]);
    let marked =
        Family { least_degree: 2, most_edges: 9, highest_order: 9, loops: false, marked: true };
    let marked: Vec<_> = marked.generate().into_values().filter(|x| x.size <= 7).collect();
    for (diagrams, table, is_symmetric) in
        [(up_to_order(3), symmetric, true), (marked, table, false)]
    {
        for (diagram, value) in diagrams.iter().zip(evaluate(&diagrams, &table, is_symmetric, ZERO))
        {
            assert_holds(&value, &plain_sum(diagram, &table));
        }
    }
}

#[test]
fn the_error_of_a_diagram_is_nearly_reached_by_a_constant_table() {
    let (diagrams, mut figures) = (up_to_order(1), Figures::default());
    let [table, moved] = [1000, 1001].map(|entry| square(3, |_, _| entry));
    for (diagram, value) in diagrams.iter().zip(evaluate(&diagrams, &table, true, near(1.0))) {
        let change = plain_sum(diagram, &moved) - plain_sum(diagram, &table);
        assert_bounds(value.radius(), &change, 1.01);
    }
    for table in [table, square(3, |_, _| 0)] {
        figures.add("rounding", evaluate(&diagrams, &table, true, ZERO).iter().map(|x| x.radius()));
    }
    figures.assert_pinned("contraction");
}

#[test]
fn the_doubles_of_a_split_bound_its_diagram() {
    let (a, b) = ([[0, 1], [0, 2], [0, 3]], [[1, 2], [2, 3], [1, 3]]);
    let whole = [a, b].concat().into_iter().fold(Diagram::default(), Diagram::with_edge);
    let halves = [diagram::double(&a, &b), diagram::double(&b, &a)];
    assert_eq!(halves.map(|half| (half.size, half.edges())), [(5, 6), (3, 6)]);
    for (table, reached) in
        [(square(3, |_, _| 2), true), (square(3, |i, j| (i * j) as i64 - 1), false)]
    {
        let bound = plain_sum(&halves[0], &table) * plain_sum(&halves[1], &table);
        let value = plain_sum(&whole, &table).pow(2);
        assert!(value <= bound && (value == bound) == reached);
    }
}

#[test]
fn bounded_diagrams_can_move_a_sum_as_far_as_is_allowed() {
    // C₁ = 3, C₂ = 5 and C₃ = 7. The doubles 4 and 9 leave a bounded diagram up to 6.
    let values = [3.0, 5.0, 7.0, 4.0, 9.0].map(near);
    let summed = (1..=3).map(|order| (order, near(1.0), vec![order - 1]));
    let bounded = [(2, -1.0), (2, 0.5), (3, 2.0)].map(|(order, w)| (order, near(w), vec![3, 4]));
    let terms: Vec<_> = summed.chain(bounded).collect();
    for (order, twice_the_sum, moved) in [(1, 6, 0), (2, 19, 9), (3, 53, 12 + 3 * 9)] {
        let (sum, bound) = order_sum(order, &terms, &values);
        assert_holds(&sum, &ratio(twice_the_sum, 2));
        assert_bounds(bound, &ratio(moved, 1), 1.0 + 1e-12);
    }
}
