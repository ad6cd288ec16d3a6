//! One after another, again and again, or one of two.

use boxshave_expr::Var;

use super::build_each;
use crate::contractor::joint_scope;
use crate::{Contractor, Domains, Infeasible, Scope, register_contractor};

register_contractor! {
    /// Runs strategies one after another, once each.
    name: seq,
    options: Seq {},
    combining(1..=usize::MAX): |_, inner, context| Ok(Composite::new(build_each(inner, context)?, Plan::InOrder)),
}

register_contractor! {
    /// Repeats a strategy until it stops gaining.
    name: fixpoint,
    options: Fixpoint {
        /// The share by which some domain must shrink for another round.
        ratio: f64 = 0.01 => 0.0..1.0,
    },
    around: |options, inner, context| Ok(Composite::new(vec![context.build(inner)?], Plan::Repeat(options.ratio))),
}

register_contractor! {
    /// Runs the first strategy while some domain is wide, and the second once all are narrow.
    name: switch,
    options: Switch {
        /// The greatest width that counts as narrow.
        width: f64 = 0.25 => 0.0..,
    },
    combining(2..=2): |options, inner, context| {
        Ok(Composite::new(build_each(inner, context)?, Plan::ByWidth(options.width)))
    },
}

#[derive(Clone, Copy)]
enum Plan {
    InOrder,
    Repeat(f64),
    ByWidth(f64),
}

#[derive(Clone)]
struct Composite {
    inner: Vec<Box<dyn Contractor>>,
    scope: Scope,
    plan: Plan,
}

impl Composite {
    fn new(inner: Vec<Box<dyn Contractor>>, plan: Plan) -> Self {
        Self { scope: joint_scope(&inner), inner, plan }
    }

    fn in_order(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        for contractor in &mut self.inner {
            contractor.contract(domains)?;
            if domains.should_stop() {
                break;
            }
        }
        Ok(())
    }

    fn repeat(&mut self, domains: &mut Domains, ratio: f64) -> Result<(), Infeasible> {
        let start = domains.mark();
        loop {
            let round = domains.mark();
            self.inner[0].contract(domains)?;
            if domains.shrinkage_since(round) <= ratio || domains.should_stop() {
                return Ok(());
            }
            domains.compact_since(start);
        }
    }

    fn by_width(&mut self, domains: &mut Domains, width: f64) -> Result<(), Infeasible> {
        let is_wide = |domains: &Domains| self.scope.iter().any(|&var| domains[var].width() > width);
        if is_wide(domains) {
            self.inner[0].contract(domains)?;
        }
        if is_wide(domains) { Ok(()) } else { self.inner[1].contract(domains) }
    }
}

impl Contractor for Composite {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        match self.plan {
            Plan::InOrder => self.in_order(domains),
            Plan::Repeat(ratio) => self.repeat(domains, ratio),
            Plan::ByWidth(width) => self.by_width(domains, width),
        }
    }

    fn is_idempotent(&self) -> bool {
        matches!(self.plan, Plan::Repeat(_))
    }

    fn cost(&self) -> usize {
        self.inner.iter().map(|contractor| contractor.cost()).sum()
    }
}
