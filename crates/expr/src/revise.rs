//! The backward sweep of HC4-revise (Benhamou, Goualard, Granvilliers and Puget).

use boxshave_interval::{Interval, vectorized};

use crate::function::chi_branch;
use crate::{Call, Evaluator, Function, Slot, Step, Term, Var};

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
        if !self.evaluate(domains).overlaps(range) {
            return None;
        }
        self.sweep_back(&[range])?;
        let slots = self.tape.variables().iter().zip(&self.values).zip(&self.marked);
        Some(slots.filter(|&(_, &marked)| marked).map(|((&var, &value), _)| (var, value)))
    }

    /// As [`revise`](Self::revise), for every output of the tape, each with its own range. A shared
    /// subexpression is narrowed by all that use it. Returns the narrowed value of every slot.
    pub fn revise_all(&mut self, domains: &[Interval], ranges: &[Interval]) -> Option<&[Interval]> {
        self.evaluate(domains);
        self.sweep_back(ranges)?;
        Some(&self.values)
    }

    fn sweep_back(&mut self, ranges: &[Interval]) -> Option<()> {
        vectorized(
            #[inline(always)]
            || self.reverse_steps(ranges),
        )
    }

    #[inline(always)]
    fn reverse_steps(&mut self, ranges: &[Interval]) -> Option<()> {
        let visit_all = !self.is_continuous();
        let code = &*self.tape.0;
        self.marked.fill(false);
        let mut sweep = Sweep { values: &mut self.values, marked: &mut self.marked, visit_all };
        for (&output, &range) in code.outputs.iter().zip(ranges) {
            sweep.narrow(output, range)?;
        }
        for (index, step) in code.steps.iter().enumerate().rev() {
            let slot = code.variables.len() + index;
            if !sweep.marked[slot] {
                continue;
            }
            let result = sweep.values[slot];
            match *step {
                Step::Sum(ref sum) => {
                    sweep.sum(result, &code.terms[sum.range()], &self.before[sum.range()])?;
                }
                Step::Mul(a, b) => {
                    sweep.narrow(a, result.mul_rev(sweep.at(b), sweep.at(a)))?;
                    sweep.narrow(b, result.mul_rev(sweep.at(a), sweep.at(b)))?;
                }
                Step::Sqr(x) => sweep.narrow(x, result.sqr_rev(sweep.at(x)))?,
                Step::Powi(x, exponent) => sweep.narrow(x, result.powi_rev(sweep.at(x), exponent))?,
                Step::Unary(..) | Step::Binary(..) | Step::Call(_) => sweep.call(result, step.call()?)?,
                Step::Chi(a, b, c) => sweep.chi(result, a, b, c)?,
            }
        }
        Some(())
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
        // A term narrower than the slack cannot narrow. Skipping is always sound, so this test needs
        // no directed rounding.
        let total = last.add_to(before_last, self.at(last.slot));
        let slack = (total.hi() - result.lo()).min(result.hi() - total.lo());
        let slack = if self.visit_all { 0.0 } else { slack };

        // `rest` is the result less the terms from `taken` on, and is brought up to date on demand.
        let (mut rest, mut taken) = (result, terms.len());
        for (index, term) in terms.iter().enumerate().rev() {
            let x = self.at(term.slot);
            if term.magnitude.hi() * (x.hi() - x.lo()) < slack {
                continue;
            }
            for later in &terms[index + 1..taken] {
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
