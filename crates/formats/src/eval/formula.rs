//! From values to the model's constraints and formulas.

use boxshave_engine::{Formula, FormulaKind};
use boxshave_expr::Expr;
use boxshave_interval::Interval;

use super::scalar::size;
use super::{Comparison, Machine, Op, Relation, Scalar, Shape};
use crate::fault::Result;

impl Machine {
    pub(crate) fn pop_formula(&mut self) -> Formula {
        self.formulas.pop().expect("the parser writes a formula before what takes it")
    }

    /// Runs an instruction that makes or takes formulas.
    pub(super) fn logical_step(&mut self, op: &Op) -> Result<()> {
        let formula = match *op {
            Op::Compare(comparison) => self.compare(comparison)?,
            Op::IsInteger => self.is_integer()?,
            Op::Not => !self.pop_formula(),
            Op::All(count) => Formula::all(self.formulas.drain(self.formulas.len() - count..)),
            Op::Any(count) => Formula::any(self.formulas.drain(self.formulas.len() - count..)),
            _ => {
                let formula = self.pop_formula();
                return self.require(&formula);
            }
        };
        self.formulas.push(formula);
        Ok(())
    }

    fn require(&mut self, formula: &Formula) -> Result<()> {
        match formula.kind() {
            FormulaKind::All(parts) => parts.iter().try_for_each(|part| self.require(part))?,
            FormulaKind::Integer(it) if let Some(var) = it.expr().as_var() => self.require_integer(var)?,
            _ => self.model.add(formula.clone()),
        }
        Ok(())
    }

    /// Compares entry by entry.
    fn compare(&mut self, Comparison { relation, is_chained }: Comparison) -> Result<Formula> {
        let right = self.pop();
        if is_chained {
            self.watch_sharing(&right)?;
        }
        let left = self.pop();
        self.stack.extend(is_chained.then(|| right.clone()));
        let (left, right) = left.aligned(right, |a, b| a == b, &mut self.budget)?;
        let is_one_set = relation == Relation::In && right.shape() == Shape::SCALAR;
        if left.shape() != right.shape() && !is_one_set {
            return Err(left.shape().mismatch("compare", right.shape()));
        }
        self.is_sharing |= left.shape() != Shape::SCALAR;
        let right = |index: usize| right.entries()[if is_one_set { 0 } else { index }].clone();
        let entries = left.entries().iter().enumerate();
        conjunction(entries.map(|(index, left)| self.constraint(left.clone(), relation, right(index))))
    }

    fn is_integer(&mut self) -> Result<Formula> {
        let value = self.pop();
        self.is_sharing |= value.shape() != Shape::SCALAR;
        conjunction(value.entries().iter().map(|entry| {
            self.budget.terms(3)?;
            let expr = entry.clone().into_expr(&mut self.budget)?;
            self.charge_compilation(&expr)?;
            Ok(Formula::integer(expr))
        }))
    }

    /// `value` is this number, or lies in this interval.
    pub(crate) fn membership(&mut self, value: Scalar, member: Scalar) -> Result<Formula> {
        let relation = if member.is_range() { Relation::In } else { Relation::Equal };
        self.constraint(value, relation, member)
    }

    fn constraint(&mut self, left: Scalar, relation: Relation, right: Scalar) -> Result<Formula> {
        // What excludes a boundary is made of two constraints.
        let is_strict = matches!(relation, Relation::Differs | Relation::Less | Relation::Greater);
        let left = left.into_expr(&mut self.budget)?;
        for _ in 0..=usize::from(is_strict) {
            self.budget.terms(3)?;
            [&left].into_iter().chain(right.as_expr()).try_for_each(|side| self.charge_compilation(side))?;
        }
        let budget = &mut self.budget;
        Ok(match (relation, right) {
            (Relation::In, set) => {
                let [lo, hi] = set.bounds(budget)?;
                left.between(lo, hi).into()
            }
            (Relation::Equal, Scalar::Exact(0.0)) => left.within(Interval::ZERO).into(),
            (Relation::Equal, right) => left.equals(right.into_expr(budget)?).into(),
            (Relation::Differs, right) => left.differs_from(right.into_expr(budget)?).into(),
            (Relation::AtMost, right) => left.at_most(right.into_expr(budget)?).into(),
            (Relation::AtLeast, right) => left.at_least(right.into_expr(budget)?).into(),
            (Relation::Less, right) => left.less_than(right.into_expr(budget)?).into(),
            (Relation::Greater, right) => left.greater_than(right.into_expr(budget)?).into(),
        })
    }

    /// A shared expression is read once, but compiled anew for each constraint that it is part of.
    fn charge_compilation(&mut self, expr: &Expr) -> Result<()> {
        if self.is_sharing { self.budget.steps(2 * size(expr)) } else { Ok(()) }
    }
}

fn conjunction(mut parts: impl ExactSizeIterator<Item = Result<Formula>>) -> Result<Formula> {
    if parts.len() == 1
        && let Some(only) = parts.next()
    {
        return only;
    }
    parts.collect::<Result<Vec<_>>>().map(Formula::all)
}
