//! The pages that hold machine code.

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};

const PAGE: usize = 4096;
const CACHE_LINE: usize = 64;
/// Each takes a page or more, and an entry in the system's limited table of mappings.
const MOST_ALIVE: usize = 16_000;

static ALIVE: AtomicUsize = AtomicUsize::new(0);

pub(crate) struct Memory {
    pages: ExecutableBuffer,
    start: usize,
}

impl Memory {
    /// `None` if the system refuses executable memory, or too much is in use. The name is for profiles.
    pub(crate) fn new(bytes: &[u8], name: &str) -> Option<Self> {
        static TOTAL_BYTES: AtomicUsize = AtomicUsize::new(0);
        // Kernels that all began on a page's first line would evict each other from the caches.
        let start = TOTAL_BYTES.fetch_add(bytes.len().next_multiple_of(CACHE_LINE), Relaxed) % PAGE;
        let mut pages =
            (ALIVE.load(Relaxed) < MOST_ALIVE).then(|| MutableBuffer::new(start + bytes.len()).ok())??;
        pages.set_len(start + bytes.len());
        pages[start..].copy_from_slice(bytes);
        // From here on the pages are executable, and no longer writable.
        let memory = Self { pages: pages.make_exec().ok()?, start };
        ALIVE.fetch_add(1, Relaxed);
        name_for_profilers(memory.address(), bytes.len(), name);
        Some(memory)
    }

    pub(crate) fn address(&self) -> usize {
        self.pages[self.start..].as_ptr().expose_provenance()
    }
}

impl Drop for Memory {
    fn drop(&mut self) {
        ALIVE.fetch_sub(1, Relaxed);
    }
}

/// With `BOXSHAVE_PERF_MAP` set, appends to the file in which Linux's `perf` looks for such names.
fn name_for_profilers(address: usize, length: usize, name: &str) {
    if !name.is_empty() && std::env::var_os("BOXSHAVE_PERF_MAP").is_some() {
        let file = std::fs::File::options()
            .create(true)
            .append(true)
            .open(format!("/tmp/perf-{}.map", std::process::id()));
        _ = file.and_then(|mut file| {
            file.write_all(format!("{address:x} {length:x} boxshave_jit::{name}\n").as_bytes())
        });
    }
}
