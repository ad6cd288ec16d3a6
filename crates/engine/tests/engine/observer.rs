//! The trace and the statistics.

use boxshave_engine::{Event, Model, Observe, Propagator, Strategy, union};
use boxshave_hc4::hc4;

use crate::{clamp, iv, model};

fn observed(model: &Model, strategy: &Strategy, observe: Observe) -> Propagator {
    let mut propagator = Propagator::builder().observe(observe).build(model, strategy).unwrap();
    propagator.propagate().ok();
    propagator
}

fn lines(propagator: &Propagator) -> Vec<String> {
    let line = |event: &Event| match event {
        Event::Narrowed { contractor, constraint, var, from, to, .. } => {
            format!("{contractor} {constraint:?} v{} {from} {to}", var.index())
        }
        Event::Refuted { contractor, constraint, .. } => format!("{contractor} {constraint:?} refuted"),
        _ => unimplemented!("{event:?}"),
    };
    propagator.trace().iter().map(line).collect()
}

fn contradiction() -> Model {
    let (mut model, [x, y]) = model();
    model.add(x.at_most(50));
    model.add(y.at_most(x - 25));
    model.add(y.at_least(30));
    model
}

#[test]
fn the_trace_names_who_narrowed_and_who_refuted() {
    let mut propagator = observed(&contradiction(), &hc4().fixpoint(0.1), Observe::Trace);
    let expected = [
        "hc4 Some(0) v0 [0, 100] [0, 50]",
        "hc4 Some(1) v0 [0, 50] [25, 50]",
        "hc4 Some(1) v1 [0, 100] [0, 25]",
        "hc4 Some(2) refuted",
    ];
    assert_eq!(lines(&propagator), expected);
    propagator.reset();
    assert!(propagator.trace().is_empty());
}

#[test]
fn statistics_count_each_contractor_without_its_callees() {
    let propagator = observed(&contradiction(), &hc4(), Observe::Stats);
    let mut twice = propagator.stats().to_vec();
    propagator.stats().iter().for_each(|row| row.add_to(&mut twice));
    let rows: Vec<_> =
        twice.iter().map(|r| (&*r.name, r.calls, r.narrowings, r.reduction, r.refutations)).collect();
    assert_eq!(rows, [("ac3", 2, 0, 0.0, 0), ("hc4", 6, 6, 3.5, 2)]);
    assert!(propagator.trace().is_empty());
}

#[test]
fn nothing_is_recorded_unless_asked() {
    let propagator = observed(&contradiction(), &hc4(), Observe::Nothing);
    assert!(propagator.trace().is_empty() && propagator.stats().is_empty());
}

#[test]
fn what_is_tried_and_undone_is_left_out() {
    let (model, [x]) = model();
    let none = || clamp(x, iv(-2, -1));
    let trace = |strategy| lines(&observed(&model, &strategy, Observe::Trace));
    assert_eq!(
        trace(union([clamp(x, iv(1, 2)), clamp(x, iv(4, 5)), none()])),
        ["union None v0 [0, 100] [1, 5]"]
    );
    assert_eq!(trace(union([none(), none()]).fixpoint(0.1)), ["union None refuted"]);
}
