//! Limits, cancellation, progress, laziness, orders, threads and panics.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::time::Duration;

use boxshave_engine::{Model, Strategy, contractor_fn};
use boxshave_expr::Var;
use boxshave_hc4::hc4;
use boxshave_search::{Branching, Kind, SearchOrder, Solution, SolveError, Solver, Status};

use crate::support::{assert_covers, assert_proves, circle, circle_points, complete, lattice, lattice_roots};

const SIDE: u32 = 8;

/// `hc4`, then `act` with the number of earlier calls on all threads.
fn hc4_then(model: &Model, act: impl Fn(usize) + Clone + Send + Sync + 'static) -> Strategy {
    let calls = Arc::new(AtomicUsize::new(0));
    hc4().then(contractor_fn("act", model.vars(), move |_| {
        act(calls.fetch_add(1, Relaxed));
        Ok(())
    }))
}

/// Slow enough at first that the other threads start.
fn dawdle(call: usize) {
    if call < 4 {
        std::thread::sleep(Duration::from_millis(3));
    }
}

#[test]
fn each_limit_stops_the_search_and_loses_nothing() {
    let model = lattice(SIDE);
    for threads in [1, 3] {
        let stopped = |solver: Solver<'_>| {
            let outcome = solver.strategy(hc4_then(&model, dawdle)).threads(threads).solve().unwrap();
            assert_eq!(outcome.status(), Status::Limit);
            assert!(!outcome.of_kind(Kind::Pending).is_empty());
            assert_covers(outcome.boxes(), lattice_roots(SIDE));
            outcome
        };
        for limit in [0, 1, 7, 30] {
            let nodes = stopped(Solver::new(&model).max_nodes(limit as u64)).stats().nodes as usize;
            assert!((limit..limit + threads).contains(&nodes), "{nodes} nodes");
            let proved = stopped(Solver::new(&model).max_solutions(limit)).of_kind(Kind::Unique).len();
            assert!((limit..limit + threads).contains(&proved), "{proved} solutions");
            let boxes = stopped(Solver::new(&model).max_boxes(limit)).boxes().len();
            assert!(boxes <= threads * (limit + 2), "{boxes} boxes");
        }
    }
}

#[test]
fn a_stop_between_two_levels_of_a_paving_loses_nothing() {
    for nodes in (0..60).chain([500, 3000]) {
        let outcome = Solver::new(&circle()).threads(2).max_nodes(nodes).solve().unwrap();
        assert_eq!(outcome.status(), Status::Limit);
        assert_covers(outcome.boxes(), circle_points());
    }
}

#[test]
fn cancelling_at_any_moment_loses_nothing() {
    let model = lattice(SIDE);
    for (moment, threads) in (0..40).zip([1, 2, 5].into_iter().cycle()) {
        let flag = Arc::new(AtomicBool::new(false));
        let solver = Solver::new(&model).threads(threads).cancel_on(flag.clone());
        let cancel = move |call| {
            dawdle(call);
            flag.fetch_or(call == moment, Relaxed);
        };
        let outcome = solver.strategy(hc4_then(&model, cancel)).solve().unwrap();
        assert_eq!((outcome.status(), outcome.of_kind(Kind::Unknown)), (Status::Interrupted, &[][..]));
        assert_covers(outcome.boxes(), lattice_roots(SIDE));
    }
}

#[test]
fn a_timeout_ends_an_endless_propagation() {
    let model = lattice(SIDE);
    let endless = contractor_fn("endless", model.vars(), |domains| {
        while !domains.should_stop() {}
        Ok(())
    });
    for millis in [0, 20] {
        let solver = Solver::new(&model).strategy(endless.clone()).timeout(Duration::from_millis(millis));
        let outcome = solver.solve().unwrap();
        assert_eq!((outcome.status(), outcome.of_kind(Kind::Pending).len()), (Status::Timeout, 1));
        assert_covers(outcome.boxes(), lattice_roots(SIDE));
    }
}

#[test]
fn the_progress_hook_sees_the_search_advance_and_can_cancel_it() {
    let (model, flag, mut reports) = (circle(), Arc::new(AtomicBool::new(false)), Vec::new());
    let slow = hc4_then(&model, |_| std::thread::sleep(Duration::from_millis(1)));
    let solver = Solver::new(&model).strategy(slow).eps(1e-9).threads(2).cancel_on(flag.clone());
    let solver = solver.on_progress(|progress| {
        reports.push(*progress);
        flag.store(progress.nodes > reports[0].nodes, Relaxed);
    });
    assert_eq!(solver.solve().unwrap().status(), Status::Interrupted);
    let (first, last) = (reports[0], reports[reports.len() - 1]);
    assert!(first.elapsed < last.elapsed && first.share <= last.share + 1e-12 && last.share < 1.0);
}

#[test]
fn the_iterator_searches_only_as_far_as_it_is_asked() {
    let (model, calls) = (lattice(SIDE), Arc::new(AtomicUsize::new(0)));
    let counter = calls.clone();
    let counting = hc4_then(&model, move |call| counter.store(call, Relaxed));
    let mut solutions = Solver::new(&model).strategy(counting).solutions().unwrap();
    let mut found = vec![solutions.next().unwrap()];
    let early_calls = calls.load(Relaxed);
    assert_eq!(solutions.status(), None);

    found.extend(&mut solutions);
    assert!(4 * early_calls < calls.load(Relaxed));
    assert_eq!((solutions.status(), solutions.next()), (Some(Status::Complete), None));
    assert_eq!(found.len(), lattice_roots(SIDE).count());
    assert_covers(&found, lattice_roots(SIDE));
}

#[test]
fn an_iterator_that_stops_early_ends_with_the_pending_boxes() {
    let model = lattice(SIDE);
    let mut solutions = Solver::new(&model).max_solutions(3).solutions().unwrap();
    let found: Vec<Solution> = solutions.by_ref().collect();
    assert_eq!(solutions.status(), Some(Status::Limit));
    assert_eq!(found.iter().position(|found| found.kind() == Kind::Pending), Some(3));
    assert_covers(&found, lattice_roots(SIDE));
}

#[test]
fn the_order_decides_what_is_found_first_and_nothing_else() {
    let model = lattice(SIDE);
    let rightmost = || SearchOrder::by(|bounds| -bounds[0].hi());
    for order in
        [SearchOrder::depth_first(), SearchOrder::breadth_first(), rightmost(), SearchOrder::by(|_| f64::NAN)]
    {
        assert_proves(&complete(Solver::new(&model).order(order)), lattice_roots(SIDE));
    }
    let first =
        |order| Solver::new(&model).order(order).solutions().unwrap().next().unwrap().bounds()[0].lo();
    assert!(first(SearchOrder::depth_first()) < 4.0 && first(rightmost()) > 25.0);
}

#[test]
fn a_custom_rule_picks_the_variable_and_a_bad_pick_does_no_harm() {
    let model = lattice(SIDE);
    let last = || Branching::by(|_, candidates| candidates[candidates.len() - 1]);
    let outcome = Solver::new(&model).branching(last()).max_nodes(1).solve().unwrap();
    let [below, above] = outcome.boxes() else { panic!("one split makes two boxes") };
    assert_eq!((below.bounds()[0], below.bounds()[1].hi()), (above.bounds()[0], above.bounds()[1].lo()));

    let small = lattice(3);
    for rule in [last(), Branching::by(|_, _| Var::from_index(99))] {
        assert_proves(&complete(Solver::new(&small).branching(rule).eps(1e-2)), lattice_roots(3));
    }
}

#[test]
fn any_number_of_threads_proves_the_same_roots_in_the_same_order() {
    let model = lattice(20);
    for threads in [1, 2, 5] {
        assert_proves(&complete(Solver::new(&model).threads(threads)), lattice_roots(20));
        let slow_start = Solver::new(&model).strategy(hc4_then(&model, dawdle));
        assert_proves(&complete(slow_start.threads(threads)), lattice_roots(20));
    }
}

#[test]
fn a_panic_on_any_thread_becomes_an_error() {
    let model = lattice(SIDE);
    for (threads, moment) in [(1, 0), (1, 30), (2, 10), (5, 10), (5, 60)] {
        let faulty = hc4_then(&model, move |call| {
            dawdle(call);
            assert!(call != moment, "out of order");
        });
        let error = Solver::new(&model).strategy(faulty).threads(threads).solve().unwrap_err();
        assert_eq!(error, SolveError::Panicked("out of order".to_owned()));
    }
    let by_rule = Solver::new(&model).branching(Branching::by(|_, _| panic!("no rule")));
    let by_order = Solver::new(&model).order(SearchOrder::by(|_| panic!("no order")));
    for solver in [by_rule, by_order] {
        assert!(matches!(solver.solve(), Err(SolveError::Panicked(_))));
    }
}

#[test]
fn eps_must_be_a_number_of_at_least_zero() {
    for eps in [-1.0, f64::NAN] {
        assert!(matches!(Solver::new(&circle()).eps(eps).solve(), Err(SolveError::Setting(_))));
    }
}
