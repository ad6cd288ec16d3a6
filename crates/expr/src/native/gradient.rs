//! The sweep of adjoints, for a tape without branches.

use boxshave_interval::Interval;
use boxshave_jit::{Binary, Place, Program, Unary};

use super::{SCRATCH, TOTAL, add_term, program, value_of};
use crate::function::powi_derivative;
use crate::{Slot, Step, Tape, Term, memo};

/// What is known of an adjoint as the program is written.
#[derive(Clone, Copy)]
enum Adjoint {
    Zero,
    /// The coefficient of a term, as for each term of the outermost sum. It is not yet in its cell.
    Coefficient(Term),
    Stored,
}

/// Appends the slopes that the kernel reads after the adjoints: those of the steps without a vector form,
/// from the last.
#[inline]
pub(crate) fn interpreted_slopes(tape: &Tape, values: &[Interval], slopes: &mut Vec<Interval>) {
    let at = |slot: Slot| values[slot as usize];
    for &index in tape.0.calls.iter().rev() {
        match tape.steps()[index as usize] {
            Step::Powi(x, exponent) => slopes.push(powi_derivative(at(x), exponent)),
            Step::Unary(function @ (crate::Unary::Sin | crate::Unary::Cos), x) => {
                slopes.push(memo::slope(function, at(x)))
            }
            step => {
                let Some(call) = step.call() else { continue };
                let value = values[tape.variables().len() + index as usize];
                slopes.extend_from_slice(&call.slopes(at, value)[..call.operands().len()]);
            }
        }
    }
}

/// The third region holds the adjoints.
pub(crate) fn gradient(tape: &Tape) -> Option<Program> {
    if tape.0.has_chi {
        return None;
    }
    let mut sweep = Sweep { program: program("gradient")?, adjoints: vec![Adjoint::Zero; tape.slot_count()] };
    let output = *tape.outputs().first()?;
    sweep.adjoints[output as usize] = Adjoint::Coefficient(Term::new(output, Interval::ONE));
    let mut given = (tape.slot_count() as u32..).map(cell);
    for (index, step) in tape.steps().iter().enumerate().rev() {
        let slot = (tape.variables().len() + index) as Slot;
        match *step {
            Step::Sum(sum) => tape.terms(&sum).iter().for_each(|term| sweep.add_scaled(slot, term)),
            Step::Mul(a, b) => {
                sweep.chain(slot, a, value_of(b));
                sweep.chain(slot, b, value_of(a));
            }
            Step::Sqr(x) => {
                let slope = sweep.program.binary(TOTAL, Binary::Add, value_of(x), value_of(x));
                sweep.chain(slot, x, slope);
            }
            Step::Powi(x, exponent @ 2..) => {
                let (program, lower) = (&mut sweep.program, exponent.unsigned_abs() - 1);
                let (power, factor) =
                    (program.unary(TOTAL, Unary::Power(lower), value_of(x)), program.factor(exponent.into()));
                let slope = program.unary(TOTAL, Unary::Scale(factor), power);
                let slope = program.unary(TOTAL, Unary::OrEntire, slope);
                sweep.chain(slot, x, slope);
            }
            _ => tape.operands(step).zip(&mut given).for_each(|(x, slope)| sweep.chain(slot, x, slope)),
        }
    }
    (0..tape.variables().len() as Slot).for_each(|slot| _ = sweep.stored(slot));
    Some(sweep.program)
}

fn cell(slot: Slot) -> Place {
    Place::Cell(2, slot)
}

struct Sweep {
    program: Program,
    adjoints: Vec<Adjoint>,
}

impl Sweep {
    fn stored(&mut self, slot: Slot) -> Place {
        let value = match std::mem::replace(&mut self.adjoints[slot as usize], Adjoint::Stored) {
            Adjoint::Stored => return cell(slot),
            Adjoint::Zero => self.program.constant(Interval::ZERO),
            Adjoint::Coefficient(term) => self.program.constant(term.coefficient()),
        };
        self.program.unary(cell(slot), Unary::Copy, value)
    }

    /// What has been added to an adjoint so far, for a step that is about to write it.
    fn total(&mut self, slot: Slot) -> Option<Place> {
        if matches!(self.adjoints[slot as usize], Adjoint::Zero) {
            self.adjoints[slot as usize] = Adjoint::Stored;
            return None;
        }
        Some(self.stored(slot))
    }

    /// Passes the adjoint of a sum on to one of its terms.
    fn add_scaled(&mut self, sum: Slot, term: &Term) {
        if let (Adjoint::Coefficient(outer), Adjoint::Zero) =
            (self.adjoints[sum as usize], self.adjoints[term.slot as usize])
            && outer.coefficient() == Interval::ONE
        {
            self.adjoints[term.slot as usize] = Adjoint::Coefficient(*term);
            return;
        }
        let adjoint = match self.adjoints[sum as usize] {
            Adjoint::Coefficient(outer) => self.program.constant(outer.coefficient()),
            _ => self.stored(sum),
        };
        let total = self.total(term.slot);
        add_term(&mut self.program, cell(term.slot), total, term, adjoint);
    }

    /// Adds the adjoint of `slot` times `slope` to that of `operand`.
    fn chain(&mut self, slot: Slot, operand: Slot, slope: Place) {
        let (term, x) = match self.adjoints[slot as usize] {
            Adjoint::Coefficient(term) => (term, slope),
            _ => {
                let adjoint = self.stored(slot);
                (Term::new(slot, Interval::ONE), self.program.binary(SCRATCH, Binary::Mul, adjoint, slope))
            }
        };
        let total = self.total(operand);
        add_term(&mut self.program, cell(operand), total, &term, x);
    }
}
