//! Integers, tables and conditionals.

use std::f64::consts::SQRT_2;

use boxshave_engine::{Formula, Model};
use boxshave_search::{Kind, Solver, Status};

use crate::support::{assert_covers, assert_proves, complete, counts, plane, solve, strategy};

#[test]
fn each_integer_solution_comes_once() {
    let mut model = Model::new();
    let [a, b] = ["a", "b"].map(|name| model.integer(name, ..));
    model.add((a.sqr() + b.sqr()).equals(625));
    model.add(a.at_most(b + 10));
    let pairs = (-25..=25).flat_map(|a| (-25..=25).map(move |b| [a, b]));
    let solutions =
        pairs.filter(|&[a, b]| a * a + b * b == 625 && a <= b + 10).map(|pair| pair.map(f64::from));
    for (text, eps) in [("auto", 1e-6), ("hc4", 100.0)] {
        assert_proves(&complete(Solver::new(&model).strategy(strategy(text)).eps(eps)), solutions.clone());
    }
}

#[test]
fn an_integer_domain_may_be_empty_or_endless() {
    let mut empty = Model::new();
    empty.integer("n", 0.25..=0.75);
    assert_eq!(counts(&solve(&empty)), [0, 0, 0]);

    let mut endless = Model::new();
    endless.integer("n", 0.0..);
    let outcome = Solver::new(&endless).threads(1).max_solutions(20).solve().unwrap();
    assert_eq!((outcome.status(), counts(&outcome)), (Status::Limit, [20, 0, 0]));
    assert_covers(outcome.boxes(), (0..50).map(f64::from).chain([1e18, f64::MAX]).map(|n| [n]));
}

#[test]
fn integers_between_two_floats_are_not_lost() {
    let last_exact = 2_f64.powi(53);
    for start in [9e15 - 3.0, last_exact - 4.0, -last_exact - 4.0, 1e17] {
        let mut model = Model::new();
        let n = model.integer("n", start..=start + 32.0);
        let outcome = solve(&model);
        assert!(outcome.of_kind(Kind::Inner).is_empty());
        assert!(outcome.of_kind(Kind::Unique).iter().all(|found| found[n].is_point()));
        for integer in start as i64..=(start + 32.0) as i64 {
            let mut ranges = outcome.boxes().iter().map(|found| found[n].lo() as i64..=found[n].hi() as i64);
            assert!(ranges.any(|range| range.contains(&integer)), "{integer} is lost");
        }
    }
}

#[test]
fn a_mixed_model_has_a_proof_for_each_integer() {
    let mut model = Model::new();
    let (n, x) = (model.integer("n", -3..=5), model.var("x", 0.5..=10.0));
    model.add(x.sqr().equals(n));
    assert_proves(&solve(&model), (1..=5).map(|n| [f64::from(n), f64::from(n).sqrt()]));

    // Here the roots differ in the integer alone.
    let mut model = Model::new();
    let (_, x) = (model.integer("n", 1..=3), model.var("x", 0..=10));
    model.add(x.sqr().equals(2));
    assert_proves(&solve(&model), [1.0, 2.0, 3.0].map(|n| [n, SQRT_2]));
}

#[test]
fn an_inner_box_has_its_integers_fixed() {
    let mut model = Model::new();
    let (n, x) = (model.integer("n", 2..=4), model.var("x", 0..=1));
    model.add(x.at_most(n));
    let outcome = solve(&model);
    assert_eq!(counts(&outcome), [0, 3, 0]);
    assert!(outcome.boxes().iter().all(|found| found[n].is_point()));
}

#[test]
fn each_row_of_a_table_is_proved_once() {
    let (mut model, x, y) = plane(10.0);
    let z = model.var("z", 0..=10);
    let rows = [[1, 2], [1, 5], [3, 4], [2, -7], [20, 1]];
    model.add(Formula::any(rows.map(|[a, b]| Formula::all([x.equals(a), y.equals(b)]))));
    model.add(z.sqr().equals(x + y));
    assert_proves(
        &solve(&model),
        [[1.0, 2.0], [1.0, 5.0], [3.0, 4.0]].map(|[a, b]| [a, b, f64::sqrt(a + b)]),
    );
}

#[test]
fn a_conditional_binds_only_where_its_guard_holds() {
    let (mut model, x, y) = plane(10.0);
    model.add(x.sqr().equals(2));
    model.add(Formula::implies(x.at_most(0), y.equals(3 * x)));
    model.add(Formula::implies(x.sqrt().at_least(0), y.sqr().equals(x)));
    let fourth_root = SQRT_2.sqrt();
    assert_proves(&solve(&model), [[-SQRT_2, -3.0 * SQRT_2], [SQRT_2, -fourth_root], [SQRT_2, fourth_root]]);
}

#[test]
fn a_proof_for_one_alternative_does_not_hide_a_root_of_another() {
    for gap in [1e-3, 1e-8, 1e-12] {
        let mut model = Model::new();
        let x = model.var("x", 0..=10);
        model.add(Formula::any([x.sqr().equals(2), x.sqr().equals(2.0 + gap)]));
        let outcome = solve(&model);
        assert_covers(outcome.boxes(), [[SQRT_2], [f64::sqrt(2.0 + gap)]]);
        assert!(outcome.of_kind(Kind::Unique).iter().all(|found| found[x].width() < gap / 10.0));
    }
}

#[test]
fn an_expression_can_be_an_integer() {
    let mut model = Model::new();
    let x = model.var("x", 0.5..=2.5);
    model.add(Formula::integer(x.sqr()));
    assert_proves(&solve(&model), (1..=6).map(|square| [f64::from(square).sqrt()]));
}
