//! The rarer forms that the grammars of Ibex and RealPaver allow.

use crate::support::*;

/// The residuals of constraints on `v = (1; 2; 3)`.
#[track_caller]
fn assert_on_vector(constraints: &str, expected: &[f64]) {
    let head =
        "Constants a[3][2] = ((1, 2); (3, 4); (5, 6)); function f(c[3]) return c'*c; end Variables v[3];";
    assert_residuals(&minibex(&format!("{head} Constraints {constraints} end")), &[1.0, 2.0, 3.0], expected);
}

#[test]
fn a_column_stands_for_its_row_in_a_product_or_a_call() {
    assert_on_vector("v*v = 0", &[14.0]);
    assert_on_vector("v*a = (0, 0)", &[22.0, 28.0]);
    assert_on_vector("trace(v*v') = 0", &[14.0]);
    assert_on_vector("f(v') = f((1, 0, 1))", &[12.0]);
}

#[test]
fn a_cross_product_of_rows_is_a_row_or_a_column() {
    let z = "cross((1, 0, 0), (0, 1, 0))";
    for constraint in
        [format!("v = {z}"), format!("v' = {z}"), format!("v + -{z} = 0*v"), format!("v' = {z}'")]
    {
        assert_on_vector(&constraint, &[1.0, 2.0, 2.0]);
    }
    assert_on_vector(&format!("a'*{z} = v(1:2)"), &[4.0, 4.0]);
}

#[test]
fn a_ball_has_a_centre_of_any_shape() {
    assert_eq!(
        domains(&minibex("Variables v[2] in <(1; 2), 0.5>; Constraints end")),
        [(0.5, 1.5), (1.5, 2.5)]
    );
}

#[test]
fn constraints_may_be_none_and_an_alias_bracketed() {
    assert_on_vector(";", &[]);
    assert_on_vector("((t = 2*v(3))); (t = 1)", &[5.0]);
}

#[test]
fn any_constraint_of_realpaver_can_be_a_guard() {
    for guard in ["table({k}, {1, 3})", "piecewise(k, {[0, 1]: k >= 1, [2, 3]: k >= 3})"] {
        let model =
            realpaver(&format!("Variables k integer in [0, 3], y in [0, 1]; Constraints {guard} -> y == 1;"));
        assert_eq!([0.0, 1.0, 2.0, 3.0].map(|k| holds(&model, &[k, 0.0])), [true, false, true, false]);
        assert!(holds(&model, &[1.0, 1.0]));
    }
}

#[test]
fn a_parameter_may_hide_what_realpaver_predefines() {
    let model =
        realpaver("Functions f(pi, if) = 2*pi + if; Variables x in [0, 9]; Constraints f(x, 1) == cos(pi);");
    assert_residuals(&model, &[3.0], &[8.0]);
}
