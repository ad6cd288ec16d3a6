//! Models with known answers, and short cuts.

use std::f64::consts::PI;

use boxshave_engine::Model;
use boxshave_hc4::hc4;
use boxshave_search::{Checkpoint, Kind, Outcome, Solver, Status};

/// The roots are the 400 points (iπ, jπ) with i and j from 1 to 20.
pub fn grid() -> Model {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.var(name, 1.0..=64.0));
    model.add((x.sin() + 0.5 * y.sin()).equals(0));
    model.add((x.sin() - 0.5 * y.sin()).equals(0));
    model
}

pub fn assert_solves_grid(outcome: &Outcome) {
    assert_eq!(outcome.status(), Status::Complete);
    assert_eq!((outcome.of_kind(Kind::Unique).len(), outcome.boxes().len()), (400, 400));
    assert_covers_grid(outcome);
}

pub fn assert_covers_grid(outcome: &Outcome) {
    for index in 0..400 {
        let root = [index / 20 + 1, index % 20 + 1].map(|multiple| f64::from(multiple) * PI);
        let is_covered = outcome.boxes().iter().any(|found| {
            found.bounds().iter().zip(root).all(|(x, at)| x.lo() - 1e-13 <= at && at <= x.hi() + 1e-13)
        });
        assert!(is_covered, "{root:?} is lost");
    }
}

/// The unit circle, a continuum.
pub fn circle() -> Model {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.var(name, -2.0..=2.0));
    model.add((x.sqr() + y.sqr()).equals(1));
    model
}

/// A search whose course no change of the default strategy alters.
pub fn weak(model: &Model) -> Solver<'_> {
    Solver::new(model).strategy(hc4()).threads(1)
}

/// Runs a solver, and reads back what it saved.
pub fn saved_by(solver: Solver<'_>) -> Checkpoint {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("search.ckpt");
    let outcome = solver.checkpoint(&path).solve().unwrap();
    let saved = Checkpoint::load(&path).unwrap();
    assert_eq!((saved.outcome().status(), saved.outcome().boxes()), (outcome.status(), outcome.boxes()));
    assert_eq!(saved.outcome().unit(), outcome.unit());
    saved
}

pub fn finished(unit: &Checkpoint) -> Checkpoint {
    saved_by(Solver::resume(unit).threads(1))
}

pub fn bytes_of(checkpoint: &Checkpoint) -> Vec<u8> {
    let directory = tempfile::tempdir().unwrap();
    let path = directory.path().join("search.ckpt");
    checkpoint.save(&path).unwrap();
    std::fs::read(path).unwrap()
}
