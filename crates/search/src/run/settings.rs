//! What a run is given.

use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use boxshave_engine::Strategy;

use super::{Branching, SearchOrder};

/// What decides the result of a complete search.
#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) strategy: Strategy,
    pub(crate) eps: Option<f64>,
    pub(crate) branching: Branching,
    pub(crate) order: SearchOrder,
    pub(crate) wants_proofs: bool,
}

impl Settings {
    pub(crate) fn is_auto(&self) -> bool {
        self.strategy == boxshave_auto::auto()
    }
}

/// What one run may use.
#[derive(Clone, Debug, Default)]
pub(crate) struct Limits {
    pub(crate) timeout: Option<Duration>,
    pub(crate) solutions: Option<usize>,
    pub(crate) boxes: Option<usize>,
    pub(crate) nodes: Option<u64>,
    pub(crate) threads: Option<NonZero<usize>>,
    pub(crate) cancel: Option<Arc<AtomicBool>>,
}
