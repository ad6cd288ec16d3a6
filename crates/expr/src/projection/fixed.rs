//! The values that projections hold fixed: every step of the tape on one box, and the partial sums.

use std::ops::Range;

use boxshave_interval::{Interval, vectorized};

use super::program::Input;
use crate::forward::Memory;
use crate::function::Regularity;
use crate::{Constraint, Step, Tape, Term, Var, native};

#[derive(Clone, Debug)]
pub(super) struct FixedValues {
    tape: Tape,
    memory: Memory,
    /// For each term of a long sum, the total of the terms after it. The outermost sum also takes in the
    /// constraint's range.
    after: Vec<Interval>,
    range: Interval,
    /// The terms of the outermost sum, if the expression is one.
    outermost: Range<usize>,
    /// A part of that sum that is narrower than this can take any of its values.
    slack: f64,
}

impl FixedValues {
    pub(super) fn new(constraint: &Constraint) -> Self {
        let tape = constraint.tape().clone();
        let mut after = vec![Interval::ZERO; tape.0.terms.len()];
        let last_step = (tape.outputs()[0] as usize).checked_sub(tape.variables().len());
        let outermost = match last_step.map(|index| tape.steps()[index]) {
            Some(Step::Sum(sum)) => sum.range(),
            _ => 0..0,
        };
        if let Some(last) = after[outermost.clone()].last_mut() {
            *last = -constraint.range();
        }
        Self {
            memory: Memory::forward_only(&tape),
            tape,
            after,
            range: constraint.range(),
            outermost,
            slack: 0.0,
        }
    }

    /// Sets the box, and returns the expression's value on it.
    #[inline]
    pub(super) fn load(&mut self, domain: impl FnMut(usize, Var) -> Interval) -> Interval {
        self.memory.load(&self.tape, domain);
        let value = self.evaluate();
        self.slack = self.slack_of(value);
        value
    }

    /// How far the value reaches past the range on its shorter side, less all that rounding may have added.
    #[inline]
    fn slack_of(&self, value: Interval) -> f64 {
        if self.outermost.len() < 2 {
            return 0.0;
        }
        let totals = self.memory.before[self.outermost.clone()].iter().fold(value, |hull, &it| hull.hull(it));
        let rounding = 16.0 * self.outermost.len() as f64 * f64::EPSILON * totals.mag();
        (value.hi() - self.range.lo()).min(self.range.hi() - value.lo()) - rounding
    }

    #[inline(always)]
    pub(super) fn has_slack(&self) -> bool {
        self.slack > 0.0
    }

    /// Whether the constraint may hold whatever values these terms of the outermost sum take.
    #[inline(always)]
    pub(super) fn has_slack_for(&self, terms: &[u32]) -> bool {
        let width = |&index: &u32| {
            let (term, x) = (self.term(index), self.memory.values[self.term(index).slot as usize]);
            (term.magnitude.hi() * (x.hi() - x.lo())) + (term.magnitude.hi() - term.magnitude.lo()) * x.mag()
        };
        terms.iter().map(width).sum::<f64>() < self.slack
    }

    /// Sets the box without evaluating any step.
    #[inline]
    pub(super) fn load_variables(&mut self, domains: &[Interval]) {
        self.memory.load(&self.tape, |_, var| domains[var.index()]);
        self.slack = 0.0;
    }

    pub(super) fn is_defined(&mut self) -> bool {
        self.memory.regularity(&self.tape) >= Regularity::Defined
    }

    #[inline(always)]
    pub(super) fn term(&self, index: u32) -> &Term {
        &self.tape.0.terms[index as usize]
    }

    #[inline(always)]
    pub(super) fn fetch(&self, input: &Input) -> Interval {
        let Memory { values, before, .. } = &self.memory;
        let (mut total, terms) = match input {
            Input::Constant(value) => return *value,
            Input::Slot(slot) => return values[*slot as usize],
            Input::Term(constant, index) => (*constant, std::slice::from_ref(index)),
            Input::OtherTerms { first, last, between } => {
                (before[*first as usize] + self.after[*last as usize], &**between)
            }
        };
        for &index in terms {
            total = self.term(index).add_to(total, values[self.term(index).slot as usize]);
        }
        total
    }

    fn evaluate(&mut self) -> Interval {
        let Self { tape, memory, after, .. } = self;
        if let Some(kernel) = tape.0.kernels.load.get(|| native::load(tape)) {
            memory.run_forward(tape, kernel, after);
            return memory.output(tape);
        }
        memory.interpret(tape);
        vectorized!({
            for index in tape.long_sums().flat_map(|sum| sum.range().skip(1).rev()) {
                let term = &tape.0.terms[index];
                after[index - 1] = term.add_to(after[index], memory.values[term.slot as usize]);
            }
        });
        memory.output(tape)
    }
}
