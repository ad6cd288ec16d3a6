//! The names of variables, as numbers that fit in a [`Var`](crate::Var).
//!
//! Equal names get equal numbers. The first names are kept for good, so that an expression can print
//! them. Later and longer ones are only hashed, which bounds the memory.

use std::hash::BuildHasher;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

const MOST_KEPT: usize = 20_000;
const LONGEST_KEPT: usize = 64;
const HASHED: u32 = 1 << 31;

#[derive(Default)]
struct Kept {
    names: Vec<Arc<str>>,
    numbers: FxHashMap<Arc<str>, u32>,
}

fn kept() -> MutexGuard<'static, Kept> {
    static KEPT: LazyLock<Mutex<Kept>> = LazyLock::new(Mutex::default);
    KEPT.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The number of a name, which is never 0.
pub(crate) fn number_of(name: &str) -> u32 {
    let Kept { names, numbers } = &mut *kept();
    if let Some(&number) = numbers.get(name) {
        return number;
    }
    if names.len() == MOST_KEPT || name.len() > LONGEST_KEPT {
        return FxBuildHasher.hash_one(name) as u32 | HASHED;
    }
    let name: Arc<str> = name.into();
    names.push(Arc::clone(&name));
    numbers.insert(name, names.len() as u32);
    names.len() as u32
}

pub(crate) fn name_of(number: u32) -> Option<Arc<str>> {
    kept().names.get((number as usize).checked_sub(1)?).filter(|name| !name.is_empty()).cloned()
}
