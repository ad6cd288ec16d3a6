//! Running machine code.

use std::sync::Arc;

use boxshave_interval::{Form, Lanes};

use crate::program::REGIONS;
use crate::x86::Code;

/// What comes next in a kernel. The machine code returns it as a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Next {
    /// The code at this address.
    Code(usize),
    /// The call with this position in [`Layout::calls`].
    Call(u32),
    Done,
}

/// MXCSR for rounding upward. The exception flags are raised already, because raising one anew is slow on some processors.
#[cfg(target_arch = "x86_64")]
pub(crate) static ROUNDING_UPWARD: u32 = 0x5fbf;
pub(crate) const DONE: u32 = u32::MAX;
pub(crate) const FAILED: u32 = u32::MAX - 1;

/// What a caller must know of a piece of machine code.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) start: Next,
    /// The number of each call, and what follows it.
    pub(crate) calls: Vec<(u32, Next)>,
    pub(crate) form: Form,
    /// The code touches no cell, flag or constant beyond so many.
    pub(crate) cells: [usize; REGIONS],
    pub(crate) flags: usize,
    pub(crate) constants: usize,
}

/// A compiled [`Program`](crate::Program).
pub struct Kernel {
    /// A copy, which saves each call a load that may miss the cache.
    layout: Layout,
    constants: Arc<[[f64; 2]]>,
    _code: Arc<Code>,
}

/// Why a kernel has returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pause {
    /// It has ended.
    Done,
    /// It has ended early, as an interval was narrowed to nothing.
    Failed,
    /// The caller must do the step of this number, and then resume it.
    Call(u32),
}

/// One run of a kernel.
pub struct Execution<'a> {
    kernel: &'a Kernel,
    next: Next,
}

impl Kernel {
    pub(crate) fn new(code: Arc<Code>, constants: Arc<[[f64; 2]]>) -> Self {
        assert!(constants.len() >= code.layout().constants);
        Self { layout: code.layout().clone(), constants, _code: code }
    }

    /// A run that is about to begin.
    #[inline(always)]
    pub fn start(&self) -> Execution<'_> {
        Execution { kernel: self, next: self.layout.start }
    }
}

impl Execution<'_> {
    /// Runs up to the next pause. The floating-point settings and flags are then as they were.
    ///
    /// # Panics
    /// If a slice is shorter than the program needs, or `L` is of another form than the program.
    #[inline(always)]
    pub fn resume<L: Lanes>(&mut self, regions: [&mut [L]; REGIONS], flags: &mut [bool]) -> Pause {
        let Kernel { layout, constants, .. } = self.kernel;
        let exit = match self.next {
            Next::Done => DONE,
            Next::Call(position) => position,
            Next::Code(address) => {
                let fits = (0..REGIONS).fold(flags.len() >= layout.flags, |fits, i| {
                    fits & (regions[i].len() >= layout.cells[i])
                });
                assert!(fits && L::FORM == layout.form, "a kernel got other memory than it was written for");
                // SAFETY: the address is an entry of the code, which `kernel` keeps mapped, and which was made
                // only because the processor has AVX2. It stays within the lengths just checked. A cell of
                // these forms is plain floats, of which every pattern is valid, and a flag gets only 0 or 1.
                unsafe {
                    enter(
                        address,
                        regions.map(|it| it.as_mut_ptr().cast()),
                        flags.as_mut_ptr(),
                        constants.as_ptr(),
                    )
                }
            }
        };
        let (pause, next) = match layout.calls.get(exit as usize) {
            Some(&(number, next)) => (Pause::Call(number), next),
            None if exit == FAILED => (Pause::Failed, Next::Done),
            None => (Pause::Done, Next::Done),
        };
        self.next = next;
        pause
    }
}

/// Calls machine code with the processor rounding upward.
///
/// # Safety
/// `address` must be an entry of a live [`Code`], and the pointers valid for its [`Layout`].
#[cfg(target_arch = "x86_64")]
#[inline(always)]
unsafe fn enter(
    address: usize,
    regions: [*mut u8; REGIONS],
    flags: *mut bool,
    constants: *const [f64; 2],
) -> u32 {
    /// MXCSR, then the numbers of `Common`.
    static TABLE: [u64; 4] =
        [ROUNDING_UPWARD as u64, (-0.0_f64).to_bits(), f64::INFINITY.to_bits(), f64::MIN_POSITIVE.to_bits()];
    let exit: u32;
    // SAFETY: the code keeps to the System V convention, calls nothing and cannot unwind. Rust assumes
    // rounding to nearest only outside an `asm!` block, and this one restores what it found.
    unsafe {
        std::arch::asm!(
            "sub rsp, 16",
            "vstmxcsr [rsp]",
            "vldmxcsr [r9]",
            "call rax",
            "vldmxcsr [rsp]",
            "add rsp, 16",
            inlateout("rax") address => _, lateout("r10") exit,
            in("rdi") regions[0], in("rsi") regions[1], in("rdx") regions[2],
            in("rcx") flags, in("r8") constants, in("r9") &raw const TABLE,
            clobber_abi("sysv64"),
        );
    }
    exit
}

#[cfg(not(target_arch = "x86_64"))]
unsafe fn enter(_: usize, _: [*mut u8; REGIONS], _: *mut bool, _: *const [f64; 2]) -> u32 {
    unreachable!("there is no code for this processor")
}
