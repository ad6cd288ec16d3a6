//! Rounded products, quotients and roots in an SSE2 register, whose code cannot assume FMA.
//!
//! They use it if the processor has it, and else switch the rounding mode. Both ways are tightest,
//! so they agree. The macros take the instruction suffix, `pd` or `ps`.

use std::sync::atomic::{AtomicBool, Ordering};

/// Proof that the processor has FMA.
pub(super) struct Fma(());

impl Fma {
    /// `None` may also mean that this is the first look, which keeps the others to one test.
    #[inline(always)]
    pub(super) fn detected() -> Option<Self> {
        static IS_DETECTED: AtomicBool = AtomicBool::new(false);

        #[cold]
        fn detect() {
            if super::has_avx2() {
                IS_DETECTED.store(true, Ordering::Relaxed);
            }
        }

        if IS_DETECTED.load(Ordering::Relaxed) {
            return Some(Self(()));
        }
        detect();
        None
    }
}

/// MXCSR for rounding upward. The exception flags are raised, because raising one anew is slow on
/// some processors.
pub(super) static UPWARD: u32 = 0x5fbf;

/// The calling thread's floating-point settings and flags.
#[inline(always)]
pub(crate) fn mxcsr() -> u32 {
    let mut value = 0_u32;
    // SAFETY: every x86-64 processor has the instruction, which writes four bytes to `value`.
    unsafe { std::arch::asm!("stmxcsr [{}]", in(reg) &raw mut value, options(nostack, preserves_flags)) };
    value
}

macro_rules! fused {
    ($register:ty, $suffix:literal, $sqrt:ident) => {
        impl super::rounding::Fused<super::fma::Fma> for $register {
            #[inline(always)]
            fn sqrt_nearest(self) -> Self {
                Self(sse2!($sqrt(self.0)))
            }

            #[inline(always)]
            fn sub_product(mut self, a: Self, b: Self, _: super::fma::Fma) -> Self {
                // SAFETY: the processor has FMA. The block is not `pure`, so it is never moved
                // ahead of that check.
                unsafe {
                    std::arch::asm!(
                        concat!("vfnmadd231", $suffix, " {}, {}, {}"),
                        inout(xmm_reg) self.0, in(xmm_reg) a.0, in(xmm_reg) b.0,
                        options(nomem, nostack),
                    )
                };
                self
            }
        }
    };
}

macro_rules! fused_if_possible {
    ($suffix:literal) => {
        fused_if_possible!($suffix: mul_up(other) "mul", div_up(divisor) "div", sqrt_up() "sqrt");
    };
    ($suffix:literal: $($method:ident($($other:ident)?) $instruction:literal),*) => {$(
        #[inline(always)]
        fn $method(mut self $(, $other: Self)?) -> Self {
            if let Some(fma) = super::fma::Fma::detected() {
                return super::rounding::$method(self, $($other,)? fma);
            }
            let [.., operand] = [self.0 $(, $other.0)?];
            // SAFETY: SSE2 arithmetic on registers, and a word of stack that is given back. Rust assumes
            // rounding to nearest outside an `asm!` block, and this one restores what it found.
            unsafe {
                std::arch::asm!(
                    "sub rsp, 8",
                    "stmxcsr [rsp]",
                    "ldmxcsr [{upward}]",
                    concat!($instruction, $suffix, " {x}, {y}"),
                    "ldmxcsr [rsp]",
                    "add rsp, 8",
                    upward = in(reg) &raw const super::fma::UPWARD,
                    x = inout(xmm_reg) self.0, y = in(xmm_reg) operand,
                    options(pure, readonly),
                )
            };
            self
        }
    )*};
}

pub(super) use {fused, fused_if_possible};
