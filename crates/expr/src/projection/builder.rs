//! Writes the instructions for a projection's value and, by the chain rule, for its slope.

use boxshave_interval::Interval;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::program::{ARGUMENT, ByLane, Curve, Input, Instruction, Operation, Register};
use crate::{Binary, Slot, Step, Term, Unary};

/// A constant, times a register if there is one. Constant factors thus fold into one.
#[derive(Clone, Copy)]
struct Multiple(Interval, Option<Register>);

impl Multiple {
    const ZERO: Self = Self(Interval::ZERO, None);

    fn of(register: Register) -> Self {
        Self(Interval::ONE, Some(register))
    }

    fn is_zero(self) -> bool {
        self.0 == Interval::ZERO
    }

    fn scaled(self, by: impl Into<Interval>) -> Self {
        Self(self.0 * by.into(), self.1)
    }
}

/// The part of the program that an instruction goes to.
#[derive(Clone, Copy)]
enum Part {
    Value,
    Slope,
}

pub(super) struct Builder {
    inputs: SmallVec<[(Register, Input); 8]>,
    parts: [SmallVec<[Instruction; 8]>; 2],
    register_count: Register,
    /// The value and the slope of each slot that depends on the variable, in tape order.
    slots: SmallVec<[(Slot, Register, Multiple); 8]>,
    /// The sine and cosine of a register, or their hyperbolic kin.
    waves: FxHashMap<(Register, bool), (Register, Register)>,
}

impl Builder {
    pub(super) fn new(variable: Slot) -> Self {
        Self {
            inputs: SmallVec::new(),
            parts: Default::default(),
            register_count: ARGUMENT + 1,
            slots: smallvec![(variable, ARGUMENT, Multiple(Interval::ONE, None))],
            waves: FxHashMap::default(),
        }
    }

    /// Compiles a sum of `rest` and the `terms` that depend on the variable.
    pub(super) fn sum<'a>(&mut self, slot: Slot, rest: Input, terms: impl Iterator<Item = &'a Term>) {
        let mut total = match rest {
            Input::Constant(constant) => Multiple(constant, None),
            _ => Multiple::of(self.input(rest)),
        };
        let mut slope = Multiple::ZERO;
        for term in terms {
            let (x, dx) = self.operand(term.slot);
            total = self.add(Part::Value, total, Multiple(term.coefficient(), Some(x)));
            slope = self.add(Part::Slope, slope, dx.scaled(term.coefficient()));
        }
        let value = self.compute(Part::Value, total);
        self.slots.push((slot, value, slope));
    }

    /// Compiles any other step.
    pub(super) fn step(&mut self, slot: Slot, step: Step) {
        let (value, slope) = match step {
            Step::Sqr(x) => self.power(x, 2),
            Step::Powi(x, n) => self.power(x, n),
            Step::Unary(function, x) => self.unary(function, x),
            Step::Binary(function, a, b) => self.binary(function, a, b),
            Step::Mul(a, b) => {
                let ((a, da), (b, db)) = (self.operand(a), self.operand(b));
                let (by_a, by_b) = (self.times(da, b), self.times(db, a));
                (self.push(Part::Value, Operation::Mul(a, b)), self.add(Part::Slope, by_a, by_b))
            }
            Step::Chi(a, b, c) => {
                let [(a, _), (b, db), (c, dc)] = [a, b, c].map(|slot| self.operand(slot));
                let [db, dc] = [db, dc].map(|slope| self.compute(Part::Slope, slope));
                let slope = self.by_lane(Part::Slope, ByLane::ChiSlope(a, db, dc));
                (self.by_lane(Part::Value, ByLane::Chi(a, b, c)), Multiple::of(slope))
            }
            Step::Sum(_) => unreachable!("sums are compiled term by term"),
        };
        self.slots.push((slot, value, slope));
    }

    /// The program for `output + shift`.
    pub(super) fn finish(
        mut self,
        output: Slot,
        shift: Interval,
        is_total: bool,
        has_every_step: bool,
    ) -> Curve {
        let (value, slope) = self.operand(output);
        let value = self.add(Part::Value, Multiple::of(value), Multiple(shift, None));
        let (value, slope) = (self.compute(Part::Value, value), self.compute(Part::Slope, slope));
        let needs_totals = self.inputs.iter().any(|(_, input)| matches!(input, Input::OtherTerms { .. }));
        Curve {
            inputs: self.inputs.into_boxed_slice(),
            instructions: self.parts.concat().into(),
            slope_start: self.parts[Part::Value as usize].len() as u32,
            register_count: self.register_count,
            value,
            slope,
            is_total,
            is_standalone: has_every_step && !needs_totals,
        }
    }

    fn power(&mut self, x: Slot, n: i32) -> (Register, Multiple) {
        let (x, dx) = self.operand(x);
        let power = |n| match n {
            2 => Operation::Sqr(x),
            3 => Operation::Cube(x),
            1.. => Operation::PositivePower(x, n),
            _ => Operation::ByLane(ByLane::Powi(x, n)),
        };
        let (dx, factor) = match n {
            2 => (dx.scaled(2), x),
            3.. => (dx.scaled(n), self.push(Part::Slope, power(n - 1))),
            _ => (dx, self.by_lane(Part::Slope, ByLane::PowiSlope(x, n))),
        };
        (self.push(Part::Value, power(n)), self.times(dx, factor))
    }

    fn unary(&mut self, function: Unary, x: Slot) -> (Register, Multiple) {
        let (x, dx) = self.operand(x);
        match function {
            Unary::Sin | Unary::Sinh => {
                let (sin, cos) = self.wave(x, function == Unary::Sinh);
                (sin, self.times(dx, cos))
            }
            Unary::Cos | Unary::Cosh => {
                let (sin, cos) = self.wave(x, function == Unary::Cosh);
                (cos, self.times(dx.scaled(if function == Unary::Cos { -1 } else { 1 }), sin))
            }
            Unary::Exp => {
                let value = self.push(Part::Value, Operation::Exp(x));
                (value, self.times(dx, value))
            }
            Unary::Ln => (self.push(Part::Value, Operation::Ln(x)), self.over(dx, x)),
            Unary::Sqrt => {
                let value = self.push(Part::Value, Operation::Sqrt(x));
                (value, self.over(dx.scaled(0.5), value))
            }
            _ => {
                let value = self.by_lane(Part::Value, ByLane::Unary(function, x));
                let derivative = self.by_lane(Part::Slope, ByLane::UnarySlope(function, x, value));
                (value, self.times(dx, derivative))
            }
        }
    }

    fn binary(&mut self, function: Binary, a: Slot, b: Slot) -> (Register, Multiple) {
        let ((a, da), (b, db)) = (self.operand(a), self.operand(b));
        if function == Binary::Div {
            let value = self.push(Part::Value, Operation::Div(a, b));
            let by_b = self.times(db.scaled(-1), value);
            let numerator = self.add(Part::Slope, da, by_b);
            return (value, self.over(numerator, b));
        }
        let value = self.by_lane(Part::Value, ByLane::Binary(function, a, b));
        let mut slope = Multiple::ZERO;
        for (index, inner) in (0..).zip([da, db]).filter(|(_, inner)| !inner.is_zero()) {
            let derivative = self.by_lane(Part::Slope, ByLane::BinarySlope(function, index, [a, b, value]));
            let part = self.times(inner, derivative);
            slope = self.add(Part::Slope, slope, part);
        }
        (value, slope)
    }

    fn wave(&mut self, x: Register, is_hyperbolic: bool) -> (Register, Register) {
        if let Some(&known) = self.waves.get(&(x, is_hyperbolic)) {
            return known;
        }
        let cos = self.register();
        let operation = if is_hyperbolic { Operation::SinhCosh(x, cos) } else { Operation::SinCos(x, cos) };
        let sin = self.push(Part::Value, operation);
        self.waves.insert((x, is_hyperbolic), (sin, cos));
        (sin, cos)
    }

    fn operand(&mut self, slot: Slot) -> (Register, Multiple) {
        match self.slots.binary_search_by_key(&slot, |known| known.0) {
            Ok(index) => (self.slots[index].1, self.slots[index].2),
            Err(_) => (self.input(Input::Slot(slot)), Multiple::ZERO),
        }
    }

    fn times(&mut self, slope: Multiple, by: Register) -> Multiple {
        match slope.1 {
            _ if slope.is_zero() => Multiple::ZERO,
            None => Multiple(slope.0, Some(by)),
            Some(x) => Multiple(slope.0, Some(self.push(Part::Slope, Operation::Mul(x, by)))),
        }
    }

    fn over(&mut self, slope: Multiple, by: Register) -> Multiple {
        let (factor, x) = match slope.1 {
            None => (Interval::ONE, self.input(Input::Constant(slope.0))),
            Some(x) => (slope.0, x),
        };
        Multiple(factor, Some(self.push(Part::Slope, Operation::Div(x, by))))
    }

    fn add(&mut self, part: Part, a: Multiple, b: Multiple) -> Multiple {
        if a.is_zero() || b.is_zero() {
            return if a.is_zero() { b } else { a };
        }
        // One instruction can scale only its second operand.
        let (total, term) =
            if b.1.is_none() || (a.1.is_some() && b.0 == Interval::ONE) { (b, a) } else { (a, b) };
        let Multiple(factor, Some(x)) = term else { return Multiple(a.0 + b.0, None) };
        let total = self.compute(part, total);
        let operation = if factor == Interval::ONE {
            Operation::Add(total, x)
        } else if factor == -Interval::ONE {
            Operation::Sub(total, x)
        } else if can_scale(factor) {
            Operation::AddScaled(total, x, factor)
        } else if can_scale(-factor) {
            Operation::SubScaled(total, x, -factor)
        } else {
            Operation::Add(total, self.compute(part, term))
        };
        Multiple::of(self.push(part, operation))
    }

    fn compute(&mut self, part: Part, multiple: Multiple) -> Register {
        let Multiple(factor, Some(x)) = multiple else { return self.input(Input::Constant(multiple.0)) };
        let operation = if factor == Interval::ONE {
            return x;
        } else if factor == -Interval::ONE {
            Operation::Neg(x)
        } else if can_scale(factor) {
            Operation::Scale(x, factor)
        } else {
            Operation::Mul(x, self.input(Input::Constant(factor)))
        };
        self.push(part, operation)
    }

    fn register(&mut self) -> Register {
        self.register_count += 1;
        self.register_count - 1
    }

    fn input(&mut self, input: Input) -> Register {
        let register = self.register();
        self.inputs.push((register, input));
        register
    }

    fn push(&mut self, part: Part, operation: Operation) -> Register {
        let result = self.register();
        self.parts[part as usize].push(Instruction { operation, result });
        result
    }

    fn by_lane(&mut self, part: Part, operation: ByLane) -> Register {
        self.push(part, Operation::ByLane(operation))
    }
}

/// Whether `factor` is positive and bounded, in single precision too.
pub(super) fn can_scale(factor: Interval) -> bool {
    !factor.is_empty() && factor.is_subset(Interval::new(f32::MIN_POSITIVE.into(), f32::MAX.into()))
}
