//! How the time and memory of setting a large model up grow when it is ten times larger.
//!
//! `cargo bench -p boxshave-benches --bench large`

mod growth;
#[expect(dead_code, reason = "it reads no file")]
mod support;

use std::process::ExitCode;

use boxshave::prelude::*;

use growth::{print_growth, print_growth_head};
use support::{Fallible, parse_model, report};

const REPEATS: u32 = 3;

type Text = fn(usize) -> String;

/// Each with its full size.
const MODELS: [(&str, Text, usize); 5] = [
    (
        "A tridiagonal system",
        |n| grid(n, "[-100, 100]", "(3 - 2*x(i))*x(i) - x(i-1) - 2*x(i+1) + 1"),
        100_000,
    ),
    ("A grid of exponentials", |n| grid(n, "[-1, 1]", "x(i-1) - 2*x(i) + x(i+1) + exp(x(i))/1e10"), 100_000),
    ("A long row over short ones", long_row, 10_000),
    ("Twice too many equations", overdetermined, 40_000),
    ("Nested iterates", nested, 2_000),
];

fn grid(n: usize, domain: &str, row: &str) -> String {
    format!(
        "Variables x[{n}] in {domain}; Constraints x(1) = 0; x({n}) = 0; for i = 2:{n} - 1; {row} = 0; end end"
    )
}

fn long_row(n: usize) -> String {
    format!(
        "Variables x[4*{n}] in [0, 1];
         Constraints sum(i = 1:4*{n}, x(i)) = {n}; for i = 1:{n}; sum(j = 0:3, x(4*i - j)) <= 1; end end"
    )
}

fn overdetermined(n: usize) -> String {
    format!(
        "Variables x[{n}] in [0, 2];
         Constraints x(1) = 1; for i = 1:{n} - 1; x(i) = x(i+1); x(i)^2 = x(i+1)^2; end end"
    )
}

fn nested(n: usize) -> String {
    let iterates: String = (0..n).map(|i| format!("t{} = t{i}*(1 - t{i}); ", i + 1)).collect();
    let squares: Vec<String> = (1..=n).map(|i| format!("(y - t{i})^2")).collect();
    format!(
        "Variables x in [0, 1]; y in [0, 1]; Constraints t0 = x; {iterates} {} = 1; x = y; end",
        squares.join(" + ")
    )
}

fn main() -> ExitCode {
    report(|| {
        print_growth_head();
        MODELS.into_iter().try_for_each(|(name, text, size)| {
            print_growth(name, &[size / 10, size].map(text), REPEATS, |text| set_up(name, text))
        })
    })
}

/// Reads the model, and does all that comes before its first box.
fn set_up(name: &str, text: &str) -> Fallible {
    Solver::new(&parse_model(name, text.as_bytes())?).threads(1).max_nodes(0).solve()?;
    Ok(())
}
