//! On other processors than x86-64 nothing is compiled, and the interpreter runs.

use crate::kernel::Layout;
use crate::program::Shape;

pub(crate) enum Code {}

impl Code {
    pub(crate) fn new(_: &Shape) -> Option<Self> {
        None
    }

    pub(crate) fn layout(&self) -> &Layout {
        match *self {}
    }
}

pub(crate) enum Memory {}

impl Memory {
    pub(crate) fn new(_: &[u8], _: &str) -> Option<Self> {
        None
    }

    pub(crate) fn address(&self) -> usize {
        match *self {}
    }
}
