//! The one budget that a survey's rewrites, set-ups and searches draw on.

use boxshave_engine::{Model, Propagator};
use boxshave_expr::{Binary, Constraint, Step, Unary, Var};
use boxshave_interval::Interval;

use crate::run::Clock;

/// The work that a box, one step of a constraint that is rewritten or set up, and an operation on coefficients count for.
const WORK_OF_BOX: u64 = 300;
const WORK_OF_SETUP: u64 = 300;
pub(super) const WORK_OF_COEFFICIENT: u64 = 20;
/// An elementary function and its reverse take as long as so many plain operations.
const WORK_OF_CALL: u64 = 30;
/// A propagation that takes more than so many passes over the constraints is crawling, and a split does better.
const MOST_PASSES: u64 = 1000;
/// A survey that cannot pay for so many passes in all would end before its first few boxes are refuted.
const LEAST_PASSES: u64 = 1000;

/// The work that the rewrites and the searches of a survey may still do, in interval operations, and the clock.
pub(crate) struct Effort {
    pub(crate) work_left: u64,
    pub(crate) clock: Clock,
}

impl Effort {
    pub(crate) fn is_spent(&self) -> bool {
        self.work_left == 0 || self.clock.status().is_some()
    }

    pub(super) fn spend(&mut self, work: u64) {
        self.work_left = self.work_left.saturating_sub(work);
    }

    /// Whether it is enough for a search of these constraints to get anywhere.
    pub(super) fn suffices_for(&self, constraints: &[Constraint]) -> bool {
        self.work_left >= LEAST_PASSES * cost_of(constraints) * weight_of(constraints)
    }

    /// Pays for one rewrite or set-up of these constraints, unless that takes all that is left.
    pub(super) fn set_up(&mut self, constraints: &[Constraint]) -> Option<()> {
        self.spend(WORK_OF_SETUP * cost_of(constraints));
        (!self.is_spent()).then_some(())
    }

    pub(super) fn sieve(&mut self, model: &Model) -> Option<Sieve> {
        self.set_up(model.constraints())?;
        let propagator =
            Propagator::builder().build_until(model, &boxshave_auto::auto(), self.clock.interrupt()).ok()?;
        let (cost, weight) = (cost_of(model.constraints()), weight_of(model.constraints()));
        Some(Sieve { propagator, most_work: MOST_PASSES * cost, weight })
    }
}

/// Propagates the boxes of a survey.
pub(super) struct Sieve {
    pub(super) propagator: Propagator,
    /// For one box.
    most_work: u64,
    /// What a recorded operation counts for, as contractors record a power like a sum.
    weight: u64,
}

impl Sieve {
    /// Narrows a box, and returns whether it may hold a solution.
    pub(super) fn narrow(
        &mut self,
        bounds: &mut [Interval],
        split: Option<Var>,
        effort: &mut Effort,
    ) -> bool {
        let before = self.propagator.domains().work();
        self.propagator.load(bounds, split);
        let narrowed = self.propagator.propagate_within(self.most_work.min(effort.work_left / self.weight));
        let is_feasible = narrowed.map(|domains| bounds.copy_from_slice(domains.as_slice())).is_ok();
        effort.spend(self.weight * (self.propagator.domains().work() - before) + WORK_OF_BOX);
        is_feasible
    }
}

fn weight_of(constraints: &[Constraint]) -> u64 {
    let calls = constraints.iter().flat_map(|it| it.tape().steps()).filter(|step| is_dear(step)).count();
    1 + WORK_OF_CALL * calls as u64 / cost_of(constraints).max(1)
}

fn is_dear(step: &Step) -> bool {
    match step {
        Step::Unary(function, _) => !matches!(function, Unary::Sqrt | Unary::Abs),
        step => matches!(step, Step::Binary(Binary::Pow | Binary::Atan2, ..) | Step::Call(_)),
    }
}

fn cost_of(constraints: &[Constraint]) -> u64 {
    constraints.iter().map(|it| it.tape().cost() as u64).sum()
}
