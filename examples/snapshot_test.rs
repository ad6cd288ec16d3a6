//! Pins down what a strategy does to a model, so that a change shows up as a diff.
//!
//! `cargo test -p boxshave-examples --test snapshot_test`, then `cargo insta review` if it differs.

use boxshave::prelude::*;
use boxshave_testkit::{assert_reduction_snapshot, assert_trace_snapshot};

/// A ladder of 5 m whose foot is 3 m or more from the wall, and whose top is above a 2 m window.
fn ladder() -> Model {
    let mut model = Model::new();
    let (foot, top, angle) = (model.var("foot", 3.0..), model.var("top", 2.0..), model.var("angle", 0..=2));
    model.add((foot.powi(2) + top.powi(2)).equals(25));
    model.add(top.equals(5 * angle.sin()));
    model
}

#[test]
fn hc4_bounds_the_ladder() {
    assert_reduction_snapshot!(ladder(), hc4(), digits = 4, @"
    strategy: hc4
    c1: foot^2 + top^2 - 25 = 0
    c2: top - 5*sin(angle) = 0

    variable  before    after
    foot      [3, inf]  [3, 4.583]
    top       [2, inf]  [2, 4]
    angle     [0, 2]    [0.4115, 0.9273]
    ");
}

#[test]
fn each_constraint_does_its_part() {
    assert_trace_snapshot!(ladder(), hc4(), digits = 4, @"
    strategy: hc4
    c1: foot^2 + top^2 - 25 = 0
    c2: top - 5*sin(angle) = 0

    contractor  variable  from      to
    hc4 on c1   foot      [3, inf]  [3, 4.583]
    hc4 on c1   top       [2, inf]  [2, 4]
    hc4 on c2   angle     [0, 2]    [0.4115, 0.9273]
    ");
}
