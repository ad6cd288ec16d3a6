//! Formulas that share their parts. A model's [`Formula`] is a tree, which could be exponentially larger.

use std::collections::HashSet;

use boxshave::expr::{Evaluator, Tape};
use boxshave::{Expr, Formula, Interval};
use pyo3::prelude::*;

use crate::model_error;

/// The engine recurses on a formula, and so does `expand`.
const DEEPEST: usize = 256;
/// The size of the largest tree that is made when nothing else will do.
const MOST_PARTS: usize = 2_000_000;

/// One step of a formula. Its operands are the positions of earlier steps.
pub enum Step {
    Equal(Expr, Expr),
    Differs(Expr, Expr),
    AtMost(Expr, Expr),
    AtLeast(Expr, Expr),
    Less(Expr, Expr),
    Greater(Expr, Expr),
    Integer(Expr),
    Not(usize),
    Join { is_all: bool, parts: Vec<usize> },
}

/// A step, and whether it is to hold or to fail.
type Literal = (usize, bool);

#[derive(Default)]
pub struct Logic {
    steps: Vec<Step>,
    /// Those of the first steps, as far as they have been asked for.
    truths: Vec<Expr>,
}

impl Logic {
    pub fn push(&mut self, step: Step) -> usize {
        self.steps.push(step);
        self.steps.len() - 1
    }

    /// Formulas that all hold just where the step does, within `domains`.
    pub fn requirements(&mut self, step: usize, domains: &[Interval]) -> PyResult<Vec<Formula>> {
        let parts = self.chain((step, true), true);
        let requirement = |literal: Literal| {
            self.expand(literal, 0, &mut (1000 + 8 * self.steps.len()))
                .or_else(|| self.one_constraint(literal, domains))
                .or_else(|| self.expand(literal, 0, &mut { MOST_PARTS }))
                .ok_or_else(|| {
                    model_error(format!(
                        "a formula has more than {DEEPEST} levels of `&` and `|`, or more than {MOST_PARTS} parts \
                         when written out: give bounds within which all its comparisons are defined"
                    ))
                })
        };
        parts.into_iter().map(requirement).collect()
    }

    /// The distinct parts of a chain of `and`, or of `or`, through any negations.
    fn chain(&self, start: Literal, of_all: bool) -> Vec<Literal> {
        let (mut work, mut seen, mut found) = (vec![start], HashSet::new(), Vec::new());
        while let Some((step, holds)) = work.pop() {
            match &self.steps[step] {
                _ if !seen.insert((step, holds)) => {}
                Step::Not(part) => work.push((*part, !holds)),
                Step::Join { is_all, parts } if (*is_all == holds) == of_all => {
                    work.extend(parts.iter().rev().map(|&part| (part, holds)));
                }
                _ => found.push((step, holds)),
            }
        }
        found
    }

    /// The tree, unless it is too deep or has more parts than `budget`.
    fn expand(&self, (step, holds): Literal, depth: usize, budget: &mut usize) -> Option<Formula> {
        *budget = budget.checked_sub(1).filter(|_| depth <= DEEPEST)?;
        let atom: Formula = match &self.steps[step] {
            Step::Equal(a, b) if *b == Expr::from(0) => a.within(Interval::ZERO).into(),
            Step::Equal(a, b) => a.equals(b).into(),
            Step::Differs(a, b) => a.differs_from(b).into(),
            Step::AtMost(a, b) => a.at_most(b).into(),
            Step::AtLeast(a, b) => a.at_least(b).into(),
            Step::Less(a, b) => a.less_than(b).into(),
            Step::Greater(a, b) => a.greater_than(b).into(),
            Step::Integer(a) => Formula::integer(a),
            Step::Not(part) => return self.expand((*part, !holds), depth + 1, budget),
            Step::Join { is_all, .. } => {
                let of_all = *is_all == holds;
                let parts = self.chain((step, holds), of_all).into_iter();
                let parts: Vec<_> =
                    parts.map(|it| self.expand(it, depth + 1, budget)).collect::<Option<_>>()?;
                return Some(if of_all { Formula::all(parts) } else { Formula::any(parts) });
            }
        };
        Some(if holds { atom } else { !atom })
    }

    /// Expressions stay shared. But a comparison that is undefined only fails, and an expression of it has no value.
    fn one_constraint(&mut self, (step, holds): Literal, domains: &[Interval]) -> Option<Formula> {
        let truth = self.truth(step);
        let mut evaluator = Evaluator::new(Tape::compile([&truth]));
        evaluator.evaluate(domains);
        evaluator.is_defined().then(|| if holds { truth.at_least(0.5) } else { truth.at_most(0.5) }.into())
    }

    /// An expression that is 1 where the step holds and 0 where it fails.
    pub fn truth(&mut self, wanted: usize) -> Expr {
        let truths = &mut self.truths;
        for step in self.steps.iter().take(wanted + 1).skip(truths.len()) {
            truths.push(match step {
                Step::Equal(a, b) => Expr::chi((a - b).abs(), 1, 0),
                Step::Differs(a, b) => Expr::chi((a - b).abs(), 0, 1),
                Step::AtMost(a, b) | Step::AtLeast(b, a) => Expr::chi(a - b, 1, 0),
                Step::Less(a, b) | Step::Greater(b, a) => Expr::chi(b - a, 0, 1),
                Step::Integer(a) => Expr::chi(a - a.floor(), 1, 0),
                Step::Not(part) => 1 - &truths[*part],
                Step::Join { is_all, parts } => {
                    let join: fn(Expr, Expr) -> Expr = if *is_all { Expr::min } else { Expr::max };
                    parts.iter().map(|&part| truths[part].clone()).fold(i32::from(*is_all).into(), join)
                }
            });
        }
        truths[wanted].clone()
    }
}
