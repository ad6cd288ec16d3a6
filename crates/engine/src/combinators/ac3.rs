//! AC3 (Mackworth): runs contractors until none has anything new to read.

use std::sync::Arc;

use boxshave_expr::Var;
use boxshave_interval::Interval;

use super::queue::{Queue, QueueOrder};
use crate::contractor::joint_scope;
use crate::graph::ConstraintGraph;
use crate::revisions::Waking;
use crate::{
    Bookmark, Contractor, Domains, Infeasible, Mark, Revisions, Scope, register_contractor, shrinkage,
};

register_contractor! {
    /// Schedules contractors over the constraint graph, waking each when a variable it reads narrows.
    ///
    /// A per-constraint strategy contributes one contractor for each constraint. Written on its
    /// own, as in `hc4`, such a strategy stands for `ac3(hc4)`.
    name: ac3,
    options: Ac3 {
        /// The share by which a domain must shrink to wake its neighbours.
        ratio: f64 = 0.001 => 0.0..1.0,
        /// A domain that has shrunk to this share of its starting width wakes nobody any more.
        floor: f64 = 0.0 => 0.0..1.0,
        /// Nor does one this narrow, in units of 1 or of its starting width if that is less.
        tolerance: f64 = 0.0 => 0.0..1.0,
        /// Which woken contractor runs next: fifo or cheapest.
        order: QueueOrder = QueueOrder::fifo(),
    },
    combining(1..=usize::MAX): |options, inner, context| {
        let mut contractors = Vec::new();
        for strategy in inner {
            contractors.extend(context.build_each(strategy)?);
        }
        let Ac3 { ratio, floor, tolerance, ref order, .. } = *options;
        Ok(Scheduler { waking: Waking { ratio, floor, tolerance }, ..Scheduler::new(contractors, ratio, order.clone()) })
    },
}

/// A variable's domain when it last woke its neighbours, so that small reductions add up.
#[derive(Clone, Copy)]
struct Announced {
    domain: Interval,
    /// The width under which it wakes no more.
    floor: f64,
    run: u64,
}

#[derive(Clone)]
pub(crate) struct Scheduler {
    contractors: Vec<Box<dyn Contractor>>,
    is_idempotent: Arc<[bool]>,
    graph: Arc<ConstraintGraph>,
    scope: Scope,
    waking: Waking,
    queue: Queue,
    announced: Vec<Announced>,
    run: u64,
    /// When the last run reached its fixpoint.
    settled: Option<Bookmark>,
}

impl Scheduler {
    pub(crate) fn new(contractors: Vec<Box<dyn Contractor>>, ratio: f64, order: QueueOrder) -> Self {
        let scope = joint_scope(&contractors);
        Self {
            is_idempotent: contractors.iter().map(|c| c.is_idempotent()).collect(),
            graph: Arc::new(ConstraintGraph::new(contractors.iter().map(|c| c.scope()))),
            queue: Queue::new(order, contractors.len()),
            announced: vec![
                Announced { domain: Interval::ENTIRE, floor: 0.0, run: 0 };
                scope.last().map_or(0, |var| var.index() + 1)
            ],
            contractors,
            scope,
            waking: Waking { ratio, floor: 0.0, tolerance: 0.0 },
            run: 0,
            settled: None,
        }
    }

    pub(crate) fn with_defaults(contractors: Vec<Box<dyn Contractor>>) -> Self {
        let Ac3 { ratio, order, .. } = Ac3::default();
        Self::new(contractors, ratio, order)
    }

    fn wake_at_start(&mut self, domains: &Domains) {
        if let Some(settled) = self.settled.take().and_then(|bookmark| domains.mark_of(bookmark)) {
            self.wake_since(settled, domains, None);
        } else if let Some(propagated) = domains.last_propagated() {
            for (var, _) in domains.changes_since(propagated) {
                self.queue.push_all(self.graph.readers_of(var), None, &self.contractors, domains);
            }
        } else {
            (0..self.contractors.len() as u32).for_each(|id| self.queue.push(id, &self.contractors, domains));
        }
    }

    #[inline]
    fn wake_since(&mut self, start: Mark, domains: &Domains, except: Option<u32>) {
        for (var, before) in domains.changes_since(start) {
            let Some(announced) = self.announced.get_mut(var.index()) else { continue };
            let width = |x: Interval| x.hi() - x.lo();
            if announced.run != self.run {
                let floor = self.waking.least_width(width(before));
                *announced = Announced { domain: before, floor, run: self.run };
            }
            let now = domains[var];
            if shrinkage(announced.domain, now) > self.waking.ratio
                && width(announced.domain) >= announced.floor
            {
                announced.domain = now;
                self.queue.push_all(self.graph.readers_of(var), except, &self.contractors, domains);
            }
        }
    }
}

impl Contractor for Scheduler {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.queue.clear();
        self.run += 1;
        self.wake_at_start(domains);
        let start = domains.mark();
        while let Some(id) = self.queue.pop() {
            let before = domains.mark();
            self.contractors[id as usize].contract(domains)?;
            self.wake_since(before, domains, self.is_idempotent[id as usize].then_some(id));
            domains.compact_since(start);
            if domains.should_stop() {
                return Ok(());
            }
        }
        self.settled = Some(domains.bookmark());
        Ok(())
    }

    fn is_idempotent(&self) -> bool {
        true
    }

    fn revisions(&self) -> Option<Revisions> {
        let mut all = Revisions { constraints: Vec::new(), waking: self.waking };
        for contractor in &self.contractors {
            let inner = contractor.revisions()?;
            all.constraints.extend(inner.constraints);
            all.waking.ratio = all.waking.ratio.min(inner.waking.ratio);
        }
        Some(all)
    }

    fn cost(&self) -> usize {
        self.contractors.iter().map(|contractor| contractor.cost()).sum()
    }
}
