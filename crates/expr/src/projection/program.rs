//! The compiled form of a projection, and its interpreter.

use boxshave_interval::{Form, Interval, Lanes, vectorized};
use boxshave_jit::{HotKernel, Kernel, Pause};

use crate::function::{Regularity, chi_branch, chi_value, powi_derivative, powi_regularity};
use crate::{Binary, Call, Slot, Unary};

/// The place of a value in a program's working memory.
pub(super) type Register = u32;

/// The register of the projection's argument.
pub(super) const ARGUMENT: Register = 0;

/// A value that does not depend on the variable. Terms are given by their index on the tape.
#[derive(Debug)]
pub(super) enum Input {
    Constant(Interval),
    Slot(Slot),
    /// A constant plus one term of a sum.
    Term(Interval, u32),
    /// A sum without the terms that depend on the variable, of which `first` and `last` are the
    /// outermost.
    OtherTerms {
        first: u32,
        last: u32,
        between: Box<[u32]>,
    },
}

/// Every factor is positive and bounded.
#[derive(Clone, Copy, Debug)]
pub(super) enum Operation {
    Add(Register, Register),
    Sub(Register, Register),
    AddScaled(Register, Register, Interval),
    SubScaled(Register, Register, Interval),
    Neg(Register),
    Scale(Register, Interval),
    Mul(Register, Register),
    Div(Register, Register),
    Sqr(Register),
    Cube(Register),
    PositivePower(Register, i32),
    Exp(Register),
    Ln(Register),
    Sqrt(Register),
    /// Also writes the cosine, which comes nearly free, to the second register.
    SinCos(Register, Register),
    /// Likewise for the hyperbolic functions.
    SinhCosh(Register, Register),
    ByLane(ByLane),
}

/// An operation that has no vector form.
#[derive(Clone, Copy, Debug)]
pub(super) enum ByLane {
    Powi(Register, i32),
    /// Its slots are registers.
    Call(Call),
    Chi(Register, Register, Register),
    PowiSlope(Register, i32),
    /// Along the operand with this index, given the value.
    CallSlope(Call, u8, Register),
    /// From the condition and the slope of each branch.
    ChiSlope(Register, Register, Register),
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub(super) operation: Operation,
    pub(super) result: Register,
}

#[derive(Debug)]
pub(super) enum Program {
    /// The variable is one term of the outermost sum, and occurs nowhere else.
    Line {
        rest: Input,
        term: u32,
    },
    Curve(Curve),
}

#[derive(Debug)]
pub(super) struct Curve {
    pub(super) inputs: Box<[(Register, Input)]>,
    /// Those for the value, then from `slope_start` those for the slope.
    pub(super) instructions: Box<[Instruction]>,
    pub(super) slope_start: u32,
    pub(super) register_count: u32,
    pub(super) value: Register,
    pub(super) slope: Register,
    /// Whether every instruction is defined and continuous everywhere.
    pub(super) is_total: bool,
    /// Whether the inputs come from the other variables directly, without any step of the tape.
    pub(super) is_standalone: bool,
    /// One for each pass.
    pub(super) kernels: [HotKernel; 3],
}

#[derive(Clone, Copy)]
pub(super) enum Pass {
    Value,
    Slope,
    Both,
}

impl Curve {
    #[inline(always)]
    fn instructions_of(&self, pass: Pass) -> &[Instruction] {
        match pass {
            Pass::Value => &self.instructions[..self.slope_start as usize],
            Pass::Slope => &self.instructions[self.slope_start as usize..],
            Pass::Both => &self.instructions,
        }
    }

    #[inline(always)]
    fn kernel<L: Lanes>(&self, pass: Pass) -> Option<&Kernel> {
        if L::FORM != Form::Sse2 {
            return None;
        }
        self.kernels[pass as usize].get(|| super::native::program(self.instructions_of(pass), L::FORM))
    }

    #[inline(always)]
    pub(super) fn run<L: Lanes>(&self, pass: Pass, registers: &mut [L]) {
        let Some(kernel) = self.kernel::<L>(pass) else { return run(self.instructions_of(pass), registers) };
        let mut execution = kernel.start();
        while let Pause::Call(position) = execution.resume([registers, &mut [], &mut []], &mut []) {
            run(&self.instructions_of(pass)[position as usize..][..1], registers);
        }
    }

    /// Widens the slope to all the reals in each lane where the function may be undefined or jump.
    #[inline(never)]
    pub(super) fn guarded_slope<L: Lanes>(&self, registers: &[L]) -> L {
        let guarded = |lane: usize| {
            let at = |register: Register| registers[register as usize].lane(lane);
            if !at(self.slope).is_empty() && self.is_continuous(at) {
                at(self.slope)
            } else {
                Interval::ENTIRE
            }
        };
        let first = guarded(0);
        L::pack(first, if L::COUNT > 1 { guarded(1) } else { first })
    }

    /// Only the steps that depend on the variable count: at any solution, the others are constants
    /// that lie in their inputs.
    fn is_continuous(&self, at: impl Fn(Register) -> Interval) -> bool {
        self.instructions_of(Pass::Value).iter().all(|&Instruction { operation, result }| {
            let of_unary = |function: Unary, x| function.is_continuous(at(x), at(result));
            match operation {
                Operation::Div(a, b) => Binary::Div.is_continuous(at(a), at(b)),
                Operation::Ln(x) => of_unary(Unary::Ln, x),
                Operation::Sqrt(x) => of_unary(Unary::Sqrt, x),
                Operation::ByLane(ByLane::Powi(x, n)) => powi_regularity(at(x), n) == Regularity::Continuous,
                Operation::ByLane(ByLane::Call(call)) => {
                    call.regularity(&at, at(result)) == Regularity::Continuous
                }
                Operation::ByLane(ByLane::Chi(a, ..)) => chi_branch(at(a), (), ()).is_some(),
                Operation::Add(..)
                | Operation::Sub(..)
                | Operation::AddScaled(..)
                | Operation::SubScaled(..) => true,
                Operation::Neg(_) | Operation::Scale(..) | Operation::Mul(..) | Operation::Sqr(_) => true,
                Operation::Cube(_) | Operation::PositivePower(..) | Operation::Exp(_) => true,
                Operation::SinCos(..) | Operation::SinhCosh(..) => true,
                Operation::ByLane(ByLane::PowiSlope(..) | ByLane::CallSlope(..) | ByLane::ChiSlope(..)) => {
                    unreachable!("the value needs no slope")
                }
            }
        })
    }
}

/// Runs `instructions`. This is a call, so that the interpreter is not compiled anew for every use.
#[inline(never)]
fn run<L: Lanes>(instructions: &[Instruction], registers: &mut [L]) {
    match L::FORM {
        Form::Avx2 | Form::Scalar => vectorized!(interpret(instructions, registers)),
        _ => interpret(instructions, registers),
    }
}

#[inline(always)]
pub(super) fn interpret<L: Lanes>(instructions: &[Instruction], registers: &mut [L]) {
    let (mut latest, mut value) = (ARGUMENT, registers[ARGUMENT as usize]);
    for instruction in instructions {
        // Reading the latest result back from memory would take as long as an addition.
        macro_rules! at {
            ($register:expr) => {
                if $register == latest { value } else { registers[$register as usize] }
            };
        }
        value = match instruction.operation {
            Operation::Add(a, b) => at!(a) + at!(b),
            Operation::Sub(a, b) => at!(a) - at!(b),
            Operation::AddScaled(a, b, by) => at!(a).add_scaled(at!(b), L::splat(by)),
            Operation::SubScaled(a, b, by) => at!(a).add_scaled(-at!(b), L::splat(by)),
            Operation::Neg(x) => -at!(x),
            Operation::Scale(x, by) => at!(x).scale(L::splat(by)),
            Operation::Mul(a, b) => at!(a) * at!(b),
            Operation::Div(a, b) => at!(a) / at!(b),
            Operation::Sqr(x) => at!(x).sqr(),
            Operation::Cube(x) => at!(x).powi(3),
            Operation::PositivePower(x, n) => at!(x).powi(n.max(1)),
            Operation::Exp(x) => at!(x).exp(),
            Operation::Ln(x) => at!(x).ln(),
            Operation::Sqrt(x) => at!(x).sqrt(),
            Operation::SinCos(x, second) => {
                let (sin, cos) = at!(x).sin_cos();
                registers[second as usize] = cos;
                sin
            }
            Operation::SinhCosh(x, second) => {
                let (sinh, cosh) = at!(x).sinh_cosh();
                registers[second as usize] = cosh;
                sinh
            }
            Operation::ByLane(ref operation) => {
                let first = operation.apply(&|register| registers[register as usize].lane(0));
                let second = || operation.apply(&|register| registers[register as usize].lane(1));
                L::pack(first, if L::COUNT > 1 { second() } else { first })
            }
        };
        latest = instruction.result;
        registers[latest as usize] = value;
    }
}

impl ByLane {
    #[inline(never)]
    fn apply(&self, at: &dyn Fn(Register) -> Interval) -> Interval {
        match *self {
            Self::Powi(x, n) => at(x).powi(n),
            Self::Call(call) => call.value(at),
            Self::Chi(a, b, c) => chi_value(at(a), at(b), at(c)),
            Self::PowiSlope(x, n) => powi_derivative(at(x), n),
            Self::CallSlope(call, index, value) => call.slopes(at, at(value))[usize::from(index)],
            Self::ChiSlope(a, b, c) => chi_branch(at(a), b, c).map_or(Interval::ENTIRE, at),
        }
    }
}
