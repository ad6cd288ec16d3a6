//! Going on from a checkpoint.

use std::fmt::Display;
use std::str::FromStr;

use super::Solver;
use crate::run::Settings;
use crate::store::state::State;
use crate::{Checkpoint, CheckpointError};

/// Where a solver starts from, and why its saved settings cannot be used until they are given again.
#[derive(Default)]
pub(crate) struct Resumption<'a> {
    pub(super) from: Option<&'a Checkpoint>,
    pub(crate) strategy_error: Option<CheckpointError>,
    pub(crate) branching_error: Option<CheckpointError>,
    pub(crate) order_error: Option<CheckpointError>,
}

impl Resumption<'_> {
    pub(crate) fn unit(&self) -> Option<String> {
        self.from?.unit()
    }

    /// The saved state, if there is one and the settings agree with it.
    pub(crate) fn state(&self, settings: &Settings) -> Result<Option<State>, CheckpointError> {
        let Some(saved) = self.from else { return Ok(None) };
        if let Some(error) =
            [&self.strategy_error, &self.branching_error, &self.order_error].into_iter().flatten().next()
        {
            return Err(error.clone());
        }
        // A strategy can relax the model or add relations to it, so another may have other solutions.
        let (strategy, eps) = (&saved.problem.strategy, saved.state.precision.eps);
        if settings.strategy.to_string() != *strategy
            && strategy.parse().ok().as_ref() != Some(&settings.strategy)
        {
            let given = &settings.strategy;
            return Err(
                saved.error(format!("the search began with the strategy `{strategy}`, not `{given}`"))
            );
        }
        match settings.eps {
            Some(given) if given != eps => {
                Err(saved.error(format!("the search has eps {eps:e}, not {given:e}")))
            }
            _ => Ok(Some(saved.state.clone())),
        }
    }
}

impl<'a> Solver<'a> {
    /// A solver that goes on from a checkpoint, with its model and settings. Limits, threads and the
    /// [file to save to](Self::checkpoint) are not among those.
    ///
    /// A [strategy](Self::strategy), [branching rule](Self::branching) or [order](Self::order) that
    /// holds a closure must be given again. The search fails to start if one is not, if a plugin is
    /// missing, or if the strategy or `eps` is changed.
    pub fn resume(checkpoint: &'a Checkpoint) -> Self {
        let (problem, mut solver) = (&checkpoint.problem, Self::new(checkpoint.model()));
        let settings = &mut solver.settings;
        settings.wants_proofs = problem.wants_proofs;
        solver.resumption = Resumption {
            from: Some(checkpoint),
            strategy_error: checkpoint.restore("strategy", &problem.strategy, &mut settings.strategy).err(),
            branching_error: checkpoint
                .restore("branching", &problem.branching, &mut settings.branching)
                .err(),
            order_error: checkpoint.restore("order", &problem.order, &mut settings.order).err(),
        };
        solver
    }
}

impl Checkpoint {
    fn restore<T: FromStr<Err: Display>>(
        &self,
        name: &str,
        text: &str,
        setting: &mut T,
    ) -> Result<(), CheckpointError> {
        *setting = text.parse().map_err(|error| {
            self.error(if text.contains('<') {
                format!(
                    "the {name} `{text}` holds a closure, which no file can: \
                     give it again with `Solver::resume(…).{name}(…)`"
                )
            } else {
                format!("this program lacks a plugin or option that the checkpoint's {name} needs: {error}")
            })
        })?;
        Ok(())
    }
}
