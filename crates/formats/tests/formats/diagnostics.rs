//! Errors and warnings, as snapshots.

use boxshave_formats::Reader;
use insta::assert_snapshot;

fn errors<T: AsRef<str>>(name: &str, texts: impl IntoIterator<Item = T>) -> String {
    let error = |text: T| match Reader::new().read_str(name, text.as_ref()) {
        Ok(_) => panic!("accepted: {}", text.as_ref()),
        Err(error) => error.to_string(),
    };
    texts.into_iter().map(error).collect::<Vec<_>>().join("\n\n")
}

fn minibex_constraints(constraints: &[&str]) -> String {
    let head = "function f(v[2]) return v(1)/v(3); end\nVariables x; speed; v[3];\nConstraints";
    errors("model.bch", constraints.iter().map(|it| format!("{head}\n  {it}\nend\n")))
}

#[test]
fn minibex_syntax() {
    assert_snapshot!(minibex_constraints(&[
        "x = 1,5;",
        "sin(0,5) = x;",
        "(0,5)*x = 1;",
        "2x = 1;",
        "2(x + 1) = 1;",
        "(x + 1)(x - 1) = 0;",
        "x = 1\n  x = 2;",
        "x + 1;",
        "0 <= x <= 1;",
        "x =< 1;",
        "x => 1;",
        "(x + 1 = 2;",
        "|x| = 1;",
        "x = 1 – 2;",
        "x² = 2;",
        "x = 1; # note",
        "x = 1; /* note",
        "x = #fff0000000000000;",
        "sin x = 0;",
        "x <= oo;",
        "for k=1:2:9; x = k; end",
        "for k=1:2; x = k;",
    ]));
}

#[test]
fn minibex_meaning() {
    assert_snapshot!(minibex_constraints(&[
        "x = sped;",
        "x = sine(1);",
        "x = zeta;",
        "v(0) = 1;",
        "v[3] = 1;",
        "v(3:2) = 1;",
        "v(1.5) = 1;",
        "for k=1:3; v(k+1) = k; end",
        "f(v(1:2)) = 0;",
        "f(v) = 0;",
        "atan2(x) = 0;",
        "v*v(1:2) = 1;",
        "sin(v) = v;",
        "x = sum(k=1:0, k);",
        "x in [0, speed];",
        "diff(x^2, 2*x) = 0;",
        "diff(x^2, x + 1) = 0;",
        "x^1e10 = 1;",
    ]));
}

#[test]
fn minibex_declarations() {
    assert_snapshot!(errors(
        "model.bch",
        [
            "",
            "Variables x in [2, 1];",
            "Variables x in [0,5, 1];",
            "Variables x in [oo, 1];",
            "Variables x; x;",
            "Variables sin;",
            "Variables x [0, 1];",
            "Variables x[0];",
            "Variables x[2][2][2];",
            "Variables x[2] in ([0, 1]; [0, 1]; [0, 1]);",
            "Variables x,\nConstraints",
            "Constants c = 1/0;",
            "function f(s, t) u = s; return diff(s*t, u); end",
            "Variables x;\nConstants c = 1;",
            "Variables x;\nMinimize x;",
            "Variables x;\nConstraints x = 1; end;",
        ]
    ));
}

#[test]
fn realpaver() {
    let lines = [
        "Constraints x == 1,5;",
        "Constants c = 1,5;",
        "Constraints x == 1,;",
        "Constraints x == 1; x == 2;",
        "Constraints x == 1 // note",
        "Constraints x[1] == 1;",
        "Constraints x in 1;",
        "Constraints x >= 0 -> x <= 1 -> x == 0;",
        "Constraints table({x, x}, {1, 2, 3});",
        "Variables y;",
        "Variables y in [0, 1] tol 1.0e-2A;",
        "Variables y in {0, 1} tol(0, 1);",
        "Variables y integer in [0.2, 0.8];",
        "Variables if in [0, 1];",
        "Constants c = 2*x;",
        "Functions f(t) = t*x;",
        "Functions f(s, t) = s;",
        "Objectives MIN x;",
        "",
    ];
    assert_snapshot!(errors("model.rp", lines.map(|it| format!("Variables x in [0, 1];\n{it}\n"))));
}

#[test]
fn loose_equations() {
    let cases: [(&[&str], &[&str]); 6] = [
        (&["x = 1", "y^2 - 2)"], &[]),
        (&["x(y + 1) = 2"], &[]),
        (&["x = 0,5"], &[]),
        (&["x = 1"], &["x = [0, 1]"]),
        (&["1 = 1"], &[]),
        (&[], &["x"]),
    ];
    let errors =
        cases.map(|(equations, variables)| Reader::new().read_equations(equations, variables).unwrap_err());
    assert_snapshot!(errors.map(|error| error.to_string()).join("\n\n"));
}

#[test]
fn no_hint_leads_to_another_equation() {
    let equations = [
        "sech(x) = 1",
        "erfi(x) = 1",
        "sqtr(x) = 2",
        "x[0]**2 = 1",
        "sin x",
        "x in -2..2",
        "np.foo(x)",
        "torch.sin(x)",
        "np.round(x) = 1",
        "np.max(x, 0)",
        "x = 2j",
        "x = 1_000",
        "x = 1.5d3",
        "x! = 6",
        "√x = 2",
        "sin(30°) = x",
        "x % 2 = 1",
        "x >= 1 && y >= 1",
        "x >= 1 || y >= 1",
        "x - 1 and y = 1",
        "x^2 - 0,5",
        "0,5*x - 1",
    ];
    let errors = equations.map(|it| Reader::new().read_equations(&[it], &[]).unwrap_err().to_string());
    let head = "Variables x1; pos_x; theta; Constraints 1 =";
    let in_files =
        self::errors("model.bch", ["x2", "pos_y", "eta", "tehta"].map(|it| format!("{head} {it}; end")));
    assert_snapshot!(errors.join("\n\n") + "\n\n" + &in_files);
}

#[test]
fn other_kinds_of_file_are_named() {
    let old = [
        "/* A circle */\nVariables x in [-1, 1], y in [-1, 1];\nConstraints x^2 + y^2 = 1, y = x;",
        "Branch precision = 1e-8;\nVariables x in [0, 4];\nConstraints x = 1;",
        "Variables real x in [0, 4];\nConstraints x = @pi;",
    ];
    let functions = errors("model.mbx", ["function f(x)\n  return 2*x;\nend"]);
    assert_snapshot!([errors("model.rp", old), errors("model", &old[..1]), functions].join("\n\n"));
}

#[test]
fn a_long_line_is_shown_round_the_fault() {
    let terms = "x + ".repeat(5_000);
    assert_snapshot!(minibex_constraints(&[
        &format!("{terms}wrong + {terms}1 = 0;"),
        &format!("{terms}v = 0;")
    ]));
}

#[test]
fn warnings() {
    let text =
        "Variables\n  x, speed in [0, 1];\nConstraints\n  1/-x*2 = x^2^3;\n  sped = 2*x;\n  x!=6;\nend";
    let parsed = [
        Reader::new().read_str("model.bch", text),
        Reader::new().read_equations(&["e^x = 2", "x = 2*im + I"], &[]),
    ];
    let warnings: Vec<_> =
        parsed.iter().flat_map(|it| it.as_ref().unwrap().warnings()).map(|it| it.to_string()).collect();
    assert_snapshot!(warnings.join("\n\n"));
}

#[test]
fn colour_is_optional() {
    let error = Reader::new().read_str("model.bch", "Variables \u{1b}[31m").unwrap_err();
    assert!(error.render(true).contains('\u{1b}'));
    assert!(!error.render(false).contains('\u{1b}'));
}
