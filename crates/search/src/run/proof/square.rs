//! The equations that Newton works on, and the constraints that its root must then be checked against.

use std::collections::HashSet;
use std::ptr;

use boxshave_algebra::Numerators;
use boxshave_engine::{Formula, FormulaKind, Model, Truth};
use boxshave_expr::{Binary, Constraint, Evaluator, Expr, Step};
use boxshave_interval::Interval;
use boxshave_newton::{Block, triangular_blocks};

use super::inflation::{Isolated, Isolator};
use super::iteration::Iteration;
use crate::boxes::{is_inside, overlap};

/// The block-triangular form of the equations, if they determine every real variable.
pub(crate) fn square_blocks(model: &Model, constraints: &[Constraint]) -> Option<Vec<Block>> {
    let blocks = triangular_blocks(model, constraints);
    let unknowns = model.vars().filter(|&var| !model.is_integer(var) && !model.domain(var).is_point());
    (blocks.iter().map(|block| block.unknowns().len()).sum::<usize>() == unknowns.count()).then_some(blocks)
}

/// Whether Newton can have anything to work on. An equation under a quantifier is the quantifier's own affair.
pub(crate) fn has_equation(model: &Model) -> bool {
    fn is_in(formula: &Formula) -> bool {
        match formula.kind() {
            FormulaKind::Holds(constraint) => constraint.is_equation(),
            FormulaKind::All(parts) | FormulaKind::Any(parts) => parts.iter().any(is_in),
            other => matches!(other, FormulaKind::Integer(_)),
        }
    }
    model.constraints().iter().any(Constraint::is_equation) || model.formulas().iter().any(is_in)
}

/// A square system chosen from some constraints, and the rest of them.
#[derive(Clone)]
pub(super) struct Square {
    isolator: Isolator,
    /// The same round by round, if it is an iteration, once that has been asked.
    iteration: Option<Option<Iteration>>,
    pub(super) equations: Vec<Constraint>,
    others: Vec<(Constraint, Evaluator)>,
    /// What was cleared from the equations, and is 0 at no solution.
    pub(super) denominators: Vec<Expr>,
}

impl Square {
    pub(super) fn new(constraints: &[Constraint], blocks: &[Block]) -> Option<Self> {
        let equations: Vec<Constraint> = blocks.iter().flat_map(Block::equations).cloned().collect();
        let mut others = Vec::new();
        if equations.len() < constraints.len() {
            // A constraint equals its clones only, and they share its expression.
            let chosen: HashSet<*const Expr> = equations.iter().map(|it| ptr::from_ref(it.expr())).collect();
            let rest = constraints.iter().filter(|it| !chosen.contains(&ptr::from_ref(it.expr())));
            others.extend(rest.map(|other| (other.clone(), other.evaluator())));
        }
        (!blocks.is_empty()).then(|| Self {
            isolator: Isolator::new(blocks),
            iteration: None,
            equations,
            others,
            denominators: Vec::new(),
        })
    }

    /// The system of the numerators, if an equation has a denominator. Its roots are those of the
    /// constraints wherever these are defined, and beside a pole it is far better conditioned.
    pub(super) fn of_numerators(model: &Model, constraints: &[Constraint]) -> Option<Self> {
        let divides = |step: &Step| matches!(step, Step::Binary(Binary::Div, ..) | Step::Powi(_, ..0));
        if !constraints.iter().any(|it| it.is_equation() && it.tape().steps().iter().any(divides)) {
            return None;
        }
        let (mut cleared, numerators) = (Vec::new(), Numerators::new(constraints));
        for (constraint, zero) in constraints.iter().zip(numerators.zeros()) {
            match zero.as_ref().filter(|_| constraint.inner_range() == constraint.range()) {
                Some(zero) => cleared.extend([zero.within(0), constraint.expr().within(..)]),
                None => cleared.push(constraint.clone()),
            }
        }
        let square = Self::new(&cleared, &square_blocks(model, &cleared)?)?;
        Some(Self { denominators: numerators.nonzero().to_vec(), ..square })
    }

    /// Looks for a root in or near `bounds`, with a region inside `limit`.
    pub(super) fn isolate(
        &mut self,
        model: &Model,
        (bounds, limit): (&[Interval], &[Interval]),
        scales: &[f64],
        should_stop: &dyn Fn() -> bool,
    ) -> Isolated {
        let iteration = self.iteration.get_or_insert_with(|| Iteration::new(model, &self.equations));
        (iteration.as_mut().and_then(|it| it.isolate(bounds, limit, scales, should_stop)))
            .unwrap_or_else(|| self.isolator.isolate(bounds, limit, scales, should_stop))
    }

    /// Whether the root of the system in `bounds` satisfies the other constraints and the domains.
    pub(super) fn truth(&mut self, bounds: &[Interval], domain: &[Interval]) -> Truth {
        let in_domain = match overlap(bounds, domain) {
            true if is_inside(bounds, domain) => Truth::True,
            true => Truth::Unknown,
            false => Truth::False,
        };
        let others = self.others.iter_mut().map(|(constraint, evaluator)| match evaluator.evaluate(bounds) {
            value if !value.overlaps(constraint.range()) => Truth::False,
            value if value.is_subset(constraint.inner_range()) && evaluator.is_defined() => Truth::True,
            _ => Truth::Unknown,
        });
        let is_exact = self.equations.iter().all(|equation| equation.inner_range() == equation.range());
        others.fold(in_domain.min(if is_exact { Truth::True } else { Truth::Unknown }), Truth::min)
    }

    /// Narrows the root by the equations themselves, which can fix a coordinate exactly.
    pub(super) fn sharpen(&self, bounds: &mut [Interval]) {
        for equation in self.equations.iter().chain(self.equations.iter().rev()) {
            for (var, to) in equation.evaluator().revise(bounds, equation.range()).into_iter().flatten() {
                bounds[var.index()] = to;
            }
        }
    }
}
