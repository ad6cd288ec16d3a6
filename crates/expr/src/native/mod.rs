//! The passes over a tape as programs for the code generator.
//!
//! Each does what the interpreter does, operation for operation, so the two give the same bounds. A step
//! without a vector form is a call back to the interpreter, numbered by its position on the tape.

mod backward;
mod forward;
mod gradient;

use boxshave_interval::Form;
use boxshave_jit::{Binary, HotKernel, Place, Program, Unary};

use crate::{Slot, Term};
pub(crate) use backward::{CHECK_CONTINUITY, is_forward_call, revise};
pub(crate) use forward::{load, value};
pub(crate) use gradient::{gradient, interpreted_slopes};

/// One for each pass.
#[derive(Debug, Default)]
pub(crate) struct Kernels {
    pub(crate) value: HotKernel,
    pub(crate) load: HotKernel,
    pub(crate) revise: HotKernel,
    pub(crate) gradient: HotKernel,
}

/// The first region holds the values, and the second the totals before each term. The third is the pass's own.
fn value_of(slot: Slot) -> Place {
    Place::Cell(0, slot)
}

fn total_before(term: u32) -> Place {
    Place::Cell(1, term)
}

const SCRATCH: Place = Place::Register(0);
const TOTAL: Place = Place::Register(1);

fn program(name: &'static str) -> Option<Program> {
    Program::new(name, Form::Sse2)
}

/// `x` times the magnitude of the term's coefficient, in `SCRATCH` unless that is 1.
fn scaled(program: &mut Program, term: &Term, x: Place) -> Place {
    if term.is_unit {
        return x;
    }
    let factor = program.factor(term.magnitude);
    program.unary(SCRATCH, Unary::Scale(factor), x)
}

/// Sets `to` to `total + coefficient * x`, where no total stands for 0.
fn add_term(program: &mut Program, to: Place, total: Option<Place>, term: &Term, x: Place) -> Place {
    let x = scaled(program, term, x);
    match total {
        Some(total) => program.binary(to, if term.is_negative { Binary::Sub } else { Binary::Add }, total, x),
        None => program.unary(to, if term.is_negative { Unary::Neg } else { Unary::Copy }, x),
    }
}
