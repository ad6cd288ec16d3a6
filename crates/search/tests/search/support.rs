//! Models with known answers, and checks of an outcome against them.

use std::f64::consts::PI;

use boxshave_engine::{Model, Strategy};
use boxshave_expr::Var;
use boxshave_interval::Interval;
use boxshave_search::{Kind, Outcome, Solution, Solver, Status};

pub fn strategy(text: &str) -> Strategy {
    text.parse().unwrap()
}

pub fn plane(radius: f64) -> (Model, Var, Var) {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.var(name, -radius..=radius));
    (model, x, y)
}

/// Runs a search that must finish. One that does not fails at the limit, where it would hang.
#[track_caller]
pub fn complete(solver: Solver<'_>) -> Outcome {
    let outcome = solver.max_nodes(1_000_000).solve().unwrap();
    assert_eq!(outcome.status(), Status::Complete);
    outcome
}

#[track_caller]
pub fn solve(model: &Model) -> Outcome {
    complete(Solver::new(model).threads(1))
}

/// How many boxes are unique, inner and unknown.
pub fn counts(outcome: &Outcome) -> [usize; 3] {
    [Kind::Unique, Kind::Inner, Kind::Unknown].map(|kind| outcome.of_kind(kind).len())
}

/// Whether the box holds a point that is known to a few units in the last place.
pub fn holds(found: &Solution, point: &[f64]) -> bool {
    let near = |at: f64| Interval::new(at - 1e-15 * at.abs(), at + 1e-15 * at.abs());
    found.bounds().iter().zip(point).all(|(x, &at)| x.overlaps(near(at)))
}

#[track_caller]
pub fn assert_covers<const N: usize>(boxes: &[Solution], points: impl IntoIterator<Item = [f64; N]>) {
    for point in points {
        assert!(boxes.iter().any(|found| holds(found, &point)), "{point:?} is lost");
    }
}

/// The boxes are these roots, all proved, in this order.
#[track_caller]
pub fn assert_proves<const N: usize>(outcome: &Outcome, roots: impl IntoIterator<Item = [f64; N]>) {
    let roots: Vec<_> = roots.into_iter().collect();
    assert_eq!((counts(outcome), outcome.boxes().len()), ([roots.len(), 0, 0], roots.len()));
    for (found, root) in outcome.boxes().iter().zip(roots) {
        assert!(holds(found, &root), "{found:?} is not {root:?}");
    }
}

/// A coupled system whose roots are [`lattice_roots`].
pub fn lattice(side: u32) -> Model {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.var(name, 1.0..=f64::from(side) * PI + 1.0));
    model.add((x.sin() + 0.5 * y.sin()).equals(0));
    model.add((x.sin() - 0.5 * y.sin()).equals(0));
    model
}

pub fn lattice_roots(side: u32) -> impl Iterator<Item = [f64; 2]> {
    (1..=side).flat_map(move |i| (1..=side).map(move |j| [i, j].map(|multiple| f64::from(multiple) * PI)))
}

pub fn circle() -> Model {
    let (mut model, x, y) = plane(2.0);
    model.add((x.sqr() + y.sqr()).equals(1));
    model
}

pub fn circle_points() -> impl Iterator<Item = [f64; 2]> {
    (0..100).map(|angle| f64::from(angle).sin_cos().into())
}
