//! Finds the powers that cut off part of a domain, because their base may not be negative.

use boxshave_engine::Model;
use boxshave_expr::{Binary, Evaluator, Expr, Node, Tape, Var};
use boxshave_interval::Interval;

use super::{Machine, Op, Scalar, Value};
use crate::fault::{Result, Span};

/// A power whose exponent is no constant integer, and where it is written.
pub(super) struct RealPower {
    power: Expr,
    base: Expr,
    place: (usize, Span),
}

impl Machine {
    /// Runs the instruction for a power, and takes note of a real one.
    pub(super) fn power(&mut self, op: &Op, span: Span) -> Result<()> {
        if matches!(self.stack.last(), Some(Value::Scalar(Scalar::Exact(n))) if n.fract() == 0.0) {
            return self.step(op);
        }
        let base = match &self.stack[self.stack.len() - 2] {
            Value::Scalar(base) => Some(base.clone()),
            Value::Array(_) => None,
        };
        self.step(op)?;
        if let (Some(base), Some(Value::Scalar(power))) = (base, self.stack.last())
            && let Some(power) = power.as_expr().filter(|power| power.has_real_power()).cloned()
        {
            let base = base.into_expr(&mut self.budget)?;
            self.real_powers.push(RealPower { power, base, place: (self.text, span) });
        }
        Ok(())
    }

    /// The text and the span of each real power whose base may be negative within the domains.
    pub(crate) fn powers_of_negatives(&self) -> Vec<(usize, Span)> {
        if self.real_powers.is_empty() {
            return Vec::new();
        }
        let mut bases = Evaluator::new(Tape::compile(self.real_powers.iter().map(|it| &it.base)));
        let domains = bounded_by_simple_constraints(&self.model);
        bases.evaluate_with(|_, var| domains.get(var.index()).copied().unwrap_or(Interval::ENTIRE));
        let is_integer = |var: Var| var.index() < domains.len() && self.model.is_integer(var);
        let powers = self.real_powers.iter().map(|it| &it.power);
        let stays_real = Expr::fold(&Expr::with_integer_powers(powers, is_integer), |node: Node<bool>| {
            matches!(node, Node::Binary(Binary::Pow, ..))
        });
        let mut places: Vec<_> = (self.real_powers.iter().zip(bases.tape().outputs()).zip(stays_real))
            .filter(|&((_, &base), stays_real)| stays_real && bases.values()[base as usize].lo() < 0.0)
            .map(|((power, _), _)| power.place)
            .collect();
        places.sort_by_key(|&(text, span)| (text, span.range().start, span.range().end));
        places.dedup();
        places
    }
}

/// The domains, narrowed by constraints such as `x >= 0`.
fn bounded_by_simple_constraints(model: &Model) -> Vec<Interval> {
    let mut domains: Vec<Interval> = model.vars().map(|var| model.domain(var)).collect();
    for constraint in
        model.constraints().iter().filter(|it| it.variables().len() == 1 && it.tape().is_linear())
    {
        for (var, to) in constraint.evaluator().revise(&domains, constraint.range()).into_iter().flatten() {
            domains[var.index()] = to;
        }
    }
    domains
}
