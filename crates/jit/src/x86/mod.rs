//! AVX2 code for a program.

mod arithmetic;
mod assembler;
mod control;
mod memory;

pub(crate) use memory::Memory;

use crate::kernel::{Layout, Next};
use crate::program::Shape;

pub(crate) struct Code {
    layout: Layout,
    _memory: Memory,
}

impl Code {
    /// `None` if the shape is malformed, or there is no executable memory for it.
    pub(crate) fn new(shape: &Shape) -> Option<Self> {
        let (bytes, mut layout) = control::translate(shape)?;
        let memory = Memory::new(&bytes, shape.name)?;
        for next in layout.calls.iter_mut().map(|(_, next)| next).chain([&mut layout.start]) {
            if let Next::Code(offset) = next {
                *offset += memory.address();
            }
        }
        Some(Self { layout, _memory: memory })
    }

    pub(crate) fn layout(&self) -> &Layout {
        &self.layout
    }
}
