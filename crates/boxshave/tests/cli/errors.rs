//! What a mistake gets.

use insta::assert_snapshot;

use crate::support::{run, transcript};

#[test]
fn bad_models() {
    assert_snapshot!(transcript(&[
        &["solve", "-e", "2x = 1"],
        &["check", "-e", "x = 1", "--var", "x in [2, 1]"],
        &["graph", "circle.bch", "--format", "realpaver"],
    ]));
}

#[test]
fn a_missing_file_is_named() {
    let failed = run(&["solve", "missing.bch"]);
    assert_eq!(failed.code, Some(1));
    assert!(failed.stderr.starts_with("error: cannot read `missing.bch`: "), "{}", failed.stderr);
}

#[test]
fn bad_strategies() {
    assert_snapshot!(transcript(&[
        &["solve", "circle.bch", "--strategy", "seq(hc4, vsbd)"],
        &["solve", "circle.bch", "--strategy", "fixpoint(hc4, ratio=2)"],
        &["propagate", "circle.bch", "--strategy", "vsbc(arit=f32)"],
    ]));
}

#[test]
fn bad_usage() {
    assert_snapshot!(transcript(&[
        &["solve"],
        &["solve", "circle.bch", "-e", "x = 1"],
        &["solve", "circle.bch", "--json", "--csv"],
        &["solve", "circle.bch", "--eps", "-1e-3"],
        &["solve", "circle.bch", "--timeout", "nan"],
        &["solve", "circle.bch", "--threads", "-1"],
        &["solve", "circle.bch", "--branching", "roundrobin"],
        &["solve", "circle.bch", "--format", "ampl"],
        &["solve", "circle.bch", "--plot", "unwritten.svg", "--axes", "x,z"],
        &["solve", "circle.bch", "--plot", "unwritten.svg", "--axes", "x,x"],
        &["solve", "circle.bch", "--plot", "unwritten.svg", "--axes", "x,y,x"],
    ]));
}

#[test]
fn extreme_limits_are_accepted() {
    let with = |option, value| run(&["solve", "circle.bch", option, value]).code;
    assert_eq!(with("--timeout", "inf"), Some(0));
    assert_eq!(with("--timeout", "1e300"), Some(0));
    assert_eq!(with("--eps", "0"), Some(0));
    assert_eq!(with("--eps", "inf"), Some(0));
    assert_eq!(with("--threads", "0"), Some(0));
    assert_eq!(with("--timeout", "0"), Some(3));
    assert_eq!(with("--max-boxes", "0"), Some(3));
}

#[test]
fn a_registered_function_is_not_misread_in_silence() {
    let cases = [
        ("y0 = 2; x = y0(1)", "error: `y0` is a variable or a constant here"),
        ("x = gamma(3); gamma = 2", "warning: `gamma` is read as a variable"),
        ("log(2, x) = 3", "warning: the second argument of `log` is read as the base"),
        ("log(x, 2) = log(8, 2) + y0(1)*gamma", ""),
    ];
    for (equations, start) in cases {
        let stderr = run(&["check", "-e", equations]).stderr;
        assert!(stderr.starts_with(start) && stderr.is_empty() == start.is_empty(), "{stderr}");
    }
}
