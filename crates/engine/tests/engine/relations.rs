//! What counts as a solution under relations and relaxations.

use boxshave_engine::{Observe, Propagator, Strategy, Truth, ac3, qinter, relation_fn, union};
use boxshave_expr::Var;
use boxshave_hc4::hc4;
use boxshave_interval::Interval;

use crate::{clamp, iv, model};

fn member(var: Var, set: Interval) -> Strategy {
    relation_fn(
        "member",
        [var],
        move |d| d.narrow(var, set),
        move |bounds| bounds[var.index()].is_subset(set),
    )
}

#[test]
fn a_constraint_is_true_only_where_it_is_defined() {
    let (mut model, [x]) = model();
    model.add((x - 1).sqrt().at_most(3));
    let mut propagator = Propagator::new(&model, &hc4().then(clamp(x, iv(1, 10)))).unwrap();
    let truths = [iv(1, 10), iv(0, 10), iv(1, 11), iv(11, 12), iv(0, 0.5)].map(|x| propagator.truth(&[x]));
    assert_eq!(truths, [Truth::True, Truth::Unknown, Truth::Unknown, Truth::False, Truth::False]);
    assert!(!propagator.is_relaxed() && propagator.relations_vouch_for(&[iv(0, 100)]));
}

#[test]
fn a_relation_must_vouch_at_any_depth_and_when_observed() {
    let (mut model, [x]) = model();
    model.add(x.at_most(50));
    let relation = || member(x, iv(10, 20));
    for strategy in [relation(), hc4().then(relation()), ac3([hc4(), relation()]).fixpoint(0.1)] {
        for observe in [Observe::Nothing, Observe::Trace] {
            let mut propagator = Propagator::builder().observe(observe).build(&model, &strategy).unwrap();
            assert_eq!(propagator.propagate().unwrap()[x], iv(10, 20));
            let truths = [iv(12, 13), iv(5, 13), iv(60, 70)].map(|x| propagator.truth(&[x]));
            assert_eq!(truths, [Truth::True, Truth::Unknown, Truth::False], "{strategy}");
            assert_eq!([iv(12, 13), iv(5, 13)].map(|x| propagator.relations_vouch_for(&[x])), [true, false]);
        }
    }
}

#[test]
fn a_union_of_relations_needs_one_to_vouch() {
    let (model, [x]) = model();
    let mut propagator = Propagator::new(&model, &union([member(x, iv(1, 2)), member(x, iv(5, 6))])).unwrap();
    let truths = [iv(1, 2), iv(5, 6), iv(2, 5)].map(|x| propagator.truth(&[x]));
    assert_eq!(truths, [Truth::True, Truth::True, Truth::Unknown]);
}

#[test]
fn qinter_over_constraints_relaxes_the_model_unless_another_part_enforces_it() {
    let (mut model, [x]) = model();
    [iv(0, 4), iv(2, 6), iv(50, 60)].into_iter().for_each(|reading| model.add(x.within(reading)));
    let mut relaxed = Propagator::new(&model, &qinter([hc4()])).unwrap();
    assert!(relaxed.is_relaxed());
    let truths = [iv(2, 4), iv(1, 4), iv(50, 60)].map(|x| relaxed.truth(&[x]));
    assert_eq!(truths, [Truth::True, Truth::Unknown, Truth::False]);
    for strict in [qinter([hc4()]).then(hc4()), union([hc4(), hc4()])] {
        let mut strict = Propagator::new(&model, &strict).unwrap();
        assert!(!strict.is_relaxed());
        assert_eq!(strict.truth(&[iv(2, 4)]), Truth::False);
    }
}
