//! The values that projections hold fixed: every step of the tape on one box, and the partial sums.

use boxshave_interval::{Interval, Lanes};

use super::program::Input;
use crate::function::chi_value;
use crate::{Constraint, Evaluator, Slot, Step, Term, Var};

#[derive(Clone, Debug)]
pub(super) struct FixedValues {
    evaluator: Evaluator,
    range: Interval,
    /// For each term of a sum of three or more, the total of the terms after it. The outermost sum
    /// also takes in the constraint's range.
    after: Vec<Interval>,
    /// Whether the steps have the values that follow from the variables.
    is_evaluated: bool,
}

impl FixedValues {
    pub(super) fn new(constraint: &Constraint) -> Self {
        Self {
            evaluator: constraint.evaluator(),
            range: constraint.range(),
            after: vec![Interval::ENTIRE; constraint.tape().0.terms.len()],
            is_evaluated: false,
        }
    }

    /// Sets the box, and returns the expression's value on it.
    #[inline]
    pub(super) fn load(&mut self, mut domain: impl FnMut(usize, Var) -> Interval) -> Interval {
        let Evaluator { tape, values, marked: has_changed, .. } = &mut self.evaluator;
        let slots = tape.variables().iter().zip(values).zip(has_changed);
        for (position, ((&var, value), has_changed)) in slots.enumerate() {
            let new = domain(position, var);
            *has_changed = (new.lo() != value.lo()) | (new.hi() != value.hi());
            *value = new;
        }
        self.evaluate_changed()
    }

    /// Sets the box without evaluating any step.
    #[inline]
    pub(super) fn load_variables(&mut self, domains: &[Interval]) {
        let Evaluator { tape, values, .. } = &mut self.evaluator;
        for (value, var) in values.iter_mut().zip(tape.variables()) {
            *value = domains[var.index()];
        }
        self.is_evaluated = false;
    }

    pub(super) fn is_defined(&mut self) -> bool {
        self.evaluator.is_defined()
    }

    #[inline(always)]
    pub(super) fn term(&self, index: u32) -> &Term {
        &self.evaluator.tape.0.terms[index as usize]
    }

    #[inline(always)]
    pub(super) fn fetch(&self, input: &Input) -> Interval {
        let Evaluator { values, before, .. } = &self.evaluator;
        let (mut total, terms) = match input {
            Input::Constant(value) => return *value,
            Input::Slot(slot) => return values[*slot as usize],
            Input::Term(constant, index) => (*constant, std::slice::from_ref(index)),
            Input::OtherTerms { first, last, between } => {
                (before[*first as usize] + self.after[*last as usize], &**between)
            }
        };
        for &index in terms {
            total += value_of(self.term(index), values);
        }
        total
    }

    /// Propagation mostly changes one variable at a time, so most steps keep their values.
    fn evaluate_changed(&mut self) -> Interval {
        let Evaluator { tape, values, before, marked: has_changed, .. } = &mut self.evaluator;
        let (values, has_changed) = (&mut values[..], &mut has_changed[..]);
        let output = tape.outputs()[0] as usize;
        for (slot, step) in (tape.variables().len()..).zip(tape.steps()) {
            let (at, is_new) = (|slot: Slot| values[slot as usize], |slot: Slot| has_changed[slot as usize]);
            has_changed[slot] = match *step {
                _ if !self.is_evaluated => true,
                Step::Sum(ref sum) => tape.terms(sum).iter().any(|term| is_new(term.slot)),
                Step::Sqr(x) | Step::Powi(x, _) | Step::Unary(_, x) => is_new(x),
                Step::Mul(a, b) | Step::Binary(_, a, b) => is_new(a) | is_new(b),
                Step::Chi(a, b, c) => is_new(a) | is_new(b) | is_new(c),
                Step::Call(ref call) => call.operands().iter().any(|&slot| is_new(slot)),
            };
            if !has_changed[slot] {
                continue;
            }
            values[slot] = match *step {
                Step::Sum(ref sum) => {
                    let (before, after) = (&mut before[sum.range()], &mut self.after[sum.range()]);
                    for ((term, before), after) in tape.terms(sum).iter().zip(&mut *before).zip(&mut *after) {
                        *before = value_of(term, values);
                        *after = *before;
                    }
                    let shift = if slot == output { -self.range } else { Interval::ZERO };
                    accumulate(sum.offset, before, shift, after)
                }
                Step::Mul(a, b) => at(a) * at(b),
                Step::Sqr(x) => at(x).sqr(),
                Step::Powi(x, 3) => at(x).powi(3),
                Step::Powi(x, exponent) => at(x).powi(exponent),
                Step::Unary(function, x) => function.value(at(x)),
                Step::Binary(function, a, b) => function.value(at(a), at(b)),
                Step::Chi(a, b, c) => chi_value(at(a), at(b), at(c)),
                Step::Call(ref call) => call.value(at),
            };
        }
        self.is_evaluated = true;
        values[output]
    }
}

#[inline(always)]
fn value_of(term: &Term, values: &[Interval]) -> Interval {
    let x = term.signed(values[term.slot as usize]);
    if term.is_unit { x } else { x.scale(term.magnitude) }
}

/// Replaces each term in `before` by `first` plus the earlier ones, and in `after` by `last` plus the later
/// ones. Returns `first` plus all. One loop lets the processor overlap the two chains of additions.
#[inline(always)]
fn accumulate(
    mut first: Interval,
    before: &mut [Interval],
    mut last: Interval,
    after: &mut [Interval],
) -> Interval {
    let is_long = before.len() > 2;
    for (before, after) in before.iter_mut().zip(after.iter_mut().rev()) {
        (*before, first) = (first, first + *before);
        if is_long {
            (*after, last) = (last, last + *after);
        }
    }
    first
}
