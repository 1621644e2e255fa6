//! Whole enclosures against the exact count, for witnesses that make each error term matter.

use super::*;
use crate::checker::big::Big;
use crate::checker::claim::Derived;
use crate::checker::json::{Json, Object};
use crate::checker::ledger::{self, Common, Method};
use crate::checker::storage::{Doubles, Fixed};
use crate::checker::wide::Wide;
use crate::checker::{classical, count, diagrams, enumeration, subsets};

fn object(text: &str) -> Object<'_> {
    Json::parse(text).unwrap().object().unwrap()
}

/// Asserts that the enclosure holds the value, and gives its balls over that value, less 1.
fn relative_ends(case: &Case, derived: Derived) -> Vec<Wide> {
    let truth = match case.with(|problem| count::enumerate(problem, 53, &mut audit())).unwrap() {
        Derived::Between(value, _) => value.ball(128),
        Derived::Hull { mut balls, .. } => balls.remove(0),
    };
    let Derived::Hull { balls, .. } = derived else { panic!("these methods give balls") };
    assert!(balls.iter().any(|end| end.below(&truth)) && balls.iter().any(|end| truth.below(end)));
    balls.iter().map(|end| (end / &truth - 1).wide()).collect()
}

/// The keys that both expansions have. The scaling is poor on purpose.
fn common_keys(case: &Case) -> String {
    let (n, sum) =
        (case.with(|problem| problem.vertices()), case.matrix[0].iter().sum::<Rational>());
    let factor = |u: usize| {
        format!(r#""{:.5}""#, (1.0 + (u % 3) as f64 * 1e-4) / sum.to_f64().unwrap().sqrt())
    };
    let scaling = || (0..n).map(factor).collect::<Vec<_>>().join(",");
    let own = match case.model {
        Model::Permanent => format!(r#""scaling": [{}], "comparisons": []"#, scaling()),
        Model::Hafnian => format!(r#""scaling": [{}]"#, scaling()),
        Model::Ising => {
            r#""shift": "1/8", "circles": [{"radius": "2.5", "offsets": ["0", "0"]}]"#.into()
        }
    };
    own + r#", "precision": null, "powers": 4"#
}

/// Pins the enclosure, and then its terms at so few bits that the input's rounding shows, and at so
/// many that only the later rounding does.
fn assert_expansion<M: Method>(case: &Case, keys: &str, figures: &mut Figures) {
    let witness = &format!("{{{}, {keys}}}", common_keys(case));
    let terms = &M::TERMS[..if case.model == Model::Ising { 1 } else { M::TERMS.len() }];
    let nulls: Vec<_> = terms.iter().map(|name| format!(r#""{name}": null"#)).collect();
    let nulls = &format!("{{{}}}", nulls.join(","));
    case.with(|problem| {
        let [whole, ledger] = [witness, nulls].map(|text| Json::parse(text).unwrap());
        let derived = ledger::derive::<M>(problem, whole, ledger, &mut audit()).unwrap();
        figures.add(case.name(), relative_ends(case, derived));

        let how = Normalisation::read(problem, &mut object(witness)).unwrap();
        let coarse = centre(problem, &how, Fixed(22), &mut audit()).unwrap();
        for centred in [coarse, case.centred(Fixed(70))] {
            let (value, terms) = estimate::<M, _>(problem, object(witness), &centred);
            let ball = [(&value - 1).wide(), value.split().1];
            figures.add(case.name(), ball.into_iter().chain(terms));
        }
    });
}

fn estimate<M: Method, S: Storage>(
    problem: &Problem,
    mut witness: Object,
    centred: &Centred<S>,
) -> (Big, Vec<Wide>) {
    let common = Common::read(problem, &mut witness).unwrap();
    M::read(problem, &mut witness).unwrap().estimate(&common, centred, &mut audit()).unwrap()
}

/// The prover's tests read the same file. Its first three figures are the analytic terms.
#[test]
fn the_analytic_terms_are_those_of_the_prover() {
    let text = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/ledgers.json"));
    for mut fields in Json::parse(&text.unwrap()).unwrap().list(1..=99, Json::object).unwrap() {
        let mut take = |key| fields.take(key).unwrap();
        let quantity = take("quantity").string().unwrap();
        let model = MODELS[NAMES.iter().position(|name| *name == quantity).unwrap()];
        let rows = take("matrix").list(1..=99, |row| row.list(1..=99, Json::exact)).unwrap();
        let (n, entries) = (rows.len(), &|i: usize, j: usize| rows[i][j].clone());
        let problem = &Problem { model, rows: n, columns: n, entries, cost: COST };
        let witness = take("witness").object().unwrap();
        let how = Normalisation::read(problem, &mut witness.clone()).unwrap();
        let centred = centre(problem, &how, Doubles, &mut audit()).unwrap();
        let terms = estimate::<subsets::Witness, _>(problem, witness, &centred).1;
        for (term, figure) in
            terms.into_iter().zip(take("figures").list(3..=99, Json::exact).unwrap())
        {
            let figure = double(figure.ball(64).wide());
            assert!((double(term) - figure).abs() <= 1e-6 * figure, "{term}, not {figure}");
        }
    }
}

fn assert_subsets(model: Model, order: usize, plans: &[(usize, usize)]) {
    let (case, mut figures) = (Case::new(model, order), Figures::default());
    let rule = match model {
        Model::Ising => r#""tau": "1.5""#,
        _ => r#""tau": "3", "rule": {"from": "0.2", "to": "3.2", "nodes": 6}"#,
    };
    for (cutoff, split) in plans {
        let keys =
            format!(r#"{rule}, "cutoff": {cutoff}, "split_degree": {split}, "detailed_edges": 5"#);
        assert_expansion::<subsets::Witness>(&case, &keys, &mut figures);
    }
    figures.assert_pinned(&format!("subsets-{}", case.name()));
}

#[test]
fn subsets_enclose_a_permanent() {
    assert_subsets(Model::Permanent, 4, &[(1, 2), (2, 7), (3, 3), (4, 6), (9, 1)]);
}

#[test]
fn subsets_enclose_a_hafnian() {
    assert_subsets(Model::Hafnian, 10, &[(1, 7), (2, 3), (3, 7), (11, 1)]);
}

#[test]
fn subsets_enclose_an_ising_model() {
    assert_subsets(Model::Ising, 6, &[(1, 3), (2, 14), (3, 14), (5, 12), (7, 1)]);
}

fn assert_diagrams(model: Model, order: usize, plans: &[(usize, [usize; 3], &str)]) {
    let (case, mut figures) = (Case::new(model, order), Figures::default());
    let rule = match model {
        Model::Ising => r#"{"nodes": [["1", "1"]], "tau": "1.5"}"#,
        _ => r#"{"nodes": [["0.8", "0.7"], ["1.5", "0.31"]], "tau": "3"}"#,
    };
    for &(highest, [exact, split, last], bounded) in plans {
        let keys = format!(
            r#""orders": [{}], "exact_degree": {exact}, "split_degree": {split},
            "last_degree": {last}, "detailed_edges": {}, "bounded": [{bounded}]"#,
            vec![rule; highest + 1].join(","),
            3 * highest + 1,
        );
        assert_expansion::<diagrams::Witness>(&case, &keys, &mut figures);
    }
    figures.assert_pinned(&format!("diagrams-{}", case.name()));
}

/// Two vertices joined by four edges, and by five.
const SPLITS: &str = "[[[0,1],[0,1]], [[0,1],[0,1]]], [[[0,1],[0,1]], [[0,1],[0,1],[0,1]]]";

#[test]
fn diagrams_enclose_a_permanent() {
    assert_diagrams(
        Model::Permanent,
        7,
        &[(0, [1, 3, 4], ""), (1, [3, 6, 7], ""), (2, [6, 7, 8], "")],
    );
}

#[test]
fn diagrams_enclose_a_hafnian() {
    assert_diagrams(Model::Hafnian, 12, &[(1, [2, 4, 5], ""), (3, [4, 6, 9], SPLITS)]);
}

#[test]
fn diagrams_enclose_an_ising_model() {
    assert_diagrams(Model::Ising, 6, &[(0, [1, 4, 5], ""), (3, [1, 12, 14], "")]);
}

#[test]
fn each_classical_bound_holds_the_value() {
    let weights =
        |model| Case { model, matrix: square(4, |i, j| ratio((1 + i * j + i + j) as i64, 7)) };
    let diagonal = Case {
        model: Model::Permanent,
        matrix: square(2, |i, j| ratio(if i == j { 9 } else { 1 }, 1)),
    };
    let signed = Case {
        model: Model::Permanent,
        matrix: square(2, |i, j| ratio(1 - 3 * (i * j) as i64, 1)),
    };
    let spins =
        Case { model: Model::Ising, matrix: square(3, |i, j| ratio((1 + i + j) as i64, 9)) };
    let transport = |flow| {
        format!(
            r#""transport": {{"rows": [0, 1], "columns": [2, 3], "total": 10, "flow": {flow}}}"#
        )
    };
    let columns = r#""columns": ["2", "1.5", "1", "0.9"]"#;
    let cases = [
        (&weights(Model::Permanent), String::new()),
        (&weights(Model::Permanent), columns.into()),
        (&weights(Model::Hafnian), format!("{columns}, {}", transport("[[6, 4], [4, 6]]"))),
        (&diagonal, transport("[[10, 0], [0, 10]]")),
        (&signed, r#""norm": "2.31""#.into()),
        (&spins, r#""means": ["0.1", "-1/3", "0.5"], "order": [2, 0, 1]"#.into()),
        (&spins, r#""means": ["1", "0.9", "0.8"], "offset": "0.1""#.into()),
        (&spins, r#""gauge": [-1, -1, -1], "ceiling": "1.2""#.into()),
    ];
    let mut figures = Figures::default();
    for (case, keys) in cases {
        let witness = &format!("{{{keys}}}");
        let derived =
            case.with(|problem| classical::derive(problem, object(witness), &mut audit()));
        figures.add(case.name(), relative_ends(case, derived.unwrap()));
    }
    figures.assert_pinned("classical");
}

#[test]
fn glynns_sum_holds_the_value_with_the_radius_of_its_lemma() {
    // The rows become (1/3, ±2/3), so the two products have the sizes (1 + τ)(1/3 + τ).
    let matrix = [[1, 1], [1, -1]].map(|row| row.map(|x| ratio(x, 1)).to_vec()).to_vec();
    let (case, scales) =
        (Case { model: Model::Permanent, matrix }, [1, 2].map(|c| exact(&ratio(c, 1))));
    let derived = case.with(|problem| enumeration::glynn(problem, &scales, &mut audit())).unwrap();
    let Derived::Hull { balls, nonnegative: false } = derived else { panic!("it may be negative") };
    let ball: &Big = &balls[0];
    assert_holds(ball, &ratio(0, 1));
    let radius = ratio(33, 32) * ratio(35, 96) * ratio(9, 2) * two_to(-45);
    assert_bounds(ball.split().1, &(radius * rational(1.0 - 1e-14)), 1.0 + 1e-12);
}

#[test]
fn ranked_sizes_allow_for_the_widest_ball() {
    let (sizes, slack) = classical::ranked([Wide::new(-2.0, 0.5), near(3.0)].into_iter());
    assert!(sizes.into_iter().map(double).eq([3.0, 2.0]));
    assert_bounds(slack, &ratio(5, 4), 1.0 + 1e-12);
}
