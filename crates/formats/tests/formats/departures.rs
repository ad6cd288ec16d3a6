//! Where boxshave reads a model otherwise than Ibex or RealPaver: a test for each row of the manual.

use boxshave_formats::Format::{self, Minibex, RealPaver};
use boxshave_formats::Reader;
use boxshave_interval::Interval;

use crate::support::*;

const BOTH: [Format; 2] = [Minibex, RealPaver];

fn warnings(format: Format, expression: &str) -> usize {
    with_constraint(format, &format!("{expression} == 0")).warnings().len()
}

#[test]
fn a_decimal_is_its_tightest_enclosure() {
    // The double 0.1 is above a tenth, and the double 0.3 below three tenths.
    for format in BOTH {
        assert_eq!(value(format, "0.1", [0.0; 2]), Interval::new(0.1f64.next_down(), 0.1));
        assert_eq!(value(format, "0.25", [0.0; 2]), Interval::point(0.25));
        assert!(value(format, "x + 0.3 - 3*0.1", [0.0; 2]).contains(0.0));
    }
    let outward = [(0.1f64.next_down(), 0.3f64.next_up())];
    assert_eq!(domains(&minibex("Variables x in [0.1, 0.3]; Constraints x = x; end")), outward);
    assert_eq!(domains(&realpaver("Variables x in [0.1, 0.3]; Constraints x == x;")), outward);
}

#[test]
fn a_sign_binds_as_in_mathematics() {
    let cases = [("x/-y*4", -6.0), ("x/-y/3", -0.5), ("y^-1*x", 1.5), ("4*y^-1/x", 2.0 / 3.0)];
    for (expression, expected) in cases {
        assert_value(Minibex, expression, [3.0, 2.0], expected);
        assert_eq!(warnings(Minibex, expression), 1, "{expression}");
        assert_eq!(warnings(RealPaver, expression), 0, "{expression}");
    }
    for same_in_ibex in ["x*-y/4", "x/-y + 4", "x/(-y)*4", "y^-1 - x", "y^(-1)*x", "-x/y*4"] {
        assert_eq!(warnings(Minibex, same_in_ibex), 0, "{same_in_ibex}");
    }
}

#[test]
fn a_chain_of_powers_keeps_its_format_s_order() {
    assert_value(Minibex, "x^3^2", [2.0, 0.0], 64.0);
    assert_value(RealPaver, "x^3^2", [2.0, 0.0], 512.0);
    for format in BOTH {
        assert_value(format, "x^-3^2", [2.0, 0.0], 1.0 / 512.0);
        let counts = ["x^3^2", "x^-3^2", "(x^3)^2", "x^(3^2)"].map(|it| warnings(format, it));
        assert_eq!(counts, [1, 1, 0, 0]);
    }
}

#[test]
fn an_integer_exponent_takes_any_base() {
    for format in BOTH {
        assert_value(format, "x^-3", [-2.0, 0.0], -0.125);
        assert_value(format, "x^2.0 + pow(x, 4/2) + (-2)^2", [-3.0, 0.0], 22.0);
        assert_value(format, "x^0 + 0^0", [0.0, 0.0], 2.0);
        assert!(value(format, "x^-1", [0.0, 0.0]).is_empty());
    }
}

#[test]
fn the_sign_of_zero_is_zero() {
    assert_eq!(value(Minibex, "sign(x) + sign(0)", [0.0; 2]), Interval::ZERO);
    assert_eq!(value(RealPaver, "sgn(x) + sgn(0)", [0.0; 2]), Interval::ZERO);
}

#[test]
fn a_domain_belongs_to_one_variable() {
    let parsed = read(Minibex, "Variables y1, y2 in [0, 1]; z; w in [0, 1], u; Constraints y1 = y2; end");
    assert_eq!(domains(parsed.model())[..2], [(f64::NEG_INFINITY, f64::INFINITY), (0.0, 1.0)]);
    let places: Vec<_> = parsed.warnings().iter().map(|it| (it.line(), it.column())).collect();
    assert_eq!(places, [(1, 11)]);
}

#[test]
fn an_unused_alias_is_reported() {
    let parsed = read(Minibex, "Variables x; Constraints\nt = 2*x;\nu = 3*x;\nu = 1; end");
    assert_residuals(parsed.model(), &[1.0], &[2.0]);
    assert_eq!(parsed.warnings().iter().map(|it| it.line()).collect::<Vec<_>>(), [2]);
}

#[test]
fn both_formats_take_each_other_s_spellings() {
    for format in BOTH {
        assert_value(format, "1E-3*x + log(y) + ln(y) + x**2", [3.0, 2.0], 9.003 + 4f64.ln());
        let inverses = 0.5f64.asin() + 0.5f64.acos() + 0.5f64.atan() + 0.5f64.atan2(2.0);
        assert_value(format, "asin(x) + acos(x) + atan(x) + atan2(x, y)", [0.5, 2.0], inverses);
        for equation in ["x = y", "x == y"] {
            assert_residuals(with_constraint(format, equation).model(), &[3.0, 2.0], &[1.0]);
        }
    }
}

#[test]
fn keywords_come_in_any_case() {
    let model = minibex(
        "cONSTANTS k IN 2; FUNCTION f(t) RETURN SQRT(t); END VARIABLES x In [0, OO];
         CONSTRAINTS FOR i=1:1; f(x) = Sum(j=1:k, Cos(PI)); End eNd",
    );
    assert_residuals(&model, &[9.0], &[5.0]);
    let model = realpaver("constants k = 2; VARIABLES x INTEGER IN [0, +Inf]; constraints Sqrt(x) == k;");
    assert_residuals(&model, &[9.0], &[1.0]);
}

#[test]
fn a_model_s_names_win_over_words_that_its_own_tool_lacks() {
    let model = minibex("Constants PI = 3; Variables log; Sum; IN; Constraints log + Sum*IN = PI; end");
    assert_residuals(&model, &[1.0, 2.0, 4.0], &[6.0]);
    let model = realpaver("Functions atan(t) = 2*t; Variables ln in [0, 1]; Constraints atan(ln) == 0;");
    assert_residuals(&model, &[1.0], &[2.0]);
}

#[test]
fn typeset_characters_are_read_as_meant() {
    for format in BOTH {
        let expected = -6.0 + std::f64::consts::PI - 0.001;
        assert_value(format, "−x\u{a0}×\u{202f}y + π − 1e−3", [3.0, 2.0], expected);
    }
}

#[test]
fn other_characters_are_errors() {
    for stray in ["–", "$", "²", "\u{200b}", "\u{feff}", "é", "\0"] {
        for name in ["m.bch", "m.rp"] {
            let text = format!("Variables x in [0, 1];\nConstraints x {stray}+ 1 == 0;");
            let error = Reader::new().read_str(name, &text).unwrap_err();
            assert_eq!((error.line(), error.column()), (Some(2), Some(15)), "{error}");
        }
    }
}

#[test]
fn an_objective_is_an_error() {
    let models = [
        ("m.bch", "Variables x; Minimize x^2;"),
        ("m.bch", "Variables x; Minimize x^2; Constraints x >= 1; end"),
        ("m.rp", "Variables x in [0, 1]; Constraints x >= 0; Objectives MAX x;"),
    ];
    for (name, text) in models {
        let error = Reader::new().read_str(name, text).unwrap_err();
        assert_eq!(error.message(), "boxshave solves constraints and does not optimise");
    }
}

#[test]
fn a_rational_constant_is_exact_wherever_an_integer_is_needed() {
    for format in BOTH {
        assert_value(format, "x^(0.4/0.2) + floor(0.3/0.1)", [-2.0, 0.0], 7.0);
    }
    let text = "Constants h = 0.1; Variables v[0.3/h]; Constraints sum(k = 1:0.2/h, v(k + h*10)) = 0; end";
    assert_residuals(&minibex(text), &[1.0, 2.0, 4.0], &[6.0]);
}

#[test]
fn a_power_that_cuts_off_negative_bases_is_a_warning() {
    for cutting in ["x^1.5", "pow(x - 1, y)", "x + (-8)^(1/3)"] {
        assert_eq!(warnings(Minibex, cutting), 1, "{cutting}");
    }
    for whole in ["x^(0.4/0.2)", "(x^2 + y^2)^1.5", "2^x", "abs(x)^y", "x^floor(y)", "x >= 0; x^1.5"] {
        assert_eq!(warnings(Minibex, whole), 0, "{whole}");
    }
    let loose = |equations: &[&str]| Reader::new().read_equations(equations, &[]).unwrap();
    assert_eq!(loose(&["k = 3", "x^k = -8"]).warnings().len(), 1);
    let with_integer = loose(&["x^k = -8", "integer(k)"]);
    assert!(with_integer.warnings().is_empty() && holds(with_integer.model(), &[-2.0, 3.0]));
}
