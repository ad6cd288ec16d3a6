//! A search in progress, which can pause between nodes.

mod branching;
mod clock;
mod clusters;
mod diagnosis;
mod far;
mod flood;
mod frontier;
mod levels;
mod outward;
mod parallel;
mod peeling;
mod proof;
mod report;
mod review;
mod settings;
mod shared;
mod smear;
mod toolkit;
mod trimming;
mod worker;

use std::num::NonZero;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use boxshave_engine::{Model, Propagator};

use crate::boxes::Bounds;
use crate::store::Node;
use crate::store::findings::Findings;
use crate::store::precision::{Mode, Precision, scales};
use crate::store::state::{Fallback, State};
use crate::{Outcome, Progress, SolveError, Status};
pub use branching::Branching;
pub(crate) use clock::Clock;
use diagnosis::FindRoots;
use frontier::Frontier;
pub use frontier::SearchOrder;
use outward::Outskirts;
pub(crate) use parallel::catching;
use parallel::{Threads, check_thread};
pub(crate) use proof::square_blocks;
pub(crate) use report::Background;
use review::FLOODS_OF_CLUSTER;
pub(crate) use settings::{Limits, Settings};
use shared::{NodeCount, Shared};
use toolkit::Toolkit;
use worker::Worker;

/// A search shorter than this is not worth starting threads for.
const TIME_ALONE: Duration = Duration::from_millis(2);
const MOST_BOXES: usize = 1_000_000;
const MOST_BYTES: usize = 256 << 20;

pub(crate) struct Run {
    shared: Shared,
    workers: Vec<Worker>,
    threads: Threads,
    order: SearchOrder,
    fallback: Option<Fallback>,
    outskirts: Option<Outskirts>,
    /// The boxes along a curve of solutions, which are paved when all else is done.
    continuum: Vec<Node>,
    /// The node at which floods were last reviewed, and that at which a wide domain is surveyed.
    last_review: u64,
    survey_at: Option<u64>,
    wants_proofs: bool,
    /// Whether an inner box, once found, may have been handed out.
    keeps_inner_boxes: bool,
    has_isolated_roots: bool,
    earlier_nodes: u64,
    earlier_evaluations: u64,
    earlier_time: Duration,
}

impl Run {
    /// The clock started before the propagator was built.
    pub(crate) fn new(
        model: &Model,
        propagator: Propagator,
        (settings, limits): (&Settings, &Limits),
        mut state: State,
        clock: Clock,
    ) -> Result<Self, SolveError> {
        // They come first, so that the toolkit's clone of the model has them too.
        let scales = scales(model);
        let (toolkit, has_isolated_roots) = catching(|| Toolkit::new(model, propagator, settings, &clock))?;
        let bytes_per_box = 16 * model.vars().len().max(1);
        let shared = Shared {
            clock,
            precision: state.precision.clone(),
            scales,
            is_paving: false,
            watches_floods: false,
            witnesses: Mutex::default(),
            review_at: FLOODS_OF_CLUSTER,
            needs_review: false.into(),
            pause_at: u64::MAX,
            findings: Mutex::new(std::mem::take(&mut state.findings)),
            nodes: NodeCount(state.nodes.into()),
            box_count: 0.into(),
            has_enough_solutions: false.into(),
            is_overflowing: false.into(),
            mistake: Default::default(),
            most_unknown: usize::MAX,
            most_solutions: limits.solutions.unwrap_or(usize::MAX),
            most_boxes: limits.boxes.unwrap_or(MOST_BOXES.min(MOST_BYTES / bytes_per_box)),
            most_nodes: limits.nodes.map_or(u64::MAX, |nodes| nodes.saturating_add(state.nodes)),
        };
        let mut run = Self {
            outskirts: Outskirts::take_from(&mut state, &shared.scales),
            shared,
            workers: vec![Worker::new(toolkit, Frontier::new(&settings.order))],
            threads: Threads::new(limits.threads.map(NonZero::get)),
            order: settings.order.clone(),
            fallback: state.fallback,
            continuum: Vec::new(),
            last_review: state.nodes,
            // On a finite domain, a strategy of the user's own gets no help that would blur what it does.
            survey_at: settings
                .is_auto()
                .then(|| if has_isolated_roots { trimming::next_look(state.nodes) } else { 0 }),
            wants_proofs: settings.wants_proofs,
            keeps_inner_boxes: false,
            has_isolated_roots,
            earlier_nodes: state.nodes,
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

    /// Does what is due between two boxes, and says whether the search is over.
    pub(crate) fn settle(&mut self) -> Option<Status> {
        if self.shared.needs_review.load(Relaxed) {
            self.review_floods();
        }
        let (nodes, is_overflowing) = (self.shared.node_count(), self.shared.is_overflowing.load(Relaxed));
        if self.is_in_trial_shell() && (is_overflowing || Some(nodes) >= self.last_node_of_shell()) {
            self.give_up_shell();
        } else if is_overflowing {
            self.back_off();
        }
        if self.survey_at.take_if(|at| nodes >= *at).is_some() {
            self.trim_wide_domain();
        }
        while self.waiting() == 0 {
            if self.outskirts.is_some() && self.shared.status(0).is_some() {
                break;
            } else if let Some(outskirts) = self.outskirts.take() {
                self.go_outward(outskirts);
            } else if !self.refine_paving() {
                return Some(Status::Complete);
            }
        }
        self.shared.pause_at =
            self.last_node_of_shell().into_iter().chain(self.survey_at).min().unwrap_or(u64::MAX);
        self.shared.status(self.waiting())
    }

    fn last_node_of_shell(&self) -> Option<u64> {
        self.outskirts.as_ref()?.last_node()
    }

    /// Gives the workers new boxes, which count as the whole of a search.
    fn hand_out(&mut self, boxes: Vec<Bounds>) {
        let (share, worker) = (1.0 / boxes.len() as f64, &mut self.workers[0]);
        let boxes = boxes.into_iter().filter_map(|bounds| worker.with_whole_integers(bounds));
        let nodes: Vec<Node> = boxes.map(|bounds| Node { bounds, split: None, share }).collect();
        worker.receive(nodes, &self.shared);
    }

    /// The interval operations of the search so far. The nodes of earlier runs count as much as this one's.
    fn work(&self) -> u64 {
        let work: u64 = self.workers.iter().map(|worker| worker.toolkit.propagator.domains().work()).sum();
        let nodes = self.shared.node_count().saturating_sub(self.earlier_nodes);
        work.saturating_add((work / nodes.max(1)).saturating_mul(self.earlier_nodes)).min(u64::MAX / 16)
    }

    /// Searches on all threads, for about `time` if given. Returns a status once the search is over.
    pub(crate) fn advance(&mut self, time: Option<Duration>) -> Result<Option<Status>, SolveError> {
        let until = time.and_then(|time| Instant::now().checked_add(time));
        loop {
            if let Some(status) = self.settle_checked()? {
                return Ok(Some(status));
            }
            if until.is_some_and(|until| Instant::now() >= until) {
                return Ok(None);
            }
            let is_young = self.shared.clock.start.elapsed() < TIME_ALONE || self.waiting() < 2;
            if self.workers.len() == 1 && (is_young || !self.threads.start()) {
                let until = if is_young { Some(Instant::now() + TIME_ALONE) } else { until };
                let (worker, shared) = (&mut self.workers[0], &self.shared);
                catching(
                    || while worker.step(shared) && !shared.should_pause(worker.frontier.len(), until) {},
                )?;
                continue;
            }
            while self.workers.len() < self.threads.count() {
                if !self.shared.clock.has_room_for_a_thread() || self.is_out_of_time() {
                    self.threads.keep(self.workers.len());
                    break;
                }
                let toolkit = catching(|| self.workers[0].toolkit.clone())?;
                let mut worker = Worker::new(toolkit, Frontier::new(&self.order));
                worker.toolkit.propagator.clear_counts();
                self.workers.push(worker);
            }
            self.threads.search(&mut self.workers, &self.shared, until)?;
        }
    }

    /// Explores one box on this thread, unless the search is over.
    pub(crate) fn step(&mut self) -> Result<Option<Status>, SolveError> {
        let status = self.settle_checked()?;
        if status.is_none() {
            catching(|| self.workers[0].step(&self.shared))?;
        }
        self.check().map(|()| status)
    }

    fn settle_checked(&mut self) -> Result<Option<Status>, SolveError> {
        check_thread()?;
        let status = catching(|| self.settle())?;
        self.check().map(|()| status)
    }

    /// Fails if a plugin has broken a rule.
    pub(crate) fn check(&self) -> Result<(), SolveError> {
        self.shared.mistake.get().map_or(Ok(()), |mistake| Err(SolveError::Plugin(mistake.clone())))
    }

    /// Explores a box that is not waiting, and returns those that are after it.
    pub(crate) fn expand(&mut self, node: Node) -> Vec<Node> {
        self.workers[0].frontier.push(node);
        self.workers[0].step(&self.shared);
        self.take_waiting()
    }

    pub(crate) fn clock(&self) -> &Clock {
        &self.shared.clock
    }

    pub(crate) fn is_out_of_time(&self) -> bool {
        self.shared.clock.status().is_some()
    }

    pub(crate) fn is_choosing_eps(&self) -> bool {
        self.shared.precision.mode == Mode::Level
    }

    pub(crate) fn has_isolated_roots(&self) -> bool {
        self.has_isolated_roots
    }

    /// The boxes that no worker has, which are searched later.
    fn set_aside(&self) -> impl Iterator<Item = Node> {
        self.outskirts.iter().flat_map(Outskirts::nodes).chain(self.continuum.iter().cloned())
    }

    fn waiting_nodes(&self) -> impl Iterator<Item = &Node> {
        self.workers.iter().flat_map(|worker| worker.frontier.iter())
    }

    fn waiting(&self) -> usize {
        self.workers.iter().map(|worker| worker.frontier.len()).sum()
    }

    pub(crate) fn take_waiting(&mut self) -> Vec<Node> {
        self.workers
            .iter_mut()
            .flat_map(|worker| std::iter::from_fn(|| worker.frontier.pop_oldest()))
            .collect()
    }

    pub(crate) fn progress(&self) -> Progress {
        Progress {
            share: (1.0 - self.waiting_nodes().map(|node| node.share).sum::<f64>()).clamp(0.0, 1.0),
            nodes: self.shared.node_count(),
            solutions: self.findings().solution_count(),
            elapsed: self.earlier_time + self.shared.clock.start.elapsed(),
        }
    }

    fn state_with(&self, waiting: Vec<Node>, findings: Findings) -> State {
        let evaluations = self.workers.iter().map(|worker| worker.toolkit.propagator.domains().evaluations());
        State {
            pending: self.set_aside().chain(waiting).collect(),
            findings,
            precision: self.shared.precision.clone(),
            fallback: self.fallback.clone(),
            advance: self.outskirts.as_ref().and_then(Outskirts::advance),
            nodes: self.shared.node_count(),
            evaluations: self.earlier_evaluations + evaluations.sum::<u64>(),
            elapsed: self.earlier_time + self.shared.clock.start.elapsed(),
        }
    }

    /// A copy from which the search can go on.
    pub(crate) fn state(&self) -> State {
        self.state_with(self.waiting_nodes().cloned().collect(), self.findings().clone())
    }

    pub(crate) fn finish(&mut self, status: Status, find_roots: Option<&mut FindRoots<'_>>) -> Outcome {
        let (waiting, findings) = (self.take_waiting(), std::mem::take(&mut *self.findings()));
        let state = self.state_with(waiting, findings);
        let Toolkit { model, propagator, .. } = &mut self.workers[0].toolkit;
        let background = Background {
            model,
            has_isolated_roots: self.has_isolated_roots,
            wants_proofs: self.wants_proofs,
            propagator: Some(propagator),
            find_roots: find_roots.map(|find_roots| find_roots as &mut FindRoots<'_>),
        };
        let mut outcome = state.into_outcome(status, background);
        for row in self.workers.iter().flat_map(|worker| worker.toolkit.propagator.stats()) {
            row.add_to(&mut outcome.stats.contractors);
        }
        outcome.stats.notes = self.workers[0].toolkit.propagator.notes().to_vec();
        outcome
    }
}
