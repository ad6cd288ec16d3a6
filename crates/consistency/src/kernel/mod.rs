//! The whole revision of a constraint as one kernel.
//!
//! An [`outline`] is a constraint without its names and numbers. Its [`plan`] lists the [`tasks`] of a revision, and
//! the [`library`] records each distinct task once and has it compiled.

mod evaluation;
mod lazy;
mod library;
mod outline;
mod piece;
mod plan;
mod tasks;

use std::sync::Arc;

use boxshave_engine::{Contractor, Domains, Infeasible, Scope};
use boxshave_expr::{Constraint, Var};
use boxshave_interval::Interval;
use boxshave_jit::Ending;

use crate::MOST_EVALUATIONS;
pub(crate) use lazy::Lazy;
pub use library::Library;
use library::Plan;
use outline::Outline;

/// The rounds of a revision before the kernel gives up: as many as one variable may take, and some for each.
const MOST_ROUNDS: u32 = MOST_EVALUATIONS as u32 / 2;
const ROUNDS_PER_VARIABLE: u32 = 64;
/// A kernel that uses them up has crawled in vain, and is likely to again. It is left out of so many calls.
const CALLS_TO_REST: u8 = 16;

/// Revises a constraint by its kernel, and where that gives up, by the contractor that `make_plain` builds.
#[derive(Clone)]
pub(crate) struct Fused<F> {
    plan: Arc<Plan>,
    cells: Box<[Interval]>,
    scope: Scope,
    tape_cost: usize,
    constraint: Constraint,
    /// The variables to narrow, if not all.
    only: Option<Box<[Var]>>,
    make_plain: F,
    plain: Option<Box<dyn Contractor>>,
    calls_to_rest: u8,
}

impl<F: Fn(&Constraint, &[Var]) -> Box<dyn Contractor>> Fused<F> {
    /// It is `None` if no kernel suits the constraint.
    pub(crate) fn new(
        library: &Library,
        constraint: &Constraint,
        targets: &[Var],
        make_plain: F,
    ) -> Option<Self> {
        let scope = constraint.variables();
        let (outline, constants) = Outline::new(constraint, targets)?;
        let plan = library.plan(outline)?;
        // No domain is empty, so each part is evaluated at the first call.
        let mut cells: Box<[Interval]> = vec![Interval::EMPTY; plan.cells].into();
        cells[scope.len()..][..constants.len()].copy_from_slice(&constants);
        Some(Self {
            plan,
            cells,
            scope: scope.into(),
            tape_cost: constraint.tape().cost(),
            constraint: constraint.clone(),
            only: (targets.len() < scope.len()).then(|| targets.into()),
            make_plain,
            plain: None,
            calls_to_rest: 0,
        })
    }

    fn targets(&self) -> &[Var] {
        self.only.as_deref().unwrap_or(&self.scope)
    }

    #[cold]
    fn contract_plainly(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let plain = self.plain.take().unwrap_or_else(|| (self.make_plain)(&self.constraint, self.targets()));
        self.plain.insert(plain).contract(domains)
    }
}

impl<F: Fn(&Constraint, &[Var]) -> Box<dyn Contractor> + Clone + Send> Contractor for Fused<F> {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        if self.calls_to_rest > 0 {
            self.calls_to_rest -= 1;
            return self.contract_plainly(domains);
        }
        let scope = &self.scope[..];
        self.cells.iter_mut().zip(scope).for_each(|(cell, &var)| *cell = domains[var]);
        let most_rounds = MOST_ROUNDS.saturating_add(ROUNDS_PER_VARIABLE.saturating_mul(scope.len() as u32));
        let (ending, rounds) = self.plan.sequence.run(&mut self.cells, most_rounds);
        domains.record_work(
            1 + 2 * u64::from(rounds),
            self.tape_cost + rounds as usize * self.plan.work_of_round,
        );
        match ending {
            Ending::Done => domains.narrow_each(scope, &self.cells),
            Ending::Refuted => Err(Infeasible),
            Ending::GivenUp => {
                self.calls_to_rest = if rounds == most_rounds { CALLS_TO_REST } else { 0 };
                self.contract_plainly(domains)
            }
        }
    }

    fn is_idempotent(&self) -> bool {
        self.plan.is_idempotent
    }

    fn cost(&self) -> usize {
        crate::contractor::cost(&self.constraint, self.targets().len())
    }
}
