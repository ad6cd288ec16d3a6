//! What is proved, and what must not be.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use boxshave_engine::Model;
use boxshave_expr::{Constraint, Expr, Var};
use boxshave_interval::Interval;
use boxshave_search::{Kind, Outcome, Solver};

use crate::support::{assert_covers, assert_proves, complete, counts, holds, plane, solve, strategy};

fn solve_on<const N: usize>(
    domain: impl Into<Interval>,
    constraints: impl Fn(Var) -> [Constraint; N],
) -> Outcome {
    let mut model = Model::new();
    let x = model.var("x", domain);
    constraints(x).into_iter().for_each(|constraint| model.add(constraint));
    solve(&model)
}

#[test]
fn a_proved_box_is_tight_whatever_the_strategy_and_eps() {
    let (mut model, x, y) = plane(2.0);
    model.add((x.sqr() + y.sqr()).equals(1));
    model.add(x.equals(y));
    for (text, eps) in [("auto", 1e-6), ("hc4", 1e-2), ("hc4", 0.0), ("vsbc", 1e-6)] {
        let outcome = complete(Solver::new(&model).strategy(strategy(text)).eps(eps));
        assert_proves(&outcome, [[-FRAC_1_SQRT_2; 2], [FRAC_1_SQRT_2; 2]]);
        assert!(outcome.boxes().iter().all(|found| found[x].width() < 1e-14));
    }
    assert_eq!(counts(&complete(Solver::new(&model).proofs(false))), [0, 0, 2]);
}

#[test]
fn a_root_on_the_edge_is_kept_and_proved_only_if_surely_inside() {
    assert_proves(&solve_on(1..=2, |x| [(x.sqr() - 3 * x).equals(-2)]), [[1.0], [2.0]]);
    // The nearest float to the root is above it, and the next one is below.
    for edge in [SQRT_2, SQRT_2.next_down()] {
        let by_domain = solve_on(0.0..=edge, |x| [x.sqr().equals(2)]);
        let by_inequality = solve_on(0..=2, |x| [x.sqr().equals(2), x.at_most(edge)]);
        for outcome in [by_domain, by_inequality] {
            if edge == SQRT_2 {
                assert_covers(outcome.boxes(), [[SQRT_2]]);
            } else {
                assert!(outcome.of_kind(Kind::Unique).is_empty());
            }
        }
    }
}

#[test]
fn a_jump_a_pole_or_a_near_miss_is_no_root() {
    let outcomes = [
        solve_on(-1..=1, |x| [(x + Expr::chi(x - 0.25, -0.25 - 1e-9, -0.25 + 1e-9)).equals(0)]),
        solve_on(0.5..=1.5, |x| [(x + 1e-9 * x.floor()).equals(1.0 + 5e-10)]),
        solve_on(0..=2, |x| [((x.sqr() - 1) / (x - 1)).equals(2)]),
        solve_on(-1..=1, |x| [(x + 0.0 * (x - 1e-30).sqrt()).equals(0)]),
        solve_on(0..=2, |x| [(x.sqr() - 2 * x + 1 + 1e-15).equals(0)]),
    ];
    for outcome in outcomes {
        assert_eq!(counts(&outcome)[..2], [0, 0], "{:?}", outcome.boxes());
    }
}

#[test]
fn a_unique_box_holds_the_root_for_every_value_of_an_interval_constant() {
    let outcome = solve_on(-5..=5, |x| [x.sqr().equals(Interval::new(3.9, 4.1))]);
    assert_eq!(counts(&outcome), [2, 0, 0]);
    assert_covers(outcome.boxes(), [3.9_f64, 4.0, 4.1].into_iter().flat_map(|c| [[c.sqrt()], [-c.sqrt()]]));
}

#[test]
fn a_root_that_only_some_values_of_a_constant_have_is_kept_unproved() {
    let constant = Interval::new(1.0 - 1e-4, 1.0 + 1e-4);
    let outcomes = [
        solve_on(0..=2, |x| [((x - 1).sqr() + 1).equals(constant)]),
        solve_on(0..=1, |x| [x.equals(constant)]),
        solve_on(0..=2, |x| [x.equals(constant), x.at_most(1)]),
        solve_on(0..=2, |x| [x.equals(1), x.at_most(constant)]),
    ];
    for outcome in outcomes {
        assert_eq!(counts(&outcome)[..2], [0, 0]);
        assert_covers(outcome.boxes(), [[1.0]]);
    }
}

#[test]
fn an_inner_box_holds_for_every_value_of_a_constant_and_only_where_defined() {
    let outcome = solve_on(-1..=3, |x| [x.sqrt().at_most(Interval::new(1.0, 1.5))]);
    let inner = outcome.of_kind(Kind::Inner);
    assert_covers(inner, [[0.5]]);
    assert!(inner.iter().all(|found| found.bounds()[0].is_subset(Interval::new(0.0, 1.0))));
    assert_covers(outcome.boxes(), [[0.0], [1.0], [2.0], [2.25]]);
}

#[test]
fn a_spare_equation_is_proved_only_at_an_exact_point() {
    let with_spare = |square: i32, product: f64| {
        let (mut model, x, y) = plane(5.0);
        model.add(x.sqr().equals(square));
        model.add(x.equals(y));
        model.add((x * y).equals(product));
        solve(&model)
    };
    assert_proves(&with_spare(4, 4.0), [[-2.0; 2], [2.0; 2]]);
    assert_eq!(counts(&with_spare(2, 2.0)), [0, 0, 2]);
    assert_covers(with_spare(2, 2.0).boxes(), [[-SQRT_2; 2], [SQRT_2; 2]]);
    assert_eq!(counts(&with_spare(2, 2_f64.next_up()))[0], 0);
    assert_eq!(counts(&with_spare(2, 2.0 + 1e-9)), [0, 0, 0]);
}

#[test]
fn a_model_needs_no_variable_and_no_constraint() {
    assert_proves(&solve(&Model::new()), [[]]);
    let mut absurd = Model::new();
    absurd.add(Expr::from(1).equals(2));
    assert_eq!(counts(&solve(&absurd)), [0, 0, 0]);

    assert_proves(&solve_on(3..=3, |_| []), [[3.0]]);
    for domain in [Interval::new(0.0, 1.0), Interval::ENTIRE] {
        let outcome = solve_on(domain, |_| []);
        assert_eq!((counts(&outcome), outcome.boxes()[0].bounds()), ([0, 1, 0], &[domain][..]));
    }
    assert_eq!(counts(&solve_on(.., |x| [x.sqr().equals(2), Expr::from(1).at_most(0)])), [0, 0, 0]);
}

#[test]
fn roots_are_proved_in_an_unbounded_domain_at_any_scale() {
    for scale in [1e-100, 1.0, 1e100] {
        let outcome = solve_on(.., |x| [(x / scale).powi(3).equals(2)]);
        assert_proves(&outcome, [[2_f64.cbrt() * scale]]);
    }
}

#[test]
fn close_roots_of_a_large_sparse_system_are_told_apart_or_left_unproved() {
    // The sizes are past each threshold at which Newton changes its method.
    for (size, gap) in [30, 140].into_iter().flat_map(|size| [1e-3, 1e-8, 0.0].map(|gap| (size, gap))) {
        let mut model = Model::new();
        let x: Vec<Var> = (0..size).map(|_| model.var("x", -2..=2)).collect();
        let u = |i: usize| x[i] - 0.25 * x[(i + 1) % size];
        model.add(((3 * u(0) - 1) * (3 * u(0) - 1 - gap) * (u(0) + 1)).equals(0));
        (1..size).for_each(|i| model.add((u(i) * (1 + 0.1 * x[i].sqr())).equals(0)));

        let outcome = solve(&model);
        for root in [-1.0, 1.0 / 3.0, (1.0 + gap) / 3.0] {
            assert_eq!(
                outcome.boxes().iter().filter(|found| holds(found, &[root])).count(),
                1,
                "{size}, {gap}"
            );
        }
        let unique = outcome.of_kind(Kind::Unique);
        assert_eq!(unique.len(), if gap > 0.0 { 3 } else { 1 }, "{size}, {gap}");
    }
}

/// The model of `examples/models/paper/bt-20.bch`.
#[test]
fn broyden_tridiagonal_takes_under_100_nodes() {
    let mut model = Model::new();
    let x: Vec<Var> = (1..=20).map(|i| model.var(format!("x({i})"), -100..=100)).collect();
    let at = |i: usize| x.get(i).map_or(Expr::from(0), Expr::from);
    for i in 0..20 {
        model.add(((3 - 2 * at(i)) * at(i) - at(i.wrapping_sub(1)) - 2 * at(i + 1) + 1).equals(0));
    }
    let outcome = solve(&model);
    assert_eq!(counts(&outcome), [2, 0, 0]);
    assert!(outcome.stats().nodes < 100, "{} nodes", outcome.stats().nodes);
}

#[test]
fn a_root_at_zero_takes_no_more_work_than_another() {
    let evaluations = |root: i32| {
        let mut model = Model::new();
        let x: Vec<Var> = (0..10).map(|i| model.var(format!("x{i}"), root - 10..=root + 10)).collect();
        let at = |i: usize| x.get(i).map_or(Expr::from(0), |&x| x - root);
        for i in 0..x.len() {
            model.add((2 * at(i) + at(i).sinh()).equals(at(i.wrapping_sub(1)) + at(i + 1)));
        }
        let outcome = solve(&model);
        assert_eq!(counts(&outcome), [1, 0, 0]);
        outcome.stats().evaluations
    };
    assert!(evaluations(0) < 2 * evaluations(1));
}

#[test]
fn newton_alone_settles_a_wide_box_on_which_a_sparse_jacobian_is_regular() {
    let mut model = Model::new();
    let x: Vec<_> = (0..200).map(|i| model.var(format!("x{i}"), -100.0..=90.0)).collect();
    for i in 0..x.len() {
        let neighbours = [i.wrapping_sub(1), i + 1].into_iter().filter_map(|j| x.get(j));
        model.add((2 * x[i] + 1e-5 * (x[i] + 1).powi(3)).equals(neighbours.sum::<boxshave_expr::Expr>()));
    }
    let outcome = Solver::new(&model).strategy(boxshave_newton::newton()).max_nodes(5).solve().unwrap();
    assert_eq!((outcome.stats().nodes, outcome.of_kind(Kind::Unique).len()), (1, 1));
}
