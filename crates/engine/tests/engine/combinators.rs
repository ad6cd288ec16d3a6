//! Each combinator on cases with known answers.

use boxshave_engine::{
    Event, Fixpoint, Infeasible, Model, Observe, Propagator, Qinter, Strategy, Switch, choose, contractor_fn,
    seq, switch, union,
};
use boxshave_hc4::hc4;
use boxshave_vsbc::vsbc;

use crate::{Log, clamp, iv, model, propagated};

#[test]
fn seq_runs_each_once_and_stops_at_a_failure() {
    let (log, (model, [x])) = (Log::default(), model());
    let narrows = log.doing('b', [x], move |domains| domains.narrow(x, iv(0, 1)));
    assert_eq!(propagated(&model, seq([log.reading('a', [x]), narrows])), Ok(vec![iv(0, 1)]));
    let fails = log.doing('c', [x], |_| Err(Infeasible));
    assert_eq!(propagated(&model, fails.then(log.reading('d', [x]))), Err(Infeasible));
    assert_eq!(log.take(), "abc");
}

#[test]
fn fixpoint_goes_on_while_a_round_gains_more_than_the_ratio() {
    let (model, [x]) = model();
    let less_ten = contractor_fn("less_ten", [x], move |d| d.narrow(x, iv(0, (d[x].hi() - 10.0).max(30.0))));
    assert_eq!(propagated(&model, less_ten.clone().fixpoint(0.11)), Ok(vec![iv(0, 90)]));
    assert_eq!(propagated(&model, less_ten.fixpoint(0.09)), Ok(vec![iv(0, 30)]));
}

#[test]
fn fixpoint_sees_gains_on_flat_and_unbounded_boxes() {
    let mut model = Model::new();
    let (flat, x) = (model.var("flat", 1), model.var("x", 1.0..));
    let doubles =
        contractor_fn("doubles", [flat, x], move |d| d.narrow(x, ((2.0 * d[x].lo()).min(64.0)..).into()));
    assert_eq!(propagated(&model, doubles.fixpoint(0.1)).unwrap()[1], iv(64, f64::INFINITY));
}

#[test]
fn switch_picks_by_width_and_hands_over_once_narrow() {
    let (log, (model, [x])) = (Log::default(), model());
    for (width, to, expected) in [(10.0, 50, "w"), (10.0, 5, "wn"), (100.0, 50, "n")] {
        let wide = log.doing('w', [x], move |domains| domains.narrow(x, iv(0, to)));
        propagated(&model, Switch::default().width(width).of([wide, log.reading('n', [x])])).unwrap();
        assert_eq!(log.take(), expected);
    }
}

#[test]
fn union_is_the_hull_of_the_feasible_alternatives() {
    let (model, [x, y]) = model();
    let cell = |a, b| clamp(x, a).then(clamp(y, b));
    let (low, high, none) =
        (cell(iv(1, 2), iv(5, 6)), cell(iv(8, 9), iv(3, 4)), cell(iv(50, 60), iv(-2, -1)));
    assert_eq!(propagated(&model, union([low.clone(), none.clone(), high])), Ok(vec![iv(1, 9), iv(3, 6)]));
    assert_eq!(propagated(&model, union([low, clamp(x, iv(0, 1))])), Ok(vec![iv(0, 2), iv(0, 100)]));
    assert_eq!(propagated(&model, union([none.clone(), none])), Err(Infeasible));
}

#[test]
fn qinter_keeps_what_all_but_q_allow() {
    let (mut model, [x]) = model();
    let readings = [iv(0, 4), iv(2, 6), iv(4, 8), iv(50, 60)];
    readings.iter().for_each(|&reading| model.add(x.within(reading)));
    let expected =
        [Err(Infeasible), Ok(iv(4, 4)), Ok(iv(2, 6)), Ok(iv(0, 60)), Ok(iv(0, 100)), Ok(iv(0, 100))];
    for (q, expected) in expected.into_iter().enumerate() {
        let qinter = Qinter::default().q(q);
        assert_eq!(propagated(&model, qinter.clone().of([hc4()])).map(|b| b[0]), expected);
        assert_eq!(propagated(&model, qinter.of(readings.map(|r| clamp(x, r)))).map(|b| b[0]), expected);
    }
}

fn bc4() -> Strategy {
    choose(|occurrence| if occurrence.is_repeated { vsbc() } else { hc4() })
}

#[test]
fn bc4_gives_repeated_variables_to_vsbc_and_the_rest_to_hc4() {
    let (mut model, [x, y, z]) = model();
    model.add((x.sqr() - 2 * x + y).equals(0));
    model.add(z.equals(3 * y));
    let mut propagator = Propagator::builder().observe(Observe::Trace).build(&model, &bc4()).unwrap();
    assert!(propagator.propagate().unwrap()[x].is_subset(iv(0, 2.0001)));
    assert!(propagator.trace().len() >= 3);
    for event in propagator.trace() {
        let Event::Narrowed { contractor, var, .. } = event else { panic!("{event:?}") };
        assert_eq!(&**contractor, if *var == x { "vsbc" } else { "hc4" });
    }
}

#[test]
fn qinter_counts_a_constraint_once_however_many_contractors_share_it() {
    let (mut model, [x, y]) = model();
    model.add(x.equals(1));
    model.add(y.equals(2));
    model.add((x * y + x).equals(-5));
    for inner in [bc4(), hc4().then(vsbc())] {
        assert_eq!(propagated(&model, Qinter::default().q(1).of([inner])), Ok(vec![iv(1, 1), iv(2, 2)]));
    }
}

#[test]
fn choose_may_leave_a_variable_or_a_constraint_alone() {
    let (mut model, [x, y, z]) = model();
    model.add((x + y).equals(1));
    model.add(z.equals(1));
    let only_y = choose(move |occurrence| (occurrence.index == 0 && occurrence.var == y).then(hc4));
    assert_eq!(propagated(&model, only_y), Ok(vec![iv(0, 100), iv(0, 1), iv(0, 100)]));
}

#[test]
fn typed_strategies_are_checked_when_built() {
    let (model, _) = model::<1>();
    let error = |strategy: Strategy| Propagator::new(&model, &strategy).err().unwrap().to_string();
    assert_eq!(
        error(Fixpoint::default().ratio(2.0).of(hc4())),
        "fixpoint: `ratio` must be in 0.0..1.0, not 2.0"
    );
    assert_eq!(error(seq([switch([hc4()])])), "seq: switch: it takes 2 inner strategies, not 1");
    let foreign = boxshave_expr::Var::from_index(1);
    assert_eq!(error(clamp(foreign, iv(0, 1))), "clamp: its scope has a variable of another model");
}
