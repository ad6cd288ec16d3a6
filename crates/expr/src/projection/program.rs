//! Compiles the part of a tape that depends on one variable.

use std::sync::OnceLock;

use boxshave_interval::{Interval, Lanes};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::{Binary, Constraint, Slot, Step, Tape, Term, Unary};

/// Register 0 is the variable. The inputs follow, then the result of each instruction.
pub(super) type Register = u32;

/// A value that does not depend on the variable.
#[derive(Debug)]
pub(super) enum Input {
    Constant(Interval),
    Slot(Slot),
    /// A sum without the terms that depend on the variable, of which `first` and `last` are the
    /// outermost.
    OtherTerms {
        first: u32,
        last: u32,
        between: Vec<u32>,
        shift: Option<Interval>,
    },
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Instruction<L> {
    Add(Register, Register),
    Sub(Register, Register),
    AddScaled(Register, Register, L),
    SubScaled(Register, Register, L),
    /// A product with an input.
    Times(Register, Register),
    Mul(Register, Register),
    Sqr(Register),
    /// A positive power, with its exponent also as an interval.
    Power(Register, i32, L),
    Powi(Register, i32),
    Unary(Unary, Register),
    Binary(Binary, Register, Register),
    Chi(Register, Register, Register),
}

#[derive(Debug)]
pub(super) struct Program<L> {
    pub(super) inputs: Vec<Input>,
    pub(super) instructions: Vec<Instruction<L>>,
    pub(super) output: Register,
    /// Whether every instruction is defined and continuous everywhere.
    pub(super) is_total: bool,
}

impl<L> Program<L> {
    #[inline(always)]
    pub(super) fn first_result(&self) -> usize {
        1 + self.inputs.len()
    }

    #[inline(always)]
    pub(super) fn register_count(&self) -> usize {
        self.first_result() + self.instructions.len()
    }
}

/// A step that reads a slot, with the position of the term if the step is a sum.
type Reader = (Slot, u32);

/// The programs of one constraint, each compiled on first use: together they can be quadratic in
/// the size of the tape, and a timeout must be able to interrupt that.
#[derive(Debug)]
pub(super) struct Programs<L> {
    tape: Tape,
    range: Interval,
    readers: Vec<SmallVec<[Reader; 2]>>,
    compiled: Vec<OnceLock<Program<L>>>,
}

impl<L: Lanes> Programs<L> {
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
        Self { tape, range: constraint.range(), readers, compiled }
    }

    #[inline(always)]
    pub(super) fn get(&self, position: usize) -> &Program<L> {
        self.compiled[position].get_or_init(|| self.compile(position as Slot))
    }

    /// Every reading of a slot that depends on `variable`, in tape order.
    fn readings(&self, variable: Slot) -> Vec<Reader> {
        let mut frontier = std::collections::BinaryHeap::new();
        let mut readings: Vec<Reader> = Vec::new();
        let later = |slot: Slot| self.readers[slot as usize].iter().copied().map(std::cmp::Reverse);
        frontier.extend(later(variable));
        while let Some(std::cmp::Reverse(reading)) = frontier.pop() {
            if readings.last().is_none_or(|last| last.0 != reading.0) {
                frontier.extend(later(reading.0));
            }
            readings.push(reading);
        }
        readings
    }

    fn compile(&self, variable: Slot) -> Program<L> {
        let mut builder = Builder::<L> {
            inputs: Vec::new(),
            instructions: Vec::new(),
            registers: FxHashMap::from_iter([(variable, 0)]),
        };
        let output = self.tape.outputs()[0];
        let mut shift = (self.range != Interval::ZERO).then(|| -self.range);
        let mut is_total = true;
        for readings in self.readings(variable).chunk_by(|a, b| a.0 == b.0) {
            let slot = readings[0].0;
            let step = self.tape.steps()[slot as usize - self.tape.variables().len()];
            is_total &= step.is_total();
            let register = match step {
                Step::Sum(_) => builder.sum(&self.tape.0.terms, readings, shift.take_if(|_| slot == output)),
                _ => builder.step(step),
            };
            builder.registers.insert(slot, register);
        }
        let mut output = builder.operand(output);
        if let Some(shift) = shift {
            let shift = builder.input(Input::Constant(shift));
            output = builder.push(Instruction::Add(output, shift));
        }
        builder.finish(output, is_total)
    }
}

/// Marks the register of a result until the number of inputs is known.
const RESULT: Register = 1 << 31;

struct Builder<L> {
    inputs: Vec<Input>,
    instructions: Vec<Instruction<L>>,
    /// The register of each slot that depends on the variable.
    registers: FxHashMap<Slot, Register>,
}

impl<L: Lanes> Builder<L> {
    fn input(&mut self, input: Input) -> Register {
        self.inputs.push(input);
        self.inputs.len() as Register
    }

    fn push(&mut self, instruction: Instruction<L>) -> Register {
        self.instructions.push(instruction);
        RESULT | (self.instructions.len() - 1) as Register
    }

    fn operand(&mut self, slot: Slot) -> Register {
        self.registers.get(&slot).copied().unwrap_or_else(|| self.input(Input::Slot(slot)))
    }

    fn step(&mut self, step: Step) -> Register {
        let varies = |slot| self.registers.contains_key(&slot);
        let instruction = match step {
            Step::Mul(a, b) if !varies(b) => Instruction::Times(self.operand(a), self.operand(b)),
            Step::Mul(a, b) if !varies(a) => Instruction::Times(self.operand(b), self.operand(a)),
            Step::Mul(a, b) => Instruction::Mul(self.operand(a), self.operand(b)),
            Step::Sqr(x) => Instruction::Sqr(self.operand(x)),
            Step::Powi(x, n @ 1..) => Instruction::Power(self.operand(x), n, L::splat(n.into())),
            Step::Powi(x, n) => Instruction::Powi(self.operand(x), n),
            Step::Unary(function, x) => Instruction::Unary(function, self.operand(x)),
            Step::Binary(function, a, b) => Instruction::Binary(function, self.operand(a), self.operand(b)),
            Step::Chi(a, b, c) => Instruction::Chi(self.operand(a), self.operand(b), self.operand(c)),
            Step::Sum(_) => unreachable!("sums are compiled term by term"),
        };
        self.push(instruction)
    }

    fn sum(&mut self, terms: &[Term], readings: &[Reader], shift: Option<Interval>) -> Register {
        let (first, last) = (readings[0].1, readings[readings.len() - 1].1);
        let between = readings.windows(2).flat_map(|pair| pair[0].1 + 1..pair[1].1).collect();
        let mut total = self.input(Input::OtherTerms { first, last, between, shift });
        for &(_, index) in readings {
            let term = terms[index as usize];
            let x = self.operand(term.slot);
            let by = L::splat(term.magnitude);
            let can_scale = by.lane(0).lo() > 0.0 && by.lane(0).is_bounded();
            let instruction = match (term.is_unit, term.is_negative) {
                (true, false) => Instruction::Add(total, x),
                (true, true) => Instruction::Sub(total, x),
                (false, false) if can_scale => Instruction::AddScaled(total, x, by),
                (false, true) if can_scale => Instruction::SubScaled(total, x, by),
                (false, _) => {
                    let coefficient = self.input(Input::Constant(term.coefficient()));
                    Instruction::Add(total, self.push(Instruction::Times(x, coefficient)))
                }
            };
            total = self.push(instruction);
        }
        total
    }

    fn finish(mut self, mut output: Register, is_total: bool) -> Program<L> {
        use Instruction::{Add, AddScaled, Binary, Chi, Mul, Power, Powi, Sqr, Sub, SubScaled, Times, Unary};
        let first_result = 1 + self.inputs.len() as Register;
        let place = |register: &mut Register| {
            if *register & RESULT != 0 {
                *register = first_result + (*register ^ RESULT);
            }
        };
        for instruction in &mut self.instructions {
            match instruction {
                Sqr(x) | Power(x, ..) | Powi(x, _) | Unary(_, x) => place(x),
                Add(a, b)
                | Sub(a, b)
                | AddScaled(a, b, _)
                | SubScaled(a, b, _)
                | Times(a, b)
                | Mul(a, b)
                | Binary(_, a, b) => [a, b].into_iter().for_each(place),
                Chi(a, b, c) => [a, b, c].into_iter().for_each(place),
            }
        }
        place(&mut output);
        Program { inputs: self.inputs, instructions: self.instructions, output, is_total }
    }
}
