//! Strategies that add a relation to the model, or relax it.

use std::f64::consts::SQRT_2;

use boxshave_engine::{Model, qinter, relation_fn};
use boxshave_expr::Var;
use boxshave_hc4::hc4;
use boxshave_interval::Interval;
use boxshave_search::{Kind, Outcome, Solver};

use crate::support::{assert_covers, assert_proves, complete, counts, plane};

/// Solves with the further relation that `x` is not negative.
fn with_sign(model: &Model, x: Var, vouches: bool) -> Outcome {
    let relation = relation_fn(
        "sign",
        [x],
        move |domains| domains.narrow(x, Interval::NON_NEGATIVE),
        move |bounds| vouches && bounds[x.index()].lo() >= 0.0,
    );
    complete(Solver::new(model).strategy(hc4().then(relation)).eps(1e-2))
}

#[test]
fn a_root_is_unique_only_if_the_relation_vouches() {
    for (square, root) in [(2, SQRT_2), (4, 2.0)] {
        let mut model = Model::new();
        let x = model.var("x", -5..=5);
        model.add(x.sqr().equals(square));
        assert_proves(&with_sign(&model, x, true), [[root]]);
        let unvouched = with_sign(&model, x, false);
        assert_eq!(counts(&unvouched), [0, 0, 1]);
        assert_covers(unvouched.boxes(), [[root]]);
    }
}

#[test]
fn a_box_is_inner_only_if_the_relation_vouches() {
    let mut model = Model::new();
    let x = model.var("x", -5..=5);
    model.add(x.sqr().at_most(1));
    let vouched = with_sign(&model, x, true);
    assert_eq!((counts(&vouched), vouched.boxes()[0][x]), ([0, 1, 0], Interval::new(0.0, 1.0)));
    let unvouched = with_sign(&model, x, false);
    assert_eq!(counts(&unvouched)[..2], [0, 0]);
    assert_covers(unvouched.boxes(), [[0.0], [0.5], [1.0]]);
}

#[test]
fn qinter_keeps_the_roots_that_miss_one_equation() {
    let (mut model, x, y) = plane(5.0);
    model.add(x.powi(3).equals(2));
    model.add(y.powi(3).equals(3));
    model.add((x + y).equals(0));
    let outcome = complete(Solver::new(&model).strategy(qinter([hc4()])));
    let (a, b) = (2_f64.cbrt(), 3_f64.cbrt());
    assert_eq!(counts(&outcome), [0, 0, 3]);
    assert_covers(outcome.boxes(), [[a, b], [a, -a], [-b, b]]);
}

#[test]
fn an_inner_box_under_qinter_meets_all_but_q_constraints() {
    let mut model = Model::new();
    let x = model.var("x", 0..=10);
    [0..=4, 2..=6, 5..=9].into_iter().for_each(|reading| model.add(x.within(reading)));
    let outcome = complete(Solver::new(&model).strategy(qinter([hc4()])).eps(1e-3));
    let inner = outcome.of_kind(Kind::Inner);
    assert_covers(inner, [[3.0], [5.5]]);
    assert!(inner.iter().all(|found| [2..=4, 5..=6].into_iter().any(|set| found[x].is_subset(set.into()))));
    assert_covers(outcome.boxes(), [[2.0], [4.0], [5.0], [6.0]]);
}
