//! A search that is stopped and resumed ends as an unbroken one does.

use std::cell::Cell;
use std::fs;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use boxshave_engine::{Model, contractor_fn, seq};
use boxshave_expr::Expr;
use boxshave_hc4::hc4;
use boxshave_interval::Interval;
use boxshave_search::{Branching, Checkpoint, Kind, SearchOrder, Solver, Status};

use crate::support::*;

fn in_steps(first: Solver<'_>, nodes: u64, threads: impl Fn(usize) -> usize) -> (Checkpoint, usize) {
    let (mut saved, mut steps) = (saved_by(first.max_nodes(nodes)), 1);
    while saved.outcome().status() != Status::Complete {
        saved = saved_by(Solver::resume(&saved).max_nodes(nodes).threads(threads(steps)));
        steps += 1;
    }
    (saved, steps)
}

#[test]
fn every_root_is_proved_once_on_any_number_of_threads() {
    let (saved, steps) = in_steps(weak(&grid()), 200, |step| 1 + step % 3);
    assert!(steps > 5);
    assert_solves_grid(&saved.outcome());
}

#[test]
fn a_paving_chooses_the_same_eps_and_boxes() {
    let model = circle();
    let unbroken = weak(&model).solve().unwrap();
    let (saved, steps) = in_steps(weak(&model), unbroken.stats().nodes / 7, |_| 1);
    assert!(steps > 5);
    assert_eq!((saved.outcome().eps(), saved.outcome().boxes()), (unbroken.eps(), unbroken.boxes()));
    assert_eq!(finished(&saved).outcome().boxes(), unbroken.boxes());
}

#[test]
fn every_kind_of_stop_is_saved() {
    let model = grid();
    let stops = [
        (weak(&model).timeout(Duration::ZERO), Status::Timeout),
        (weak(&model).cancel_on(Arc::new(AtomicBool::new(true))), Status::Interrupted),
        (weak(&model).max_solutions(7), Status::Limit),
        (weak(&model), Status::Complete),
    ];
    for (solver, status) in stops {
        let saved = saved_by(solver);
        assert_eq!(saved.outcome().status(), status);
        assert_covers_grid(&saved.outcome());
        assert_solves_grid(&finished(&saved).outcome());
    }
}

#[test]
fn closures_must_be_given_again() {
    let model = grid();
    let strategy = || seq([hc4(), contractor_fn("idle", model.vars(), |_| Ok(()))]);
    let (branching, order) = (Branching::by(|_, wide| wide[0]), SearchOrder::by(|bounds| bounds[0].lo()));
    let solver = weak(&model).strategy(strategy()).branching(branching.clone()).order(order.clone());
    let saved = saved_by(solver.max_nodes(50));

    let error = |solver: Solver<'_>| solver.solve().unwrap_err().to_string();
    let resumed = || Solver::resume(&saved);
    assert!(error(resumed()).contains("the strategy `seq(hc4, <idle>)` holds a closure"));
    assert!(error(resumed().strategy(strategy())).contains(".branching(…)"));
    let resumed = || resumed().strategy(strategy()).branching(branching.clone());
    assert!(error(resumed()).contains(".order(…)"));
    assert_solves_grid(&resumed().order(order).solve().unwrap());
}

#[test]
fn the_strategy_and_eps_cannot_change() {
    let saved = saved_by(weak(&grid()).eps(1e-5).max_nodes(9));
    let error = |solver: Solver<'_>| solver.solve().unwrap_err().to_string();
    assert!(
        error(Solver::resume(&saved).strategy(seq([hc4(), hc4()]))).contains("began with the strategy `hc4`")
    );
    assert!(error(Solver::resume(&saved).eps(0.1)).contains("has eps 1e-5, not 1e-1"));
    assert_eq!(Solver::resume(&saved).solve().unwrap().eps(), 1e-5);
}

#[test]
fn an_inexact_constant_keeps_its_identity() {
    let kinds = |is_shared: bool| {
        let mut model = Model::new();
        let x = model.var("x", 0.0..=1.0);
        let [a, b] = [(); 2].map(|()| Expr::from(Interval::new(1.0, 2.0)));
        model.add(((x + &a).sin() - (x + if is_shared { &a } else { &b }).sin()).at_least(0));
        let saved = saved_by(weak(&model).eps(0.1).timeout(Duration::ZERO));
        let sizes = [&model, saved.model()].map(|model| model.constraints()[0].tape().steps().len());
        assert_eq!(sizes[0], sizes[1]);
        sizes[0]
    };
    assert!(kinds(true) < kinds(false));
}

#[test]
fn a_deep_expression_needs_no_stack() {
    let mut model = Model::new();
    let x = model.var("x", -1.0..=2.0);
    model.add((0..100_000).fold(Expr::from(x), |sum, _| sum + x).equals(100_001));
    let outcome = finished(&saved_by(weak(&model).timeout(Duration::ZERO))).outcome();
    assert!(outcome.of_kind(Kind::Unique)[0][x].contains(1.0));
}

#[test]
fn odd_models_are_resumed() {
    let mut no_integer = Model::new();
    no_integer.integer("n", 0.2..=0.8);
    for model in [Model::new(), no_integer] {
        let saved = saved_by(weak(&model).timeout(Duration::ZERO));
        assert_eq!(finished(&saved).outcome().boxes(), weak(&model).solve().unwrap().boxes());
    }
}

#[test]
fn a_bad_path_fails_before_the_search() {
    let (model, directory) = (grid(), tempfile::tempdir().unwrap());
    for path in [directory.path().join("absent/search.ckpt"), directory.path().to_owned()] {
        let error = weak(&model).checkpoint(&path).solve().unwrap_err().to_string();
        assert!(error.starts_with(&format!("{}: cannot save", path.display())), "{error}");
    }
    assert!(weak(&model).checkpoint(directory.path().join("lazy.ckpt")).solutions().is_err());
}

#[test]
fn a_later_failure_loses_no_result() {
    let (model, directory) = (grid(), tempfile::tempdir().unwrap());
    let (here, away) = (directory.path().join("here"), directory.path().join("away"));
    fs::create_dir(&here).unwrap();
    let (from, to) = (here.clone(), away.clone());
    let unplug = contractor_fn("unplug", model.vars(), move |_| {
        if fs::rename(&from, &to).is_ok() {
            std::thread::sleep(Duration::from_millis(5));
        }
        Ok(())
    });
    let warnings = Cell::new(0);
    let solver = weak(&model).strategy(seq([unplug, hc4()])).checkpoint(here.join("search.ckpt"));
    let solver =
        solver.checkpoint_every(Duration::ZERO).on_checkpoint_error(|_| warnings.set(warnings.get() + 1));
    let outcome = solver.solve().unwrap();
    assert_solves_grid(&outcome);
    assert!(outcome.checkpoint_error().is_some() && warnings.get() > 0);
    assert_covers_grid(&Checkpoint::load(away.join("search.ckpt")).unwrap().outcome());
}

#[cfg(unix)]
#[test]
fn a_link_is_written_through() {
    let directory = tempfile::tempdir().unwrap();
    let (link, target) = (directory.path().join("link"), directory.path().join("target"));
    fs::write(&target, "").unwrap();
    std::os::unix::fs::symlink(&target, &link).unwrap();
    weak(&grid()).checkpoint(&link).solve().unwrap();
    assert!(link.is_symlink());
    assert_solves_grid(&Checkpoint::load(target).unwrap().outcome());
}
