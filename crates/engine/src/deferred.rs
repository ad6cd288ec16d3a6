//! A contractor that is built when it is first called.

use std::sync::Arc;

use boxshave_expr::{Constraint, Var};

use crate::context::Build;
use crate::{Context, Contractor, Domains, Infeasible, Model, Scope, Strategy};

#[derive(Clone)]
pub(crate) struct Deferred {
    /// What to build, until that has succeeded.
    plan: Option<(Arc<Model>, Strategy)>,
    built: Option<Box<dyn Contractor>>,
    is_observed: bool,
    is_reproducible: bool,
    scope: Scope,
    cost: usize,
}

impl Deferred {
    pub(crate) fn new(model: &Arc<Model>, strategy: &Strategy, cost: usize, build: &Build) -> Self {
        let mut is_read = vec![false; model.vars().len()];
        model
            .constraints()
            .iter()
            .flat_map(Constraint::variables)
            .for_each(|var| is_read[var.index()] = true);
        Self {
            plan: Some((Arc::clone(model), strategy.clone())),
            built: None,
            is_observed: build.is_observed,
            is_reproducible: build.is_reproducible,
            scope: model.vars().filter(|var| is_read[var.index()]).collect(),
            cost,
        }
    }
}

impl Contractor for Deferred {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        if let Some((model, strategy)) = &self.plan {
            let Self { is_observed, is_reproducible, .. } = *self;
            let interrupt = domains.interrupt.clone();
            let mut build = Build { is_observed, is_reproducible, interrupt, ..Build::default() };
            match Context::new(model, &mut build).build_for(model, strategy) {
                Ok(built) => (self.built, self.plan) = (Some(built), None),
                Err(error) if error.is_interruption() => {}
                Err(error) => _ = domains.mistake.get_or_insert(error),
            }
        }
        self.built.as_mut().map_or(Ok(()), |contractor| contractor.contract(domains))
    }

    fn cost(&self) -> usize {
        self.cost
    }
}
