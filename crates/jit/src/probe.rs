//! A trial before any code is trusted. An emulator may ignore the rounding mode, as Valgrind does.

use std::sync::Arc;

use boxshave_interval::{Form, FormVisitor, Interval, Lanes};

use crate::x86::Code;
use crate::{Binary, Kernel, Place, Program, Unary};

/// Whether this system runs machine code, and that computes as `Interval` does.
pub(crate) fn machine_code_works() -> bool {
    [Form::Sse2, Form::Avx2].iter().all(|form| form.dispatch(Probe).flatten() == Some(true))
}

struct Probe;

impl FormVisitor for Probe {
    type Output = Option<bool>;

    fn visit<L: Lanes>(self) -> Option<bool> {
        let (a, b) = (Interval::new(0.1, 0.7), Interval::new(-3.3, -1e-3));
        let expected = [a + b, a * b, a / b, a.intersect(b), a.sqrt(), b.sqr()];
        let mut program = Program::new("", L::FORM)?;
        let (a, b) = (program.constant(a), program.constant(b));
        for (cell, op) in (0..).zip([Binary::Add, Binary::Mul, Binary::Div, Binary::Intersect]) {
            program.binary(Place::Cell(0, cell), op, a, b);
        }
        program.unary(Place::Cell(0, 4), Unary::Sqrt, a);
        program.unary(Place::Cell(0, 5), Unary::Power(2), b);
        let kernel = Kernel::new(Arc::new(Code::new(&program.shape)?), program.constants.into());
        let mut results = [L::splat(Interval::ZERO); 6];
        kernel.start().resume([&mut results, &mut [], &mut []], &mut []);
        Some([0, 1].iter().all(|&lane| results.map(|it| it.lane(lane)) == expected))
    }
}
