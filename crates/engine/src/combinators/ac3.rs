//! AC3 (Mackworth): runs contractors until none has anything new to read.

use std::sync::Arc;

use boxshave_expr::Var;
use boxshave_interval::Interval;

use super::queue::{Queue, QueueOrder};
use crate::contractor::joint_scope;
use crate::graph::ConstraintGraph;
use crate::{Contractor, Domains, Infeasible, Scope, register_contractor, shrinkage};

register_contractor! {
    /// Schedules contractors over the constraint graph, waking each when a variable it reads narrows.
    ///
    /// A per-constraint strategy contributes one contractor for each constraint. Written on its
    /// own, as in `hc4`, such a strategy stands for `ac3(hc4)`.
    name: ac3,
    options: Ac3 {
        /// The share by which a domain must shrink to wake its neighbours.
        ratio: f64 = 0.001 => 0.0..1.0,
        /// The share of its width at the start of a run under which a domain wakes no more neighbours.
        floor: f64 = 0.0 => 0.0..1.0,
        /// As `floor`, but never a width above this number. It ends the endless approach to a root at 0.
        tolerance: f64 = 0.0 => 0.0..1.0,
        /// Which woken contractor runs next: fifo or cheapest.
        order: QueueOrder = QueueOrder::fifo(),
    },
    combining(1..=usize::MAX): |options, inner, context| {
        let mut contractors = Vec::new();
        for strategy in inner {
            contractors.extend(strategy.parts(context)?.into_vec());
        }
        let Ac3 { ratio, floor, tolerance, ref order, .. } = *options;
        Ok(Scheduler { floor, tolerance, ..Scheduler::new(contractors, ratio, order.clone()) })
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
    ratio: f64,
    floor: f64,
    tolerance: f64,
    queue: Queue,
    announced: Vec<Announced>,
    run: u64,
    /// The frame and the length of the trail when the last run reached its fixpoint.
    settled: Option<((u64, u64), usize)>,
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
            ratio,
            floor: 0.0,
            tolerance: 0.0,
            run: 0,
            settled: None,
        }
    }

    pub(crate) fn with_defaults(contractors: Vec<Box<dyn Contractor>>) -> Self {
        let Ac3 { ratio, order, .. } = Ac3::default();
        Self::new(contractors, ratio, order)
    }

    fn wake_at_start(&mut self, domains: &Domains) {
        match self.settled.take() {
            Some((frame, seen)) if frame == domains.frame_id() => self.wake_since(seen, domains, None),
            _ if domains.frame.is_fresh => {
                (0..self.contractors.len() as u32)
                    .for_each(|id| self.queue.push(id, &self.contractors, domains));
            }
            _ => {
                for change in &domains.trail[domains.frame.start..] {
                    for &reader in self.graph.readers_of(change.var) {
                        self.queue.push(reader, &self.contractors, domains);
                    }
                }
            }
        }
    }

    #[inline]
    fn wake_since(&mut self, start: usize, domains: &Domains, except: Option<u32>) {
        for change in &domains.trail[start..] {
            let Some(announced) = self.announced.get_mut(change.var.index()) else { continue };
            let width = |x: Interval| x.hi() - x.lo();
            if announced.run != self.run {
                let floor = if change.before.is_bounded() { self.floor * width(change.before) } else { 0.0 };
                let floor = floor.max(self.tolerance * width(change.before).min(1.0));
                *announced = Announced { domain: change.before, floor, run: self.run };
            }
            let now = domains[change.var];
            if shrinkage(announced.domain, now) > self.ratio && width(announced.domain) >= announced.floor {
                announced.domain = now;
                for &reader in self.graph.readers_of(change.var) {
                    if Some(reader) != except {
                        self.queue.push(reader, &self.contractors, domains);
                    }
                }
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
            self.wake_since(before.0, domains, self.is_idempotent[id as usize].then_some(id));
            domains.compact_since(start);
            if domains.should_stop() {
                return Ok(());
            }
        }
        self.settled = Some((domains.frame_id(), domains.trail.len()));
        Ok(())
    }

    fn is_idempotent(&self) -> bool {
        true
    }

    fn cost(&self) -> usize {
        self.contractors.iter().map(|contractor| contractor.cost()).sum()
    }
}
