//! AVX2 code for a program, and the memory that holds it.

mod arithmetic;
mod assembler;
mod control;

use std::io::Write;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};

use crate::kernel::{Layout, Next};
use crate::program::Shape;

const PAGE: usize = 4096;
const CACHE_LINE: usize = 64;

pub(crate) struct Code {
    layout: Layout,
    _memory: ExecutableBuffer,
}

impl Code {
    /// `None` if the shape is malformed, or the system refuses executable memory.
    pub(crate) fn new(shape: &Shape) -> Option<Self> {
        static TOTAL_BYTES: AtomicUsize = AtomicUsize::new(0);
        let (bytes, mut layout) = control::translate(shape)?;
        // Kernels that all began on a page's first line would evict each other from the caches.
        let start = TOTAL_BYTES.fetch_add(bytes.len().next_multiple_of(CACHE_LINE), Relaxed) % PAGE;
        let mut memory = MutableBuffer::new(start + bytes.len()).ok()?;
        memory.set_len(start + bytes.len());
        memory[start..].copy_from_slice(&bytes);
        // From here on the pages are executable, and no longer writable.
        let memory = memory.make_exec().ok()?;
        let address = memory[start..].as_ptr().expose_provenance();
        for next in layout.calls.iter_mut().map(|(_, next)| next).chain([&mut layout.start]) {
            if let Next::Code(offset) = next {
                *offset += address;
            }
        }
        name_for_profilers(address, bytes.len(), shape);
        Some(Self { layout, _memory: memory })
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }
}

/// With `BOXSHAVE_PERF_MAP` set, appends to the file in which Linux's `perf` looks for such names.
fn name_for_profilers(address: usize, length: usize, shape: &Shape) {
    if !shape.name.is_empty() && std::env::var_os("BOXSHAVE_PERF_MAP").is_some() {
        let file = std::fs::File::options()
            .create(true)
            .append(true)
            .open(format!("/tmp/perf-{}.map", std::process::id()));
        _ = file.and_then(|mut file| {
            file.write_all(format!("{address:x} {length:x} boxshave_jit::{}\n", shape.name).as_bytes())
        });
    }
}
