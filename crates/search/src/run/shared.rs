//! What the threads of a search have in common: its findings, its counts and its limits.

use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use super::Clock;
use crate::Status;
use crate::boxes::Bounds;
use crate::store::findings::Findings;
use crate::store::precision::Precision;

/// Keeps a counter that all threads write off the cache lines that they only read.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct NodeCount(pub(super) AtomicU64);

pub(crate) struct Shared {
    pub(crate) clock: Clock,
    pub(crate) precision: Precision,
    pub(crate) scales: Vec<f64>,
    /// Whether this is a coarse level of a paving.
    pub(crate) is_paving: bool,
    /// Whether undecided boxes are the exception, so that many at one place are a flood.
    pub(crate) watches_floods: bool,
    /// An undecided box from each flood that met one.
    pub(super) witnesses: Mutex<Vec<Bounds>>,
    /// The number of witnesses at which the floods are reviewed.
    pub(super) review_at: usize,
    pub(super) needs_review: AtomicBool,
    /// The node at which the run wants control back.
    pub(super) pause_at: u64,
    pub(super) findings: Mutex<Findings>,
    pub(super) nodes: NodeCount,
    pub(super) box_count: AtomicUsize,
    pub(super) has_enough_solutions: AtomicBool,
    /// Whether the precision is the solver's to choose, and has proved too fine.
    pub(super) is_overflowing: AtomicBool,
    /// The first rule that a plugin broke.
    pub(super) mistake: OnceLock<String>,
    pub(super) most_unknown: usize,
    pub(super) most_solutions: usize,
    pub(super) most_boxes: usize,
    pub(super) most_nodes: u64,
}

impl Shared {
    pub(crate) fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn record(&self, change: impl FnOnce(&mut Findings)) {
        let mut findings = self.findings();
        change(&mut findings);
        self.count(&findings);
    }

    fn count(&self, findings: &Findings) {
        self.box_count.store(findings.box_count(), Relaxed);
        self.has_enough_solutions.store(findings.solution_count() >= self.most_solutions, Relaxed);
        self.is_overflowing.store(findings.unknown.len() >= self.most_unknown, Relaxed);
    }

    /// Brings the counts up to date after the findings were changed directly.
    pub(super) fn recount(&self) {
        self.count(&self.findings());
    }

    pub(super) fn witnesses(&self) -> MutexGuard<'_, Vec<Bounds>> {
        self.witnesses.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn add_witnesses(&self, more: impl IntoIterator<Item = Bounds>) {
        let mut witnesses = self.witnesses();
        witnesses.extend(more);
        self.needs_review.store(witnesses.len() >= self.review_at, Relaxed);
    }

    pub(super) fn node_count(&self) -> u64 {
        self.nodes.0.load(Relaxed)
    }

    pub(crate) fn count_node(&self) {
        self.nodes.0.fetch_add(1, Relaxed);
    }

    pub(super) fn status(&self, waiting: usize) -> Option<Status> {
        let is_at_limit = self.has_enough_solutions.load(Relaxed)
            || self.box_count.load(Relaxed) + waiting > self.most_boxes
            || (self.most_nodes != u64::MAX && self.node_count() >= self.most_nodes);
        self.clock.status().or(is_at_limit.then_some(Status::Limit))
    }

    /// Whether a thread with so many waiting boxes should hand back control.
    pub(crate) fn should_pause(&self, waiting: usize, until: Option<Instant>) -> bool {
        self.status(waiting).is_some()
            || self.is_overflowing.load(Relaxed)
            || self.mistake.get().is_some()
            || self.needs_review.load(Relaxed)
            || (self.pause_at != u64::MAX && self.node_count() >= self.pause_at)
            || until.is_some_and(|until| Instant::now() >= until)
    }
}
