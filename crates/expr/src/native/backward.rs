//! Evaluation followed by the backward sweep, for a tape that is continuous on the box.

use boxshave_interval::Interval;
use boxshave_jit::{Binary, Condition, Op, Place, Program, Unary};

use super::{SCRATCH, TOTAL, add_term, forward, program, total_before, value_of};
use crate::{Slot, Step, Sum, Tape, Term};

/// The call between the two sweeps. Those after it stand for the reverse of a step.
pub(crate) const CHECK_CONTINUITY: u32 = u32::MAX;

const SLACK: Place = Place::Register(2);
const PIECE: Place = Place::Register(3);

/// Calls number the steps forward, and then again for their reverses.
pub(crate) fn is_forward_call(tape: &Tape, number: u32) -> bool {
    (number as usize) < tape.steps().len()
}

/// The third region holds the range of each output.
pub(crate) fn revise(tape: &Tape) -> Option<Program> {
    let mut program = program("revise")?;
    forward::write(&mut program, tape, true);
    if !tape.0.irregular.is_empty() {
        program.push(Op::Call(CHECK_CONTINUITY));
    }
    program.push(Op::ClearFlags(tape.slot_count() as u32));
    for (index, &output) in (0..).zip(tape.outputs()) {
        narrow(&mut program, output, Place::Cell(2, index));
    }
    for (index, step) in tape.steps().iter().enumerate().rev() {
        let slot = (tape.variables().len() + index) as Slot;
        let (unchanged, result) = (program.jump(Condition::Unflagged(slot)), value_of(slot));
        match *step {
            Step::Sum(sum) => reverse_sum(&mut program, result, &sum, tape),
            Step::Mul(a, b) => {
                reverse_factor(&mut program, result, b, a);
                reverse_factor(&mut program, result, a, b);
            }
            Step::Sqr(x) => {
                let roots = program.unary(PIECE, Unary::Sqrt, result);
                let negated = program.unary(SCRATCH, Unary::Neg, roots);
                narrow_to_either(&mut program, x, [negated, roots]);
            }
            _ => program.push(Op::Call((tape.steps().len() + index) as u32)),
        }
        program.push(Op::Label(unchanged));
    }
    Some(program)
}

fn narrow(program: &mut Program, slot: Slot, to: Place) {
    program.push(Op::Narrow(value_of(slot), to, slot));
}

/// The pieces are overwritten.
fn narrow_to_either(program: &mut Program, slot: Slot, pieces: [Place; 2]) {
    let [first, second] = pieces.map(|piece| program.binary(piece, Binary::Intersect, value_of(slot), piece));
    let hull = program.binary(SCRATCH, Binary::Hull, first, second);
    narrow(program, slot, hull);
}

fn reverse_sum(program: &mut Program, result: Place, sum: &Sum, tape: &Tape) {
    let Some(last) = tape.terms(sum).last() else { return };
    let total = add_term(program, SLACK, Some(total_before(sum.end - 1)), last, value_of(last.slot));
    let excess = program.binary(SLACK, Binary::Sub, total, result);
    let slack = program.unary(SLACK, Unary::Clearance, excess);
    let mut rest = result;
    for (index, term) in (sum.start..sum.end).zip(tape.terms(sum)).rev() {
        let (x, factor) = (value_of(term.slot), (!term.is_unit).then(|| program.factor(term.magnitude)));
        let is_narrow = program.jump(Condition::Narrower(x, factor, slack));
        let (from, taken) =
            if term.is_negative { (total_before(index), rest) } else { (rest, total_before(index)) };
        let scaled = program.binary(SCRATCH, Binary::Sub, from, taken);
        let to = factor.map_or(scaled, |factor| program.unary(SCRATCH, Unary::Unscale(factor), scaled));
        narrow(program, term.slot, to);
        program.push(Op::Label(is_narrow));
        if index > sum.start {
            rest = add_term(program, TOTAL, Some(rest), &Term { is_negative: !term.is_negative, ..*term }, x);
        }
    }
}

/// Narrows `slot` to where its product with `factor` lies in `result`, as `Interval::mul_rev` does.
fn reverse_factor(program: &mut Program, result: Place, factor: Slot, slot: Slot) {
    let is_plain = program.jump(Condition::ExcludesZero(value_of(factor)));
    let done = program.jump(Condition::HoldsZero(result));
    let halves = [(SCRATCH, Interval::NON_POSITIVE), (PIECE, Interval::NON_NEGATIVE)];
    let pieces = halves.map(|(to, half)| {
        let half = program.constant(half);
        let divisor = program.binary(to, Binary::Intersect, value_of(factor), half);
        program.binary(to, Binary::Div, result, divisor)
    });
    narrow_to_either(program, slot, pieces);
    program.push(Op::Jump(Condition::Always, done));

    program.push(Op::Label(is_plain));
    let quotient = program.binary(SCRATCH, Binary::Div, result, value_of(factor));
    narrow(program, slot, quotient);
    program.push(Op::Label(done));
}
