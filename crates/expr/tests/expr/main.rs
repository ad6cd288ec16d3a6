//! Tests of expressions against plain floating-point evaluation, and on cases with known answers.

mod continuity;
mod derivatives;
mod native;
mod numbers;
mod projections;
mod random;
mod resources;
mod revise;
mod sharing;
mod tapes;

use boxshave_expr::{Evaluator, Expr, Tape, Var};
use boxshave_interval::Interval;

fn vars() -> [Var; 3] {
    [0, 1, 2].map(Var::from_index)
}

fn evaluator(expr: &Expr) -> Evaluator {
    Evaluator::new(Tape::compile([expr]))
}

fn iv(lo: impl Into<f64>, hi: impl Into<f64>) -> Interval {
    Interval::new(lo.into(), hi.into())
}
