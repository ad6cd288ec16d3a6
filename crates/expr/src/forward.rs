//! The forward pass over a tape, and what it shows of continuity.

use boxshave_interval::{Interval, vectorized};
use boxshave_jit::{Kernel, Pause};

use crate::function::{Regularity, chi_branch, chi_value, powi_regularity};
use crate::{Slot, Step, Tape, Unary, Var, memo, native};

/// What a pass over a tape writes. The default is empty until it is first loaded, which many never are.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memory {
    pub(crate) values: Vec<Interval>,
    /// For each term of a sum, the total of the offset and the terms before it.
    pub(crate) before: Vec<Interval>,
    pub(crate) marked: Vec<bool>,
    /// For each step of one operand, the argument that its value is of. It is empty if values may be narrowed.
    arguments: Vec<Interval>,
}

impl Memory {
    #[cold]
    fn new(tape: &Tape) -> Self {
        Self {
            values: vec![Interval::ENTIRE; tape.slot_count()],
            before: vec![Interval::ENTIRE; tape.0.terms.len()],
            marked: vec![false; tape.slot_count()],
            arguments: Vec::new(),
        }
    }

    /// Memory for forward passes alone, in which a function keeps its value while its argument stays.
    pub(crate) fn forward_only(tape: &Tape) -> Self {
        let has_functions = tape.steps().iter().any(|step| matches!(step, Step::Unary(..)));
        let arguments = vec![Interval::EMPTY; if has_functions { tape.steps().len() } else { 0 }];
        let mut memory = Self { arguments, ..Self::new(tape) };
        memory.values[tape.variables().len()..].fill(Interval::EMPTY);
        memory
    }

    #[inline(always)]
    pub(crate) fn prepare(&mut self, tape: &Tape) {
        if self.values.is_empty() {
            *self = Self::new(tape);
        }
    }

    /// Grows to suit another tape too.
    #[inline]
    pub(crate) fn make_room(&mut self, tape: &Tape) {
        if self.values.len() < tape.slot_count() {
            self.values.resize(tape.slot_count(), Interval::ENTIRE);
            self.marked.resize(tape.slot_count(), false);
        }
        if self.before.len() < tape.0.terms.len() {
            self.before.resize(tape.0.terms.len(), Interval::ENTIRE);
        }
    }

    /// Sets the variables.
    #[inline(always)]
    pub(crate) fn load(&mut self, tape: &Tape, mut domain: impl FnMut(usize, Var) -> Interval) {
        self.prepare(tape);
        for (position, (value, &var)) in self.values.iter_mut().zip(tape.variables()).enumerate() {
            *value = domain(position, var);
        }
    }

    #[inline(always)]
    pub(crate) fn output(&self, tape: &Tape) -> Interval {
        tape.outputs().first().map_or(Interval::EMPTY, |&output| self.values[output as usize])
    }

    /// Evaluates every step, in machine code once that is hot.
    pub(crate) fn run(&mut self, tape: &Tape) {
        match tape.0.kernels.value.get(|| native::value(tape)) {
            Some(kernel) => self.run_forward(tape, kernel, &mut []),
            None => self.interpret(tape),
        }
    }

    /// Runs a kernel whose calls are all steps forward. `own` is its third region.
    #[inline(always)]
    pub(crate) fn run_forward(&mut self, tape: &Tape, kernel: &Kernel, own: &mut [Interval]) {
        let mut execution = kernel.start();
        while let Pause::Call(index) = execution.resume([&mut self.values, &mut self.before, own], &mut []) {
            self.answer_call(tape, index as usize);
        }
    }

    /// Does a step that a kernel cannot.
    #[inline(always)]
    pub(crate) fn answer_call(&mut self, tape: &Tape, index: usize) {
        match tape.steps()[index] {
            Step::Unary(function, x) => self.unary(tape, index, function, x),
            _ => self.interpret_steps(tape, index..index + 1),
        }
    }

    #[inline(always)]
    fn unary(&mut self, tape: &Tape, index: usize, function: Unary, x: Slot) {
        let argument = self.values[x as usize];
        if self.arguments.get_mut(index).is_none_or(|last| std::mem::replace(last, argument) != argument) {
            self.values[tape.variables().len() + index] = memo::value(function, argument);
        }
    }

    pub(crate) fn interpret(&mut self, tape: &Tape) {
        self.interpret_steps(tape, 0..tape.steps().len());
    }

    #[inline(never)]
    fn interpret_steps(&mut self, tape: &Tape, steps: std::ops::Range<usize>) {
        vectorized!({
            for index in steps {
                self.step(tape, index);
            }
        });
    }

    #[inline(always)]
    fn step(&mut self, tape: &Tape, index: usize) {
        let at = |slot: Slot| self.values[slot as usize];
        let value = match tape.steps()[index] {
            Step::Sum(ref sum) => {
                let mut total = sum.offset;
                for (term, before) in tape.terms(sum).iter().zip(&mut self.before[sum.range()]) {
                    *before = total;
                    total = term.add_to(total, at(term.slot));
                }
                total
            }
            Step::Mul(a, b) => at(a) * at(b),
            Step::Sqr(x) => at(x).sqr(),
            Step::Powi(x, exponent) => at(x).powi(exponent),
            Step::Unary(function, x) => return self.unary(tape, index, function, x),
            Step::Binary(function, a, b) => function.value(at(a), at(b)),
            Step::Chi(a, b, c) => chi_value(at(a), at(b), at(c)),
            Step::Call(ref call) => call.value(at),
        };
        self.values[tape.variables().len() + index] = value;
    }

    #[inline]
    pub(crate) fn is_continuous(&mut self, tape: &Tape) -> bool {
        tape.0.irregular.is_empty() || self.regularity(tape) == Regularity::Continuous
    }

    pub(crate) fn regularity(&mut self, tape: &Tape) -> Regularity {
        self.prepare(tape);
        if tape.0.has_chi {
            self.mark_branches_taken(tape);
        }
        let code = &*tape.0;
        let at = |slot: Slot| self.values[slot as usize];
        let mut worst = Regularity::Continuous;
        for &index in &code.irregular {
            let slot = tape.variables().len() + index as usize;
            if code.has_chi && !self.marked[slot] {
                continue;
            }
            worst = worst.min(match code.steps[index as usize] {
                _ if self.values[slot].is_empty() => Regularity::Partial,
                Step::Powi(x, exponent) => powi_regularity(at(x), exponent),
                step @ (Step::Unary(..) | Step::Binary(..) | Step::Call(_)) => {
                    step.call().map_or(Regularity::Partial, |call| call.regularity(at, self.values[slot]))
                }
                Step::Chi(a, ..) => Regularity::Defined.continuous_or(chi_branch(at(a), (), ()).is_some()),
                Step::Sum(_) | Step::Mul(..) | Step::Sqr(_) => Regularity::Continuous,
            });
        }
        worst
    }

    /// Marks the slots that the outputs need, leaving out each branch that is surely not taken.
    fn mark_branches_taken(&mut self, tape: &Tape) {
        self.marked.fill(false);
        for &output in tape.outputs() {
            self.marked[output as usize] = true;
        }
        for (index, step) in tape.steps().iter().enumerate().rev() {
            if !self.marked[tape.variables().len() + index] {
                continue;
            }
            if let Step::Chi(a, b, c) = *step
                && let Some(taken) = chi_branch(self.values[a as usize], b, c)
            {
                self.marked[a as usize] = true;
                self.marked[taken as usize] = true;
            } else if let Step::Sum(sum) = step {
                // For a long sum, `operands` counts a reference that threads would contend for.
                tape.terms(sum).iter().for_each(|term| self.marked[term.slot as usize] = true);
            } else {
                tape.operands(step).for_each(|slot| self.marked[slot as usize] = true);
            }
        }
    }
}
