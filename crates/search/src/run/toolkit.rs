//! What narrows, splits and proves boxes.

use std::sync::Arc;

use boxshave_engine::{Model, Propagator};

use super::Clock;
use super::branching::Brancher;
use super::proof::{Prover, has_equation, square_blocks};
use super::settings::Settings;

/// Each thread has a copy of its own.
#[derive(Clone)]
pub(crate) struct Toolkit {
    pub(crate) model: Arc<Model>,
    pub(crate) propagator: Propagator,
    pub(crate) brancher: Brancher,
    pub(crate) prover: Option<Prover>,
}

impl Toolkit {
    /// Also says whether the equations determine every real variable.
    pub(super) fn new(
        model: &Model,
        mut propagator: Propagator,
        settings: &Settings,
        clock: &Clock,
    ) -> (Self, bool) {
        let model = Arc::new(model.clone());
        propagator.interrupt_when(clock.interrupt());
        let blocks =
            square_blocks(&model, model.constraints()).filter(|_| !propagator.is_relaxed()).map(Arc::from);
        let has_integers = model.vars().any(|var| model.is_integer(var));
        let brancher = Brancher::new(
            &settings.branching,
            settings.is_auto(),
            model.clone(),
            blocks.as_deref().filter(|_| !has_integers),
            propagator.scope(),
        );
        let prover = (settings.wants_proofs && !propagator.is_relaxed() && has_equation(&model))
            .then(|| Prover::new(model.clone(), blocks.clone()));
        (Self { model, propagator, brancher, prover }, blocks.is_some())
    }
}
