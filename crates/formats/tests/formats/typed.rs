//! Loose equations, as people paste them from Python, Julia and MATLAB.

use std::f64::consts::{E, PI};

use boxshave_formats::Reader;

use crate::support::*;

#[test]
fn a_bare_expression_equals_zero() {
    let model = loose(&["x**2 - 2", "(x - y); y*3, x = 1"]);
    assert_residuals(&model, &[3.0, 2.0], &[7.0, 1.0, 6.0, 2.0]);
    assert!(model.constraints().iter().all(|it| it.is_equation()));
}

#[test]
fn comparisons_chain() {
    let model = loose(&["0 <= x <= 5", "9 >= x + y >= 2 >= y"]);
    assert_eq!(model.constraints().len(), 5);
    let points = [[0.0, 2.0], [5.0, -3.0], [-1.0, 2.0], [6.0, 0.0], [1.0, 0.0], [1.0, 3.0]];
    assert_eq!(points.map(|it| holds(&model, &it)), [true, true, false, false, false, false]);
    assert_residuals(&loose(&["x = y = 1"]), &[3.0, 2.0], &[1.0, 1.0]);
}

#[test]
fn strict_comparisons_mean_what_they_say() {
    let cases = [
        ("0 < x < 2", [false, true, false]),
        ("2 >= x > 0", [false, true, true]),
        ("x != 1", [true, false, true]),
        ("x ≠ 1 and x ~= 2", [true, false, false]),
        ("x<>1", [true, false, true]),
        ("x!=0", [false, true, true]),
        ("not x != 1", [false, true, false]),
        ("1/x != 1", [false, false, true]),
        ("not 1/x = 1", [true, false, true]),
    ];
    for (text, expected) in cases {
        assert_eq!([0.0, 1.0, 2.0].map(|x| holds(&loose(&[text]), &[x])), expected, "{text}");
        assert!(Reader::new().read_equations(&[text], &[]).unwrap().warnings().is_empty(), "{text}");
    }
}

#[test]
fn other_languages_names_are_read() {
    let x = 0.5_f64;
    let cases = [
        ("np.tan(x) + numpy.exp(x) + math.sqrt(x)", x.tan() + x.exp() + x.sqrt()),
        ("np.pi*x + math.e + ℯ", PI * x + 2.0 * E),
        ("arcsin(x) + np.arccos(x) + 2*arctan(x)", x.asin() + x.acos() + 2.0 * x.atan()),
        ("arcsinh(x) + arccosh(4*x) + arctanh(x)", x.asinh() + 2_f64.acosh() + x.atanh()),
        ("np.arctan2(x, -1) + np.power(x, 3) + np.maximum(x, 2)", x.atan2(-1.0) + 0.125 + 2.0),
        ("np.sinc(x)", 2.0 / PI),
        ("sympy.sinc(x)", x.sin() / x),
        ("x.^2 + x.*3 + x./4 + 2.^x", 0.25 + 1.5 + 0.125 + x.exp2()),
    ];
    for (text, expected) in cases {
        assert_residuals(&loose(&[text]), &[x], &[expected]);
    }
    // A prefix passes over the model's own names.
    assert_residuals(&loose(&["e + np.e", "arcsin = 1"]), &[1.0, 3.0], &[1.0 + E, 2.0]);
    let parsed = Reader::new().read_equations(&["v.*v"], &["v[2] in [-np.inf, np.inf]"]).unwrap();
    assert_residuals(parsed.model(), &[2.0, 3.0], &[4.0, 9.0]);
}

#[test]
fn names_have_letters_of_any_script() {
    let model = loose(&["θ + α_1*Δt - x₁ = größe", "2*π*ẋ ≤ 長さ"]);
    assert_eq!(names(&model), ["θ", "α_1", "Δt", "x₁", "größe", "ẋ", "長さ"]);
    for product in ["πr = 1", "2πr = 1", "eˣ = 2", "x² = 2"] {
        assert!(Reader::new().read_equations(&[product], &[]).is_err(), "{product}");
    }
}

#[test]
fn a_declaration_can_be_of_integers() {
    let read = Reader::new().read_equations(&["k + v(1) = x"], &["k integer in [0.5, 9]", "v[2] integer"]);
    let model = read.unwrap().into_model();
    assert_eq!(model.vars().map(|var| model.is_integer(var)).collect::<Vec<_>>(), [true, true, true, false]);
    assert_eq!(domains(&model)[0], (1.0, 9.0));
}

#[test]
fn not_binds_before_and_and_and_before_or() {
    let model = loose(&["x >= 1 or not y >= 1 and z >= 1", "not (x >= 1 and (y >= 1 or (z + 1)*2 >= 9))"]);
    for bits in 0..8 {
        let [x, y, z] = [1, 2, 4].map(|bit| bits & bit != 0);
        assert_eq!(holds(&model, &[x, y, z].map(f64::from)), (x || z) && !y, "{bits}");
    }
}

#[test]
fn a_negation_is_exact_on_the_boundary_and_where_undefined() {
    let at_one = ["not x < 1", "not x > 1", "not x <= 1", "not not x <= 1", "not x = 1", "not integer(x)"];
    assert_eq!(at_one.map(|it| holds(&loose(&[it]), &[1.0])), [true, true, false, true, false, false]);
    assert!(!holds(&loose(&["not not x < 1"]), &[1.0]));
    for undefined in ["not sqrt(x) <= 1", "not sqrt(x) > 1", "not integer(ln(x))"] {
        assert!(holds(&loose(&[undefined]), &[-4.0]), "{undefined}");
    }
}

#[test]
fn the_words_of_logic_can_still_be_variables() {
    assert_residuals(&loose(&["not - and = or", "not in [0, 1]"]), &[5.0, 2.0, 1.0], &[2.0, 5.0]);
}
