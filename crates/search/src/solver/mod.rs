//! The settings of a search, and the ways to start one.

mod resume;
mod saved;
mod saver;
mod solutions;
mod split;
mod start;
mod sweep;

use std::borrow::Cow;
use std::fmt;
use std::num::NonZero;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use boxshave_engine::{Model, Propagator, Strategy};

use crate::boxes::Bounds;
use crate::run::{Clock, Limits, Run, Settings, catching};
use crate::{Branching, Outcome, Progress, SearchOrder, SolveError, Status};
use resume::Resumption;
use saver::{Saver, Saving};
pub use solutions::Solutions;

/// The time between two calls of the progress hook.
const PROGRESS_PERIOD: Duration = Duration::from_millis(100);

type Hook<'a> = Box<dyn FnMut(&Progress) + 'a>;

/// Finds boxes that cover every solution of a model.
///
/// ```
/// # use boxshave_engine::Model;
/// # use boxshave_search::{Kind, Solver};
/// let mut model = Model::new();
/// let x = model.var("x", -10.0..=10.0);
/// model.add(x.sqr().equals(2));
///
/// let outcome = Solver::new(&model).solve()?;
/// let roots = outcome.of_kind(Kind::Unique);
/// assert_eq!(roots.len(), 2);
/// assert!(roots[1][x].contains(2_f64.sqrt()));
/// # Ok::<(), boxshave_search::SolveError>(())
/// ```
#[must_use]
pub struct Solver<'a> {
    model: Cow<'a, Model>,
    settings: Settings,
    limits: Limits,
    wants_stats: bool,
    frees_memory: bool,
    saving: Saving<'a>,
    resumption: Resumption<'a>,
    /// The strategy as built for an earlier search, before it had run.
    built: Option<Propagator>,
    /// Why a domain could not be set.
    bad_domain: Option<SolveError>,
    on_progress: Option<Hook<'a>>,
}

impl<'a> Solver<'a> {
    /// A solver with the default settings.
    pub fn new(model: &'a Model) -> Self {
        let settings = Settings {
            strategy: boxshave_auto::auto(),
            eps: None,
            branching: Branching::default(),
            order: SearchOrder::default(),
            wants_proofs: true,
        };
        Self {
            model: Cow::Borrowed(model),
            built: None,
            bad_domain: None,
            settings,
            limits: Limits::default(),
            wants_stats: false,
            frees_memory: true,
            saving: Saving::default(),
            resumption: Resumption::default(),
            on_progress: None,
        }
    }

    /// How to narrow each box. The default is `auto`.
    pub fn strategy(mut self, strategy: impl Into<Strategy>) -> Self {
        self.settings.strategy = strategy.into();
        (self.built, self.resumption.strategy_error) = (None, None);
        self
    }

    /// The width below which a domain is not split. The default is 1e-6 times each variable's
    /// [scale](Model::scale), or if the solutions form a continuum, the finest
    /// that gives some ten thousand boxes; see [`Outcome::eps`].
    pub fn eps(mut self, eps: f64) -> Self {
        self.settings.eps = Some(eps);
        self
    }

    /// Which variable to split.
    pub fn branching(mut self, branching: Branching) -> Self {
        self.settings.branching = branching;
        self.resumption.branching_error = None;
        self
    }

    /// Which box to explore next.
    pub fn order(mut self, order: SearchOrder) -> Self {
        self.settings.order = order;
        self.resumption.order_error = None;
        self
    }

    /// Whether to prove roots by interval Newton, as is the default.
    pub fn proofs(mut self, wants_proofs: bool) -> Self {
        self.settings.wants_proofs = wants_proofs;
        self
    }

    /// Stops after this time, also in the middle of the set-up or of a propagation.
    pub fn timeout(mut self, timeout: Duration) -> Self {
        self.limits.timeout = Some(timeout);
        self
    }

    /// Stops at this many `unique` and `inner` boxes. Each further thread may add one.
    pub fn max_solutions(mut self, count: usize) -> Self {
        self.limits.solutions = Some(count);
        self
    }

    /// Stops at this many boxes of any kind. The default is a million, or fewer if their bounds
    /// would take more than 256 MB.
    pub fn max_boxes(mut self, count: usize) -> Self {
        self.limits.boxes = Some(count);
        self
    }

    /// Stops after propagating this many boxes.
    pub fn max_nodes(mut self, count: u64) -> Self {
        self.limits.nodes = Some(count);
        self
    }

    /// The most threads to use. One for each core is the default, the limit, and what 0 means.
    pub fn threads(mut self, count: usize) -> Self {
        self.limits.threads = NonZero::new(count);
        self
    }

    /// Stops soon after `flag` is set, from any thread or from a signal handler.
    pub fn cancel_on(mut self, flag: Arc<AtomicBool>) -> Self {
        self.limits.cancel = Some(flag);
        self
    }

    /// Whether to record [`Stats::contractors`](crate::Stats::contractors), which takes time.
    pub fn stats(mut self, wants_stats: bool) -> Self {
        (self.wants_stats, self.built) = (wants_stats, None);
        self
    }

    /// Leaves the search's memory for the system to free, which is faster if the process is about to end.
    #[doc(hidden)] // For the command line alone.
    pub fn without_cleanup(mut self) -> Self {
        self.frees_memory = false;
        self
    }

    /// Calls `hook` about ten times a second, on the calling thread.
    pub fn on_progress(mut self, hook: impl FnMut(&Progress) + 'a) -> Self {
        self.on_progress = Some(Box::new(hook));
        self
    }

    /// Searches until it is complete or a limit is reached.
    ///
    /// # Errors
    /// If the strategy cannot be built, a setting is out of range, a contractor panics or breaks a
    /// rule, or a checkpoint cannot be resumed or written at the start.
    pub fn solve(mut self) -> Result<Outcome, SolveError> {
        self.solve_with(|solver, clock| solver.build(Some(clock)))
    }

    fn complete(&mut self, mut run: Run) -> Result<Outcome, SolveError> {
        let mut saver = Saver::start(self, run.has_isolated_roots(), || run.state())?;
        let progress_period = self.on_progress.as_ref().map(|_| PROGRESS_PERIOD);
        loop {
            let pause = saver.iter().map(Saver::time_left).chain(progress_period).min();
            if let Some(status) = run.advance(pause)? {
                let checkpoint_error = saver.and_then(|mut saver| saver.save(run.state(), status).err());
                let outcome = self.finish(&mut run, status)?;
                if !self.frees_memory {
                    std::mem::forget(run);
                }
                return Ok(Outcome { checkpoint_error, ..outcome });
            }
            if let Some(saver) = &mut saver {
                saver.save_if_due(&run, &mut self.saving);
            }
            self.report(&run);
        }
    }

    /// Searches lazily, on the calling thread.
    ///
    /// # Errors
    /// If the strategy cannot be built, a setting is out of range, or a checkpoint file is set.
    pub fn solutions(mut self) -> Result<Solutions<'a>, SolveError> {
        if self.saving.path.is_some() {
            return Err(SolveError::Setting("a lazy search saves no checkpoint: use `solve`".to_owned()));
        }
        let run = self.start()?;
        Ok(Solutions::new(self, run, PROGRESS_PERIOD))
    }

    fn finish(&self, run: &mut Run, status: Status) -> Result<Outcome, SolveError> {
        let (unit, mut find_roots) = (self.resumption.unit(), root_finder(Some(run.clock().clone())));
        let mut outcome = catching(|| run.finish(status, unit.is_none().then_some(&mut find_roots)))?;
        if status == Status::Limit && run.clock().is_out_of_memory() {
            outcome.stats.notes.push("warning: the search stopped because memory ran short".to_owned());
        }
        Ok(Outcome { unit, has_details: self.wants_stats, ..outcome })
    }

    fn report(&mut self, run: &Run) {
        if let Some(hook) = &mut self.on_progress {
            hook(&run.progress());
        }
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("settings", &self.settings)
            .field("limits", &self.limits)
            .field("checkpoint", &self.saving.path)
            .finish_non_exhaustive()
    }
}

/// Solves the small systems that a proof by the degree asks for, within one budget for them all, and within
/// the time of the search that asks.
fn root_finder(clock: Option<Clock>) -> impl FnMut(&Model) -> Option<Vec<Bounds>> {
    const MOST_NODES: u64 = 200;
    /// Setting a search up takes as long as so many nodes.
    const NODES_OF_SETUP: u64 = 20;
    let mut nodes_left: u64 = 20_000;
    move |model| {
        nodes_left = nodes_left.checked_sub(NODES_OF_SETUP)?;
        let solver = Solver::new(model).threads(1).max_nodes(MOST_NODES);
        let clock = clock.clone().unwrap_or_else(|| Clock::new(&solver.limits, model));
        let propagator = clock.status().is_none().then(|| solver.build(Some(&clock)).ok())??;
        let mut run = solver.run_from(None, propagator, clock).ok()?;
        let status = run.advance(None).ok()??;
        nodes_left = nodes_left.saturating_sub(run.progress().nodes);
        let [unique, inner, unknown, _] = run.state().findings.into_boxes();
        (status == Status::Complete && inner.is_empty() && unknown.is_empty()).then_some(unique)
    }
}
