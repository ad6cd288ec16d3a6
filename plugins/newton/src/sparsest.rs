//! A queue of columns, by their number of entries and then by position.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Most columns wait as they were loaded, so they are sorted once, and the heap holds only the later ones.
#[derive(Clone, Default)]
pub(crate) struct Sparsest {
    loaded: Vec<Reverse<u64>>,
    pushed: BinaryHeap<Reverse<u64>>,
}

fn key(count: usize, column: u32) -> Reverse<u64> {
    Reverse((count as u64) << 32 | u64::from(column))
}

impl Sparsest {
    /// Starts again, with the number of entries in each column.
    pub(crate) fn load(&mut self, counts: impl Iterator<Item = usize>) {
        self.pushed.clear();
        self.loaded.clear();
        self.loaded.extend(counts.zip(0..).map(|(count, column)| key(count, column)));
        // The stable sort gains from long runs.
        self.loaded.sort();
    }

    pub(crate) fn push(&mut self, count: usize, column: u32) {
        self.pushed.push(key(count, column));
    }

    /// The least count, and its column.
    pub(crate) fn pop(&mut self) -> Option<(usize, u32)> {
        let Reverse(key) =
            if self.pushed.peek() > self.loaded.last() { self.pushed.pop() } else { self.loaded.pop() }?;
        Some(((key >> 32) as usize, key as u32))
    }
}
