//! The reasons to stop that can also end a set-up or a propagation.

use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use boxshave_engine::Model;

use super::Limits;
use crate::Status;

/// The most that one step takes for each variable and constraint, between two looks at the memory.
const BYTES_PER_PART: usize = 1000;
/// A smaller model needs less than a process has to spare anyway.
const LEAST_PARTS: usize = 5000;
/// The allocator maps a block this large afresh, so asking for one touches no page.
const LEAST_RESERVE: usize = 40 << 20;

#[derive(Clone)]
pub(crate) struct Clock {
    pub(crate) start: Instant,
    deadline: Option<Instant>,
    cancel: Option<Arc<AtomicBool>>,
    reserve: Option<Arc<Reserve>>,
}

/// The memory that must stay available, since an allocation that fails ends the process.
struct Reserve {
    bytes: usize,
    /// The millisecond of the last look.
    last_look: AtomicU64,
    has_run_out: AtomicBool,
}

fn is_available(bytes: usize) -> bool {
    let mut block = Vec::<u8>::new();
    let is_granted = block.try_reserve_exact(bytes).is_ok();
    black_box(block);
    is_granted
}

impl Clock {
    /// A clock that starts now.
    pub(crate) fn new(limits: &Limits, model: &Model) -> Self {
        let (start, parts) = (Instant::now(), model.vars().len() + model.constraints().len());
        let bytes = LEAST_RESERVE + BYTES_PER_PART * parts;
        let reserve = || Arc::new(Reserve { bytes, last_look: u64::MAX.into(), has_run_out: false.into() });
        Self {
            start,
            deadline: limits.timeout.and_then(|time| start.checked_add(time)),
            cancel: limits.cancel.clone(),
            reserve: (parts >= LEAST_PARTS).then(reserve),
        }
    }

    pub(crate) fn status(&self) -> Option<Status> {
        if self.cancel.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            return Some(Status::Interrupted);
        }
        if let Some(reserve) = &self.reserve {
            let now = self.start.elapsed().as_millis() as u64;
            if reserve.last_look.swap(now, Relaxed) != now && !is_available(reserve.bytes) {
                reserve.has_run_out.store(true, Relaxed);
            }
        }
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        if self.is_out_of_memory() { Some(Status::Limit) } else { is_late.then_some(Status::Timeout) }
    }

    pub(crate) fn is_out_of_memory(&self) -> bool {
        self.reserve.as_ref().is_some_and(|reserve| reserve.has_run_out.load(Relaxed))
    }

    /// Whether another thread's copy of the strategy would fit, and still leave the reserve.
    pub(super) fn has_room_for_a_thread(&self) -> bool {
        self.reserve.as_ref().is_none_or(|reserve| is_available(5 * reserve.bytes))
    }

    /// The test for [`Propagator::interrupt_when`](boxshave_engine::Propagator::interrupt_when).
    pub(crate) fn interrupt(&self) -> impl Fn() -> bool + use<> {
        let clock = self.clone();
        move || clock.status().is_some()
    }
}
