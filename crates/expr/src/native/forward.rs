//! The value of every slot.

use boxshave_interval::Interval;
use boxshave_jit::{Binary, Op, Place, Program, Unary};

use super::{TOTAL, add_term, program, total_before, value_of};
use crate::{Slot, Step, Sum, Tape};

pub(crate) fn value(tape: &Tape) -> Option<Program> {
    let mut program = program("value")?;
    write(&mut program, tape, false);
    Some(program)
}

/// As [`value`], and the total after each term of a long sum. The last of each sum is given.
pub(crate) fn load(tape: &Tape) -> Option<Program> {
    let mut program = program("load")?;
    write(&mut program, tape, true);
    for sum in tape.long_sums() {
        for index in (sum.start + 1..sum.end).rev() {
            let (term, after) = (&tape.0.terms[index as usize], |index| Place::Cell(2, index));
            add_term(&mut program, after(index - 1), Some(after(index)), term, value_of(term.slot));
        }
    }
    Some(program)
}

pub(super) fn write(program: &mut Program, tape: &Tape, keeps_totals: bool) {
    for index in in_phases(tape) {
        let to = value_of(tape.variables().len() as Slot + index);
        match tape.steps()[index as usize] {
            Step::Sum(sum) => write_sum(program, to, &sum, tape, keeps_totals),
            step => program.push(as_one_op(to, step).unwrap_or(Op::Call(index))),
        }
    }
}

fn as_one_op(to: Place, step: Step) -> Option<Op> {
    Some(match step {
        Step::Mul(a, b) => Op::Binary(to, Binary::Mul, value_of(a), value_of(b)),
        Step::Binary(crate::Binary::Div, a, b) => Op::Binary(to, Binary::Div, value_of(a), value_of(b)),
        Step::Sqr(x) => Op::Unary(to, Unary::Power(2), value_of(x)),
        Step::Powi(x, exponent @ 1..) => Op::Unary(to, Unary::Power(exponent.unsigned_abs()), value_of(x)),
        Step::Unary(crate::Unary::Sqrt, x) => Op::Unary(to, Unary::Sqrt, value_of(x)),
        _ => return None,
    })
}

fn write_sum(program: &mut Program, to: Place, sum: &Sum, tape: &Tape, keeps_totals: bool) {
    let mut total = program.constant(sum.offset);
    for (index, term) in (sum.start..).zip(tape.terms(sum)) {
        if keeps_totals {
            program.unary(total_before(index), Unary::Copy, total);
        }
        let is_zero = index == sum.start && sum.offset == Interval::ZERO;
        let next = if index + 1 == sum.end { to } else { TOTAL };
        total = add_term(program, next, (!is_zero).then_some(total), term, value_of(term.slot));
    }
    if total != to {
        program.unary(to, Unary::Copy, total);
    }
}

/// The steps in an order that leaves machine code as seldom as can be. Calls are in the odd phases.
fn in_phases(tape: &Tape) -> Vec<u32> {
    let first = tape.variables().len();
    let mut phases = vec![0_u32; first];
    for step in tape.steps() {
        let is_call = !matches!(step, Step::Sum(_)) && as_one_op(TOTAL, *step).is_none();
        let earliest = tape.operands(step).map(|slot| phases[slot as usize]).max().unwrap_or(0);
        phases.push(earliest + u32::from((earliest % 2 == 1) != is_call));
    }
    let mut order: Vec<u32> = (0..tape.steps().len() as u32).collect();
    order.sort_by_key(|&index| phases[first + index as usize]);
    order
}
