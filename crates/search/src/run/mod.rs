//! A search in progress, which can pause between nodes.

use std::num::NonZero;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use boxshave_engine::{Observe, Propagator};

use crate::boxes::Bounds;
use crate::branching::Brancher;
use crate::findings::Findings;
use crate::frontier::{Frontier, Node};
use crate::parallel::{Threads, catching};
use crate::precision::{DEFAULT_EPS, Mode, Precision, TOO_MANY_BOXES};
use crate::proof::{Prover, square_blocks};
use crate::state::{Fallback, State};
use crate::worker::{Tools, Worker};
use crate::{Outcome, Progress, SearchOrder, SolveError, Solver, Status};

/// A search shorter than this is not worth starting threads for.
const TIME_ALONE: Duration = Duration::from_millis(2);
const MOST_BOXES: usize = 1_000_000;
const MOST_BYTES: usize = 256 << 20;

/// The reasons to stop that can also end a propagation.
#[derive(Clone)]
pub(crate) struct Clock {
    deadline: Option<Instant>,
    cancel: Option<Arc<AtomicBool>>,
}

impl Clock {
    pub(crate) fn status(&self) -> Option<Status> {
        if self.cancel.as_ref().is_some_and(|flag| flag.load(Relaxed)) {
            return Some(Status::Interrupted);
        }
        self.deadline.filter(|&deadline| Instant::now() >= deadline).map(|_| Status::Timeout)
    }
}

/// Keeps a counter that all threads write off the cache lines that they only read.
#[derive(Default)]
#[repr(align(128))]
struct NodeCount(AtomicU64);

/// What the threads have in common.
pub(crate) struct Shared {
    pub(crate) clock: Clock,
    pub(crate) eps: f64,
    /// Whether this is a coarse level of a paving.
    pub(crate) is_paving: bool,
    findings: Mutex<Findings>,
    nodes: NodeCount,
    box_count: AtomicUsize,
    has_enough_solutions: AtomicBool,
    /// Whether the precision is the solver's to choose, and has proved too fine.
    is_overflowing: AtomicBool,
    most_unknown: usize,
    most_solutions: usize,
    most_boxes: usize,
    most_nodes: u64,
}

impl Shared {
    pub(crate) fn findings(&self) -> MutexGuard<'_, Findings> {
        self.findings.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn record(&self, change: impl FnOnce(&mut Findings)) {
        let mut findings = self.findings();
        change(&mut findings);
        self.box_count.store(findings.box_count(), Relaxed);
        self.has_enough_solutions.store(findings.solution_count() >= self.most_solutions, Relaxed);
        self.is_overflowing.store(findings.unknown.len() >= self.most_unknown, Relaxed);
    }

    pub(crate) fn count_node(&self) {
        self.nodes.0.fetch_add(1, Relaxed);
    }

    fn status(&self, waiting: usize) -> Option<Status> {
        let is_at_limit = self.has_enough_solutions.load(Relaxed)
            || self.box_count.load(Relaxed) + waiting > self.most_boxes
            || (self.most_nodes != u64::MAX && self.nodes.0.load(Relaxed) >= self.most_nodes);
        self.clock.status().or(is_at_limit.then_some(Status::Limit))
    }

    /// Whether a thread with so many waiting boxes should hand back control.
    pub(crate) fn should_pause(&self, waiting: usize, until: Option<Instant>) -> bool {
        self.status(waiting).is_some()
            || self.is_overflowing.load(Relaxed)
            || until.is_some_and(|until| Instant::now() >= until)
    }
}

pub(crate) struct Run {
    shared: Shared,
    workers: Vec<Worker>,
    threads: Threads,
    order: SearchOrder,
    precision: Precision,
    fallback: Option<Fallback>,
    /// Whether an inner box, once found, may have been handed out.
    keeps_inner_boxes: bool,
    has_isolated_roots: bool,
    start: Instant,
    earlier_evaluations: u64,
    earlier_time: Duration,
}

impl Run {
    pub(crate) fn new(solver: &Solver<'_>, state: State) -> Result<Self, SolveError> {
        let (start, settings, limits) = (Instant::now(), &solver.settings, &solver.limits);
        if let Some(eps) = settings.eps.filter(|eps| !(0.0..).contains(eps)) {
            return Err(SolveError::Setting(format!("eps must be at least 0, not {eps}")));
        }
        let clock = Clock {
            deadline: limits.timeout.and_then(|time| start.checked_add(time)),
            cancel: limits.cancel.clone(),
        };
        let (tools, has_isolated_roots) = catching(|| tools(solver, clock.clone()))??;
        let bytes_per_box = 16 * solver.model.vars().len().max(1);
        let shared = Shared {
            clock,
            eps: state.precision.eps,
            is_paving: false,
            findings: Mutex::new(state.findings),
            nodes: NodeCount(state.nodes.into()),
            box_count: 0.into(),
            has_enough_solutions: false.into(),
            is_overflowing: false.into(),
            most_unknown: usize::MAX,
            most_solutions: limits.solutions.unwrap_or(usize::MAX),
            most_boxes: limits.boxes.unwrap_or(MOST_BOXES.min(MOST_BYTES / bytes_per_box)),
            most_nodes: limits.nodes.map_or(u64::MAX, |nodes| nodes.saturating_add(state.nodes)),
        };
        let mut run = Self {
            shared,
            workers: vec![Worker::new(tools, Frontier::new(&settings.order))],
            threads: Threads::new(limits.threads.map(NonZero::get)),
            order: settings.order.clone(),
            precision: state.precision,
            fallback: state.fallback,
            keeps_inner_boxes: false,
            has_isolated_roots,
            start,
            earlier_evaluations: state.evaluations,
            earlier_time: state.elapsed,
        };
        catching(|| run.workers[0].receive(state.pending, &run.shared))?;
        let is_continuum = state.precision.mode == Mode::Trial && !has_isolated_roots;
        run.set_precision(if is_continuum { Precision::coarsest() } else { state.precision });
        Ok(run)
    }

    pub(crate) fn findings(&self) -> MutexGuard<'_, Findings> {
        self.shared.findings()
    }

    pub(crate) fn keep_inner_boxes(&mut self) {
        self.keeps_inner_boxes = true;
    }

    /// Searches on all threads, for about `time` if given. Returns a status once the search is over.
    pub(crate) fn advance(&mut self, time: Option<Duration>) -> Result<Option<Status>, SolveError> {
        let until = time.and_then(|time| Instant::now().checked_add(time));
        loop {
            if let Some(status) = catching(|| self.settle())? {
                return Ok(Some(status));
            }
            if until.is_some_and(|until| Instant::now() >= until) {
                return Ok(None);
            }
            let is_young = self.start.elapsed() < TIME_ALONE || self.waiting() < 2;
            if self.workers.len() == 1 && (is_young || !self.threads.start()) {
                let until = if is_young { Some(Instant::now() + TIME_ALONE) } else { until };
                let (worker, shared) = (&mut self.workers[0], &self.shared);
                catching(
                    || while worker.step(shared) && !shared.should_pause(worker.frontier.len(), until) {},
                )?;
                continue;
            }
            while self.workers.len() < self.threads.count() {
                let tools = catching(|| self.workers[0].tools.clone())?;
                let mut worker = Worker::new(tools, Frontier::new(&self.order));
                worker.tools.propagator.clear_counts();
                self.workers.push(worker);
            }
            self.threads.search(&mut self.workers, &self.shared, until)?;
        }
    }

    /// Explores one box on this thread, unless the search is over.
    pub(crate) fn step(&mut self) -> Option<Status> {
        self.settle().or_else(|| {
            self.workers[0].step(&self.shared);
            None
        })
    }

    /// Explores a box that is not waiting, and returns those that are after it.
    pub(crate) fn expand(&mut self, node: Node) -> Vec<Node> {
        self.workers[0].frontier.push(node);
        self.workers[0].step(&self.shared);
        self.take_pending()
    }

    pub(crate) fn is_out_of_time(&self) -> bool {
        self.shared.clock.status().is_some()
    }

    pub(crate) fn is_choosing_eps(&self) -> bool {
        self.precision.mode == Mode::Level
    }

    pub(crate) fn has_isolated_roots(&self) -> bool {
        self.has_isolated_roots
    }

    fn pending(&self) -> impl Iterator<Item = &Node> {
        self.workers.iter().flat_map(|worker| worker.frontier.iter())
    }

    fn waiting(&self) -> usize {
        self.workers.iter().map(|worker| worker.frontier.len()).sum()
    }

    pub(crate) fn take_pending(&mut self) -> Vec<Node> {
        self.workers
            .iter_mut()
            .flat_map(|worker| std::iter::from_fn(|| worker.frontier.pop_oldest()))
            .collect()
    }

    /// Changes the level of a paving where that is due, and says whether the search is over.
    fn settle(&mut self) -> Option<Status> {
        if self.shared.is_overflowing.load(Relaxed) {
            self.back_off();
        }
        if self.waiting() == 0 {
            let findings = self.shared.findings();
            let finer = self.precision.finer(&findings.unknown, findings.box_count());
            drop(findings);
            let Some(finer) = finer else { return Some(Status::Complete) };
            let unknown = std::mem::take(&mut self.findings().unknown);
            let inner_count = self.findings().inner.len();
            self.fallback = Some(Fallback { eps: self.precision.eps, unknown: unknown.clone(), inner_count });
            self.search_again(unknown, finer);
        }
        self.shared.status(self.waiting())
    }

    /// Gives up a precision that makes too many boxes.
    fn back_off(&mut self) {
        let pending = self.take_pending().into_iter().map(|node| node.bounds);
        let mut open: Vec<Bounds> =
            std::mem::take(&mut self.findings().unknown).into_iter().chain(pending).collect();
        match self.fallback.take() {
            Some(Fallback { eps, unknown, inner_count }) => {
                let mut findings = self.findings();
                findings.unknown = unknown;
                if !self.keeps_inner_boxes {
                    findings.inner.truncate(inner_count);
                }
                drop(findings);
                self.set_precision(Precision { eps, mode: Mode::Fixed });
            }
            // Integers or the variables' own tolerances make the boxes, so no width gives fewer.
            None if self.precision == Precision::coarsest() => {
                let eps = if self.has_isolated_roots { DEFAULT_EPS } else { f64::INFINITY };
                self.search_again(open, Precision { eps, mode: Mode::Fixed });
            }
            None => {
                let mut hull = open.swap_remove(0);
                open.iter().for_each(|bounds| crate::boxes::extend(&mut hull, bounds));
                self.search_again(vec![hull], Precision::coarsest());
            }
        }
    }

    fn search_again(&mut self, boxes: Vec<Bounds>, precision: Precision) {
        let share = 1.0 / boxes.len() as f64;
        self.workers[0]
            .receive(boxes.into_iter().map(|bounds| Node { bounds, split: None, share }), &self.shared);
        self.set_precision(precision);
    }

    fn set_precision(&mut self, precision: Precision) {
        self.precision = precision;
        self.shared.eps = precision.eps;
        self.shared.is_paving = precision.mode == Mode::Level && precision.eps > DEFAULT_EPS;
        self.shared.most_unknown = if precision.mode == Mode::Fixed { usize::MAX } else { TOO_MANY_BOXES };
        self.shared.record(|_| ());
    }

    pub(crate) fn progress(&self) -> Progress {
        Progress {
            share: (1.0 - self.pending().map(|node| node.share).sum::<f64>()).clamp(0.0, 1.0),
            nodes: self.shared.nodes.0.load(Relaxed),
            solutions: self.findings().solution_count(),
            elapsed: self.earlier_time + self.start.elapsed(),
        }
    }

    fn state_with(&self, pending: Vec<Node>, findings: Findings) -> State {
        let evaluations = self.workers.iter().map(|worker| worker.tools.propagator.domains().evaluations());
        State {
            pending,
            findings,
            precision: self.precision,
            fallback: self.fallback.clone(),
            nodes: self.shared.nodes.0.load(Relaxed),
            evaluations: self.earlier_evaluations + evaluations.sum::<u64>(),
            elapsed: self.earlier_time + self.start.elapsed(),
        }
    }

    /// A copy from which the search can go on.
    pub(crate) fn state(&self) -> State {
        self.state_with(self.pending().cloned().collect(), self.findings().clone())
    }

    pub(crate) fn finish(&mut self, status: Status) -> Outcome {
        let (pending, findings) = (self.take_pending(), std::mem::take(&mut *self.findings()));
        let mut outcome = self.state_with(pending, findings).into_outcome(status, self.has_isolated_roots);
        for row in self.workers.iter().flat_map(|worker| worker.tools.propagator.stats()) {
            row.add_to(&mut outcome.stats.contractors);
        }
        outcome.stats.notes = self.workers[0].tools.propagator.notes().to_vec();
        outcome
    }
}

/// The first thread's tools, and whether the equations determine every real variable.
fn tools(solver: &Solver<'_>, clock: Clock) -> Result<(Tools, bool), SolveError> {
    let (model, settings) = (Arc::new(solver.model.clone()), &solver.settings);
    let observe = if solver.wants_stats { Observe::Stats } else { Observe::Nothing };
    let mut propagator = Propagator::builder().observe(observe).build(&model, &settings.strategy)?;
    propagator.interrupt_when(move || clock.status().is_some());
    let blocks = square_blocks(&model, model.constraints()).filter(|_| !propagator.is_relaxed());
    let has_integers = model.vars().any(|var| model.is_integer(var));
    let brancher =
        Brancher::new(&settings.branching, model.clone(), blocks.as_deref().filter(|_| !has_integers));
    let prover = (settings.wants_proofs && !propagator.is_relaxed()).then(|| Prover::new(model.clone()));
    Ok((Tools { model, propagator, brancher, prover }, blocks.is_some()))
}
