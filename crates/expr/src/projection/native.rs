//! A projection's instructions as a program for the code generator.

use boxshave_interval::Form;
use boxshave_jit::{Binary, Op, Place, Program, Unary};

use super::program::{Instruction, Operation, Register};

/// An instruction without a vector form is a call, numbered by its position.
pub(super) fn program(instructions: &[Instruction], form: Form) -> Option<Program> {
    let mut program = Program::new("projection", form)?;
    let at = |register: Register| Place::Cell(0, register);
    for (position, &Instruction { operation, result }) in (0..).zip(instructions) {
        let unary = |op, x| Op::Unary(at(result), op, at(x));
        let binary = |op, a, b| Op::Binary(at(result), op, at(a), b);
        let mut scaled = |x, by| {
            let factor = program.factor(by);
            program.unary(Place::Register(0), Unary::Scale(factor), at(x))
        };
        let op = match operation {
            Operation::Add(a, b) => binary(Binary::Add, a, at(b)),
            Operation::Sub(a, b) => binary(Binary::Sub, a, at(b)),
            Operation::AddScaled(a, b, by) => binary(Binary::Add, a, scaled(b, by)),
            Operation::SubScaled(a, b, by) => binary(Binary::Sub, a, scaled(b, by)),
            Operation::Mul(a, b) => binary(Binary::Mul, a, at(b)),
            Operation::Div(a, b) => binary(Binary::Div, a, at(b)),
            Operation::Neg(x) => unary(Unary::Neg, x),
            Operation::Scale(x, by) => unary(Unary::Scale(program.factor(by)), x),
            Operation::Sqr(x) => unary(Unary::Power(2), x),
            Operation::Cube(x) => unary(Unary::Power(3), x),
            Operation::PositivePower(x, n) => unary(Unary::Power(n.max(1).unsigned_abs()), x),
            Operation::Sqrt(x) => unary(Unary::Sqrt, x),
            Operation::Exp(_)
            | Operation::Ln(_)
            | Operation::SinCos(..)
            | Operation::SinhCosh(..)
            | Operation::ByLane(_) => Op::Call(position),
        };
        program.push(op);
    }
    Some(program)
}
