//! Setting a search up, which on a large model can take all the time or memory that it has.

use boxshave_engine::{Observe, Propagator};

use super::Solver;
use super::saver::Saver;
use crate::run::{Background, Clock, Run, catching, square_blocks};
use crate::store::state::State;
use crate::{Outcome, SolveError, Status};

impl Solver<'_> {
    /// A search that is set up whatever the limits.
    pub(super) fn start(&mut self) -> Result<Run, SolveError> {
        let (clock, saved) = self.prepare()?;
        self.run_from(saved, self.build(None)?, clock)
    }

    /// A whole search, whose limits hold for its set-up too.
    pub(super) fn solve_with(
        &mut self,
        build: impl FnOnce(&mut Self, &Clock) -> Result<Propagator, SolveError>,
    ) -> Result<Outcome, SolveError> {
        let (clock, saved) = self.prepare()?;
        let error = match build(self, &clock) {
            Ok(propagator) => {
                return self.run_from(saved, propagator, clock).and_then(|run| self.complete(run));
            }
            Err(error) => error,
        };
        match (error, clock.status()) {
            (SolveError::Build(error), Some(status)) if error.is_interruption() => {
                if clock.is_out_of_memory() {
                    return Err(SolveError::Memory);
                }
                let mut state = self.first_state(saved);
                state.elapsed += clock.start.elapsed();
                self.stop_at(state, status)
            }
            (error, _) => Err(error),
        }
    }

    pub(super) fn build(&self, clock: Option<&Clock>) -> Result<Propagator, SolveError> {
        let builder =
            Propagator::builder().observe(if self.wants_stats { Observe::Stats } else { Observe::Nothing });
        let (model, strategy) = (&*self.model, &self.settings.strategy);
        Ok(catching(|| match clock {
            Some(clock) => builder.build_until(model, strategy, clock.interrupt()),
            None => builder.build(model, strategy),
        })??)
    }

    /// Starts the clock, checks the settings, and gives the saved state if there is one.
    fn prepare(&mut self) -> Result<(Clock, Option<State>), SolveError> {
        let clock = Clock::new(&self.limits, &self.model);
        self.bad_domain.take().map_or(Ok(()), Err)?;
        let saved = self.resumption.state(&self.settings)?;
        match self.settings.eps.filter(|eps| !(0.0..).contains(eps)) {
            Some(eps) => Err(SolveError::Setting(format!("eps must be at least 0, not {eps}"))),
            None => Ok((clock, saved)),
        }
    }

    fn first_state(&self, saved: Option<State>) -> State {
        saved.unwrap_or_else(|| State::new(&self.model, self.settings.eps))
    }

    pub(super) fn run_from(
        &self,
        saved: Option<State>,
        propagator: Propagator,
        clock: Clock,
    ) -> Result<Run, SolveError> {
        Run::new(&self.model, propagator, (&self.settings, &self.limits), self.first_state(saved), clock)
    }

    /// The outcome of a search that never began. Without the strategy, nothing more can be proved.
    fn stop_at(&self, state: State, reason: Status) -> Result<Outcome, SolveError> {
        let model = &*self.model;
        let has_isolated_roots = match self.resumption.from {
            Some(saved) => saved.problem.has_isolated_roots,
            None => self.saving.path.is_some() && square_blocks(model, model.constraints()).is_some(),
        };
        Saver::start(self, has_isolated_roots, || state.clone())?;
        let status = if state.pending.is_empty() { Status::Complete } else { reason };
        let background =
            Background { model, has_isolated_roots, wants_proofs: false, propagator: None, find_roots: None };
        let outcome = state.into_outcome(status, background);
        Ok(Outcome { unit: self.resumption.unit(), has_details: self.wants_stats, ..outcome })
    }
}
