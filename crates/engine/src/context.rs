//! Building a strategy into contractors for one model.

use std::sync::Arc;

use boxshave_expr::{Constraint, Var};

use crate::combinators::Scheduler;
use crate::deferred::Deferred;
use crate::domains::Interrupt;
use crate::observer::Observed;
use crate::requirement::Requirement;
use crate::strategy::Built;
use crate::watch::{Watch, Watched};
use crate::{Contractor, Model, Strategy};

/// The calls of `check_interrupt` between two looks at the interrupt. A small model is always built whole.
const POLL_PERIOD: usize = 1024;
const INTERRUPTED: &str = "the build was interrupted";

/// Why a strategy cannot be built for a model.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct BuildError {
    message: String,
}

impl BuildError {
    /// An error with this message.
    pub fn new(message: impl Into<String>) -> Self {
        Self { message: message.into() }
    }

    /// Whether nothing is wrong, but the build was [ended early](crate::PropagatorBuilder::build_until).
    pub fn is_interruption(&self) -> bool {
        self.message.ends_with(INTERRUPTED)
    }

    pub(crate) fn inside(self, name: &str) -> Self {
        Self::new(format!("{name}: {}", self.message))
    }
}

/// What one build shares between all its contexts.
#[derive(Default)]
pub(crate) struct Build {
    pub(crate) is_observed: bool,
    pub(crate) is_reproducible: bool,
    pub(crate) checks_scopes: bool,
    /// How many contractors have been made, and how many of them are [`Watch::Required`] by the
    /// combinator that is being built.
    pub(crate) made: usize,
    pub(crate) required: usize,
    pub(crate) interrupt: Option<Interrupt>,
    pub(crate) polls: usize,
    pub(crate) notes: Vec<String>,
    /// The failure of a method that cannot return one. It ends the build of the plugin that called it.
    pub(crate) failure: Option<BuildError>,
    /// One entry for each part built and not yet taken up by a combinator.
    pub(crate) requirements: Vec<Requirement>,
}

impl Build {
    /// Takes the requirement of a strategy that was built for a reformulation.
    fn take_plain_requirement(&mut self, strategy: &Strategy) -> Result<(), BuildError> {
        match self.requirements.pop() {
            Some(requirement) if !requirement.is_plain() => Err(BuildError::new(format!(
                "`{strategy}` changes what a solution is, so it cannot run on a reformulation"
            ))),
            _ => Ok(()),
        }
    }
}

/// Builds the strategy for the first constraint alone, which is quick and shows whether it changes what a solution is.
fn check_meaning(reformulation: &Model, strategy: &Strategy) -> Result<(), BuildError> {
    let focus = reformulation.constraints().first().map(|first| (0, first.variables()));
    let build = &mut Build::default();
    match (Context { model: reformulation, focus, is_reformulation: true, build }).build(strategy) {
        Ok(_) => build.take_plain_requirement(strategy),
        // A plugin may refuse one constraint and accept them all.
        Err(_) => Ok(()),
    }
}

/// What a whole-model contractor or a combinator is built from.
pub struct Context<'a> {
    model: &'a Model,
    /// One constraint and some of its variables, under [`choose`](crate::choose).
    focus: Option<(usize, &'a [Var])>,
    is_reformulation: bool,
    build: &'a mut Build,
}

/// What a per-constraint contractor is built from.
#[derive(Clone, Copy, Debug)]
pub struct Target<'a> {
    model: &'a Model,
    constraint: &'a Constraint,
    variables: &'a [Var],
    is_reproducible: bool,
}

impl<'a> Target<'a> {
    /// The model.
    pub fn model(&self) -> &'a Model {
        self.model
    }

    /// The constraint to enforce.
    pub fn constraint(&self) -> &'a Constraint {
        self.constraint
    }

    /// The variables to narrow: all those of the constraint, unless [`choose`](crate::choose) gave
    /// some of them to another contractor.
    pub fn variables(&self) -> &'a [Var] {
        self.variables
    }

    /// Whether results must not depend on the processor, as for a snapshot.
    pub fn is_reproducible(&self) -> bool {
        self.is_reproducible
    }
}

impl<'a> Context<'a> {
    pub(crate) fn new(model: &'a Model, build: &'a mut Build) -> Self {
        Self { model, focus: None, is_reformulation: false, build }
    }

    /// The model.
    pub fn model(&self) -> &'a Model {
        self.model
    }

    /// The constraints to enforce: all the model's, except under [`choose`](crate::choose).
    pub fn constraints(&self) -> &'a [Constraint] {
        &self.model.constraints()[self.positions()]
    }

    /// Tells the user something about the build, such as what an adaptive strategy chose. The command
    /// line shows it under `--stats`, or always if it starts with `warning: `.
    pub fn note(&mut self, note: impl Into<String>) {
        self.build.notes.push(note.into());
    }

    /// Call it in each round of a long loop, so that a timeout can end the build. It is cheap.
    ///
    /// # Errors
    /// If the build is to end. Pass the error on.
    pub fn check_interrupt(&mut self) -> Result<(), BuildError> {
        self.build.polls += 1;
        match &self.build.interrupt {
            Some(stop) if self.build.polls.is_multiple_of(POLL_PERIOD) && stop() => {
                Err(BuildError::new(INTERRUPTED))
            }
            _ => Ok(()),
        }
    }

    /// Builds an inner strategy into one contractor. Per-constraint contractors are put under AC3.
    ///
    /// A solution must satisfy all that it enforces. For strategies of which only some need hold,
    /// use [`build_alternatives`](Self::build_alternatives).
    ///
    /// # Errors
    /// If an option is out of range or a plugin refuses the model.
    pub fn build(&mut self, strategy: &Strategy) -> Result<Box<dyn Contractor>, BuildError> {
        let inner = self.build_one(strategy)?;
        if self.is_reformulation
            || self.build.requirements.last().is_none_or(|it| it.is_just(self.positions()))
        {
            return Ok(inner);
        }
        self.build.required += 1;
        Ok(Watched { inner, watch: Watch::Required }.into())
    }

    /// As [`build`](Self::build), but leaves per-constraint contractors apart, for a scheduler of your own.
    ///
    /// # Errors
    /// As [`build`](Self::build).
    pub fn build_each(&mut self, strategy: &Strategy) -> Result<Vec<Box<dyn Contractor>>, BuildError> {
        strategy.parts(self).map(Built::into_vec)
    }

    /// Builds one contractor for each strategy, and tells the search that a solution must satisfy only
    /// `needed` of them. Run each under [`Domains::probe`](crate::Domains::probe).
    ///
    /// # Errors
    /// As [`build`](Self::build).
    pub fn build_alternatives(
        &mut self,
        strategies: &[Strategy],
        needed: usize,
    ) -> Result<Vec<Box<dyn Contractor>>, BuildError> {
        let start = self.build.requirements.len();
        let contractors =
            strategies.iter().map(|strategy| self.build_one(strategy)).collect::<Result<_, _>>()?;
        self.require_at_least(start, needed);
        Ok(contractors)
    }

    /// As [`build_alternatives`](Self::build_alternatives), with one alternative for each of the
    /// [`constraints`](Self::constraints): `strategy`, built for that one alone.
    ///
    /// # Errors
    /// As [`build`](Self::build).
    pub fn build_for_each_constraint(
        &mut self,
        strategy: &Strategy,
        needed: usize,
    ) -> Result<Vec<Box<dyn Contractor>>, BuildError> {
        let start = self.build.requirements.len();
        let contractors = self.targets().map(|(index, target)| {
            let first = self.build.requirements.len();
            let mut parts = self.focused(index, target.variables()).build_each(strategy)?;
            // An outlier must count once, even where the strategy makes several contractors for it.
            self.require_at_least(first, self.build.requirements.len() - first);
            Ok(if parts.len() == 1 { parts.remove(0) } else { Scheduler::with_defaults(parts).into() })
        });
        let contractors = contractors.collect::<Result<_, _>>()?;
        self.require_at_least(start, needed);
        Ok(contractors)
    }

    pub(crate) fn build_one(&mut self, strategy: &Strategy) -> Result<Box<dyn Contractor>, BuildError> {
        let start = self.build.requirements.len();
        let parts = strategy.parts(self)?;
        self.require_at_least(start, self.build.requirements.len() - start);
        Ok(match parts {
            Built::One(contractor) => contractor,
            Built::Many(contractors) => {
                self.observed("ac3", None, Scheduler::with_defaults(contractors).into())
            }
        })
    }

    /// Builds an inner strategy for a reformulation: a model that declares the same variables
    /// first, and for which every solution of the [`constraints`](Self::constraints) extends to a solution.
    /// Any other constraint of the model is left out of it. If it has more variables, run the
    /// contractor inside [`Domains::with_auxiliaries`](crate::Domains::with_auxiliaries).
    ///
    /// # Errors
    /// As [`build`](Self::build), or if the strategy adds a relation or relaxes constraints.
    pub fn build_for(
        &mut self,
        reformulation: &Model,
        strategy: &Strategy,
    ) -> Result<Box<dyn Contractor>, BuildError> {
        let in_focus = self.part_in_focus(reformulation);
        let reformulation = in_focus.as_ref().unwrap_or(reformulation);
        self.compile(reformulation)?;
        reformulation.validate_reformulation()?;
        let mut context =
            Context { model: reformulation, focus: None, is_reformulation: true, build: self.build };
        let contractor = context.build(strategy)?;
        self.build.take_plain_requirement(strategy)?;
        self.require_constraints();
        Ok(contractor)
    }

    /// As [`build_for`](Self::build_for), but at the contractor's first call, which an adaptive strategy may
    /// never make. `cost` is its [`Contractor::cost`].
    ///
    /// A strategy that adds a relation or relaxes constraints fails the present build. Any other error shows in
    /// [`Propagator::error`](crate::Propagator::error) after that call, and ends a search.
    pub fn build_on_demand(
        &mut self,
        reformulation: &Arc<Model>,
        strategy: &Strategy,
        cost: usize,
    ) -> Box<dyn Contractor> {
        let in_focus = self.part_in_focus(reformulation).map(Arc::new);
        let reformulation = in_focus.as_ref().unwrap_or(reformulation);
        if let Err(error) = check_meaning(reformulation, strategy) {
            self.build.failure.get_or_insert(error);
        }
        self.require_constraints();
        Deferred::new(reformulation, strategy, cost, self.build).into()
    }

    /// The reformulation without the constraints that are not this context's to enforce, if it has any.
    fn part_in_focus(&self, reformulation: &Model) -> Option<Model> {
        reformulation.without_constraints_of(self.model, self.focus?.0)
    }

    /// Compiles the tapes, which would otherwise take most of the time of a validation.
    pub(crate) fn compile(&mut self, model: &Model) -> Result<(), BuildError> {
        for constraint in model.constraints() {
            self.check_interrupt()?;
            constraint.tape();
        }
        Ok(())
    }

    fn positions(&self) -> std::ops::Range<usize> {
        self.focus.map_or(0..self.model.constraints().len(), |(index, _)| index..index + 1)
    }

    /// Each constraint to enforce, with its position in the model.
    pub(crate) fn targets(&self) -> impl Iterator<Item = (usize, Target<'a>)> + use<'a> {
        let (model, focus, is_reproducible) = (self.model, self.focus, self.build.is_reproducible);
        self.positions().map(move |index| {
            let constraint = &model.constraints()[index];
            let variables = focus.map_or(constraint.variables(), |(_, variables)| variables);
            (index, Target { model, constraint, variables, is_reproducible })
        })
    }

    pub(crate) fn focused<'b>(&'b mut self, index: usize, variables: &'b [Var]) -> Context<'b> {
        Context {
            model: self.model,
            focus: Some((index, variables)),
            is_reformulation: self.is_reformulation,
            build: self.build,
        }
    }

    pub(crate) fn require_constraints(&mut self) {
        self.build
            .requirements
            .push(Requirement::all(self.positions().map(Requirement::Constraint).collect()));
    }

    /// Replaces the requirements from `start` on by one: that `needed` of them hold.
    fn require_at_least(&mut self, start: usize, needed: usize) {
        if needed == 1 && self.build.requirements.len() == start + 1 {
            return;
        }
        let parts = self.build.requirements.split_off(start);
        let is_all = needed == parts.len();
        self.build.requirements.push(if is_all {
            Requirement::all(parts)
        } else {
            Requirement::AtLeast(needed, parts)
        });
    }

    /// Builds one contractor of a plugin: checks its scope, notes what it enforces and labels it.
    pub(crate) fn part(
        &mut self,
        name: &str,
        constraint: Option<usize>,
        make: impl FnOnce(&mut Self) -> Result<Box<dyn Contractor>, BuildError>,
    ) -> Result<Box<dyn Contractor>, BuildError> {
        self.check_interrupt()?;
        let start = self.build.requirements.len();
        let (made, required_outside) = (self.build.made, std::mem::take(&mut self.build.required));
        let contractor = make(self).and_then(|it| self.build.failure.take().map_or(Ok(it), Err));
        let mut contractor = contractor.map_err(|error| error.inside(name))?;
        let required = std::mem::replace(&mut self.build.required, required_outside);
        if contractor.scope().iter().any(|var| var.index() >= self.model.vars().len()) {
            return Err(BuildError::new("its scope has a variable of another model").inside(name));
        }
        self.build.requirements.extend(constraint.map(Requirement::Constraint));
        if contractor.is_relation() {
            self.build.requirements.push(Requirement::Relation(contractor.clone()));
        } else if self.build.requirements.len() == start {
            self.require_constraints();
        }
        self.require_at_least(start, self.build.requirements.len() - start);
        if required > 0 {
            contractor = Watched { inner: contractor, watch: Watch::Combinator(name.into()) }.into();
        }
        if self.build.checks_scopes {
            let watch = Watch::Scope { name: name.into(), is_leaf: self.build.made == made };
            contractor = Watched { inner: contractor, watch }.into();
        }
        self.build.made += 1;
        Ok(self.observed(name, constraint, contractor))
    }

    pub(crate) fn observed(
        &self,
        name: &str,
        constraint: Option<usize>,
        inner: Box<dyn Contractor>,
    ) -> Box<dyn Contractor> {
        if !self.build.is_observed {
            return inner;
        }
        let constraint = constraint.filter(|_| !self.is_reformulation);
        Box::new(Observed { inner, name: Arc::from(name), constraint, is_opaque: self.build.is_reproducible })
    }
}
