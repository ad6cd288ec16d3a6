//! Regions and curves: their areas, their pieces, and the proofs that a box meets them.

use std::f64::consts::PI;

use boxshave_engine::{Formula, Infeasible, Model, separator_fn};
use boxshave_expr::{Constraint, Expr, Var};
use boxshave_hc4::hc4;
use boxshave_interval::Interval;
use boxshave_search::{Kind, Outcome, Solver};

use crate::support::{circle, complete, counts, plane, solve, strategy};

fn area(outcome: &Outcome) -> Interval {
    outcome.pieces().iter().fold(Interval::ZERO, |total, piece| total + piece.volume())
}

#[track_caller]
fn assert_area(formula: impl Fn(Var, Var) -> Formula, eps: f64, expected: f64) -> Outcome {
    let (mut model, x, y) = plane(3.0);
    model.add(formula(x, y));
    let outcome = complete(Solver::new(&model).eps(eps));
    let area = area(&outcome);
    assert!(area.contains(expected) && area.width() < 0.05 * expected, "{area:?} for {expected}");
    outcome
}

fn disc(x: impl Into<Expr>, y: Var) -> Constraint {
    (x.into().sqr() + y.sqr()).at_most(1)
}

fn lens() -> f64 {
    2.0 * PI / 3.0 - 3_f64.sqrt() / 2.0
}

#[test]
fn a_swept_disc_and_the_lens_common_to_its_positions() {
    assert_area(|x, y| Formula::exists("p", -0.5..=0.5, |p| disc(x - p, y)), 0.01, PI + 2.0);
    assert_area(|x, y| Formula::for_all("p", -0.5..=0.5, |p| disc(x - p, y)), 0.01, lens());
}

#[test]
fn empty_boxes_off_the_rim_are_no_pieces() {
    let holds_for_all = |x: Var, y: Var, p: Var| Formula::for_all("q", -0.5..=0.5, |q| disc(x - p - q, y));
    let swept_lens = |x, y| Formula::exists("p", -1..=1, |p| holds_for_all(x, y, p));
    assert_eq!(assert_area(swept_lens, 0.02, lens() + 2.0 * 3_f64.sqrt()).pieces().len(), 1);
}

#[test]
fn a_lone_solution_beside_a_region_is_kept() {
    let (mut model, x, y) = plane(3.0);
    let point = ((3 * x - 7).sqr() + (3 * y - 7).sqr()).at_most(0);
    model.add(Formula::exists("p", -0.5..=0.5, |p| disc(x - p, y)) | point);
    let pieces = complete(Solver::new(&model).eps(0.05)).pieces();
    let place = Interval::point(7.0) / 3.0;
    assert!(pieces.len() == 2 && pieces[1].bounds().iter().all(|&x| place.is_subset(x)), "{pieces:?}");
}

#[test]
fn the_annulus_that_a_two_link_arm_reaches() {
    let reaches = |x: Var, y: Var, a: Var, b: Var| {
        x.equals(a.cos() + 0.5 * (a + b).cos()) & y.equals(a.sin() + 0.5 * (a + b).sin())
    };
    let workspace =
        |x, y| Formula::exists("a", -PI..=PI, |a| Formula::exists("b", -PI..=PI, |b| reaches(x, y, a, b)));
    for inner in assert_area(workspace, 0.02, 2.0 * PI).of_kind(Kind::Inner) {
        let distance = (inner.bounds()[0].sqr() + inner.bounds()[1].sqr()).sqrt();
        assert!(distance.is_subset(Interval::new(0.5, 1.5)), "{inner:?}");
    }
}

#[test]
fn logic_joins_and_cuts_regions() {
    let discs = |x: Var, y| [x - 0.5, x + 0.5].map(|x| Formula::from(disc(x, y)));
    assert_area(|x, y| (!(!disc(x, y) | x.at_most(0) & y.at_most(0))).into(), 0.01, 0.75 * PI);
    assert_area(|x, y| x.at_least(0) & Formula::all(discs(x, y)), 0.005, lens() / 2.0);
    assert_area(|x, y| Formula::any(discs(x, y)), 0.01, 2.0 * PI - lens());
    assert_area(|x, y| !Formula::all(discs(x, y)) & disc(x - 0.5, y), 0.01, PI - lens());
}

#[test]
fn an_inner_box_stops_short_of_an_open_boundary() {
    let mut model = Model::new();
    let x = model.var("x", 0..=8);
    model.add(!x.within(3..=5));
    let outcome = solve(&model);
    assert!(outcome.of_kind(Kind::Inner).iter().all(|it| it[x].hi() < 3.0 || it[x].lo() > 5.0));
    assert_eq!(outcome.pieces().len(), 2);
    assert!(area(&outcome).contains(6.0) && area(&outcome).width() < 1e-5);
}

#[test]
fn a_relation_with_a_complement_is_peeled_at_once() {
    let mut model = Model::new();
    let x = model.var("x", -5..=5);
    let above_one = separator_fn(
        "above",
        [x],
        move |it| it.narrow(x, (1.0..).into()),
        move |it| {
            if it[x].lo() >= 1.0 { Err(Infeasible) } else { it.narrow(x, (..=1.0).into()) }
        },
    );
    // Only the complement can tell the solver anything.
    let blind = separator_fn("below", [x], |_| Ok(()), move |it| it.narrow(x, (4.0..).into()));
    let outcome = complete(Solver::new(&model).strategy(hc4().then(above_one).then(blind)).eps(2.0));
    assert_eq!((counts(&outcome), outcome.stats().nodes), ([0, 1, 1], 1));
    assert_eq!(outcome.boxes()[0][x], Interval::new(1.0, 4_f64.next_down()));
}

#[test]
fn a_paving_of_integers_sums_their_volumes() {
    let (mut model, x, y) = plane(3.0);
    let k = model.integer("k", 1..=2);
    model.add((x.sqr() + y.sqr()).at_most(k));
    let outcome = complete(Solver::new(&model).strategy(strategy("hc4")).eps(0.02));
    let pieces = outcome.pieces();
    assert_eq!((outcome.dimensions(), pieces.len()), (vec![0, 1], 2));
    assert!(pieces[0].volume().contains(2.0 * PI) && pieces[1].volume().contains(PI));
}

/// Nearly every box is proved to meet the set, and each that is passes the test.
#[track_caller]
fn assert_meets(outcome: &Outcome, meets: impl Fn(&[Interval]) -> bool) {
    let proved: Vec<_> = outcome.boxes().iter().filter(|it| it.has_solution()).collect();
    assert!(proved.len() > 100 && 100 * proved.len() >= 95 * outcome.boxes().len(), "{}", outcome.verdict());
    for found in proved {
        assert!(found.kind() == Kind::Unknown && meets(found.bounds()), "{found:?}");
    }
}

#[test]
fn a_circle_and_a_sphere_pass_through_their_boxes() {
    let mut sphere = Model::new();
    let point = sphere.vector("x", 3, -2..=2);
    sphere.add(point.iter().map(|x| x.sqr()).sum::<Expr>().equals(1));
    for model in [circle(), sphere] {
        // Each variable occurs once, so the evaluation is exact.
        let outcome = complete(Solver::new(&model).eps(0.05));
        assert_meets(&outcome, |bounds| model.constraints()[0].evaluator().evaluate(bounds).contains(0.0));
        assert_eq!(outcome.pieces().len(), 1);
    }
}

#[test]
fn a_box_that_only_may_meet_a_curve_is_not_claimed() {
    let (mut model, x, y) = plane(2.0);
    // Written out, it evaluates so loosely that many boxes are left beside the circle.
    model.add((x * (x + 9) - 9 * x + y * (y + 9) - 9 * y).equals(1));
    model.add(y.at_least(0.5));
    let outcome = complete(Solver::new(&model).strategy(hc4()).eps(0.01));
    let meets = |it: &[Interval]| (it[0].sqr() + it[1].intersect((0.5..).into()).sqr()).contains(1.0);
    let (proved, open): (Vec<_>, Vec<_>) = outcome.boxes().iter().partition(|it| it.has_solution());
    assert!(proved.len() > 100 && proved.iter().all(|it| meets(it.bounds())));
    assert!(open.iter().filter(|it| !meets(it.bounds())).count() > 100);
}

#[test]
fn the_coupler_curve_of_a_four_bar_linkage() {
    let mut model = Model::new();
    let [ax, ay, bx, by, x, y] = ["ax", "ay", "bx", "by", "x", "y"].map(|name| model.var(name, -6..=6));
    model.add((ax.sqr() + ay.sqr()).equals(1));
    model.add(((bx - 3).sqr() + by.sqr()).equals(6.25));
    model.add(((ax - bx).sqr() + (ay - by).sqr()).equals(9));
    model.add(x.equals((ax + bx) / 2 - (by - ay) / 4));
    model.add(y.equals((ay + by) / 2 + (bx - ax) / 4));
    let pose = |angle: f64, side: f64| {
        let (ay, ax) = angle.sin_cos();
        let (dx, dy) = (3.0 - ax, -ay);
        let along = (9.0 - 6.25 + dx * dx + dy * dy) / (2.0 * (dx * dx + dy * dy));
        let across = side * (9.0 / (dx * dx + dy * dy) - along * along).sqrt();
        let (bx, by) = (ax + along * dx - across * dy, ay + along * dy + across * dx);
        [ax, ay, bx, by, (ax + bx) / 2.0 - (by - ay) / 4.0, (ay + by) / 2.0 + (bx - ax) / 4.0]
    };
    let meets = |bounds: &[Interval]| {
        let angles = bounds[1].atan2(bounds[0]);
        let angles = if angles.width() > 1.0 { (-bounds[1]).atan2(-bounds[0]) + PI } else { angles };
        let tried = (0..=200).map(|step| angles.lo() + angles.width() * f64::from(step) / 200.0);
        let mut poses = tried.flat_map(|angle| [pose(angle, 1.0), pose(angle, -1.0)]);
        poses.any(|pose| bounds.iter().zip(pose).all(|(x, at)| (*x - at).mig() < 1e-12))
    };
    let outcome = complete(Solver::new(&model).eps(0.05));
    assert_meets(&outcome, meets);
    assert_eq!(outcome.pieces().len(), 2);
}
