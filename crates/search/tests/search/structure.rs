//! Models whose structure `auto` must use. Each limit on nodes is far below what the search needs without it.

use boxshave_engine::{Model, Propagator};
use boxshave_expr::{Expr, Var};
use boxshave_interval::Interval;
use boxshave_search::{Kind, Solver};

use crate::support::{complete, counts, solve, strategy};

/// Adds a part with the two roots (1, 2) and (2, 1), or with none if `product` is over 9/4.
fn add_pair(model: &mut Model, name: usize, product: f64) {
    let [x, y] = ["x", "y"].map(|it| model.var(format!("{it}{name}"), -10..=10));
    model.add((x.powi(3) + y.powi(3) + 3 * x * y * (x + y)).equals(27));
    model.add((x * y).equals(product));
}

#[test]
fn independent_parts_give_every_combination_of_their_roots() {
    let mut model = Model::new();
    (0..6).for_each(|name| add_pair(&mut model, name, 2.0));
    let outcome = solve(&model);
    assert_eq!(counts(&outcome), [64, 0, 0]);
    assert!(outcome.boxes().iter().flat_map(|it| it.bounds()).all(|x| x.contains(1.0) || x.contains(2.0)));
    assert!(outcome.stats().nodes < 3 * 64, "{}", outcome.stats().nodes);
}

#[test]
fn one_part_without_a_root_refutes_the_rest_at_once() {
    for impossible in [0, 20, 39] {
        let mut model = Model::new();
        (0..40).for_each(|name| add_pair(&mut model, name, if name == impossible { 2.26 } else { 2.0 }));
        let outcome = solve(&model);
        assert_eq!((counts(&outcome), outcome.stats().nodes), ([0, 0, 0], 1));
    }
}

#[test]
fn a_part_is_searched_again_on_a_box_outside_the_first() {
    let mut model = Model::new();
    (0..2).for_each(|name| add_pair(&mut model, name, 2.0));
    let (x, mut propagator) = (Var::from_index(0), Propagator::new(&model, &strategy("auto")).unwrap());
    propagator.narrow(x, 1.5..=10.0).propagate().unwrap();
    propagator.reset();
    let x = propagator.propagate().unwrap()[x];
    assert!(x.contains(1.0) && x.contains(2.0), "{x:?}");
}

#[test]
fn hopeless_parts_cost_a_bounded_effort() {
    let mut model = Model::new();
    for name in ["a", "b"] {
        let x = model.vector(name, 200, -10..=10);
        for i in 0..200 {
            model.add(((x[i] * x[(i + 1) % 200]).sin() + x[(7 * i + 3) % 200].cos() * x[i]).equals(0.3));
        }
    }
    let mut propagator = Propagator::new(&model, &strategy("auto")).unwrap();
    assert!(propagator.propagate().unwrap().work() < 10_000_000);
}

#[test]
fn a_plain_strategy_splits_a_tridiagonal_system_little() {
    let mut model = Model::new();
    let x = model.vector("x", 20, -100..=100);
    let at = |index: usize| x.get(index).map_or(Expr::from(0), Expr::from);
    (0..20).for_each(|i| {
        model.add(((3 - 2 * x[i]) * x[i] - at(i.wrapping_sub(1)) - 2 * at(i + 1) + 1).equals(0))
    });
    let outcome = complete(Solver::new(&model).strategy(strategy("vsbc")).threads(1));
    assert!(counts(&outcome) == [2, 0, 0] && outcome.stats().nodes < 500, "{:?}", outcome.stats());
}

#[test]
fn a_nonlinear_chain_is_settled_in_any_order() {
    for seed in 0..6 {
        let mut model = Model::new();
        let mut x: Vec<Var> = (0..100).map(|i| model.var(format!("x{i}"), -100..=100)).collect();
        fastrand::Rng::with_seed(seed).shuffle(&mut x);
        let ahead =
            |i: usize| 3 * x[i].powi(3) + 2 * x[i + 1] + (x[i] - x[i + 1]).sin() * (x[i] + x[i + 1]).sin();
        let behind = |i: usize| x[i - 1] * (x[i - 1] - x[i]).exp();
        model.add(ahead(0).equals(5));
        (1..99).for_each(|i| model.add((ahead(i) - behind(i) - 4 * x[i]).equals(8)));
        model.add((4 * x[99] - behind(99)).equals(3));
        let outcome = complete(Solver::new(&model).threads(1).max_nodes(1000));
        assert_eq!(counts(&outcome), [1, 0, 0]);
    }
}

#[test]
fn a_variable_that_nothing_reads_is_not_split() {
    let mut model = Model::new();
    let (x, _) = (model.var("x", -3..=3), model.var("unread", 0..=1));
    model.add(x.sqr().equals(4));
    let outcome = solve(&model);
    let boxes: Vec<_> = outcome.of_kind(Kind::Inner).iter().map(|it| it.bounds().to_vec()).collect();
    let whole = Interval::new(0.0, 1.0);
    assert_eq!(boxes, [[Interval::point(-2.0), whole], [Interval::point(2.0), whole]]);
}

/// `u'' + source(u) = 0` on [0, 1], with `u = 0` at both ends.
fn boundary_value_problem(points: usize, source: impl Fn(Var) -> Expr) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let u = model.vector("u", points, -1000..=1000);
    let at = |i: usize| u.get(i.wrapping_sub(1)).map_or(Expr::from(0), Expr::from);
    for i in 1..=points {
        model.add(
            (at(i - 1) - 2 * at(i) + at(i + 1) + source(u[i - 1]) / ((points + 1) as f64).powi(2)).equals(0),
        );
    }
    (model, u.to_vec())
}

#[test]
fn both_solutions_of_bratu_are_found_on_wide_domains() {
    let (model, u) = boundary_value_problem(99, |u| 2 * u.exp());
    let outcome = solve(&model);
    assert_eq!(counts(&outcome), [2, 0, 0]);
    // The peaks of the continuous problem are 2 ln cosh(θ/4), where θ = 2 cosh(θ/4).
    for (found, peak) in outcome.boxes().iter().zip([0.328_952, 2.895_531]) {
        assert!((found.bounds()[u[49].index()].mid() - peak).abs() < 1e-3, "{found:?}");
    }
    assert!(outcome.stats().nodes < 1000, "{}", outcome.stats().nodes);
}

#[test]
fn gauss_carries_a_bound_across_the_grid() {
    // With a source in [1, 3], the middle lies between an eighth and three eighths.
    let (model, u) = boundary_value_problem(99, |u| 2 + u.sin());
    let middle = Propagator::new(&model, &strategy("gauss")).unwrap().propagate().unwrap()[u[49]];
    assert!(Interval::new(0.125, 0.375).is_subset(middle) && middle.width() < 0.251, "{middle:?}");
}

#[test]
fn linear_cancels_the_curvature_that_two_constraints_share() {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.var(name, 0..=4));
    // The circles meet on the line x = 2. No square stands in both.
    model.add(((x - 1).sqr() + (y - 2).sqr()).equals(3));
    model.add(((x - 3).sqr() + (2 * y - 4).sqr() / 4).equals(3));
    let x = Propagator::new(&model, &strategy("linear")).unwrap().propagate().unwrap()[x];
    assert!(x.contains(2.0) && x.width() < 1e-9, "{x:?}");
}

#[test]
fn linear_keeps_the_sign_of_an_unbounded_term() {
    let mut model = Model::new();
    let [x, y, z] = [model.var("x", -5..=5), model.var("y", -5..=5), model.var("z", ..)];
    model.add((x + y + z.abs() * (z.sin() + 1)).at_most(2));
    model.add((x - y).at_most(0));
    let x = Propagator::new(&model, &strategy("linear")).unwrap().propagate().unwrap()[x];
    assert!((1.0..1.000_001).contains(&x.hi()), "{x:?}");
}
