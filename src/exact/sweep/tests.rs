use super::*;
use crate::arith::{Multi, Wide};
use crate::exact::recurrence::ising;
use crate::exact::samples::{assert_holds_tightly, random, reference, sparse_problems, symmetric};
use crate::problem::ExactMatrix;

fn shuffled(count: usize, rng: &mut Rng) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    rng.shuffle(&mut order);
    order
}

#[test]
fn any_order_and_any_factors_give_the_value() {
    let mut rng = Rng::with_seed(5);
    for (quantity, matrix) in sparse_problems(600) {
        let graph = Graph::new(quantity, &matrix);
        let lists = random(&mut rng, (4, graph.order()), 0.7, 1);
        let factor =
            |k: usize| Factor { weights: lists.row(k).to_vec(), form: lists.row(k + 2).to_vec() };
        let factors: Vec<Factor> = (0..rng.usize(..3)).map(factor).collect();
        let layout = Layout::new(&graph, &shuffled(graph.order(), &mut rng), &factors);
        assert_eq!(matchings::run(&layout, usize::MAX, &()), Some(reference(quantity, &matrix)));
    }
}

#[test]
fn the_forecast_bounds_the_states() {
    for (quantity, matrix) in sparse_problems(600) {
        let sweep = Sweep::find(&Graph::new(quantity, &matrix), 1e9, 53).unwrap();
        // On one side the forecast halves a count for parity, which is right to within one state.
        let value = matchings::run(&sweep.layout, sweep.states as usize * 5 / 4 + 1, &());
        assert_eq!(value, Some(reference(quantity, &matrix)), "{matrix:?}");
    }
}

#[test]
fn any_order_encloses_an_ising_model() {
    let mut rng = Rng::with_seed(6);
    for order in (0..10).cycle().take(60) {
        let density = rng.f64();
        let matrix = symmetric(&random(&mut rng, (order, order), density, 1));
        let matrix = crate::problem::reduce::without_diagonal(&matrix);
        let graph = Graph::new(Quantity::Ising, &matrix);
        let (layout, truth) =
            (Layout::new(&graph, &shuffled(order, &mut rng), &[]), ising(&matrix, 300));
        assert_holds_tightly(
            &spins::run::<Wide>(&layout, 53, usize::MAX, &()).unwrap(),
            &truth,
            1e-12,
        );
        let sweep = Sweep::find(&graph, 1e9, 200).unwrap();
        assert_holds_tightly(&sweep.spins::<Multi>(200, &()).unwrap(), &truth, 1e-55);
    }
}

#[test]
fn structure_keeps_the_states_few() {
    type Entry = fn(i64, i64) -> i64;
    let families: [(&str, Entry, f64); 10] = [
        ("band", |i, j| ((i - j).abs() <= 3).into(), 40.0),
        ("hessenberg", |i, j| if j + 1 >= i { i * i + 7 * j * j * j + 1 } else { 0 }, 130.0),
        ("staircase", |i, j| (j <= 2 * i + 3).into(), 2.0),
        ("minimum", |i, j| i.min(j) + 1, 40.0),
        ("rank two", |i, j| i * j + 1, 70.0),
        ("scaled derangements", |i, j| i64::from(i != j) * (i + 1) * (j % 7 + 1), 70.0),
        ("distance", |i, j| (i - j).abs(), 3e4),
        ("cyclic sums", |i, j| (i + j) % 60 + 1, 3e4),
        ("menage", |i, j| ((j - i).rem_euclid(60) > 1).into(), 300.0),
        ("two staircases", |i, j| ((i - j).abs() <= 35).into(), 400.0),
    ];
    for (name, entry, most) in families {
        let matrix = ExactMatrix::from_fn(60, 60, |i, j| entry(i as i64, j as i64).into());
        let states =
            Sweep::find(&Graph::new(Quantity::Permanent, &matrix), 1e9, 53).map(|x| x.states);
        assert!(states.is_some_and(|states| states <= most), "{name}: {states:?}");
    }
}

#[test]
fn a_dense_random_matrix_has_no_sweep() {
    // The second has a limit of days, and the search must not take its share of that.
    for (order, limit) in [(80, 1e12), (44, 1e15)] {
        let matrix = random(&mut Rng::with_seed(7), (order, order), 0.5, 10);
        assert!(Sweep::find(&Graph::new(Quantity::Permanent, &matrix), limit, 53).is_none());
    }
}
