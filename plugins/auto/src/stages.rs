//! Runs the cheap contractor, and then each costly one that the budget allows, to a fixpoint.

use boxshave_engine::{Contractor, Domains, Infeasible, Model, Scope, shrinkage};
use boxshave_expr::Var;
use boxshave_interval::Interval;

use crate::ancestors::Ancestors;
use crate::budget::Budget;

/// A domain this narrow, relative to its bounds, is left to the prover.
const CONVERGED: f64 = 1e-10;
/// The share by which some domain must shrink for the stages to run again.
const RATIO: f64 = 0.3;

/// A costly contractor.
#[derive(Clone)]
pub(crate) struct Stage {
    pub(crate) name: &'static str,
    /// How much more work than the whole strategy it may take for the same reduction.
    pub(crate) premium: f64,
    pub(crate) contractor: Box<dyn Contractor>,
}

#[derive(Clone)]
pub(crate) struct Stages {
    base: Box<dyn Contractor>,
    costly: Vec<Box<dyn Contractor>>,
    /// They cost next to nothing except on the boxes that only they can refute, so they have no budget.
    last_resorts: Vec<Box<dyn Contractor>>,
    budget: Budget,
    scope: Scope,
    /// For each variable of the scope.
    scales: Vec<f64>,
    auxiliaries: usize,
    ancestors: Ancestors,
    /// The scope's domains when gains were last counted.
    counted: Vec<Interval>,
}

/// The shares that a call removed from the domains.
#[derive(Default)]
struct Gain {
    total: f64,
    largest: f64,
}

impl Stages {
    /// The contractors may use `auxiliaries` variables after the model's own.
    pub(crate) fn new(
        base: Box<dyn Contractor>,
        stages: Vec<Stage>,
        last_resorts: Vec<Box<dyn Contractor>>,
        model: &Model,
        auxiliaries: usize,
    ) -> Self {
        let budget = Budget::new(stages.iter().map(|stage| (stage.contractor.cost(), stage.premium)));
        let costly: Vec<_> = stages.into_iter().map(|stage| stage.contractor).collect();
        let variables = model.vars().len();
        let scopes =
            costly.iter().chain(&last_resorts).chain([&base]).flat_map(|contractor| contractor.scope());
        let mut scope: Scope = scopes.copied().filter(|var| var.index() < variables).collect();
        scope.sort_unstable();
        scope.dedup();
        let scales = scope.iter().map(|&var| model.scale(var).min(1.0)).collect();
        Self {
            base,
            costly,
            last_resorts,
            budget,
            scope,
            scales,
            auxiliaries,
            ancestors: Ancestors::default(),
            counted: Vec::new(),
        }
    }

    fn run(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.counted.clear();
        self.counted.extend(self.scope.iter().map(|&var| domains[var]));
        self.budget.enter(self.counted.iter().zip(&self.scales).map(|(x, scale)| (x.hi() - x.lo()) / scale));
        self.apply(None, domains)?;
        let start = domains.mark();
        // Ends once every stage has had its turn since the last large gain.
        let mut idle = 0;
        for stage in (0..self.costly.len()).cycle() {
            if idle == self.costly.len() || self.has_converged() || domains.should_stop() {
                break;
            }
            idle += 1;
            if self.budget.allows(stage) && self.apply(Some(stage), domains)?.largest > RATIO {
                idle = 0;
                domains.compact_since(start);
            }
        }
        let settled = domains.mark();
        self.last_resorts.iter_mut().try_for_each(|contractor| contractor.contract(domains))?;
        if domains.changes_since(settled).next().is_some() { self.base.contract(domains) } else { Ok(()) }
    }

    fn has_converged(&self) -> bool {
        self.counted.iter().zip(&self.scales).all(|(&x, &scale)| is_converged(x, scale))
    }

    /// Runs a costly stage, if given, then the base, and books what they took and gained.
    fn apply(&mut self, stage: Option<usize>, domains: &mut Domains) -> Result<Gain, Infeasible> {
        let (work, start) = (domains.work(), domains.mark());
        let result = stage.map_or(Ok(()), |stage| self.costly[stage].contract(domains)).and_then(|()| {
            if stage.is_some() && domains.changes_since(start).next().is_none() {
                return Ok(Gain::default());
            }
            self.base.contract(domains)?;
            Ok(self.count_gain(domains))
        });
        let gain = result.as_ref().map_or(self.scope.len() as f64, |gain| gain.total);
        self.budget.book(stage, (domains.work() - work) as f64, gain);
        result
    }

    fn count_gain(&mut self, domains: &Domains) -> Gain {
        let mut gain = Gain::default();
        for ((before, &var), &scale) in self.counted.iter_mut().zip(&self.scope).zip(&self.scales) {
            // Gains on a domain that is all but a point are of no use.
            if !is_converged(*before, scale) {
                let share = shrinkage(*before, domains[var]);
                gain = Gain { total: gain.total + share, largest: gain.largest.max(share) };
            }
            *before = domains[var];
        }
        gain
    }
}

fn is_converged(x: Interval, scale: f64) -> bool {
    x.hi() - x.lo() <= CONVERGED * x.mig().max(1e-3 * scale)
}

impl Contractor for Stages {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        if self.auxiliaries == 0 {
            return self.run(domains);
        }
        let parent = self.ancestors.take_parent(&self.scope, domains);
        let (count, auxiliaries, mut child) = (self.scope.len(), self.auxiliaries, None);
        let known = self.scope.iter().zip(parent.iter().flatten());
        let changed: Scope =
            known.filter(|&(&var, &known)| domains[var] != known).map(|(&var, _)| var).collect();
        let run = |domains: &mut Domains| {
            self.run(domains)?;
            if !domains.should_stop() {
                child = Some(self.ancestors.copy(&self.scope, auxiliaries, domains));
            }
            Ok(())
        };
        let result = match &parent {
            Some(parent) => domains.with_known_auxiliaries(&parent[count..], changed, run),
            _ => domains.with_auxiliaries(auxiliaries, run),
        };
        self.ancestors.put_back(parent, child);
        result
    }

    fn is_idempotent(&self) -> bool {
        true
    }

    fn cost(&self) -> usize {
        self.costly.iter().chain([&self.base]).map(|contractor| contractor.cost()).sum()
    }
}
