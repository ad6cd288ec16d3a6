//! Clusters, pavings, and the precision that the solver chooses for them.

use boxshave_engine::Model;
use boxshave_hc4::hc4;
use boxshave_interval::Interval;
use boxshave_search::{Kind, Outcome, Solver};

use crate::support::{assert_covers, circle, circle_points, complete, counts, plane, solve};

fn by_hc4(model: &Model) -> Solver<'_> {
    Solver::new(model).strategy(hc4()).threads(1)
}

#[track_caller]
fn assert_is_paving(outcome: &Outcome) {
    let unknown = outcome.of_kind(Kind::Unknown);
    let is_narrow = |x: &Interval| x.width() <= 1.001 * outcome.eps();
    assert!(unknown.len() > 1 && unknown.iter().all(|found| found.bounds().iter().all(is_narrow)));
}

#[test]
fn the_boxes_round_each_singular_root_become_one() {
    let (mut model, x, y) = plane(3.0);
    model.add((x.powi(4) - 2 * x.sqr() + 1).equals(0));
    model.add(y.equals(x / 3));
    for outcome in [solve(&model), complete(by_hc4(&model))] {
        assert_eq!(outcome.boxes().len(), 2, "{:?}", counts(&outcome));
        assert_covers(outcome.boxes(), [[-1.0, -1.0 / 3.0], [1.0, 1.0 / 3.0]]);
    }
}

#[test]
fn a_curve_stays_a_paving_at_any_eps() {
    let mut stated_twice = circle();
    stated_twice.add(stated_twice.constraints()[0].clone());
    for (model, eps) in
        [&circle(), &stated_twice].into_iter().flat_map(|model| [0.5, 0.2, 1e-2].map(|eps| (model, eps)))
    {
        let outcome = complete(Solver::new(model).eps(eps));
        assert_eq!(outcome.eps(), eps);
        assert_is_paving(&outcome);
        assert_covers(outcome.boxes(), circle_points());
    }
}

#[test]
fn the_chosen_eps_paves_a_curve_with_thousands_of_boxes() {
    let outcome = solve(&circle());
    assert!((1_000..50_000).contains(&outcome.boxes().len()));
    assert_is_paving(&outcome);
    assert_covers(outcome.boxes(), circle_points());
}

#[test]
fn a_surface_stays_a_paving_though_the_chosen_eps_is_coarse() {
    let mut model = Model::new();
    let x = [0; 5].map(|_| model.var("x", -2..=2));
    model.add(x.iter().map(|x| x.sqr()).sum::<boxshave_expr::Expr>().equals(1));
    let outcome = complete(by_hc4(&model));
    assert_is_paving(&outcome);
    assert_covers(outcome.boxes(), [[0.5, -0.5, 0.0, 0.5, 0.5], [0.0, 0.0, 1.0, 0.0, 0.0]]);
}

#[test]
fn a_disc_is_inner_boxes_and_a_thin_rim() {
    let (mut model, x, y) = plane(2.0);
    model.add((x.sqr() + y.sqr()).at_most(1));
    let outcome = complete(Solver::new(&model).threads(2));
    let area =
        |kind| outcome.of_kind(kind).iter().map(|found| found[x].width() * found[y].width()).sum::<f64>();
    let (inner, rim) = (area(Kind::Inner), area(Kind::Unknown));
    assert!((inner..inner + rim).contains(&std::f64::consts::PI) && rim < 0.1, "{inner} and {rim}");
    assert!(outcome.of_kind(Kind::Inner).iter().all(|found| (found[x].sqr() + found[y].sqr()).hi() <= 1.0));
}

#[test]
fn an_unbounded_curve_finishes() {
    let (mut model, x, y) = plane(f64::INFINITY);
    model.add(y.equals(2 * x));
    assert_covers(complete(by_hc4(&model)).boxes(), [0.0, -1.5, 1e9, -1e300].map(|x| [x, 2.0 * x]));
}

#[test]
fn a_square_system_with_a_curve_of_roots_finishes() {
    let (mut model, x, y) = plane(1.0);
    model.add((x - y).equals(0));
    model.add((2 * y - 2 * x).equals(0));
    let outcome = complete(by_hc4(&model));
    assert!(outcome.eps() > 1e-6);
    assert_is_paving(&outcome);
    assert_covers(outcome.boxes(), (-50..=50).map(|step| [f64::from(step) / 50.0; 2]));
}

#[test]
fn too_many_boxes_at_every_eps_is_no_reason_to_start_again() {
    // Neither a variable's own tolerance nor an integer heeds eps.
    let (mut by_tolerance, x, y) = plane(1.0);
    by_tolerance.add(x.equals(y));
    by_tolerance.set_tolerance(x, 0.0, 5e-5);
    let outcome = complete(by_hc4(&by_tolerance));
    assert!(outcome.boxes().len() > 50_000);
    assert_covers(outcome.boxes(), [[-1.0; 2], [0.3; 2], [1.0; 2]]);

    let mut by_integer = Model::new();
    let (_, x) = (by_integer.integer("n", 1..=51_000), by_integer.var("x", 0..=1));
    by_integer.add((3 * x - 1).sqr().equals(0));
    let outcome = complete(by_hc4(&by_integer).proofs(false));
    assert_eq!(counts(&outcome), [0, 0, 51_000]);
    assert_covers(outcome.boxes(), [[1.0, 1.0 / 3.0], [51_000.0, 1.0 / 3.0]]);
}

#[test]
fn a_constraint_that_always_holds_does_not_steer_the_branching() {
    let nodes = |has_idle_constraint: bool| {
        let mut model = Model::new();
        let (x, y) = (model.var("x", -2.0..=2.0), model.var("y", -2.0..=2.0));
        model.add((x.sqr() + y.sqr()).at_most(1));
        if has_idle_constraint {
            model.add(x.at_most(100));
        }
        Solver::new(&model).strategy(boxshave_hc4::hc4()).eps(0.01).solve().unwrap().stats().nodes
    };
    assert_eq!(nodes(true), nodes(false));
}
