//! The names of variables, as numbers that fit in a [`Var`](crate::Var).
//!
//! Equal names get equal numbers. The first names are kept for good, so that an expression can print
//! them. Later and longer ones are only hashed, which bounds the memory.

use std::hash::BuildHasher;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

const MOST_KEPT: usize = 20_000;
const LONGEST_KEPT: usize = 64;
const HASHED: u32 = 1 << 31;

#[derive(Default)]
struct Kept {
    /// The names, one after another, and where each ends.
    text: String,
    ends: Vec<u32>,
    /// By the hash of the name. Of two names with one hash, only the first is kept.
    numbers: FxHashMap<u64, u32>,
}

impl Kept {
    fn name(&self, number: u32) -> Option<&str> {
        let index = (number as usize).checked_sub(1)?;
        let end = *self.ends.get(index)?;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        Some(&self.text[start as usize..end as usize])
    }
}

fn kept() -> MutexGuard<'static, Kept> {
    static KEPT: LazyLock<Mutex<Kept>> = LazyLock::new(Mutex::default);
    KEPT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The number of a name, which is never 0.
pub(crate) fn number_of(name: &str) -> u32 {
    let (hash, mut kept) = (FxBuildHasher.hash_one(name), kept());
    match kept.numbers.get(&hash) {
        Some(&number) if kept.name(number) == Some(name) => number,
        None if kept.ends.len() < MOST_KEPT && name.len() <= LONGEST_KEPT => {
            let Kept { text, ends, numbers } = &mut *kept;
            text.push_str(name);
            ends.push(text.len() as u32);
            numbers.insert(hash, ends.len() as u32);
            ends.len() as u32
        }
        _ => hash as u32 | HASHED,
    }
}

pub(crate) fn name_of(number: u32) -> Option<String> {
    kept().name(number).filter(|name| !name.is_empty()).map(str::to_owned)
}
