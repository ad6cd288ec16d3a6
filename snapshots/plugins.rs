//! What each built-in contractor does to small models. The tables are in `snapshots/`, beside this
//! file; after a change, read and accept them with `cargo insta review`.

use boxshave::prelude::*;
use boxshave_testkit::{assert_reduction_snapshot, assert_trace_snapshot};

/// No variable repeats in a constraint. The roots are x = ±0.78615, y = 0.61803.
fn circle_and_parabola() -> Model {
    let mut model = Model::new();
    let (x, y) = (model.var("x", ..), model.var("y", -10..=10));
    model.add((x.powi(2) + y.powi(2)).equals(1));
    model.add(y.equals(x.powi(2)));
    model
}

/// Repeated variables, which hc4 cannot see through. The solutions have x = 1, 2 or 3, and y
/// between -1.3028 and 2.3028.
fn cubic() -> Model {
    let mut model = Model::new();
    let (x, y) = (model.var("x", -10..=10), model.var("y", -10..=10));
    model.add((x.powi(3) - 6 * x.powi(2) + 11 * x).equals(6));
    model.add((y.powi(2) - y).at_most(x));
    model
}

/// Each constraint alone allows the whole box. The root is x = y = 1.
fn coupled() -> Model {
    let mut model = Model::new();
    let (x, y) = (model.var("x", 0.5..=1.5), model.var("y", 0.5..=1.5));
    model.add((x + y + (x - y).powi(2) / 8).equals(2));
    model.add(x.equals(y));
    model
}

/// x² - x is never under -1/4.
fn no_solution() -> Model {
    let mut model = Model::new();
    let x = model.var("x", -10..=10);
    model.add((x.powi(2) - x).equals(-0.375));
    model
}

macro_rules! snapshots {
    ($($plugin:ident: $strategy:expr => $($model:ident),*;)*) => {$(
        mod $plugin {
            use super::*;

            $(
                #[test]
                fn $model() {
                    let (model, name) = (super::$model(), stringify!($model));
                    assert_reduction_snapshot!(model, $strategy, digits = 4, name = name);
                    assert_trace_snapshot!(model, $strategy, digits = 4, name = format!("{name}_trace"));
                }
            )*
        }
    )*};
}

snapshots! {
    hc4: hc4() => circle_and_parabola, cubic, coupled, no_solution;
    bc3revise: bc3revise() => circle_and_parabola, cubic, no_solution;
    sbc: sbc() => circle_and_parabola, cubic, no_solution;
    vsbc: vsbc() => circle_and_parabola, cubic, no_solution;
    newton: newton() => coupled;
    cid: cid(hc4()) => cubic, coupled;
    acid: acid(hc4()) => cubic, coupled;
    linear: linear() => coupled;
}
