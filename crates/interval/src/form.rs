//! The choice of arithmetic at run time.

use crate::lanes::Packed;
use crate::register::{Portable, SinglePrecisionPair};
use crate::{Interval, Lanes};

/// A way to hold intervals in registers. Away from x86-64, all run on portable `f64` code.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Form {
    /// One `f64` bound at a time, in portable code.
    Scalar,
    /// One `f64` interval in an SSE2 register, which is [`Interval`] itself.
    Sse2,
    /// Two `f32` intervals in an SSE2 register.
    F32,
    /// Two `f64` intervals in an AVX2 register.
    Avx2,
}

/// Code that is generic over the arithmetic, for [`Form::dispatch`] to run.
pub trait FormVisitor {
    /// What it returns.
    type Output;

    /// Runs in the arithmetic `L`.
    fn visit<L: Lanes>(self) -> Self::Output;
}

impl Form {
    /// Every form.
    pub const ALL: &[Form] = &[Self::Scalar, Self::Sse2, Self::F32, Self::Avx2];

    /// Whether this processor can run it. Setting the environment variable `BOXSHAVE_NO_AVX2` hides
    /// AVX2.
    #[inline]
    pub fn is_available(self) -> bool {
        match self {
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => crate::register::has_avx2(),
            _ => self != Self::Avx2,
        }
    }

    /// Runs `visitor` in this form, if it is available.
    pub fn dispatch<V: FormVisitor>(self, visitor: V) -> Option<V::Output> {
        match self {
            Self::Scalar => Some(visitor.visit::<Packed<Portable<2>>>()),
            Self::Sse2 => Some(visitor.visit::<Interval>()),
            Self::F32 => Some(visitor.visit::<Packed<SinglePrecisionPair>>()),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 if self.is_available() => Some(visitor.visit::<Packed<crate::register::Avx2>>()),
            Self::Avx2 => None,
        }
    }
}

/// Runs code on floats or on [`Interval`] compiled for AVX2, if the processor has it. Its results
/// are the same either way. Mark the closure, and what it calls, `#[inline(always)]`.
#[inline(always)]
pub fn vectorized<T>(body: impl FnOnce() -> T) -> T {
    Packed::<Portable<2>>::vectorized(body)
}

/// As [`vectorized()`], for an expression in place of a closure. In a profile, the time then shows under the
/// name of the function that holds it.
#[macro_export]
macro_rules! vectorized {
    ($body:expr) => {{
        #[cfg_attr(target_arch = "x86_64", target_feature(enable = "avx2,fma"))]
        fn with_avx2<T>(body: impl FnOnce() -> T) -> T {
            body()
        }
        #[inline(always)]
        fn with_best_instructions<T>(body: impl FnOnce() -> T) -> T {
            // SAFETY: the processor has just been checked.
            if $crate::Form::Avx2.is_available() { unsafe { with_avx2(body) } } else { body() }
        }
        with_best_instructions(
            #[inline(always)]
            || $body,
        )
    }};
}
