//! Turns a tape back into constraints, naming parts of it on the way.

use boxshave_engine::Model;
use boxshave_expr::{Binary, Constraint, Expr, Node, Slot, Step, Tape, Unary, Var};
use boxshave_interval::Interval;
use rustc_hash::FxHashMap;

use super::{Row, Term, row};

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
    /// Each slot in full, and with its parts named.
    whole: Vec<Option<Expr>>,
    written: Vec<Expr>,
    curve_names: FxHashMap<Vec<(Slot, [u64; 2])>, Var>,
    curves: Vec<Constraint>,
}

impl<'a> Writer<'a> {
    pub(super) fn new(tape: &'a Tape, model: Model, names_parts: bool) -> Self {
        let written: Vec<Expr> = tape.variables().iter().map(Expr::from).collect();
        Self {
            supports: (0..written.len() as Slot).map(|slot| Support::One(slot, false)).collect(),
            whole: written.iter().cloned().map(Some).collect(),
            tape,
            model,
            names_parts,
            written,
            curve_names: FxHashMap::default(),
            curves: Vec::new(),
        }
    }

    /// The model, and how many of its last constraints define curves.
    pub(super) fn write(mut self, constraints: &[Constraint], rows: &[Row], sums: &[Row]) -> (Model, usize) {
        let sum_names: Vec<Var> = sums.iter().map(|_| self.model.var("", ..)).collect();
        let uses = self.count_uses(rows.iter().chain(sums));
        for (slot, step) in (self.written.len() as Slot..).zip(self.tape.steps()) {
            self.write_step(slot, step, uses[slot as usize]);
        }
        for &name in &sum_names {
            self.written.push(name.into());
            self.supports.push(Support::Several);
        }
        for (sum, name) in sums.iter().zip(sum_names) {
            let definition = self.sum(sum).equals(name);
            self.model.add(definition);
        }
        for (row, constraint) in rows.iter().zip(constraints) {
            let rewritten = self.sum(row).within(constraint.range());
            self.model.add(rewritten);
        }
        let count = self.curves.len();
        self.curves.into_iter().for_each(|curve| self.model.add(curve));
        (self.model, count)
    }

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

    fn write_step(&mut self, slot: Slot, step: &Step, uses: u32) {
        let operands = self.tape.operands(step).map(|operand| self.supports[operand as usize]);
        let support = operands.fold(Support::Nothing, Support::and);
        self.supports.push(support);
        if uses == 0 {
            self.whole.push(None);
            return self.written.push(self.written.first().cloned().unwrap_or_else(|| 0.into()));
        }
        let whole = (support != Support::Several).then(|| match step {
            Step::Sum(_) => self.whole_sum(&row(self.tape, slot)),
            _ => operation(step, |operand| self.whole(operand)),
        });
        let mut written = match (step, &whole) {
            (_, Some(whole)) if matches!(support, Support::Nothing | Support::One(_, true)) => whole.clone(),
            (Step::Sum(_), _) => self.sum(&row(self.tape, slot)),
            _ => operation(step, |operand| self.operand(operand)),
        };
        let level = crate::knob("SHARED", 1.0);
        let is_costly = matches!(step, Step::Unary(..) | Step::Binary(..))
            || level >= 3.0
            || (level >= 2.0 && !matches!(step, Step::Sum(_)));
        if self.names_parts
            && level > 0.0
            && uses > 1
            && is_costly
            && matches!(support, Support::Several | Support::One(_, false))
        {
            let name = self.model.var("", ..);
            self.model.add(written.equals(name));
            written = name.into();
        }
        self.whole.push(whole);
        self.written.push(written);
    }

    fn whole(&self, slot: Slot) -> Expr {
        self.whole[slot as usize].clone().expect("a slot of at most one variable is kept whole")
    }

    fn whole_sum(&self, row: &Row) -> Expr {
        total(row.offset, row.terms.iter().map(|&(slot, coefficient)| scaled(coefficient, self.whole(slot))))
    }

    fn operand(&mut self, slot: Slot) -> Expr {
        match self.supports[slot as usize] {
            Support::One(_, true) => self.curve(&[(slot, Interval::ONE)]),
            _ => self.written[slot as usize].clone(),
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

    /// The name of a sum of terms in one variable.
    fn curve(&mut self, terms: &[Term]) -> Expr {
        let row = Row { offset: Interval::ZERO, terms: terms.to_vec() };
        if !self.names_parts || crate::knob("CURVES", 1.0) == 0.0 {
            return self.whole_sum(&row);
        }
        // Inexact coefficients with one enclosure may be different numbers, so they share no name.
        let is_exact = terms.iter().all(|(_, coefficient)| coefficient.is_point());
        let key: Vec<_> = terms.iter().map(|&(slot, c)| (slot, [c.lo(), c.hi()].map(f64::to_bits))).collect();
        if let Some(name) = self.curve_names.get(&key).filter(|_| is_exact) {
            return name.into();
        }
        let curve = self.whole_sum(&row);
        if Tape::compile([&curve]).repeated_variables().is_empty() {
            return curve;
        }
        let name = self.model.var("", ..);
        self.curves.push(curve.equals(name));
        self.curve_names.insert(key, name);
        name.into()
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
        _ => unreachable!("sums are written term by term, and a tape with branches is left as it is"),
    })
}
