//! Large models load, and excessive ones are refused, on a thread with a small stack.

use std::fmt::Write;

use boxshave_formats::Format::{self, Minibex, RealPaver};
use boxshave_formats::Reader;

use crate::support::*;

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[track_caller]
fn assert_refused(format: Format, text: &str, cause: &str) {
    let error = Reader::new().format(format).read_str("model", text).map(drop).unwrap_err();
    assert!(error.message().contains(cause), "{error}");
    assert!(error.to_string().len() < 1_000, "the diagnostic stays short");
}

fn wrapped(opening: &str, core: &str, closing: &str, depth: usize) -> String {
    [opening.repeat(depth), core.to_owned(), closing.repeat(depth)].concat()
}

#[test]
fn flat_expressions_have_any_length() {
    on_small_stack(|| {
        for format in [Minibex, RealPaver] {
            assert_value(format, &["x"; 100_000].join(" + "), [2.0, 0.0], 200_000.0);
            assert_value(format, &["x"; 100_000].join("*"), [1.0, 0.0], 1.0);
            assert_value(format, &wrapped("-", "x", "", 100_001), [2.0, 0.0], -2.0);
        }
        assert_value(Minibex, "diff(sum(k=1:100000, x^2), x)", [2.0, 0.0], 400_000.0);
        assert_value(Minibex, &wrapped("", "x", "^1", 100_000), [2.0, 0.0], 2.0);
    });
}

#[test]
fn nesting_is_allowed_up_to_the_limit_and_refused_beyond() {
    on_small_stack(|| {
        let forms = [
            (Minibex, "(", "x", ")", " = 1"),
            (Minibex, "(", "x = 1", ")", ""),
            (Minibex, "1 + 2*-abs(", "x", ")", " = 1"),
            (Minibex, "sum(k=1:1, ", "x", ")", " = 1"),
            (Minibex, "1^-", "x", "", " = 1"),
            (Minibex, "[0, ", "1", "]", " = x"),
            (Minibex, "<0, ", "1", "> ", " = x"),
            (Minibex, "(1)(", "+1", ")", " = x"),
            (Minibex, "for k=1:1; ", "x = 1", " end", ""),
            (RealPaver, "|", "x", "|", " == 1"),
            (RealPaver, "2^", "x", "", " == 1"),
            (RealPaver, "piecewise(x, {[0, 1]: ", "y == 1", "})", ""),
        ];
        for (format, opening, core, closing, rest) in forms {
            let constraint = |depth| wrapped(opening, core, closing, depth) + rest;
            let model = with_constraint(format, &constraint(256)).into_model();
            assert_eq!(model.constraints().len() + model.formulas().len(), 1);
            for depth in [257, 100_000] {
                let text = format!("Variables x in [0, 1], y in [0, 1]; Constraints {};", constraint(depth));
                assert_refused(format, &text, "nested more than 256 levels");
            }
        }
    });
}

/// Functions `f0` to `f{count}`, of which each has this body, where `@` is the one before.
fn chain_of_functions(count: usize, body: &str) -> String {
    let mut text = "function f0(t) return t; end\n".to_owned();
    for k in 1..=count {
        writeln!(text, "function f{k}(t) return {}; end", body.replace('@', &format!("f{}", k - 1))).unwrap();
    }
    text + &format!("Variables x; Constraints f{count}(x) = 0; end")
}

#[test]
fn chains_of_calls_are_bounded() {
    on_small_stack(|| {
        assert_residuals(&minibex(&chain_of_functions(250, "@(t) + 1")), &[1.0], &[251.0]);
        assert_refused(Minibex, &chain_of_functions(10_000, "@(t)"), "nested more than");
        let in_sums = wrapped("sum(k=1:1, ", "@(t)", ")", 100);
        assert_refused(Minibex, &chain_of_functions(100, &in_sums), "nested more than");
    });
}

#[test]
fn expansion_is_bounded() {
    let refused = |rest: &str, cause| assert_refused(Minibex, &format!("Variables x; {rest} end"), cause);
    refused("v[1000001];", "more than 1000000 entries");
    refused("m[4294967296][4294967296];", "more than 1000000 entries");
    refused("v[1000000];", "more than 1000000 variables");
    refused("v[2000]; Constraints v*v' = 0;", "more than 1000000 entries");
    refused("m[400][400]; Constraints m*m = m;", "steps of work");
    refused("Constraints for i=1:1e15; x = i; end", "iterations");
    refused("Constraints for i=1:9999; for j=1:9999; end end", "iterations");
    refused("Constraints s = sum(k=1:9999, x); for i=1:9999; s = i; end", "steps of work");
    refused("v[9999]; Constraints sum(k=1:9999, x)*v = v;", "steps of work");
    refused("Constraints sum(k=1:4000000, sin(x)) = 0;", "terms");
    refused(&format!("Constraints {} = 0;", wrapped("diff(", "tan(exp(x))", ", x)", 60)), "expands to more");
    assert_refused(Minibex, &chain_of_functions(60, "@(@(t))"), "steps of work");
}

#[test]
fn sizes_are_bounded() {
    let error = Reader::new().read("-", std::io::repeat(b' ')).unwrap_err();
    assert_eq!(error.message(), "`-` is larger than 32 MiB");
    assert_refused(Minibex, &format!("Variables {};", "x".repeat(257)), "longer than 256");
    assert_refused(Minibex, &format!("Constants c = {};", "7".repeat(2001)), "longer than 2000");
}

#[test]
fn warnings_of_one_kind_are_cut_without_hiding_others() {
    let parsed = with_constraint(Minibex, &("x^2^2 = 1; ".repeat(1_000) + "t = x"));
    let warnings = parsed.warnings();
    assert_eq!(warnings.len(), 11);
    assert!(warnings[9].to_string().contains("and 990 more like this"));
    assert!(warnings[10].message().contains("alias"));
}
