//! Text that could pass for another problem is read as it is meant, or warned of, or refused.

use boxshave_formats::Format::{Minibex, RealPaver};
use boxshave_formats::{Parsed, ReadError, Reader};
use insta::assert_snapshot;

use crate::support::*;

fn typed(text: &str) -> Result<Parsed, ReadError> {
    Reader::new().read_equations(&[text], &[])
}

fn said(read: Result<Parsed, ReadError>) -> String {
    match read {
        Ok(parsed) => parsed.warnings().iter().map(|it| format!("{it}\n\n")).collect(),
        Err(error) => format!("{error}\n\n"),
    }
}

/// The diagnostics of inputs that must each have one.
#[track_caller]
fn complaints(reads: impl IntoIterator<Item = Result<Parsed, ReadError>>) -> String {
    let all: Vec<String> = reads.into_iter().map(said).collect();
    assert_eq!(all.iter().position(String::is_empty), None, "this input passed in silence");
    all.concat()
}

fn file(constraints: &str) -> Result<Parsed, ReadError> {
    let text = format!("Variables x; y; square; sgn[1];\nConstraints\n{constraints}\nend");
    Reader::new().read_str("model.bch", &text)
}

#[test]
fn a_floor_division_is_not_taken_for_a_comment_in_silence() {
    assert_snapshot!(complaints([
        typed("x // 2 = 3"),
        typed("floor(x//2) = 3"),
        Reader::new().constant("a = 7//2").read_equations(&["x = a"], &[]),
        file("y = x // 2;"),
        file("x // 2 = 3;\ny = 1;"),
    ]));
}

#[test]
fn a_plain_comment_passes() {
    for text in ["x = 1; // note", "x /* note */ = 1", "// note\nx = 1"] {
        assert_eq!(said(typed(text)), "", "{text}");
    }
    for text in ["x = 1 // 2 roots", "x // + y;\n= 1;", "x = 1; // y = 2;", "// y = 2;\nx = 1"] {
        assert_eq!(said(file(text)), "", "{text}");
    }
}

#[test]
fn typed_double_stars_group_as_in_python() {
    let cases =
        [("2**3**2", 512.0), ("-2**2", -4.0), ("2**-x**2", 0.0625), ("2**x**-1**2*3", 3.0 * 2f64.sqrt())];
    for (text, expected) in cases {
        let parsed = typed(&format!("{text} + 0*x")).unwrap();
        assert_residuals(parsed.model(), &[2.0], &[expected]);
        assert!(parsed.warnings().is_empty(), "{text}");
    }
    let parsed = Reader::new()
        .constant("a = 2**3**2")
        .read_str("m.bch", "Constants a = 1; Variables x; Constraints a = x; end");
    assert_residuals(parsed.unwrap().model(), &[0.0], &[512.0]);
}

#[test]
fn other_chains_of_powers_are_warned_of() {
    let cases = [
        (typed("2^3^2 = x"), 64.0),
        (typed("2^3**2 = x"), 64.0),
        (typed("2**3^2 = x"), 512.0),
        (typed("2^-1^2 = x"), 0.5),
        (Ok(with_constraint(Minibex, "2**3**2 = x")), 64.0),
        (Ok(with_constraint(RealPaver, "2**3**2 = x")), 512.0),
    ];
    for (parsed, expected) in cases {
        let parsed = parsed.unwrap();
        assert_residuals(parsed.model(), &[0.0; 2], &[expected]);
        assert_eq!(parsed.warnings().len(), 1);
    }
}

#[test]
fn a_name_is_not_both_a_value_and_a_function_in_silence() {
    assert_snapshot!(complaints([
        typed("square = 2; x = square(1)"),
        typed("x = square(1); square = 2"),
        Reader::new().constant("power = 1.4").read_equations(&["x = power(1, 2)"], &[]),
        Reader::new().read_equations(&["x = log(1)"], &["log in [0, 1]"]),
        file("x = square(1);"),
        Reader::new().constant("pi = 3").read_equations(&["x = pi"], &[]),
        Reader::new().constant("sin = 3").read_equations(&["x = 1"], &[]),
    ]));
    assert_eq!(said(file("x = sgn(1) + square;")), "");
    assert_eq!(said(Reader::new().read_equations(&["square(1) = square(2)*power"], &["square[2]"])), "");
}

#[test]
fn what_is_given_and_never_used_is_named_on_request() {
    let asking = || Reader::new().warn_of_unused();
    let text = "Constants a = 1; b = 2; Variables x; p in [0, 1]; Constraints x = b; end";
    assert_snapshot!(complaints([
        asking().read_equations(&["x^2 = 2"], &["X in [0, 2]"]),
        asking().read_equations(&["t^2 = 2"], &["x in [0, 2]"]),
        asking().constant("alpha = 2").read_equations(&["x = alhpa"], &[]),
        asking().exists("p in [0, 1]").read_equations(&["x = 1"], &[]),
        asking().for_all("p").read_equations(&["x = 1"], &["p in [0, 1]"]),
        asking().exists("p").constant("a = 3").read_str("model.bch", text),
    ]));
    assert_eq!(said(Reader::new().read_equations(&["x = 1"], &["y"])), "");
    let used =
        asking().constant("a = 2").constant("b = a").exists("p").read_equations(&["x = p"], &["p in [0, b]"]);
    assert_eq!(said(used), "");
    assert_eq!(said(asking().constant("a = 3").constant("b = a").read_str("model.bch", text)), "");
}

#[test]
fn notation_from_elsewhere_is_warned_of() {
    let texts = [
        "n!=120",
        "x^2 = 4, x",
        "x + y = 1, x = y, (x, y)",
        "x = 1\n-y = 2",
        "x = 1 +- 2",
        "x^1/2 = 3",
        "x = #1",
        "x' = 2*x - 1",
        "diff(y, x) = y",
        "x = sqrt(-1)",
        "x = 1/0",
        "pi = 3.14; x = 2*pi",
        "f = x^2; f(1) = 2",
        "(x, y) in (0, 1)",
        "sp.sinc(x) = 0.5",
    ];
    assert_snapshot!(complaints(texts.map(typed)));
}

#[test]
fn a_name_that_may_be_no_variable_is_warned_of() {
    let texts = [
        "sinx = 0.5",
        "sqrt2*x = 1",
        "x < Infinity",
        "x = exp(i*pi)",
        "E^x = 2",
        "xy = 1; x + y = 3",
        "x2 + x = 1",
        "X + y = 1; x = y",
        "x_1 + x1 = 2",
        "μ + \u{b5} = 2",
        "𝑥 = 2*x",
    ];
    assert_snapshot!(complaints(texts.map(typed)));
    assert_residuals(&loose(&["𝜋*x - ⅇ"]), &[1.0], &[std::f64::consts::PI - std::f64::consts::E]);
}

#[test]
fn ordinary_equations_pass_in_silence() {
    let texts = [
        "v = 5*i; v + i = 3",
        "x1 + x2 = x; x = 2*x1",
        "cost + tank = single*i_m",
        "xy = x*y; x = 1; y = 2",
        "x+-2*y = 1, x - y",
        "x + 1\n- y = 2",
        "x^10/2 = log(x)",
        "diff(x*y, x) + diff(x, x) = (x, y)*(x, y)'",
        "(x, y) in ([0, 1], [2, 3])",
        "x = #4000000000000000",
    ];
    for text in texts {
        assert_eq!(said(typed(text)), "", "{text}");
    }
    assert_eq!(said(Reader::new().read_equations(&["sinx + i = e"], &["sinx; i; e"])), "");
}
