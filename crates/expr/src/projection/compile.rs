//! Finds the part of a tape that depends on one variable.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::OnceLock;

use boxshave_interval::Interval;
use smallvec::SmallVec;

use super::builder::{Builder, can_scale};
use super::program::{Input, Program};
use crate::{Constraint, Slot, Step, Sum, Tape};

/// A step that reads a slot, with the index of the term if the step is a sum.
type Reader = (Slot, u32);

/// The programs of one constraint, each compiled on first use: together they can be quadratic in
/// the size of the tape, and a timeout must be able to interrupt that.
#[derive(Debug)]
pub(super) struct Programs {
    tape: Tape,
    range: Interval,
    readers: Vec<SmallVec<[Reader; 2]>>,
    compiled: Vec<OnceLock<Program>>,
    outer_terms: Vec<OnceLock<Option<SmallVec<[u32; 4]>>>>,
}

impl Programs {
    pub(super) fn new(constraint: &Constraint) -> Self {
        let tape = constraint.tape().clone();
        let mut readers = vec![SmallVec::new(); tape.slot_count()];
        for (reader, step) in (tape.variables().len() as Slot..).zip(tape.steps()) {
            let start = if let Step::Sum(sum) = step { sum.start } else { 0 };
            for (term, operand) in (start..).zip(tape.operands(step)) {
                readers[operand as usize].push((reader, term));
            }
        }
        let compiled = tape.variables().iter().map(|_| OnceLock::new()).collect();
        let outer_terms = tape.variables().iter().map(|_| OnceLock::new()).collect();
        Self { tape, range: constraint.range(), readers, compiled, outer_terms }
    }

    #[inline(always)]
    pub(super) fn get(&self, position: usize) -> &Program {
        self.compiled[position].get_or_init(|| self.compile(position as Slot))
    }

    /// The terms of the outermost sum that depend on a variable, if each is defined everywhere.
    #[inline(always)]
    pub(super) fn outer_terms(&self, position: usize) -> Option<&[u32]> {
        let find = || {
            let readings = self.readings(position as Slot);
            let is_total = readings.iter().all(|&(slot, _)| self.step(slot).is_some_and(Step::is_total));
            let outermost = readings.iter().filter(|&&(slot, _)| slot == self.tape.outputs()[0]);
            is_total.then(|| outermost.map(|&(_, term)| term).collect())
        };
        self.outer_terms[position].get_or_init(find).as_deref()
    }

    /// What a projection adds to the sum in `slot`: the outermost takes in the constraint's range.
    fn shift(&self, slot: Slot) -> Interval {
        if slot == self.tape.outputs()[0] { -self.range } else { Interval::ZERO }
    }

    fn step(&self, slot: Slot) -> Option<&Step> {
        self.tape.steps().get((slot as usize).checked_sub(self.tape.variables().len())?)
    }

    /// Every reading of a slot that depends on `variable`, in tape order.
    fn readings(&self, variable: Slot) -> SmallVec<[Reader; 16]> {
        let later = |slot: Slot| self.readers[slot as usize].iter().copied().map(Reverse);
        let mut frontier: BinaryHeap<_> = later(variable).collect();
        let mut readings = SmallVec::<[Reader; 16]>::new();
        while let Some(Reverse(reading)) = frontier.pop() {
            if readings.last().is_none_or(|last| last.0 != reading.0) {
                frontier.extend(later(reading.0));
            }
            readings.push(reading);
        }
        readings
    }

    /// A sum without the terms in `readings`.
    fn rest(&self, sum: &Sum, readings: &[Reader]) -> Input {
        let (first, last) = (readings[0].1, readings[readings.len() - 1].1);
        let between = readings.windows(2).flat_map(|pair| pair[0].1 + 1..pair[1].1);
        if sum.range().len() > readings.len() + 1 {
            return Input::OtherTerms { first, last, between: between.collect() };
        }
        let constant = sum.offset + self.shift(readings[0].0);
        let other = (sum.start..first).chain(between).chain(last + 1..sum.end).next();
        other.map_or(Input::Constant(constant), |term| Input::Term(constant, term))
    }

    fn compile(&self, variable: Slot) -> Program {
        let output = self.tape.outputs()[0];
        if let [reading @ (slot, term)] = self.readers[variable as usize][..]
            && slot == output
            && let Some(Step::Sum(sum)) = self.step(output)
            && can_scale(self.tape.0.terms[term as usize].magnitude)
        {
            return Program::Line { rest: self.rest(sum, &[reading]), term };
        }

        let mut builder = Builder::new(variable);
        let (mut is_total, mut step_count) = (true, 0);
        for readings in self.readings(variable).chunk_by(|a, b| a.0 == b.0) {
            let slot = readings[0].0;
            let step = self.step(slot).expect("only steps read slots");
            is_total &= step.is_total();
            step_count += 1;
            if let Step::Sum(sum) = step {
                let terms = readings.iter().map(|&(_, index)| &self.tape.0.terms[index as usize]);
                builder.sum(slot, self.rest(sum, readings), terms);
            } else {
                builder.step(slot, *step);
            }
        }
        let is_shifted = step_count > 0 && matches!(self.step(output), Some(Step::Sum(_)));
        let shift = if is_shifted { Interval::ZERO } else { -self.range };
        Program::Curve(builder.finish(output, shift, is_total, step_count == self.tape.steps().len()))
    }
}
