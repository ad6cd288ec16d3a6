//! A strategy built for a model, together with the domains it narrows.

use std::sync::Arc;

use boxshave_expr::{Constraint, Var};
use boxshave_interval::{Interval, check_environment};

use crate::combinators::Scheduler;
use crate::context::Build;
use crate::domains::Interrupt;
use crate::logic::Rule;
use crate::meaning::Meaning;
use crate::observer::Recorder;
use crate::requirement::Requirement;
use crate::{
    BuildError, Context, Contractor, ContractorStats, Domains, Event, Infeasible, Model, Observe, Strategy,
    Truth,
};

/// The reduction below which formulas and strategy stop taking turns.
const FORMULA_RATIO: f64 = 0.01;

const CANCELLED_TOLERANCE: &str = "warning: one part of the strategy lets constraints fail, as `qinter` does, \
    but another part enforces them anyway; move that part inside, as in `qinter(seq(hc4, newton))`";

impl Strategy {
    /// Builds the strategy into a contractor for the model's [`Domains`], formulas included.
    ///
    /// # Errors
    /// If the model is malformed, an option is out of range or a plugin refuses the model.
    pub fn build(&self, model: &Model) -> Result<Box<dyn Contractor>, BuildError> {
        self.build_with(model, &mut Build::default())
    }

    fn build_with(&self, model: &Model, build: &mut Build) -> Result<Box<dyn Contractor>, BuildError> {
        let mut context = Context::new(model, build);
        context.compile(model)?;
        model.validate()?;
        let contractor = context.build_one(self)?;
        if model.formulas().is_empty() {
            return Ok(contractor);
        }
        let rules = model.formulas().iter().map(|f| context.observed("formula", None, Rule::new(f).into()));
        let rules = Scheduler::with_defaults(rules.collect());
        Ok(Scheduler::new(vec![rules.into(), contractor], FORMULA_RATIO, Default::default()).into())
    }
}

/// Settings for a [`Propagator`].
#[derive(Clone, Copy, Debug, Default)]
pub struct PropagatorBuilder {
    observe: Observe,
    is_reproducible: bool,
    checks_scopes: bool,
}

impl PropagatorBuilder {
    /// What to record.
    #[must_use]
    pub fn observe(mut self, observe: Observe) -> Self {
        self.observe = observe;
        self
    }

    /// Whether plugins must avoid choices that depend on the processor, as for a snapshot.
    #[must_use]
    pub fn reproducible(mut self, is_reproducible: bool) -> Self {
        self.is_reproducible = is_reproducible;
        self
    }

    /// Whether to test at each call that a contractor reads and narrows only its scope. It is slow, and
    /// meant for tests. What it finds shows in [`Propagator::error`].
    #[must_use]
    pub fn check_scopes(mut self, checks_scopes: bool) -> Self {
        self.checks_scopes = checks_scopes;
        self
    }

    /// Builds `strategy` for `model`.
    ///
    /// # Errors
    /// As [`Strategy::build`].
    pub fn build(self, model: &Model, strategy: &Strategy) -> Result<Propagator, BuildError> {
        self.build_with(model, strategy, None)
    }

    /// As [`build`](Self::build), with the test of [`Propagator::interrupt_when`], which also ends a long build.
    ///
    /// # Errors
    /// As [`Strategy::build`], or if the build was ended.
    pub fn build_until(
        self,
        model: &Model,
        strategy: &Strategy,
        should_stop: impl Fn() -> bool + Send + Sync + 'static,
    ) -> Result<Propagator, BuildError> {
        self.build_with(model, strategy, Some(Arc::new(should_stop)))
    }

    fn build_with(
        self,
        model: &Model,
        strategy: &Strategy,
        interrupt: Option<Interrupt>,
    ) -> Result<Propagator, BuildError> {
        let mut build = Build {
            interrupt,
            is_observed: self.observe != Observe::Nothing,
            is_reproducible: self.is_reproducible,
            checks_scopes: self.checks_scopes,
            ..Build::default()
        };
        let contractor = strategy.build_with(model, &mut build)?;
        let requirement = Requirement::all(build.requirements);
        if requirement.cancels_a_tolerance() {
            build.notes.push(CANCELLED_TOLERANCE.to_owned());
        }
        let mut domains = model.domains();
        (domains.recorder, domains.interrupt) = (Recorder::new(self.observe), build.interrupt);
        let model = Arc::new(model.clone());
        let mut propagator = Propagator {
            contractor,
            initial: domains.as_slice().into(),
            domains,
            is_infeasible: false,
            meaning: Meaning::new(&model, requirement),
            model,
            notes: build.notes.into(),
        };
        propagator.meaning.domains.share_interrupt(&propagator.domains);
        propagator.reset();
        Ok(propagator)
    }
}

/// Propagates a model's constraints without search, as often as needed and without recompiling.
///
/// ```
/// # use boxshave_engine::{Model, Propagator};
/// # use boxshave_hc4::hc4;
/// let mut model = Model::new();
/// let (volts, amps) = (model.var("volts", 0..=24), model.var("amps", 0..=10));
/// model.add(volts.equals(4 * amps));
///
/// let mut propagator = Propagator::new(&model, &hc4())?;
/// for (reading, expected) in [(2, 8), (3, 12)] {
///     propagator.reset();
///     assert_eq!(propagator.narrow(amps, reading).propagate()?[volts], expected.into());
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Propagator {
    contractor: Box<dyn Contractor>,
    domains: Domains,
    initial: Arc<[Interval]>,
    is_infeasible: bool,
    model: Arc<Model>,
    meaning: Meaning,
    notes: Arc<[String]>,
}

impl Propagator {
    /// Builds `strategy` for `model`, starting from its initial domains.
    ///
    /// # Errors
    /// As [`Strategy::build`].
    pub fn new(model: &Model, strategy: &Strategy) -> Result<Self, BuildError> {
        Self::builder().build(model, strategy)
    }

    /// Settings to build a propagator with.
    pub fn builder() -> PropagatorBuilder {
        PropagatorBuilder::default()
    }

    /// The current domains. They mean nothing once propagation has failed.
    #[inline]
    pub fn domains(&self) -> &Domains {
        &self.domains
    }

    /// The variables that the strategy and the model's formulas read.
    pub fn scope(&self) -> &[Var] {
        self.contractor.scope()
    }

    /// Goes back to the model's initial domains, and clears the trace.
    pub fn reset(&mut self) {
        self.load(&Arc::clone(&self.initial), None);
    }

    /// Replaces a variable's initial domain, or the value of a [parameter](Model::parameter), and then
    /// [resets](Self::reset).
    ///
    /// # Errors
    /// As [`Model::set_domain`].
    pub fn set(&mut self, var: Var, domain: impl Into<Interval>) -> Result<&mut Self, BuildError> {
        let domain = self.model.checked_reading(var, domain.into())?;
        Arc::make_mut(&mut self.initial)[var.index()] =
            if self.model.is_integer(var) { domain.integers() } else { domain };
        self.reset();
        Ok(self)
    }

    /// Replaces the domains, and clears the trace. If they were propagated before, except that
    /// `changed` has been split since, only that variable's neighbours wake.
    ///
    /// # Panics
    /// If there is not one interval for each variable.
    pub fn load(&mut self, bounds: &[Interval], changed: Option<Var>) {
        self.domains.load(bounds, changed);
        self.domains.mistake = None;
        self.is_infeasible = bounds.iter().any(|bound| bound.is_empty());
        if let Some(events) = self.domains.recorder.as_mut().and_then(|r| r.events.as_mut()) {
            events.clear();
        }
    }

    /// Narrows one domain, say to a measurement, for the next [`propagate`](Self::propagate).
    ///
    /// What [`try_narrow`](Self::try_narrow) refuses narrows nothing, and shows in [`error`](Self::error).
    pub fn narrow(&mut self, var: Var, to: impl Into<Interval>) -> &mut Self {
        if let Err(error) = self.try_narrow(var, to) {
            self.domains.mistake.get_or_insert(error);
        }
        self
    }

    /// As [`narrow`](Self::narrow), for a reading that may be bad.
    ///
    /// # Errors
    /// If `to` is NaN or has reversed bounds, or the variable is another model's.
    pub fn try_narrow(&mut self, var: Var, to: impl Into<Interval>) -> Result<&mut Self, BuildError> {
        let to = self.model.checked_reading(var, to.into())?;
        self.is_infeasible |= self.domains.narrow(var, to).is_err();
        Ok(self)
    }

    /// The first mistake since the domains were reset or loaded: a bad reading, a thread with other
    /// floating-point settings than the default, or a plugin that broke a rule.
    pub fn error(&self) -> Option<&BuildError> {
        self.domains.mistake.as_ref()
    }

    /// Runs the strategy and returns the narrowed domains.
    ///
    /// # Errors
    /// [`Infeasible`] if they hold no solution, and from then on until they are reset or loaded.
    pub fn propagate(&mut self) -> Result<&Domains, Infeasible> {
        self.propagate_within(u64::MAX)
    }

    /// As [`propagate`](Self::propagate), but it [ends early](Self::was_interrupted) soon after so much
    /// [work](Domains::work). Unlike a timeout, that gives the same result in every run.
    ///
    /// # Errors
    /// As [`propagate`](Self::propagate).
    pub fn propagate_within(&mut self, work: u64) -> Result<&Domains, Infeasible> {
        self.domains.clear_stop();
        self.domains.stop_after(work);
        if let Err(error) = check_environment() {
            self.domains.mistake.get_or_insert_with(|| BuildError::new(error.to_string()));
        } else if !self.is_infeasible {
            self.is_infeasible = self.contractor.contract(&mut self.domains).is_err();
        }
        if self.is_infeasible { Err(Infeasible) } else { Ok(&self.domains) }
    }

    /// Sets a test that is polled during propagation and ends it early once true. The domains still
    /// hold every solution then.
    pub fn interrupt_when(&mut self, should_stop: impl Fn() -> bool + Send + Sync + 'static) {
        self.domains.interrupt = Some(Arc::new(should_stop));
        self.meaning.domains.share_interrupt(&self.domains);
    }

    /// Whether the last propagation was ended early.
    pub fn was_interrupted(&self) -> bool {
        self.domains.was_stopped()
    }

    /// What happened since the domains were reset or loaded, under [`Observe::Trace`].
    pub fn trace(&self) -> &[Event] {
        self.domains.recorder.as_ref().and_then(|r| r.events.as_deref()).unwrap_or_default()
    }

    /// What each contractor has done so far, if observed.
    pub fn stats(&self) -> &[ContractorStats] {
        self.domains.recorder.as_ref().map_or(&[], |recorder| &recorder.stats)
    }

    /// Sets the statistics and the count of evaluations back to zero.
    pub fn clear_counts(&mut self) {
        self.domains.clear_counts();
    }

    /// What the plugins said while being built; see [`Context::note`].
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Whether the points of a box are solutions, by one evaluation of each constraint. It counts
    /// the model's formulas and the strategy's relations and relaxations, but not integrality.
    pub fn truth(&mut self, bounds: &[Interval]) -> Truth {
        if check_environment().is_ok() { self.meaning.truth(bounds) } else { Truth::Unknown }
    }

    /// Whether [`truth`](Self::truth) is `True`. It is quicker where that is not so.
    #[doc(hidden)] // For the search alone.
    pub fn holds_on(&mut self, bounds: &[Interval]) -> bool {
        check_environment().is_ok() && self.meaning.holds_on(bounds)
    }

    /// Contracts from inside: narrows `bounds` so that every point that it loses is a solution, in the sense of
    /// [`truth`](Self::truth). It gives `True` if they all are, and may give `False` if none is.
    #[doc(hidden)] // For the search alone.
    pub fn narrow_to_failures(&mut self, bounds: &mut [Interval]) -> Truth {
        if check_environment().is_ok() { self.meaning.narrow_to_failures(bounds) } else { Truth::Unknown }
    }

    /// A tiny part of the box that surely holds a solution, if interval Newton finds one. It needs an equation, and
    /// fixes as many variables as it takes to make the system square.
    #[doc(hidden)] // For the search alone.
    pub fn solution_in(&mut self, bounds: &[Interval]) -> Option<Vec<Interval>> {
        check_environment().ok().and_then(|()| self.meaning.solution_in(bounds))
    }

    /// Whether the strategy lets a solution violate some of the model's constraints, as `qinter` does.
    pub fn is_relaxed(&self) -> bool {
        self.meaning.is_relaxed()
    }

    /// Whether every solution of the model in the box surely satisfies the strategy's relations.
    pub fn relations_vouch_for(&mut self, bounds: &[Interval]) -> bool {
        self.meaning.relations_vouch_for(bounds)
    }

    /// Constraints whose conjunction equals the model on the box, leaving out those that surely
    /// hold. It is `None` while a formula has several alternatives open.
    pub fn open_constraints(&mut self, bounds: &[Interval]) -> Option<Vec<Constraint>> {
        self.meaning.open_constraints(bounds)
    }

    /// Constraints that every solution in the box satisfies. They are the
    /// [`open_constraints`](Self::open_constraints), without the formulas that cannot be put that way.
    pub fn implied_constraints(&mut self, bounds: &[Interval]) -> Vec<Constraint> {
        self.meaning.implied_constraints(bounds).0
    }
}
