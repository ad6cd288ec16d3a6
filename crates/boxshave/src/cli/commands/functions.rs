//! `functions`: lists what an expression can call.

use std::io::Write;

use crate::Function;
use crate::cli::destination::to_stdout;
use crate::cli::failure::Failure;
use crate::expr::{Binary, Unary};

/// What the reader offers beyond the definitions.
const SYNONYMS: &str = "\
`log(x)` is `ln(x)`, and `sgn` is `sign`. `min` and `max` take two or more arguments.
`chi(a, b, c)` is `b` where `a <= 0`, and `c` elsewhere.";

pub fn run() -> Result<(), Failure> {
    let unary = Unary::ALL.iter().map(|function| function.function());
    let binary = Binary::ALL.iter().map(|function| function.function());
    let mut functions: Vec<Function> = unary.chain(binary).chain(Function::registered()).collect();
    functions
        .retain(|function| function.name().starts_with(|first: char| first.is_alphabetic() || first == '_'));
    functions.sort_by_key(|function| (function.name(), function.arity()));
    let width = functions.iter().map(|function| function.to_string().chars().count()).max().unwrap_or(0);
    to_stdout(|out| {
        functions
            .iter()
            .try_for_each(|function| writeln!(out, "  {function:width$}  {}", function.summary()))?;
        writeln!(out, "\n{SYNONYMS}")
    })
}
