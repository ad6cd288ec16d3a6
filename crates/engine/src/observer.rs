//! Who narrowed what. Contractors are wrapped only when observed, so it costs nothing when off.

use std::sync::Arc;
use std::time::{Duration, Instant};

use boxshave_expr::Var;
use boxshave_interval::Interval;

use crate::{Contractor, Domains, Infeasible, Revisions, shrinkage};

/// How much a [`Propagator`](crate::Propagator) records.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Observe {
    /// Nothing.
    #[default]
    Nothing,
    /// The [`ContractorStats`].
    Stats,
    /// The statistics and every [`Event`].
    Trace,
}

/// One step of a propagation. What is tried and undone, as in shaving, is left out.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event {
    /// A domain narrowed.
    #[non_exhaustive]
    Narrowed {
        /// The contractor's name.
        contractor: Arc<str>,
        /// The position of its constraint in the model, if it has one.
        constraint: Option<usize>,
        /// The variable.
        var: Var,
        /// Its domain before.
        from: Interval,
        /// Its domain after.
        to: Interval,
    },
    /// The domains were proved to hold no solution.
    #[non_exhaustive]
    Refuted {
        /// The contractor's name.
        contractor: Arc<str>,
        /// The position of its constraint in the model, if it has one.
        constraint: Option<usize>,
    },
}

/// What all the contractors of one name did, not counting the contractors they called.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ContractorStats {
    /// The name.
    pub name: Arc<str>,
    /// The number of calls.
    pub calls: u64,
    /// The time in those calls.
    pub time: Duration,
    /// The number of times a domain narrowed.
    pub narrowings: u64,
    /// The sum of [`shrinkage`] over those narrowings.
    pub reduction: f64,
    /// The number of calls that proved infeasibility.
    pub refutations: u64,
}

impl ContractorStats {
    /// Adds this row to a table, such as that of another thread.
    pub fn add_to(&self, table: &mut Vec<ContractorStats>) {
        let row = row_of(table, &self.name);
        let row = &mut table[row];
        row.calls += self.calls;
        row.time += self.time;
        row.narrowings += self.narrowings;
        row.reduction += self.reduction;
        row.refutations += self.refutations;
    }
}

fn row_of(table: &mut Vec<ContractorStats>, name: &Arc<str>) -> usize {
    table.iter().position(|row| row.name == *name).unwrap_or_else(|| {
        table.push(ContractorStats { name: name.clone(), ..ContractorStats::default() });
        table.len() - 1
    })
}

#[derive(Clone)]
struct Call {
    row: usize,
    constraint: Option<usize>,
    time_in_callees: Duration,
    /// Whether the last callee proved infeasibility, which this call then only passes on.
    callee_refuted: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Recorder {
    pub(crate) stats: Vec<ContractorStats>,
    pub(crate) events: Option<Vec<Event>>,
    calls: Vec<Call>,
}

impl Recorder {
    pub(crate) fn new(observe: Observe) -> Option<Box<Self>> {
        let events = (observe == Observe::Trace).then(Vec::new);
        (observe != Observe::Nothing).then(|| Box::new(Self { events, ..Self::default() }))
    }

    #[cold]
    pub(crate) fn narrowed(&mut self, var: Var, from: Interval, to: Interval, is_lasting: bool) {
        let Some(&Call { row, constraint, .. }) = self.calls.last() else { return };
        let stats = &mut self.stats[row];
        stats.narrowings += 1;
        stats.reduction += shrinkage(from, to);
        if let Some(events) = self.events.as_mut().filter(|_| is_lasting) {
            events.push(Event::Narrowed { contractor: stats.name.clone(), constraint, var, from, to });
        }
    }

    fn enter(&mut self, name: &Arc<str>, constraint: Option<usize>) {
        let row = row_of(&mut self.stats, name);
        self.calls.push(Call { row, constraint, time_in_callees: Duration::ZERO, callee_refuted: false });
    }

    fn leave(&mut self, elapsed: Duration, refuted: bool, is_lasting: bool) {
        let Some(call) = self.calls.pop() else { return };
        let stats = &mut self.stats[call.row];
        stats.calls += 1;
        stats.time += elapsed.saturating_sub(call.time_in_callees);
        stats.refutations += u64::from(refuted && !call.callee_refuted);
        if let Some(caller) = self.calls.last_mut() {
            caller.time_in_callees += elapsed;
            caller.callee_refuted = refuted;
        }
        if let Some(events) = self.events.as_mut().filter(|_| refuted && is_lasting)
            && !(call.callee_refuted && matches!(events.last(), Some(Event::Refuted { .. })))
        {
            events.push(Event::Refuted { contractor: stats.name.clone(), constraint: call.constraint });
        }
    }
}

#[derive(Clone)]
pub(crate) struct Observed {
    pub(crate) inner: Box<dyn Contractor>,
    pub(crate) name: Arc<str>,
    pub(crate) constraint: Option<usize>,
    /// Whether it must be called itself. A snapshot then does not depend on what could stand in for it.
    pub(crate) is_opaque: bool,
}

impl Contractor for Observed {
    fn scope(&self) -> &[Var] {
        self.inner.scope()
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        if let Some(recorder) = &mut domains.recorder {
            recorder.enter(&self.name, self.constraint);
        }
        let start = Instant::now();
        let result = self.inner.contract(domains);
        let is_lasting = !domains.is_in_trial();
        if let Some(recorder) = &mut domains.recorder {
            recorder.leave(start.elapsed(), result.is_err(), is_lasting);
        }
        result
    }

    fn is_idempotent(&self) -> bool {
        self.inner.is_idempotent()
    }

    fn revisions(&self) -> Option<Revisions> {
        if self.is_opaque { None } else { self.inner.revisions() }
    }

    fn cost(&self) -> usize {
        self.inner.cost()
    }
}
