//! A search in progress, which can pause between nodes.

mod levels;
mod shared;

use std::num::NonZero;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{Duration, Instant};

use boxshave_engine::{Observe, Propagator};

use crate::branching::Brancher;
use crate::findings::Findings;
use crate::frontier::{Frontier, Node};
use crate::parallel::{Threads, catching};
use crate::precision::{Mode, Precision};
use crate::proof::{Prover, square_blocks};
use crate::state::{Fallback, State};
use crate::worker::{Tools, Worker};
use crate::{Outcome, Progress, SearchOrder, SolveError, Solver, Status};
pub(crate) use shared::Shared;
use shared::{Clock, NodeCount};

/// A search shorter than this is not worth starting threads for.
const TIME_ALONE: Duration = Duration::from_millis(2);
const MOST_BOXES: usize = 1_000_000;
const MOST_BYTES: usize = 256 << 20;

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
