//! Runs each stage that the budget allows, to a fixpoint.

use boxshave_engine::{Contractor, Domains, Infeasible, Model, Scope, shrinkage};
use boxshave_expr::Var;
use boxshave_interval::Interval;

use crate::ancestors::{Ancestor, Ancestors};
use crate::budget::Budget;
use crate::components::Components;
use crate::resort::Resort;

/// A domain this narrow, relative to its bounds, is left to the prover.
const CONVERGED: f64 = 1e-10;
/// The share by which some domain must shrink for the stages to run again.
const RATIO: f64 = 0.3;
/// The least that a search is expected to need: so many boxes, and so much work as takes a fraction of a millisecond.
const SMALL_SEARCH: (f64, f64) = (16.0, 1e5);
/// Choosing a split takes about one operation for each step of a constraint, and so many more.
const WORK_PER_CONSTRAINT: usize = 20;
/// The cheap stage, which runs again after each of the others.
const BASE: usize = 0;

#[derive(Clone)]
pub(crate) struct Stages {
    stages: Vec<Box<dyn Contractor>>,
    resorts: Vec<Resort>,
    /// It has a limit of its own, and the search needs it on every box.
    components: Components,
    budget: Budget,
    scope: Scope,
    /// For each variable of the scope.
    scales: Vec<f64>,
    auxiliaries: usize,
    ancestors: Ancestors,
    /// The scope's domains when gains were last counted.
    counted: Vec<Interval>,
    /// What the search spends on a box.
    work_of_split: f64,
    /// What the present box is expected to need, and what it has gained.
    expected: f64,
    gained: f64,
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
        stages: Vec<Box<dyn Contractor>>,
        resorts: Vec<Box<dyn Contractor>>,
        components: Components,
        model: &Model,
        auxiliaries: usize,
    ) -> Self {
        let is_region = !model.constraints().iter().any(|it| it.is_equation());
        let budget = Budget::new(stages.iter().map(|stage| stage.cost()), is_region);
        let work_of_split =
            model.constraints().iter().map(|it| it.tape().cost() + WORK_PER_CONSTRAINT).sum::<usize>() as f64;
        let variables = model.vars().len();
        let scopes = stages.iter().chain(&resorts).flat_map(|contractor| contractor.scope());
        let mut scope: Scope =
            scopes.chain(components.scope()).copied().filter(|var| var.index() < variables).collect();
        scope.sort_unstable();
        scope.dedup();
        let scales = scope.iter().map(|&var| model.scale(var).min(1.0)).collect();
        Self {
            stages,
            resorts: resorts.into_iter().map(Resort::new).collect(),
            components,
            budget,
            scope,
            scales,
            auxiliaries,
            ancestors: Ancestors::default(),
            counted: Vec::new(),
            work_of_split,
            expected: 0.0,
            gained: 0.0,
        }
    }

    fn run(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.counted.clear();
        self.counted.extend(self.scope.iter().map(|&var| domains[var]));
        self.budget.enter(self.counted.iter().zip(&self.scales).map(|(x, scale)| (x.hi() - x.lo()) / scale));
        self.gained = 0.0;
        // Outside a search, no later box would make up for leaving it out.
        let wants_base = domains.last_propagated().is_none() || !self.budget.can_spare(BASE, self.expected);
        if wants_base {
            self.apply(BASE, false, domains)?;
        }
        let start = domains.mark();
        // The most promising goes on until it stalls, and gets another turn after each large gain of another.
        let mut stalled = 1_u32 << BASE;
        while !self.has_converged() && !domains.should_stop() {
            let Some(stage) = self.budget.choose(self.expected, |stage| stalled >> stage & 1 == 0) else {
                break;
            };
            stalled |= 1 << stage;
            if self.apply(stage, wants_base, domains)?.largest > RATIO {
                stalled = 1 << BASE;
                domains.compact_since(start);
            }
        }
        self.budget.leave(self.gained);
        let settled = domains.mark();
        self.resorts.iter_mut().try_for_each(|resort| resort.contract(self.budget.work(), domains))?;
        self.components.contract(domains)?;
        if domains.changes_since(settled).next().is_some() {
            self.stages[BASE].contract(domains)
        } else {
            Ok(())
        }
    }

    fn has_converged(&self) -> bool {
        self.counted.iter().zip(&self.scales).all(|(&x, &scale)| is_converged(x, scale))
    }

    /// Runs a stage, and if it narrows anything perhaps the base, and books what they took and gained.
    fn apply(&mut self, stage: usize, wants_base: bool, domains: &mut Domains) -> Result<Gain, Infeasible> {
        let (before, start) = (domains.work(), domains.mark());
        let result = self.stages[stage].contract(domains).and_then(|()| {
            if domains.changes_since(start).next().is_none() {
                return Ok(Gain::default());
            }
            if wants_base {
                self.stages[BASE].contract(domains)?;
            }
            Ok(self.count_gain(domains))
        });
        let (work, gain) = ((domains.work() - before) as f64, result.as_ref().ok().map(|gain| gain.total));
        self.budget.book(stage, work, gain);
        self.expected += work;
        self.gained += gain.unwrap_or(0.0);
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
        let parent = self.ancestors.take_parent(&self.scope, domains);
        let split = self.work_of_split;
        // A box needs half of what its parent does, or as much as the other half has taken.
        self.expected = match &parent {
            Some(parent) => split + (0.5 * parent.expected).max(self.budget.work() - parent.work_before),
            None => SMALL_SEARCH.0 * split + SMALL_SEARCH.1,
        };
        self.budget.spend(split);
        let (count, auxiliaries, mut child) = (self.scope.len(), self.auxiliaries, None);
        let known = self.scope.iter().zip(parent.iter().flat_map(|parent| &parent.bounds));
        let changed: Scope =
            known.filter(|&(&var, &known)| domains[var] != known).map(|(&var, _)| var).collect();
        let mut run = |domains: &mut Domains| {
            self.run(domains)?;
            if !domains.should_stop() {
                let bounds = self.ancestors.copy(&self.scope, auxiliaries, domains);
                child = Some(Ancestor { bounds, expected: self.expected, work_before: self.budget.work() });
            }
            Ok(())
        };
        let result = match &parent {
            _ if auxiliaries == 0 => run(domains),
            Some(parent) => domains.with_known_auxiliaries(&parent.bounds[count..], changed, run),
            _ => domains.with_auxiliaries(auxiliaries, run),
        };
        self.ancestors.put_back(parent, child);
        result
    }

    fn is_idempotent(&self) -> bool {
        true
    }

    fn cost(&self) -> usize {
        self.stages.iter().map(|contractor| contractor.cost()).sum()
    }
}
