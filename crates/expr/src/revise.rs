//! The backward sweep of HC4-revise (Benhamou, Goualard, Granvilliers and Puget).

use std::ops::Range;

use boxshave_interval::{Interval, vectorized};
use boxshave_jit::{Kernel, Pause};

use crate::forward::Memory;
use crate::function::chi_branch;
use crate::{Call, Evaluator, Function, Slot, Step, Tape, Term, Var, native};

impl Evaluator {
    /// Evaluates on the box, then narrows every slot to where the expression is defined and lies in
    /// `range`. Returns the variables that may have narrowed, or `None` if no point is left.
    ///
    /// The values no longer enclose the tape on the whole box afterwards, so evaluate again before
    /// asking for a gradient or for continuity.
    #[inline]
    pub fn revise<'a>(
        &'a mut self,
        domains: &[Interval],
        range: Interval,
    ) -> Option<impl Iterator<Item = (Var, Interval)> + use<'a>> {
        self.run_both_ways(domains, &mut [range])?;
        let has_narrowed =
            self.tape.outputs().first().is_some_and(|&output| self.memory.marked[output as usize]);
        let slots = self.tape.variables()[..if has_narrowed { self.tape.variables().len() } else { 0 }]
            .iter()
            .zip(&self.memory.values)
            .zip(&self.memory.marked);
        Some(slots.filter(|&(_, &marked)| marked).map(|((&var, &value), _)| (var, value)))
    }

    /// As [`revise`](Self::revise), for every output of the tape, each with its own range. A shared
    /// subexpression is narrowed by all that use it. Returns the narrowed value of every slot.
    pub fn revise_all(&mut self, domains: &[Interval], ranges: &[Interval]) -> Option<&[Interval]> {
        self.run_both_ways(domains, &mut smallvec::SmallVec::<[Interval; 64]>::from_slice(ranges))?;
        Some(&self.memory.values)
    }

    #[inline]
    fn run_both_ways(&mut self, domains: &[Interval], ranges: &mut [Interval]) -> Option<()> {
        let Self { tape, memory, .. } = self;
        memory.load(tape, |_, var| domains[var.index()]);
        match tape.0.kernels.revise.get(|| native::revise(tape)) {
            Some(kernel) if ranges.len() >= tape.outputs().len() => memory.run_revise(tape, kernel, ranges),
            _ => {
                memory.interpret(tape);
                memory.interpret_backward(tape, ranges)
            }
        }
    }
}

impl Memory {
    #[inline]
    fn run_revise(&mut self, tape: &Tape, kernel: &Kernel, ranges: &mut [Interval]) -> Option<()> {
        let mut execution = kernel.start();
        loop {
            match execution.resume([&mut self.values, &mut self.before, ranges], &mut self.marked) {
                Pause::Done => return Some(()),
                Pause::Failed => return None,
                Pause::Call(native::CHECK_CONTINUITY) if self.is_continuous(tape) => {}
                Pause::Call(native::CHECK_CONTINUITY) => return self.interpret_backward(tape, ranges),
                Pause::Call(index) if native::is_forward_call(tape, index) => {
                    self.answer_call(tape, index as usize);
                }
                Pause::Call(number) => {
                    let index = number as usize - tape.steps().len();
                    self.reverse_steps(tape, index..index + 1, false)?;
                }
            }
        }
    }

    fn interpret_backward(&mut self, tape: &Tape, ranges: &[Interval]) -> Option<()> {
        let visit_all = !self.is_continuous(tape);
        self.marked.fill(false);
        let mut sweep = Sweep { values: &mut self.values, marked: &mut self.marked, visit_all };
        for (&output, &range) in tape.outputs().iter().zip(ranges) {
            sweep.narrow(output, range)?;
        }
        self.reverse_steps(tape, 0..tape.steps().len(), visit_all)
    }

    #[inline(never)]
    fn reverse_steps(&mut self, tape: &Tape, steps: Range<usize>, visit_all: bool) -> Option<()> {
        let mut sweep = Sweep { values: &mut self.values, marked: &mut self.marked, visit_all };
        vectorized!({
            for index in steps.rev() {
                sweep.step(tape, index, &self.before)?;
            }
            Some(())
        })
    }
}

/// A step is marked once its result has narrowed; the others have nothing to pass on.
struct Sweep<'a> {
    values: &'a mut [Interval],
    marked: &'a mut [bool],
    /// A step that is undefined somewhere narrows its operands even if its result stays.
    visit_all: bool,
}

impl Sweep<'_> {
    #[inline(always)]
    fn step(&mut self, tape: &Tape, index: usize, before: &[Interval]) -> Option<()> {
        let slot = tape.variables().len() + index;
        if !self.marked[slot] {
            return Some(());
        }
        let (result, step) = (self.values[slot], &tape.steps()[index]);
        match *step {
            Step::Sum(ref sum) => self.sum(result, tape.terms(sum), &before[sum.range()]),
            Step::Mul(a, b) => {
                self.narrow(a, result.mul_rev(self.at(b), self.at(a)))?;
                self.narrow(b, result.mul_rev(self.at(a), self.at(b)))
            }
            Step::Sqr(x) => self.narrow(x, result.sqr_rev(self.at(x))),
            Step::Powi(x, exponent) => self.narrow(x, result.powi_rev(self.at(x), exponent)),
            Step::Unary(..) | Step::Binary(..) | Step::Call(_) => self.call(result, step.call()?),
            Step::Chi(a, b, c) => self.chi(result, a, b, c),
        }
    }

    #[inline(always)]
    fn at(&self, slot: Slot) -> Interval {
        self.values[slot as usize]
    }

    #[inline(always)]
    fn narrow(&mut self, slot: Slot, to: Interval) -> Option<()> {
        let value = &mut self.values[slot as usize];
        let narrowed = value.intersect(to);
        self.marked[slot as usize] |= self.visit_all | (narrowed != *value);
        *value = narrowed;
        (!narrowed.is_empty()).then_some(())
    }

    #[inline(always)]
    fn sum(&mut self, result: Interval, terms: &[Term], before: &[Interval]) -> Option<()> {
        let (Some(last), Some(&before_last)) = (terms.last(), before.last()) else {
            return Some(());
        };
        // A term narrower than the slack cannot narrow.
        let excess = last.add_to(before_last, self.at(last.slot)) - result;
        let slack = if self.visit_all { 0.0 } else { excess.hi().min(-excess.lo()) };

        // `rest` is the result less the terms from `taken` on, and is brought up to date on demand.
        let (mut rest, mut taken) = (result, terms.len());
        for (index, term) in terms.iter().enumerate().rev() {
            let x = self.at(term.slot);
            if is_narrower(x, term.magnitude.hi(), slack) {
                continue;
            }
            for later in terms[index + 1..taken].iter().rev() {
                rest = later.add_to(rest, -self.at(later.slot));
            }
            taken = index + 1;
            let scaled = term.signed(rest - before[index]);
            self.narrow(term.slot, if term.is_unit { scaled } else { scaled / term.magnitude })?;
        }
        Some(())
    }

    #[inline(always)]
    fn call(&mut self, result: Interval, call: Call) -> Option<()> {
        let mut arguments = [Interval::EMPTY; Function::MOST_ARGUMENTS];
        let arguments = &mut arguments[..call.operands().len()];
        arguments.iter_mut().zip(call.operands()).for_each(|(argument, &slot)| *argument = self.at(slot));
        call.function().reverse(result, arguments);
        call.operands().iter().zip(arguments).try_for_each(|(&slot, to)| self.narrow(slot, *to))
    }

    fn chi(&mut self, result: Interval, condition: Slot, then: Slot, otherwise: Slot) -> Option<()> {
        let possible = |branch| self.at(branch).overlaps(result);
        let (side, taken) = match (possible(then), possible(otherwise)) {
            (false, false) => return None,
            (true, false) => (Interval::NON_POSITIVE, Some(then)),
            (false, true) => (Interval::NON_NEGATIVE, Some(otherwise)),
            (true, true) => (Interval::ENTIRE, chi_branch(self.at(condition), then, otherwise)),
        };
        self.narrow(condition, side)?;
        taken.map_or(Some(()), |branch| self.narrow(branch, result))
    }
}

/// Whether the width of `x` times `factor` is below `slack`, when rounded up as machine code does it.
#[inline(always)]
fn is_narrower(x: Interval, factor: f64, slack: f64) -> bool {
    let rough = factor * (x.hi() - x.lo());
    if rough * (1.0 + 8.0 * f64::EPSILON) + f64::MIN_POSITIVE < slack {
        return true;
    }
    rough < slack.next_up() && (Interval::new(0.0, x.width()) * factor).hi() < slack
}
