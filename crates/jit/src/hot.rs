//! When to compile, and the sharing of code between programs of one shape.

use std::sync::atomic::{AtomicU32, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError, Weak};

use boxshave_interval::Form;
use rustc_hash::FxHashMap;

use crate::Kernel;
use crate::probe::machine_code_works;
use crate::program::{Op, Program, Shape};
use crate::x86::Code;

/// Calls are reported to the shape so many at a time. Writing a program costs about ten.
const BATCH: u32 = 32;
/// What compiling costs, in interpreted operations: for the pages, and for each operation.
const PRICE: (usize, usize) = (10_000, 64);
/// Entering machine code costs about as much as interpreting so many operations.
const OPS_PER_ENTRY: usize = 3;
/// A longer kernel would not stay in the processor's caches.
const MOST_OPS: usize = 50_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Policy {
    Off,
    WhenHot,
    Always,
}

static POLICY: LazyLock<Policy> = LazyLock::new(|| match std::env::var("BOXSHAVE_JIT").as_deref() {
    _ if !Form::Avx2.is_available() => Policy::Off,
    Ok("off" | "0") => Policy::Off,
    Ok("always") => Policy::Always,
    _ => Policy::WhenHot,
});

static WORKS: LazyLock<bool> = LazyLock::new(machine_code_works);
static COMPILED: AtomicUsize = AtomicUsize::new(0);

/// Whether machine code is wanted, and works here.
pub(crate) fn is_allowed() -> bool {
    *POLICY != Policy::Off && *WORKS
}

/// How many shapes this process has compiled.
pub fn compiled_count() -> usize {
    COMPILED.load(Relaxed)
}

/// What all the programs of one shape have in common.
pub(crate) struct Family {
    shape: Arc<Shape>,
    calls: AtomicUsize,
    /// `None` if the system refused executable memory.
    code: OnceLock<Option<Arc<Code>>>,
}

impl Family {
    fn of(shape: Shape) -> Arc<Self> {
        static FAMILIES: LazyLock<Mutex<FxHashMap<Arc<Shape>, Weak<Family>>>> = LazyLock::new(Mutex::default);
        let mut families = FAMILIES.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(family) = families.get(&shape).and_then(Weak::upgrade) {
            return family;
        }
        if families.len() == families.capacity() {
            families.retain(|_, family| family.strong_count() > 0);
            let alive = families.len();
            families.reserve(alive);
        }
        let family = Arc::new(Self { shape: Arc::new(shape), calls: 0.into(), code: OnceLock::new() });
        families.insert(Arc::clone(&family.shape), Arc::downgrade(&family));
        family
    }

    fn has_earned_code(&self, more_calls: u32) -> bool {
        let (calls, ops) = (self.calls.fetch_add(more_calls as usize, Relaxed), self.shape.ops.len());
        (calls + more_calls as usize).saturating_mul(ops) >= PRICE.0 + PRICE.1 * ops
    }

    fn code(&self) -> Option<Arc<Code>> {
        let compile = || {
            let code = is_allowed().then(|| Code::new(&self.shape))??;
            COMPILED.fetch_add(1, Relaxed);
            Some(Arc::new(code))
        };
        self.code.get_or_init(compile).clone()
    }
}

/// Whether the shape does enough between two calls to gain from machine code.
fn is_promising(shape: &Shape) -> bool {
    let is_call = |op: &Op| matches!(op, Op::Call(_));
    let entries = shape.ops.split(is_call).filter(|run| !run.is_empty()).count();
    let work = shape.ops.iter().filter(|op| !is_call(op)).count();
    work >= OPS_PER_ENTRY * entries.max(1) && work <= MOST_OPS
}

/// A kernel that comes to be once it has been asked for often enough. Threads may share it.
#[derive(Default)]
pub struct HotKernel {
    calls: AtomicU32,
    /// `None` if it will never be compiled. Most stay cold, so this is kept small.
    candidate: OnceLock<Option<Box<Candidate>>>,
}

struct Candidate {
    kernel: OnceLock<Option<Kernel>>,
    family: Arc<Family>,
    constants: Arc<[[f64; 2]]>,
}

impl HotKernel {
    /// The kernel, if it has been compiled. `write` is called at most once.
    #[inline(always)]
    pub fn get(&self, write: impl FnOnce() -> Option<Program>) -> Option<&Kernel> {
        if let Some(candidate) = self.candidate.get()
            && let Some(kernel) = candidate.as_ref()?.kernel.get()
        {
            return kernel.as_ref();
        }
        // A count that is lost between threads only delays compiling.
        let calls = self.calls.load(Relaxed);
        self.calls.store(calls.wrapping_add(1), Relaxed);
        if calls.is_multiple_of(BATCH) && (calls > 0 || *POLICY == Policy::Always) {
            let mut write = Some(write);
            return self.warm_up(&mut || write.take()?());
        }
        None
    }

    #[cold]
    fn warm_up(&self, write: &mut dyn FnMut() -> Option<Program>) -> Option<&Kernel> {
        let is_forced = *POLICY == Policy::Always;
        let apply = || {
            let program = (*POLICY != Policy::Off).then(write)?;
            let Program { shape, constants } = program.filter(|it| is_forced || is_promising(&it.shape))?;
            Some(Box::new(Candidate {
                kernel: OnceLock::new(),
                family: Family::of(shape),
                constants: constants.into(),
            }))
        };
        let Candidate { kernel, family, constants } = &**self.candidate.get_or_init(apply).as_ref()?;
        if !(is_forced || family.has_earned_code(BATCH)) {
            return None;
        }
        kernel.get_or_init(|| family.code().map(|code| Kernel::new(code, Arc::clone(constants)))).as_ref()
    }
}

impl std::fmt::Debug for HotKernel {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let is_compiled =
            matches!(self.candidate.get(), Some(Some(it)) if matches!(it.kernel.get(), Some(Some(_))));
        f.write_str(if is_compiled { "compiled" } else { "interpreted" })
    }
}
