//! Machine code from a [`Recording`] of Rust code.
//!
//! A routine is short, and serves every constraint that has a term of its shape. A [`Sequence`] of them revises one
//! constraint.

mod encoder;
mod schedule;
#[allow(unsafe_code)]
mod sequence;
mod translate;

use std::sync::Arc;

use boxshave_interval::record::Recording;

use crate::x86::Memory;
use encoder::Encoder;
pub use sequence::{Call, Ending, Sequence};

/// A compiled [`Recording`]. Cloning shares the code.
#[derive(Clone)]
pub struct Routine {
    /// It starts with the routine that ends a sequence.
    memory: Arc<Memory>,
    address: usize,
    links: usize,
}

impl Routine {
    /// Whether this process may run routines.
    pub fn is_available() -> bool {
        crate::hot::is_allowed()
    }

    /// Compiles recordings, each with its number of links, into one piece of memory. It is `None` if one is too
    /// large, or no more code may be made.
    pub fn compile(recordings: &[(Recording, usize)]) -> Option<Vec<Self>> {
        let mut encoder = Self::is_available().then(Encoder::default)?;
        encoder.exit(Ending::Done as u8);
        let entry =
            |(recording, links): &(Recording, usize)| translate::translate(recording, *links, &mut encoder);
        let entries: Vec<usize> = recordings.iter().map(entry).collect::<Option<_>>()?;
        let memory = Arc::new(Memory::new(&encoder.bytes, "revision")?);
        let routine = |(entry, &(_, links)): (usize, &(Recording, usize))| Self {
            memory: Arc::clone(&memory),
            address: memory.address() + entry,
            links,
        };
        Some(entries.into_iter().zip(recordings).map(routine).collect())
    }
}
