//! Who wakes, and in which order.

use boxshave_engine::{Ac3, Model, Propagator, QueueOrder, ac3, contractor_fn};
use boxshave_hc4::hc4;

use crate::{Log, iv, model, propagated};

#[test]
fn a_reduction_wakes_the_readers_of_its_variable_only() {
    let (log, (model, [x, y, z])) = (Log::default(), model());
    let narrows_y = log.doing('d', [y], move |domains| domains.narrow(y, iv(0, 1)));
    propagated(
        &model,
        ac3([log.reading('a', [x, y]), log.reading('b', [x, z]), log.reading('c', [y, z]), narrows_y]),
    )
    .unwrap();
    assert_eq!(log.take(), "abcdacd");
}

#[test]
fn after_a_split_only_its_neighbours_wake() {
    let (log, (model, [x, y, z])) = (Log::default(), model());
    let strategy = ac3([log.reading('a', [x, y]), log.reading('b', [y]), log.reading('c', [y, z])]);
    let mut propagator = Propagator::new(&model, &strategy).unwrap();
    for (changed, expected) in
        [(None, "abc"), (Some(z), "c"), (Some(x), "a"), (Some(y), "abc"), (None, "abc")]
    {
        propagator.load(&[iv(0, 50); 3], changed);
        propagator.propagate().unwrap();
        assert_eq!(log.take(), expected);
    }
    propagator.propagate().unwrap();
    assert_eq!(log.take(), "");
    propagator.narrow(z, 0..=1).propagate().unwrap();
    assert_eq!(log.take(), "c");
}

#[test]
fn a_reduction_under_the_ratio_wakes_nobody() {
    let (log, (model, [x])) = (Log::default(), model());
    for (ratio, expected) in [(0.04, "abab"), (0.06, "ab")] {
        let shaves = log.doing('b', [x], move |domains| domains.narrow(x, iv(5, 100)));
        propagated(&model, Ac3::default().ratio(ratio).of([log.reading('a', [x]), shaves])).unwrap();
        assert_eq!(log.take(), expected);
    }
}

#[test]
fn small_reductions_add_up() {
    let (log, (model, [x])) = (Log::default(), model());
    let shave = |letter, lo: i32| log.doing(letter, [x], move |domains| domains.narrow(x, iv(lo, 100)));
    propagated(&model, Ac3::default().ratio(0.1).of([log.reading('a', [x]), shave('b', 6), shave('c', 12)]))
        .unwrap();
    assert_eq!(log.take(), "abcabc");
}

#[test]
fn floor_and_tolerance_end_an_endless_descent() {
    let (by_floor, by_tolerance) = (Ac3::default().floor(0.1), Ac3::default().tolerance(0.1));
    for (scheduler, start, end) in [
        (&by_floor, 64.0, 2.0),
        (&by_tolerance, 64.0, 1.0 / 32.0),
        (&by_tolerance, f64::INFINITY, 1.0 / 32.0),
        // A domain that is small from the start still wakes its neighbours.
        (&by_tolerance, 1.0 / 64.0, 1.0 / 2048.0),
    ] {
        let mut model = Model::new();
        let x = model.var("x", 0.0..=start);
        let halves = contractor_fn("halves", [x], move |d| d.narrow(x, iv(0, (d[x].hi() / 2.0).min(32.0))));
        assert_eq!(propagated(&model, scheduler.clone().of([halves])), Ok(vec![iv(0, end)]));
    }
}

#[test]
fn an_idempotent_contractor_does_not_wake_itself() {
    let (log, (model, [x])) = (Log::default(), model());
    let narrows = log.doing('a', [x], move |domains| domains.narrow(x, iv(0, 1)));
    propagated(&model, ac3([narrows.fixpoint(0.5)])).unwrap();
    assert_eq!(log.take(), "aa");
}

#[test]
fn queue_orders() {
    let (log, (model, [x, y, z])) = (Log::default(), model());
    let orders = [
        (QueueOrder::fifo(), "abcd"),
        (QueueOrder::cheapest(), "bdac"),
        (QueueOrder::by(|contractor, _| -(contractor.cost() as f64)), "cabd"),
        (QueueOrder::by(|contractor, domains| -domains[contractor.scope()[0]].lo()), "dabc"),
    ];
    for (order, expected) in orders {
        let all = [
            log.reading('a', [x, y]),
            log.reading('b', [x]),
            log.reading('c', [x, y, z]),
            log.reading('d', [z]),
        ];
        let mut propagator = Propagator::new(&model, &Ac3::default().order(order).of(all)).unwrap();
        propagator.narrow(z, 1..=2).propagate().unwrap();
        assert_eq!(log.take(), expected);
    }
}

#[test]
fn a_reduction_travels_along_a_chain_against_the_queue() {
    let mut model = Model::new();
    let x: Vec<_> = (0..200).map(|i| model.var(format!("x{i}"), ..)).collect();
    x.windows(2).for_each(|pair| model.add(pair[0].equals(pair[1] + 1)));
    model.add(x[199].equals(0));
    assert_eq!(propagated(&model, hc4()).unwrap()[0], iv(199, 199));
}

#[test]
fn a_failure_leaves_nobody_in_the_queue() {
    let (log, (model, [x, y])) = (Log::default(), model());
    let fails_high = log.doing('a', [x], move |domains| domains.narrow(x, iv(0, 50)));
    let mut propagator = Propagator::new(&model, &ac3([fails_high, log.reading('b', [y])])).unwrap();
    assert!(propagator.narrow(x, 60..=70).propagate().is_err());
    propagator.load(&[iv(0, 1); 2], Some(x));
    propagator.propagate().unwrap();
    assert_eq!(log.take(), "aa");
}
