//! Every form of the snapshot macros.

use boxshave::prelude::*;
use boxshave_testkit::{assert_reduction_snapshot, assert_trace_snapshot};

fn thirds(highest: f64) -> Model {
    let mut model = Model::new();
    let x = model.var("x", -1.0..=highest);
    let y = model.var("y", ..);
    model.integer("idle", 0.5..=3.5);
    model.add(y.equals(-x));
    model.add((3 * x).equals(1));
    model
}

#[test]
fn bounds_are_rounded_outward_to_the_digits() {
    assert_reduction_snapshot!(thirds(1.0), hc4(), digits = 2, @r"
    strategy: hc4
    c1: y + x = 0
    c2: 3*x - 1 = 0

    variable  before       after
    x         [-1, 1]      [0.33, 0.34]
    y         [-inf, inf]  [-0.34, -0.33]
    idle      [1, 3]       unchanged
    ");
}

#[test]
fn a_refutation_names_its_author() {
    assert_trace_snapshot!(&thirds(0.0), Hc4::default(), @r"
    strategy: hc4
    c1: y + x = 0
    c2: 3*x - 1 = 0

    contractor  variable  from         to
    hc4 on c1   y         [-inf, inf]  [0, 1]

    no solution, proved by hc4 on c2
    ");
}

#[test]
fn files() {
    let (model, strategy) = (thirds(1.0), hc4());
    assert_reduction_snapshot!(model, strategy);
    assert_trace_snapshot!(&model, &strategy, digits = 3,);
    assert_reduction_snapshot!(thirds(0.0), strategy, name = "refuted");
    assert_trace_snapshot!(model, strategy, digits = 17, name = format!("digits_{}", 17));
}

#[test]
#[should_panic = "cannot be built for the model: the domain of `x` is empty"]
fn a_bad_model_is_named() {
    assert_reduction_snapshot!(thirds(-2.0), hc4());
}

#[test]
fn formulas_are_shown_on_request() {
    let mut model = Model::new();
    let x = model.var("x", 0..=10);
    model.add(Formula::any([x.equals(1), x.equals(3)]));
    assert_reduction_snapshot!(model, hc4(), formulas = true, @r"
    strategy: hc4
    f1: x - 1 = 0 or x - 3 = 0

    variable  before   after
    x         [0, 10]  [1, 3]
    ");
    assert_reduction_snapshot!(model, hc4(), @r"
    strategy: hc4

    variable  before   after
    x         [0, 10]  [1, 3]
    ");
}
