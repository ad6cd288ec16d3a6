//! Which part of a run a checkpoint answers for.
//!
//! Any state of a unit covers the solutions in its part, and so do the units of any one split of it,
//! taken together. Merging rests on nothing else.

use std::fmt;
use std::hash::{BuildHasher, RandomState};
use std::time::SystemTime;

pub(crate) const MOST_UNITS: usize = 100_000;

/// One of the units that a split made.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Portion {
    /// Two splits of one search share out its boxes differently, so their units must not be mixed.
    pub(crate) split: u64,
    pub(crate) index: usize,
    pub(crate) count: usize,
}

/// The parts taken, from the whole search down.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Unit(pub(crate) Vec<Portion>);

impl Unit {
    pub(crate) fn child(&self, part: Portion) -> Self {
        Self(self.0.iter().copied().chain([part]).collect())
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let indices: Vec<String> = self.0.iter().map(|part| part.index.to_string()).collect();
        f.write_str(&indices.join("."))
    }
}

/// The hasher's keys come from the operating system, so machines differ too.
pub(crate) fn random_id() -> u64 {
    RandomState::new().hash_one((SystemTime::now(), std::process::id()))
}
