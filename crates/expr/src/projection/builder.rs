//! Writes the instructions for a projection's value and, by the chain rule, for its slope.

use std::sync::LazyLock;

use boxshave_interval::Interval;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::program::{ARGUMENT, ByLane, Curve, Input, Instruction, Operation, Register};
use crate::{Binary, Call, Expr, Function, Node, Slot, Step, Term, Unary, Var};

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

/// The section of the program that an instruction goes to.
#[derive(Clone, Copy)]
enum Section {
    Value,
    Slope,
}

/// For a function that has a vector form: the derivative from its definition, as a list of nodes in
/// which variable 0 is the argument and variable 1 the value.
fn vector_rule(function: Unary) -> Option<&'static [Node<usize>]> {
    const VECTOR_FORMS: [Unary; 7] =
        [Unary::Sin, Unary::Cos, Unary::Sinh, Unary::Cosh, Unary::Exp, Unary::Ln, Unary::Sqrt];
    static RULES: LazyLock<[Vec<Node<usize>>; 7]> = LazyLock::new(|| {
        let [x, value] = [0, 1].map(|index| Expr::from(Var::from_index(index)));
        VECTOR_FORMS.map(|function| {
            let mut nodes = Vec::new();
            let derivatives = function.function().derivatives(std::slice::from_ref(&x), &value);
            Expr::fold(derivatives.iter().flatten(), |node| {
                nodes.push(node);
                nodes.len() - 1
            });
            nodes
        })
    });
    VECTOR_FORMS.iter().position(|&known| known == function).map(|position| &RULES[position][..])
}

pub(super) struct Builder {
    inputs: SmallVec<[(Register, Input); 8]>,
    sections: [SmallVec<[Instruction; 8]>; 2],
    register_count: Register,
    /// The value and the slope of each slot that depends on the variable, in tape order.
    slots: SmallVec<[(Slot, Register, Multiple); 8]>,
    /// The sine and cosine of a register, or their hyperbolic kin.
    sines_and_cosines: FxHashMap<(Register, bool), (Register, Register)>,
}

impl Builder {
    pub(super) fn new(variable: Slot) -> Self {
        Self {
            inputs: SmallVec::new(),
            sections: Default::default(),
            register_count: ARGUMENT + 1,
            slots: smallvec![(variable, ARGUMENT, Multiple(Interval::ONE, None))],
            sines_and_cosines: FxHashMap::default(),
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
            total = self.add(Section::Value, total, Multiple(term.coefficient(), Some(x)));
            slope = self.add(Section::Slope, slope, dx.scaled(term.coefficient()));
        }
        let value = self.compute(Section::Value, total);
        self.slots.push((slot, value, slope));
    }

    /// Compiles any other step.
    pub(super) fn step(&mut self, slot: Slot, step: Step) {
        let (value, slope) = match step {
            Step::Sqr(x) => self.power(x, 2),
            Step::Powi(x, n) => self.power(x, n),
            Step::Unary(function, x) => self.unary(function, x),
            Step::Binary(Binary::Div, a, b) => self.quotient(a, b),
            Step::Binary(function, a, b) => self.call(function.function(), &[a, b]),
            Step::Call(call) => self.call(call.function(), call.operands()),
            Step::Mul(a, b) => {
                let ((a, da), (b, db)) = (self.operand(a), self.operand(b));
                let (by_a, by_b) = (self.times(da, b), self.times(db, a));
                (self.push(Section::Value, Operation::Mul(a, b)), self.add(Section::Slope, by_a, by_b))
            }
            Step::Chi(a, b, c) => {
                let [(a, _), (b, db), (c, dc)] = [a, b, c].map(|slot| self.operand(slot));
                let [db, dc] = [db, dc].map(|slope| self.compute(Section::Slope, slope));
                let slope = self.by_lane(Section::Slope, ByLane::ChiSlope(a, db, dc));
                (self.by_lane(Section::Value, ByLane::Chi(a, b, c)), Multiple::of(slope))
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
        let value = self.add(Section::Value, Multiple::of(value), Multiple(shift, None));
        let (value, slope) = (self.compute(Section::Value, value), self.compute(Section::Slope, slope));
        let needs_totals = self.inputs.iter().any(|(_, input)| matches!(input, Input::OtherTerms { .. }));
        Curve {
            inputs: self.inputs.into_boxed_slice(),
            instructions: self.sections.concat().into(),
            slope_start: self.sections[Section::Value as usize].len() as u32,
            register_count: self.register_count,
            value,
            slope,
            is_total,
            kernels: Default::default(),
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
            3.. => (dx.scaled(n), self.push(Section::Slope, power(n - 1))),
            _ => (dx, self.by_lane(Section::Slope, ByLane::PowiSlope(x, n))),
        };
        (self.push(Section::Value, power(n)), self.times(dx, factor))
    }

    fn unary(&mut self, function: Unary, slot: Slot) -> (Register, Multiple) {
        let Some(rule) = vector_rule(function) else { return self.call(function.function(), &[slot]) };
        let (x, dx) = self.operand(slot);
        let value = self.in_vector_form(function, x);
        let mut factors: SmallVec<[Multiple; 4]> = SmallVec::new();
        for node in rule {
            factors.push(match node.map(|&operand| factors[operand]) {
                Node::Constant(constant) => Multiple(constant, None),
                Node::Var(var) => Multiple::of([x, value][var.index()]),
                Node::Unary(partner, _) => Multiple::of(self.in_vector_form(partner, x)),
                Node::Binary(Binary::Mul, Multiple(constant, None), factor) => factor.scaled(constant),
                Node::Binary(Binary::Div, Multiple(constant, None), Multiple(_, Some(divisor))) => {
                    return (value, self.over(dx.scaled(constant), divisor));
                }
                _ => unreachable!("the derivative of `{}` is a multiple or a quotient", function.name()),
            });
        }
        let Multiple(constant, factor) = factors[factors.len() - 1];
        (value, factor.map_or(dx.scaled(constant), |factor| self.times(dx.scaled(constant), factor)))
    }

    fn in_vector_form(&mut self, function: Unary, x: Register) -> Register {
        match function {
            Unary::Sin | Unary::Sinh => self.sine_and_cosine(x, function == Unary::Sinh).0,
            Unary::Cos | Unary::Cosh => self.sine_and_cosine(x, function == Unary::Cosh).1,
            Unary::Exp => self.push(Section::Value, Operation::Exp(x)),
            Unary::Ln => self.push(Section::Value, Operation::Ln(x)),
            Unary::Sqrt => self.push(Section::Value, Operation::Sqrt(x)),
            _ => unreachable!("`{}` has no vector form", function.name()),
        }
    }

    fn quotient(&mut self, a: Slot, b: Slot) -> (Register, Multiple) {
        let ((a, da), (b, db)) = (self.operand(a), self.operand(b));
        let value = self.push(Section::Value, Operation::Div(a, b));
        let by_b = self.times(db.scaled(-1), value);
        let numerator = self.add(Section::Slope, da, by_b);
        (value, self.over(numerator, b))
    }

    /// Any function, one lane at a time.
    fn call(&mut self, function: Function, slots: &[Slot]) -> (Register, Multiple) {
        let (registers, slopes): (SmallVec<[_; 4]>, SmallVec<[_; 4]>) =
            slots.iter().map(|&slot| self.operand(slot)).unzip();
        let call = Call::new(function, &registers);
        let value = self.by_lane(Section::Value, ByLane::Call(call));
        let mut slope = Multiple::ZERO;
        for (index, inner) in (0..).zip(slopes).filter(|(_, inner)| !inner.is_zero()) {
            let derivative = self.by_lane(Section::Slope, ByLane::CallSlope(call, index, value));
            let part = self.times(inner, derivative);
            slope = self.add(Section::Slope, slope, part);
        }
        (value, slope)
    }

    fn sine_and_cosine(&mut self, x: Register, is_hyperbolic: bool) -> (Register, Register) {
        if let Some(&known) = self.sines_and_cosines.get(&(x, is_hyperbolic)) {
            return known;
        }
        let cos = self.register();
        let operation = if is_hyperbolic { Operation::SinhCosh(x, cos) } else { Operation::SinCos(x, cos) };
        let sin = self.push(Section::Value, operation);
        self.sines_and_cosines.insert((x, is_hyperbolic), (sin, cos));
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
            Some(x) => Multiple(slope.0, Some(self.push(Section::Slope, Operation::Mul(x, by)))),
        }
    }

    fn over(&mut self, slope: Multiple, by: Register) -> Multiple {
        let (factor, x) = match slope.1 {
            None => (Interval::ONE, self.input(Input::Constant(slope.0))),
            Some(x) => (slope.0, x),
        };
        Multiple(factor, Some(self.push(Section::Slope, Operation::Div(x, by))))
    }

    fn add(&mut self, section: Section, a: Multiple, b: Multiple) -> Multiple {
        if a.is_zero() || b.is_zero() {
            return if a.is_zero() { b } else { a };
        }
        // One instruction can scale only its second operand.
        let (total, term) =
            if b.1.is_none() || (a.1.is_some() && b.0 == Interval::ONE) { (b, a) } else { (a, b) };
        let Multiple(factor, Some(x)) = term else { return Multiple(a.0 + b.0, None) };
        let total = self.compute(section, total);
        let operation = if factor == Interval::ONE {
            Operation::Add(total, x)
        } else if factor == -Interval::ONE {
            Operation::Sub(total, x)
        } else if can_scale(factor) {
            Operation::AddScaled(total, x, factor)
        } else if can_scale(-factor) {
            Operation::SubScaled(total, x, -factor)
        } else {
            Operation::Add(total, self.compute(section, term))
        };
        Multiple::of(self.push(section, operation))
    }

    fn compute(&mut self, section: Section, multiple: Multiple) -> Register {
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
        self.push(section, operation)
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

    fn push(&mut self, section: Section, operation: Operation) -> Register {
        let result = self.register();
        self.sections[section as usize].push(Instruction { operation, result });
        result
    }

    fn by_lane(&mut self, section: Section, operation: ByLane) -> Register {
        self.push(section, Operation::ByLane(operation))
    }
}

/// Whether `factor` is positive and bounded, in single precision too.
pub(super) fn can_scale(factor: Interval) -> bool {
    !factor.is_empty() && factor.is_subset(Interval::new(f32::MIN_POSITIVE.into(), f32::MAX.into()))
}
