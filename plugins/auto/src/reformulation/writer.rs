//! Turns a tape back into constraints, naming parts of it on the way.

use std::sync::Arc;

use boxshave_engine::{BuildError, Context, Model};
use boxshave_expr::{Binary, Constraint, Expr, Node, Slot, Step, Tape, Unary, Var};
use boxshave_interval::Interval;
use rustc_hash::FxHashMap;

use super::single::with_single_occurrence;
use super::{Row, Term, row};

/// A name for a product or a power pays only if it stands in so many places.
const USES_OF_PRODUCT: u32 = 4;
/// Each curve is compiled whole, so nested ones cost the square of their number. Together they may cost so many
/// times the model, and so many operations more.
const EFFORT_ON_CURVES: (usize, usize) = (8, 20_000);

/// What a slot depends on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Support {
    Nothing,
    /// One variable, by its slot, and whether it repeats.
    One(Slot, bool),
    Several,
}

impl Support {
    fn and(self, other: Self) -> Self {
        match (self, other) {
            (Self::Nothing, only) | (only, Self::Nothing) => only,
            (Self::One(a, _), Self::One(b, _)) if a == b => Self::One(a, true),
            _ => Self::Several,
        }
    }

    fn variable(self) -> Option<Slot> {
        if let Self::One(slot, _) = self { Some(slot) } else { None }
    }
}

pub(super) struct Writer<'a> {
    tape: &'a Tape,
    model: Model,
    names_parts: bool,
    supports: Vec<Support>,
    written: Vec<Option<Expr>>,
    has_rewritten: bool,
    shared_names: FxHashMap<Slot, Var>,
    written_curves: FxHashMap<Vec<(Slot, [u64; 2])>, Expr>,
    curves: Vec<Constraint>,
    effort_left: usize,
}

impl<'a> Writer<'a> {
    pub(super) fn new(tape: &'a Tape, model: Model, names_parts: bool) -> Self {
        let written: Vec<_> = tape.variables().iter().map(|var| Some(var.into())).collect();
        Self {
            supports: (0..written.len() as Slot).map(|slot| Support::One(slot, false)).collect(),
            effort_left: EFFORT_ON_CURVES.0 * tape.cost() + EFFORT_ON_CURVES.1,
            tape,
            model,
            names_parts,
            written,
            has_rewritten: false,
            shared_names: FxHashMap::default(),
            written_curves: FxHashMap::default(),
            curves: Vec::new(),
        }
    }

    /// The model, and how many of its last constraints define curves, unless nothing has changed.
    pub(super) fn write(
        mut self,
        constraints: &[Constraint],
        rows: &[Row],
        sums: &[Row],
        context: &mut Context<'_>,
    ) -> Result<Option<(Arc<Model>, usize)>, BuildError> {
        let sum_names: Vec<Var> = sums.iter().map(|_| self.model.var("", ..)).collect();
        let uses = self.count_uses(rows.iter().chain(sums));
        for (slot, step) in (self.written.len() as Slot..).zip(self.tape.steps()) {
            context.check_interrupt()?;
            self.write_step(slot, step, uses[slot as usize]);
        }
        for &name in &sum_names {
            self.written.push(Some(name.into()));
            self.supports.push(Support::Several);
        }
        for (sum, name) in sums.iter().zip(sum_names) {
            let definition = self.sum(sum).equals(name);
            self.model.add(definition);
        }
        for (row, constraint) in rows.iter().zip(constraints) {
            context.check_interrupt()?;
            let rewritten = self.sum(row).within(constraint.range());
            self.model.add(rewritten);
        }
        let count = self.curves.len();
        self.curves.into_iter().for_each(|curve| self.model.add(curve));
        let has_changed = self.has_rewritten || !sums.is_empty() || !self.shared_names.is_empty();
        Ok(has_changed.then(|| (self.model.into(), count)))
    }

    /// How often the rows use each slot. A constraint's own sum is unused: its row replaces it.
    fn count_uses<'b>(&self, rows: impl Iterator<Item = &'b Row>) -> Vec<u32> {
        let mut uses = vec![0; self.tape.slot_count()];
        for &(slot, _) in rows.flat_map(|row| &row.terms) {
            uses.get_mut(slot as usize).into_iter().for_each(|count| *count += 1);
        }
        for (index, step) in self.tape.steps().iter().enumerate().rev() {
            if uses[self.tape.variables().len() + index] > 0 {
                self.tape.operands(step).for_each(|operand| uses[operand as usize] += 1);
            }
        }
        uses
    }

    /// A step of one variable is written whole: whoever uses it decides whether to name it.
    fn write_step(&mut self, slot: Slot, step: &Step, uses: u32) {
        let operands = self.tape.operands(step).map(|operand| self.supports[operand as usize]);
        let support = operands.fold(Support::Nothing, Support::and);
        let written = (uses > 0).then(|| match (step, support) {
            (Step::Sum(_), Support::Several) => self.sum(&row(self.tape, slot)),
            (Step::Sum(_), _) => self.whole_sum(&row(self.tape, slot)),
            (_, Support::Several) => operation(step, |operand| self.operand(operand)),
            _ => operation(step, |operand| self.written(operand)),
        });
        let is_worth_a_name = match step {
            Step::Sum(sum) => self.tape.terms(sum).len() > 1,
            Step::Mul(..) | Step::Sqr(_) | Step::Powi(..) => uses >= USES_OF_PRODUCT,
            _ => true,
        };
        let is_shared =
            self.names_parts && uses > 1 && matches!(support, Support::Several | Support::One(_, false));
        if let Some(written) = written.as_ref().filter(|_| is_worth_a_name && is_shared) {
            let name = self.model.var("", ..);
            self.model.add(written.equals(name));
            self.shared_names.insert(slot, name);
        }
        self.supports.push(support);
        self.written.push(written);
    }

    fn written(&self, slot: Slot) -> Expr {
        self.written[slot as usize].clone().expect("a slot is written before those that need it")
    }

    fn whole_sum(&self, row: &Row) -> Expr {
        total(
            row.offset,
            row.terms.iter().map(|&(slot, coefficient)| scaled(coefficient, self.written(slot))),
        )
    }

    fn operand(&mut self, slot: Slot) -> Expr {
        match self.supports[slot as usize] {
            Support::One(_, true) => self.curve(&[(slot, Interval::ONE)]),
            _ => self.shared_names.get(&slot).map_or_else(|| self.written(slot), Expr::from),
        }
    }

    /// A sum, with the terms that depend on one and the same variable gathered into a curve.
    fn sum(&mut self, row: &Row) -> Expr {
        let variable = |&(slot, _): &Term| self.supports[slot as usize].variable();
        let mut terms = row.terms.clone();
        terms.sort_by_key(variable);
        let groups: Vec<&[Term]> =
            terms.chunk_by(|a, b| variable(a).is_some() && variable(a) == variable(b)).collect();
        let parts = groups.into_iter().map(|group| match *group {
            [(slot, coefficient)] => scaled(coefficient, self.operand(slot)),
            _ => self.curve(group),
        });
        total(row.offset, parts)
    }

    /// A sum of terms in one variable, rewritten or named so that the variable occurs at most once.
    fn curve(&mut self, terms: &[Term]) -> Expr {
        let row = Row { offset: Interval::ZERO, terms: terms.to_vec() };
        if !self.names_parts || self.effort_left == 0 {
            return self.whole_sum(&row);
        }
        // Inexact coefficients with one enclosure may be different numbers, so they share no name.
        let is_exact = terms.iter().all(|(_, coefficient)| coefficient.is_point());
        let key: Vec<_> = terms.iter().map(|&(slot, c)| (slot, [c.lo(), c.hi()].map(f64::to_bits))).collect();
        if let Some(known) = self.written_curves.get(&key).filter(|_| is_exact) {
            return known.clone();
        }
        let curve = self.whole_sum(&row);
        let tape = Tape::compile([&curve]);
        self.effort_left = self.effort_left.saturating_sub(tape.cost());
        let written = if tape.repeated_variables().is_empty() {
            curve
        } else if let Some(single) = with_single_occurrence(&curve, &tape) {
            single
        } else {
            let name = self.model.var("", ..);
            self.curves.push(curve.equals(name));
            name.into()
        };
        self.has_rewritten = true;
        self.written_curves.insert(key, written.clone());
        written
    }
}

fn scaled(coefficient: Interval, x: Expr) -> Expr {
    if coefficient == Interval::ONE { x } else { coefficient * x }
}

fn total(offset: Interval, parts: impl Iterator<Item = Expr>) -> Expr {
    parts.chain((offset != Interval::ZERO).then(|| offset.into())).sum()
}

fn operation(step: &Step, mut operand: impl FnMut(Slot) -> Expr) -> Expr {
    Expr::from(match *step {
        Step::Mul(a, b) => Node::Binary(Binary::Mul, operand(a), operand(b)),
        Step::Sqr(x) => Node::Unary(Unary::Sqr, operand(x)),
        Step::Powi(x, exponent) => Node::Powi(operand(x), exponent),
        Step::Unary(function, x) => Node::Unary(function, operand(x)),
        Step::Binary(function, a, b) => Node::Binary(function, operand(a), operand(b)),
        Step::Call(call) => {
            return call.function().of(&call.operands().iter().map(|&x| operand(x)).collect::<Vec<_>>());
        }
        _ => unreachable!("sums are written term by term, and a tape with branches is left as it is"),
    })
}
