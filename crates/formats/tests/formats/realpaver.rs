//! Each feature of RealPaver, on a model with a known answer.

use std::f64::consts::PI;

use boxshave_engine::{Model, Truth};
use boxshave_formats::Format::RealPaver;
use boxshave_interval::Interval;

use crate::support::*;

/// The solutions whose two coordinates are whole numbers from 0 to 4.
fn solutions(model: &Model) -> Vec<(i32, i32)> {
    let grid = (0..5).flat_map(|x| (0..5).map(move |y| (x, y)));
    grid.filter(|&(x, y)| holds(model, &[x.into(), y.into()])).collect()
}

#[test]
fn sections_repeat_in_any_order() {
    let model = realpaver(
        "Functions f(t, k) = t^3 + k; Variables x in [0, 9]; Constants k = 2, g = f(k, 1); # note
         Constraints x == g; Aliases w = f(x, k) - g, z = 2*w; Variables y in [0, k];
         Functions h(t) = f(t, k)*g; Constraints z == y, h(y) == 0;",
    );
    assert_residuals(&model, &[3.0, 1.0], &[-6.0, 39.0, 27.0]);
}

#[test]
fn expressions() {
    let cases = [
        ("-x^2", -9.0),
        ("y^-1*x", 1.5),
        ("x/-y*4", -6.0),
        ("|y - x| + ||-x| - 7|*|y|", 9.0),
        ("sqr(x) + sqrt(y + 2) + abs(-y) + sgn(-x)", 12.0),
        ("log(exp(x))", 3.0),
        ("sin(x) + cos(y) + tan(x)", 3f64.sin() + 2f64.cos() + 3f64.tan()),
        ("sinh(x) + cosh(y) + tanh(x)", 3f64.sinh() + 2f64.cosh() + 3f64.tanh()),
        ("pow(x, y) + min(x, y) + 10*MAX(x, y) + MIN(x, 0)", 41.0),
        ("x*pi + Pi + PI", 5.0 * PI),
    ];
    for (expression, expected) in cases {
        assert_value(RealPaver, expression, [3.0, 2.0], expected);
    }
}

#[test]
fn a_half_power_is_a_square_root() {
    assert_value(RealPaver, "x^0.5", [0.0, 0.0], 0.0);
    assert_value(RealPaver, "pow(x, -0.5)", [4.0, 0.0], 0.5);
    assert!(value(RealPaver, "x^1.5", [-1.0, 0.0]).is_empty());
}

#[test]
fn variables() {
    let model = realpaver(
        "Constants inflow = 1;
         Variables a in [-inf, 2-inflow], b real in [0, +inf] tol(1e-3, 0.5), c integer in [0.5, 3.5],
           d binary, e integer in {7, [1, 3]}, end in [1, 2]; Constraints a == end;",
    );
    let (lowest, highest) = (f64::NEG_INFINITY, f64::INFINITY);
    assert_eq!(
        domains(&model),
        [(lowest, 1.0), (0.0, highest), (1.0, 3.0), (0.0, 1.0), (1.0, 7.0), (1.0, 2.0)]
    );
    let integers: Vec<_> =
        model.vars().filter(|&var| model.is_integer(var)).map(|it| model.name(it)).collect();
    assert_eq!(integers, ["c", "d", "e"]);
    let tolerances: Vec<_> = model.vars().map(|var| model.tolerance(var)).collect();
    assert_eq!(tolerances, [None, Some((1e-3, 0.5)), None, None, None, None]);
}

#[test]
fn set_domains() {
    let model = realpaver("Variables x in {0, [2, 3]}, y integer in {4, 1}; Constraints x <= y;");
    assert_eq!(solutions(&model), [(0, 1), (0, 4), (2, 4), (3, 4)]);
    assert!(holds(&model, &[2.5, 4.0]));

    let model = realpaver("Variables x in {0, [2, 3], 9}; Constraints x in [1, 8];");
    assert_eq!(propagator(&model).propagate().unwrap().as_slice(), [Interval::new(2.0, 3.0)]);
}

#[test]
fn a_set_made_from_an_interval_is_not_taken_for_a_number() {
    let model = realpaver("Variables x in {exp([0, 1]), 0.1}; Constraints x >= 0;");
    let open = |lo, hi| propagator(&model).open_constraints(&[Interval::new(lo, hi)]).unwrap();
    assert!(open(0.05, 0.15)[0].is_equation());
    assert!(!open(1.5, 2.0)[0].is_equation());
    assert_eq!(propagator(&model).truth(&[Interval::point(3.0)]), Truth::False);
}

#[test]
fn interval_constants() {
    let model = realpaver("Constants g = [1, 2]; Variables x in [0, 9]; Constraints x == 3*g;");
    assert_eq!(propagator(&model).propagate().unwrap().as_slice(), [Interval::new(3.0, 6.0)]);
}

#[test]
fn conditionals() {
    let model = realpaver(
        "Variables x integer in [0, 4], y in [0, 4];
         Constraints x == 0 -> y in [3, 9], x in [1, 2] -> y == x, x >= 3 -> y <= 0;",
    );
    assert_eq!(solutions(&model), [(0, 3), (0, 4), (1, 1), (2, 2), (3, 0), (4, 0)]);
}

#[test]
fn strict_comparisons_exclude_their_boundary_also_in_a_guard() {
    let model = with_constraint(RealPaver, "x > 2, y != 3, x < 4 -> y < 1, y != 4 -> y<2").into_model();
    assert_eq!(solutions(&model), [(3, 0), (4, 0), (4, 1), (4, 4)]);
}

#[test]
fn tables() {
    let model = with_constraint(RealPaver, "table({x, y}, {1, 2,  3, [0, 1],  2*2, 4})").into_model();
    assert_eq!(solutions(&model), [(1, 2), (3, 0), (3, 1), (4, 4)]);
}

#[test]
fn pieces() {
    let constraint = "piecewise(x, {[0, 1]: y == x, [1, 3]: y == 5 - x})";
    let model = with_constraint(RealPaver, constraint).into_model();
    assert_eq!(solutions(&model), [(0, 0), (1, 1), (1, 4), (2, 3), (3, 2)]);
    assert_eq!(names(&model), ["x", "y"]);
}
