//! Routines in a row, each of which jumps to the next, under one switch of the rounding mode.

use std::mem::MaybeUninit;

use boxshave_interval::Interval;

use super::Routine;
use super::encoder::REGISTER_BYTES;

/// A step is the address of its routine, the distance to the step that it may skip to, and the offsets of its cells.
pub(super) const SKIP_OFFSET: u8 = 8;
pub(super) const HEADER_BYTES: usize = 12;
/// The values that a routine can keep outside the registers.
pub(super) const SLOTS: usize = 256;
/// Keeps every offset within 32 bits.
const MOST_CELLS: usize = 1 << 26;
const MOST_WORDS: usize = 1 << 28;

pub(super) fn step_bytes(links: usize) -> usize {
    HEADER_BYTES + 4 * links
}

/// How a run has ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// After the last step.
    Done,
    /// A routine has found that the box holds no solution.
    Refuted,
    /// A routine has met a case that it has no code for, or the rounds are used up. The cells mean nothing more
    /// than each step so far has written.
    GivenUp,
}

/// One use of a routine.
pub struct Call<'a> {
    /// Its position in the list of routines.
    pub routine: usize,
    /// The cells that its links lead to.
    pub cells: &'a [u32],
    /// How many of the following calls it passes over if it skips.
    pub skipped: usize,
}

/// Calls, ready to run on any memory of enough cells. Threads may share it.
pub struct Sequence {
    words: Vec<u32>,
    cells: usize,
    _routines: Vec<Routine>,
}

#[repr(align(32))]
struct Slots(#[expect(dead_code, reason = "only machine code uses them")] [u8; SLOTS * REGISTER_BYTES]);

impl Sequence {
    /// The calls in order. It is `None` if there is no routine, or they are too many or do not fit their routines.
    pub fn new<'a>(routines: Vec<Routine>, calls: impl Iterator<Item = Call<'a>>) -> Option<Self> {
        let (count, mut cells) = (calls.size_hint().0 + 1, 0);
        let (mut words, mut steps) = (Vec::<u32>::with_capacity(7 * count), Vec::with_capacity(count));
        let header = |address: usize| [address as u32, (address as u64 >> 32) as u32, 0];
        for call in calls {
            let routine = routines.get(call.routine).filter(|it| it.links == call.cells.len())?;
            steps.push((words.len(), call.skipped));
            words.extend(header(routine.address));
            let needed = call.cells.iter().fold(cells, |cells, &cell| usize::max(cells, cell as usize + 1));
            cells = Some(needed).filter(|&cells| cells <= MOST_CELLS)?;
            words.extend(call.cells.iter().map(|cell| cell * size_of::<Interval>() as u32));
        }
        steps.push((Some(words.len()).filter(|&length| length <= MOST_WORDS)?, 0));
        words.extend(header(routines.first()?.memory.address()));
        for (position, &(start, skipped)) in steps[..steps.len() - 1].iter().enumerate() {
            let (target, _) = steps.get(skipped.checked_add(position + 1)?)?;
            words[start + usize::from(SKIP_OFFSET) / 4] = 4 * (target - start) as u32;
        }
        Some(Self { words, cells, _routines: routines })
    }

    /// Runs the calls, with at most so many `rounds` of all their loops. Also gives the rounds that they took.
    ///
    /// # Panics
    /// If there are fewer cells than the calls name.
    #[inline(always)]
    pub fn run(&self, cells: &mut [Interval], rounds: u32) -> (Ending, u32) {
        assert!(cells.len() >= self.cells, "a sequence got less memory than it was written for");
        let mut slots = MaybeUninit::<Slots>::uninit();
        // SAFETY: each step has the address of a routine that `self` keeps mapped, and as many links as that follows,
        // all within `cells`. Steps lead only to later steps, and the last returns. A routine was compiled only
        // because the processor has AVX2 and FMA, and uses at most `SLOTS`, each of which it writes before it reads
        // it. A cell is plain floats, of which every pattern is valid.
        let (code, left) =
            unsafe { enter(self.words.as_ptr(), cells.as_mut_ptr(), slots.as_mut_ptr(), rounds.into()) };
        let ending = [Ending::Done, Ending::Refuted, Ending::GivenUp][code as usize];
        (ending, rounds - left.max(0) as u32)
    }
}

/// Runs the steps with the processor rounding upward, and gives the code of the ending and the rounds left.
///
/// # Safety
/// The pointers must be those of a live [`Sequence`], of as many cells as it needs, and of writable slots.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
unsafe fn enter(steps: *const u32, cells: *mut Interval, slots: *mut Slots, mut rounds: i64) -> (u32, i64) {
    let code: u32;
    // SAFETY: the routines change only the registers that a System V function may, call nothing and cannot unwind.
    // Rust assumes rounding to nearest only outside an `asm!` block, and this one restores what it found.
    unsafe {
        std::arch::asm!(
            "sub rsp, 16",
            "vstmxcsr [rsp]",
            "vldmxcsr [rax]",
            "call qword ptr [rsi]",
            "vldmxcsr [rsp]",
            "add rsp, 16",
            inlateout("rax") &raw const crate::kernel::ROUNDING_UPWARD => _, lateout("ecx") code,
            in("rsi") steps, in("rdi") cells, in("rdx") slots, inlateout("r8") rounds,
            clobber_abi("sysv64"),
        );
    }
    (code, rounds)
}

#[cfg(not(target_arch = "x86_64"))]
unsafe fn enter(_: *const u32, _: *mut Interval, _: *mut Slots, _: i64) -> (u32, i64) {
    unreachable!("there is no code for this processor")
}
