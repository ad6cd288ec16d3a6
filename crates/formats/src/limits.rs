//! The limits that keep reading quick and within 1 GB. `docs/formats.md` states them.

use crate::fault::{Fault, Result};

pub(crate) const FILE_BYTES: usize = 32 << 20;
pub(crate) const NAME_BYTES: usize = 256;
pub(crate) const NUMBER_BYTES: usize = 2_000;
/// Brackets, loops and calls inside each other. It bounds every recursion.
pub(crate) const NESTING: usize = 256;
/// The entries of one array, and the variables of a model.
pub(crate) const ENTRIES: usize = 1_000_000;
pub(crate) const BOUND_VARIABLES: usize = 32;
const ITERATIONS: usize = 5_000_000;
/// Bounds memory: a term is about the size of an expression node.
const TERMS: usize = 5_000_000;
/// Bounds time: most steps allocate nothing.
const STEPS: usize = 50_000_000;
/// Instructions held at once: those of every function and of the statement being read.
pub(crate) const INSTRUCTIONS: usize = 4_000_000;

/// What a model may still spend on its expansion.
pub(crate) struct Budget {
    iterations: usize,
    terms: usize,
    steps: usize,
}

impl Budget {
    pub(crate) fn new() -> Self {
        Self { iterations: ITERATIONS, terms: TERMS, steps: STEPS }
    }

    pub(crate) fn iterations(&mut self, count: usize) -> Result<()> {
        spend(&mut self.iterations, count, ITERATIONS, "iterations of loops and sums")
    }

    #[inline]
    pub(crate) fn terms(&mut self, count: usize) -> Result<()> {
        spend(&mut self.terms, count, TERMS, "terms")
    }

    pub(crate) fn terms_left(&self) -> usize {
        self.terms
    }

    /// Refuses work that might make more terms than are left.
    pub(crate) fn check_room(&self, terms: usize) -> Result<()> {
        if terms > self.terms { Err(exhausted(TERMS, "terms")) } else { Ok(()) }
    }

    #[inline]
    pub(crate) fn steps(&mut self, count: usize) -> Result<()> {
        spend(&mut self.steps, count, STEPS, "steps of work")
    }
}

#[inline]
fn spend(left: &mut usize, count: usize, limit: usize, what: &str) -> Result<()> {
    *left = left.checked_sub(count).ok_or_else(|| exhausted(limit, what))?;
    Ok(())
}

#[cold]
fn exhausted(limit: usize, what: &str) -> Fault {
    too_large(format!("the model expands to more than {limit} {what}"))
}

#[cold]
pub(crate) fn too_large(message: String) -> Fault {
    Fault::new(message).hint("this is a limit of the reader; a larger model can be built in Rust")
}

#[cold]
pub(crate) fn too_long() -> Fault {
    too_large(format!("this statement has more than {INSTRUCTIONS} operands and operators"))
}

#[cold]
pub(crate) fn too_deep() -> Fault {
    Fault::new(format!("nested more than {NESTING} levels deep")).hint("name the inner parts with aliases")
}
