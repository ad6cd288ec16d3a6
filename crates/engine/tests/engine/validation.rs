//! A mistake in a model is an error, and never a model without solutions.

use boxshave_engine::{Formula, Model, Propagator, Truth};
use boxshave_expr::Expr;

use crate::{clamp, iv, model};

fn propagator(model: &Model) -> Result<Propagator, String> {
    let first = model.vars().next().unwrap();
    Propagator::new(model, &clamp(first, (..).into())).map_err(|error| error.to_string())
}

fn error_of(requirement: impl Into<Formula>) -> String {
    let (mut model, [_, _]) = model();
    model.add(requirement);
    propagator(&model).err().unwrap()
}

#[test]
fn an_infinite_bound_is_no_constraint() {
    let (mut model, [x]) = model();
    model.add(x.at_most(f64::INFINITY));
    model.add(x.at_least(f64::NEG_INFINITY));
    model.add(Expr::from(f64::INFINITY).at_least(x));
    assert_eq!(propagator(&model).unwrap().truth(&[iv(0, 100)]), Truth::True);
}

#[test]
fn a_constant_or_a_range_without_a_number_is_an_error() {
    let (_, [x]) = model();
    for bad in [x.equals(f64::NAN), (x * f64::INFINITY).at_most(1), x.at_most(f64::NEG_INFINITY)] {
        assert!(error_of(bad).starts_with("constraint 1 has a constant that is no real number"));
    }
    let reversed = x.within(iv(2, 1));
    assert_eq!(error_of(reversed.clone()), "constraint 1 allows no value: are its bounds reversed, or NaN?");
    assert!(error_of(Formula::any([x.equals(1), reversed])).starts_with("formula 1 allows no value"));
}

#[test]
fn a_variable_of_another_model_is_an_error_even_at_a_declared_position() {
    let (_, [x]) = model();
    let mut other = Model::new();
    let stranger = other.var("stranger", ..);
    for bad in [stranger.equals(1), (stranger - x).equals(1), other.vars().next().unwrap().equals(1)] {
        assert_eq!(error_of(bad), "constraint 1 uses a variable of another model");
    }
    // A model that declares the same variables again may take over constraints.
    let (mut again, [_]) = model();
    again.add(x.equals(1));
    assert!(propagator(&again).is_ok());
}

#[test]
fn a_bad_reading_is_an_error_and_narrows_nothing() {
    let (model, [x]) = model();
    let mut propagator = propagator(&model).unwrap();
    assert!(propagator.try_narrow(x, f64::NAN).err().unwrap().to_string().contains("`x`"));
    assert!(propagator.try_narrow(Model::new().var("stranger", ..), 1).is_err());
    assert_eq!(propagator.narrow(x, f64::NAN).narrow(x, 5..=200).propagate().unwrap()[x], iv(5, 100));
    assert!(propagator.error().is_some());
    propagator.reset();
    assert!(propagator.error().is_none());
}

#[test]
fn an_exponent_that_becomes_an_integer_takes_any_base() {
    let mut model = Model::new();
    let (x, k) = (model.var("x", -9..=9), model.var("k", 0..=9));
    model.add(x.pow(2 * k + 1).equals(-8));
    let truth = |model: &Model| propagator(model).unwrap().truth(&[iv(-2, -2), iv(1, 1)]);
    assert_eq!(truth(&model), Truth::False);
    model.require_integer(k);
    assert_eq!(truth(&model), Truth::True);
}
