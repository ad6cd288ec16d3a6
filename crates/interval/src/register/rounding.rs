//! Upward rounding on x86-64.
//!
//! Rust assumes rounding to nearest everywhere outside an `asm!` block. So each operation is one
//! block that sets MXCSR, computes, and restores the default that Rust guarantees on entry.

/// MXCSR for rounding upward, then to nearest. The exception flags stay raised, because raising one
/// anew is slow on some processors.
pub(super) static MODES: [u32; 2] = [0x5fbf, 0x1fbf];

/// Runs instructions with upward rounding. They must touch their register operands only.
macro_rules! upward {
    ([$($instruction:expr),+ $(,)?], $($operands:tt)*) => {
        std::arch::asm!(
            "ldmxcsr [{modes}]",
            $($instruction,)+
            "ldmxcsr [{modes} + 4]",
            modes = in(reg) &raw const $crate::register::rounding::MODES,
            $($operands)*
            options(pure, readonly, nostack),
        )
    };
}

pub(super) use upward;
