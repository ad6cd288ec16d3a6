//! A stack machine that expands loops, functions and arrays into a model.

mod builtin;
mod call;
mod code;
mod domains;
mod formula;
mod index;
mod model;
mod oddities;
mod powers;
mod recent;
mod scalar;
mod value;

use std::collections::BTreeMap;

use boxshave_engine::{Formula, Model};
use boxshave_expr::{Binary, Var};

pub(crate) use builtin::{Builtin, not_a_variable};
pub(crate) use code::{
    Comparison, Function, Index, Instruction, Loop, Op, Parameter, Relation, Selector, Slot,
};
use domains::Written;
pub(crate) use model::Dimensions;
use powers::RealPower;
use recent::RecentConstants;
pub(crate) use scalar::Scalar;
pub(crate) use value::{Shape, Value};

use crate::Format;
use crate::fault::{Fault, Result, Span};
use crate::limits::{Budget, NESTING, too_deep};

pub(crate) struct Machine {
    pub(crate) model: Model,
    pub(crate) budget: Budget,
    format: Format,
    slots: Vec<Value>,
    stack: Vec<Value>,
    formulas: Vec<Formula>,
    depth: usize,
    /// How many variables stand in for arguments at present.
    placeholders: usize,
    /// Whether a large expression may be part of many constraints.
    is_sharing: bool,
    /// Which of several texts is being read.
    pub(crate) text: usize,
    real_powers: Vec<RealPower>,
    recent: RecentConstants,
    /// The domains that the model's intervals only enclose.
    written: BTreeMap<Var, Written>,
    pub(crate) seeks_oddities: bool,
    /// The first since the parser last took it.
    pub(crate) oddity: Option<(Span, Fault)>,
}

/// A value that is made after its room is never copied, which would stall.
#[inline(always)]
fn push(stack: &mut Vec<Value>, value: impl FnOnce() -> Value) -> Result<()> {
    stack.extend(std::iter::once_with(value));
    Ok(())
}

impl Machine {
    pub(crate) fn new(format: Format) -> Self {
        let (model, budget) = (Model::new(), Budget::new());
        Self {
            model,
            budget,
            format,
            slots: vec![],
            stack: vec![],
            formulas: vec![],
            depth: 0,
            placeholders: 0,
            is_sharing: false,
            text: 0,
            real_powers: Vec::new(),
            recent: RecentConstants::default(),
            written: BTreeMap::new(),
            seeks_oddities: false,
            oddity: None,
        }
    }

    pub(crate) fn new_slot(&mut self, value: Value) -> Result<Slot> {
        self.budget.terms(1)?;
        self.watch_sharing(&value)?;
        self.slots.push(value);
        Ok(self.slots.len() - 1)
    }

    pub(crate) fn slot(&self, slot: Slot) -> &Value {
        &self.slots[slot]
    }

    #[inline(always)]
    pub(crate) fn pop(&mut self) -> Value {
        self.stack.pop().expect("the parser writes operands before their operator")
    }

    fn pop_scalar(&mut self) -> Result<Scalar> {
        self.pop().into_scalar()
    }

    pub(crate) fn run(&mut self, mut code: &[Instruction]) -> Result<()> {
        if self.depth > NESTING {
            return Err(too_deep());
        }
        self.budget.steps(code.len())?;
        self.depth += 1;
        while let Some((Instruction { op, span }, rest)) = code.split_first() {
            code = rest;
            if self.seeks_oddities {
                self.seek_oddity(op, *span);
            }
            let outcome = match op {
                Op::Exact(value) => push(&mut self.stack, || Scalar::Exact(*value).into()),
                Op::Load(slot) => push(&mut self.stack, || self.slots[*slot].clone()),
                Op::Binary(function) => self.binary(*function),
                Op::Entry(index) => self.entry(*index),
                Op::Repeat(repeat) => {
                    let body;
                    (body, code) = rest.split_at(repeat.length);
                    self.repeat(repeat, body)
                }
                Op::Call(function) => self.call(function),
                Op::Builtin(Builtin::Pow, _) => self.power(op, *span),
                _ => self.step(op),
            };
            outcome.map_err(|fault| fault.at(*span))?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// Runs one of the rarer instructions that run no other.
    fn step(&mut self, op: &Op) -> Result<()> {
        let value = match *op {
            Op::Inexact(ref expr) => Scalar::Expr(expr.clone()).into(),
            Op::Negate => self.pop().map(&mut self.budget, Scalar::negate)?,
            Op::Transpose => self.pop().transpose(&mut self.budget)?,
            Op::EntrywiseProduct => {
                let right = self.pop();
                self.pop().entrywise_product(right, &mut self.budget)?
            }
            Op::Interval { is_finite } => {
                let hi = self.bound(is_finite[1])?;
                Scalar::between([self.bound(is_finite[0])?, hi], &mut self.budget)?.into()
            }
            Op::Ball => self.ball()?,
            Op::Row(count) => self.combine(count, Value::row)?,
            Op::Column(count) => self.combine(count, Value::column)?,
            Op::Index(index) => self.index(index)?,
            Op::Builtin(builtin, count) => {
                let format = self.format;
                self.combine(count, |values, budget| builtin.apply(values, format, budget))?
            }
            Op::Store(slot) => {
                let value = self.pop();
                self.watch_sharing(&value)?;
                self.slots[slot] = value;
                return Ok(());
            }
            Op::Compare(_) | Op::IsInteger | Op::Not | Op::All(_) | Op::Any(_) | Op::Require => {
                return self.logical_step(op);
            }
            Op::Exact(_) | Op::Load(_) | Op::Binary(_) | Op::Entry(_) | Op::Call(_) | Op::Repeat(_) => {
                unreachable!("`run` handles these")
            }
        };
        push(&mut self.stack, || value)
    }

    fn binary(&mut self, function: Binary) -> Result<()> {
        let right = self.pop();
        match (self.pop(), right) {
            (Value::Scalar(a), Value::Scalar(b)) if a.varies() || b.varies() => {
                let expr = self.recent.varying(function, a, b, &mut self.budget)?;
                push(&mut self.stack, || Scalar::Expr(expr).into())
            }
            (Value::Scalar(a), Value::Scalar(b)) => {
                let result = self.recent.binary(function, a, b, &mut self.budget)?;
                push(&mut self.stack, || result.into())
            }
            (left, right) => {
                let result = Value::binary(function, left, right, &mut self.budget)?;
                push(&mut self.stack, || result)
            }
        }
    }

    /// Takes the last `count` values and makes one of them.
    fn combine(
        &mut self,
        count: usize,
        make: impl FnOnce(&[Value], &mut Budget) -> Result<Value>,
    ) -> Result<Value> {
        let first = self.stack.len() - count;
        let value = make(&self.stack[first..], &mut self.budget);
        self.stack.truncate(first);
        value
    }

    fn bound(&mut self, is_finite: bool) -> Result<Option<Scalar>> {
        is_finite.then(|| self.pop_scalar()).transpose()
    }

    fn ball(&mut self) -> Result<Value> {
        let radius = self.pop_scalar()?.enclosure(&mut self.budget)?;
        if radius.hi() < 0.0 {
            return Err(Fault::new("the radius is negative").hint("write `<centre, radius>`"));
        }
        self.pop().map(&mut self.budget, |centre, budget| {
            let centre = centre.enclosure(budget)?;
            Scalar::range(centre - radius, centre + radius, budget)
        })
    }

    fn repeat(&mut self, repeat: &Loop, body: &[Instruction]) -> Result<()> {
        let last = self.pop_scalar()?.integer("the end of a range")?;
        let first = self.pop_scalar()?.integer("the start of a range")?;
        if repeat.is_sum && last < first {
            return Err(Fault::new(format!("this sum has an empty range, {first}:{last}"))
                .hint("a sum needs at least one term: write this case apart"));
        }
        self.budget.iterations(usize::try_from((last - first + 1).max(0)).unwrap_or(usize::MAX))?;
        for counter in first..=last {
            self.slots[repeat.counter] = Scalar::Exact(counter as f64).into();
            self.run(body).map_err(|it| it.note(format!("with {} = {counter}", repeat.name)))?;
            if repeat.is_sum && counter > first {
                self.binary(Binary::Add)?;
            }
        }
        Ok(())
    }
}
