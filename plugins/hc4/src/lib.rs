//! HC4 (Benhamou, Goualard, Granvilliers and Puget, "Revising Hull and Box Consistency"):
//! evaluate a constraint bottom-up, then project its range back down to the variables.

use boxshave_engine::{Contractor, Domains, Infeasible, Revisions, Scope, Target, register_contractor};
use boxshave_expr::{Constraint, Evaluator, Var};
use boxshave_interval::Interval;

register_contractor! {
    /// Forward-backward propagation: cheap, and as tight as can be where no variable repeats.
    name: hc4,
    options: Hc4 {},
    per_constraint: |_, target| Ok(Revise::new(target)),
}

#[derive(Clone)]
struct Revise {
    evaluator: Evaluator,
    range: Interval,
    cost: usize,
    /// The variables to narrow, if not all.
    only: Option<Scope>,
    is_idempotent: bool,
    /// The constraint, unless integers or `only` make this more than its revision.
    plain: Option<Constraint>,
}

impl Revise {
    fn new(target: &Target<'_>) -> Self {
        let constraint = target.constraint();
        let has_integers = constraint.variables().iter().any(|&var| target.model().is_integer(var));
        let only = (target.variables() != constraint.variables()).then(|| target.variables().into());
        Self {
            plain: (only.is_none() && !has_integers).then(|| constraint.clone()),
            evaluator: constraint.evaluator(),
            range: constraint.range(),
            cost: 2 * constraint.tape().cost(),
            only,
            is_idempotent: !has_integers && constraint.tape().repeated_variables().is_empty(),
        }
    }
}

impl Contractor for Revise {
    fn scope(&self) -> &[Var] {
        self.evaluator.tape().variables()
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        domains.record_work(1, self.cost);
        for (var, to) in self.evaluator.revise(domains.as_slice(), self.range).ok_or(Infeasible)? {
            if self.only.as_ref().is_none_or(|only| only.binary_search(&var).is_ok()) {
                domains.narrow(var, to)?;
            }
        }
        Ok(())
    }

    fn is_idempotent(&self) -> bool {
        self.is_idempotent
    }

    fn revisions(&self) -> Option<Revisions> {
        self.plain.clone().map(Revisions::of)
    }

    fn cost(&self) -> usize {
        self.cost
    }
}
