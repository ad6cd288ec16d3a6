//! What ties a solver to a checkpoint: the run that it belongs to, and its outcome.

use std::sync::Arc;

use boxshave_engine::Propagator;

use super::{Solver, root_finder};
use crate::run::{Background, catching};
use crate::store::checkpoint::unit::{Unit, random_id};
use crate::store::checkpoint::{Problem, model};
use crate::{Checkpoint, CheckpointError, Outcome};

impl Checkpoint {
    /// The boxes so far, which cover every solution, or for a unit every solution in its part.
    /// A search that had not ended when it was saved counts as [`Interrupted`](crate::Status::Interrupted).
    pub fn outcome(&self) -> Outcome {
        let Problem { model, strategy, wants_proofs, has_isolated_roots, .. } = &*self.problem;
        // Only the strategy knows what counts as a solution. Without its plugins, less is claimed.
        let is_undecided = !self.state.findings.unknown.is_empty();
        let built = || catching(|| Propagator::new(model, &strategy.parse().ok()?).ok()).ok()?;
        let (mut propagator, mut find_roots) = (is_undecided.then(built).flatten(), root_finder(None));
        let background = Background {
            model,
            has_isolated_roots: *has_isolated_roots,
            wants_proofs: *wants_proofs,
            propagator: propagator.as_mut(),
            find_roots: self.unit.0.is_empty().then_some(&mut find_roots),
        };
        Outcome { unit: self.unit(), ..self.state.clone().into_outcome(self.status, background) }
    }
}

/// The run and the unit that a solver works on. A new search is a new run.
pub(super) fn identify(
    solver: &Solver<'_>,
    has_isolated_roots: bool,
) -> Result<(Arc<Problem>, Unit), CheckpointError> {
    let (id, model_bytes, unit) = match solver.resumption.from {
        Some(saved) => (saved.problem.run, saved.problem.model_bytes.clone(), saved.unit.clone()),
        None => (random_id(), model::encode(&solver.model).map_err(CheckpointError)?, Unit::default()),
    };
    let problem = Problem {
        run: id,
        model: solver.model.as_ref().clone(),
        model_bytes,
        strategy: solver.settings.strategy.to_string(),
        branching: solver.settings.branching.to_string(),
        order: solver.settings.order.to_string(),
        wants_proofs: solver.settings.wants_proofs,
        has_isolated_roots,
    };
    Ok((Arc::new(problem), unit))
}
