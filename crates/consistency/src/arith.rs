//! The `arith` option.

use boxshave_engine::{OptionValue, one_of};

/// The interval arithmetic that a box-consistency contractor runs on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Arith {
    /// The fastest in double precision: SSE2, and for `vsbc` AVX2 where the processor has it and
    /// [`Hybrid`](Self::Hybrid) elsewhere.
    Best,
    /// One `f64` bound at a time, in portable code.
    Scalar,
    /// One `f64` interval in an SSE2 register.
    Sse2,
    /// Two `f32` intervals in an SSE2 register.
    F32,
    /// For `vsbc` only: [`F32`](Self::F32) on wide domains, and `sbc` on narrow ones.
    Hybrid,
    /// Two `f64` intervals in an AVX2 register.
    Avx2,
}

const NAMES: [(&str, Arith); 6] = [
    ("best", Arith::Best),
    ("scalar", Arith::Scalar),
    ("sse2", Arith::Sse2),
    ("f32", Arith::F32),
    ("hybrid", Arith::Hybrid),
    ("avx2", Arith::Avx2),
];

impl OptionValue for Arith {
    fn from_text(text: &str) -> Result<Self, String> {
        one_of(text, &NAMES)
    }

    fn to_text(&self) -> String {
        NAMES.iter().filter(|(_, arith)| arith == self).map(|&(name, _)| name).collect()
    }
}
