//! Alternatives, conditionals and integrality, which are enforced whatever the strategy.

use boxshave_engine::{Formula, Infeasible, Propagator, Truth};
use boxshave_hc4::hc4;

use crate::{iv, model, propagated};

#[test]
fn a_table_takes_turns_with_the_strategy() {
    let (mut model, [x, y, z]) = model();
    let row = |a, b| Formula::all([x.equals(a), y.equals(b)]);
    model.add(Formula::any([row(1, 10), row(2, 20), row(3, 30)]));
    model.add(z.equals(2 * y));
    assert_eq!(propagated(&model, hc4()), Ok(vec![iv(1, 3), iv(10, 30), iv(20, 60)]));
    model.add(z.within(30..=50));
    assert_eq!(propagated(&model, hc4()), Ok(vec![iv(2, 2), iv(20, 20), iv(40, 40)]));
}

#[test]
fn a_conditional_narrows_both_ways() {
    let (mut model, [x, y]) = model();
    model.add(Formula::implies(x.at_least(50), y.at_most(1)));
    let mut propagator = Propagator::new(&model, &hc4()).unwrap();
    assert_eq!(propagator.propagate().unwrap().as_slice(), [iv(0, 100); 2]);
    assert_eq!(propagator.narrow(x, 60..=70).propagate().unwrap()[y], iv(0, 1));
    propagator.reset();
    assert_eq!(propagator.narrow(y, 5..=6).propagate().unwrap()[x], iv(0, 50));
}

#[test]
fn a_guard_does_not_hold_where_it_is_undefined() {
    let (mut model, [x, y]) = model();
    model.add(Formula::implies((x - 10).sqrt().at_least(0), y.at_most(-1)));
    let mut propagator = Propagator::new(&model, &hc4()).unwrap();
    assert!(iv(0, 10).is_subset(propagator.propagate().unwrap()[x]));
    let truths = [iv(0, 9), iv(0, 11), iv(10, 11)].map(|x| propagator.truth(&[x, iv(0, 1)]));
    assert_eq!(truths, [Truth::True, Truth::Unknown, Truth::False]);
}

#[test]
fn an_expression_may_have_to_be_an_integer() {
    let (mut model, [x]) = model();
    model.add(Formula::integer(x / 4));
    let mut propagator = Propagator::new(&model, &hc4()).unwrap();
    assert_eq!(propagator.narrow(x, 1..=13).propagate().unwrap()[x], iv(4, 12));
    assert_eq!(propagator.narrow(x, 5..=7).propagate().err(), Some(Infeasible));
    assert_eq!(
        [iv(8, 8), iv(7, 9), iv(5, 7)].map(|x| propagator.truth(&[x])),
        [Truth::True, Truth::Unknown, Truth::False]
    );
}

#[test]
fn open_constraints_are_known_once_one_alternative_is_left() {
    let (mut model, [x]) = model();
    let (low, high) = (x.equals(1), x.equals(9));
    model.add(x.at_most(50));
    model.add(Formula::any([low.clone(), high]));
    let mut propagator = Propagator::new(&model, &hc4()).unwrap();
    assert_eq!(propagator.open_constraints(&[iv(0, 10)]), None);
    assert_eq!(propagator.open_constraints(&[iv(0, 2)]), Some(vec![low]));
}

#[test]
fn no_alternative_is_false_and_a_conjunction_is_plain_constraints() {
    let (mut model, [x]) = model();
    model.add(Formula::all([x.at_least(1), x.at_most(2)]));
    assert_eq!((model.constraints().len(), model.formulas().len()), (2, 0));
    model.add(Formula::any(Vec::<Formula>::new()));
    assert_eq!(propagated(&model, hc4()), Err(Infeasible));
}
