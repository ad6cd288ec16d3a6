//! One thread's part in a search: what happens to one box.

use std::collections::VecDeque;
use std::sync::Arc;

use boxshave_engine::{Model, Propagator, Truth};
use boxshave_expr::Var;
use boxshave_interval::Interval;

use crate::boxes::{Bounds, extend, is_inside, overlap};
use crate::branching::Brancher;
use crate::findings::Root;
use crate::frontier::{Frontier, Node};
use crate::proof::{Prover, Verdict};
use crate::run::Shared;

/// A box this narrow, relative to its bounds, gets a proof attempt however small `eps` is.
const NEARLY_A_POINT: f64 = 1e-9;
/// A narrow box that defies proof is split further, into at most so many parts at once.
const MOST_PARTS: usize = 6;
const MOST_REFINEMENTS: usize = 64;

/// What a new thread copies.
#[derive(Clone)]
pub(crate) struct Tools {
    pub(crate) model: Arc<Model>,
    pub(crate) propagator: Propagator,
    pub(crate) brancher: Brancher,
    pub(crate) prover: Option<Prover>,
}

pub(crate) struct Worker {
    pub(crate) tools: Tools,
    pub(crate) frontier: Frontier,
    /// The uniqueness regions that waiting boxes may reach into.
    regions: Vec<Arc<[Interval]>>,
    /// How many regions there were when they were last weeded.
    regions_kept: usize,
    /// The memory of finished boxes, so that a node allocates nothing.
    spare: Vec<Bounds>,
}

impl Worker {
    pub(crate) fn new(tools: Tools, frontier: Frontier) -> Self {
        Self { tools, frontier, regions: Vec::new(), regions_kept: 0, spare: Vec::new() }
    }

    /// Takes on boxes from elsewhere.
    pub(crate) fn receive(&mut self, nodes: impl IntoIterator<Item = Node>, shared: &Shared) {
        nodes.into_iter().for_each(|node| self.frontier.push(node));
        self.regions = shared.findings().roots().iter().map(|root| root.region.clone()).collect();
        self.weed_regions();
    }

    /// Explores the next box, if there is one.
    pub(crate) fn step(&mut self, shared: &Shared) -> bool {
        let Some(mut node) = self.frontier.pop() else { return false };
        if self.regions.len() > 2 * self.regions_kept + 16 {
            self.frontier.push(node);
            self.weed_regions();
            return true;
        }
        if !self.narrow(&mut node.bounds, node.split, shared) {
            self.spare.push(node.bounds);
        } else if self.tools.propagator.was_interrupted() {
            self.frontier.push(Node { split: None, ..node });
        } else {
            self.decide(node, shared);
        }
        self.spare.truncate(64);
        true
    }

    fn weed_regions(&mut self) {
        self.regions.retain(|region| self.frontier.iter().any(|node| overlap(&node.bounds, region)));
        self.regions_kept = self.regions.len();
    }

    fn is_covered(&self, bounds: &[Interval]) -> bool {
        self.regions.iter().rev().any(|region| is_inside(bounds, region))
    }

    /// Propagates a box, and returns whether it may hold a solution that is not yet known.
    fn narrow(&mut self, bounds: &mut [Interval], split: Option<Var>, shared: &Shared) -> bool {
        if self.is_covered(bounds) {
            return false;
        }
        shared.count_node();
        self.tools.propagator.load(bounds, split);
        let Ok(domains) = self.tools.propagator.propagate() else { return false };
        bounds.copy_from_slice(domains.as_slice());
        !self.is_covered(bounds)
    }

    fn decide(&mut self, node: Node, shared: &Shared) {
        let bounds = &node.bounds;
        let next = self.tools.brancher.choose(bounds, node.split, shared.eps);
        let is_tiny = next.is_none()
            || bounds.iter().all(|x| x.hi() - x.lo() <= (NEARLY_A_POINT * x.mig()).max(shared.eps));
        if is_tiny && self.prove(bounds, shared) {
            return self.spare.push(node.bounds);
        }
        let truth =
            if next.is_none() || self.may_be_inner(bounds) { self.truth(bounds) } else { Truth::Unknown };
        match (truth, next) {
            (Truth::False, _) => self.spare.push(node.bounds),
            (Truth::True, _) if bounds.iter().all(|x| x.is_point()) => {
                let region = bounds.iter().copied().collect();
                self.add_root(Root { bounds: node.bounds, region, is_proved: true }, shared);
            }
            (Truth::True, _) => shared.record(|findings| findings.inner.push(node.bounds)),
            (Truth::Unknown, Some(var)) => {
                let [left, right] = self.split(node.bounds, var);
                for bounds in [right, left] {
                    self.frontier.push(Node { bounds, split: Some(var), share: node.share / 2.0 });
                }
            }
            (Truth::Unknown, None) => match self.refine(node.bounds, shared) {
                None => {}
                // A proof that was cut short must be tried again.
                Some(bounds) if shared.clock.status().is_some() => {
                    self.frontier.push(Node { bounds, split: None, ..node })
                }
                Some(bounds) => shared.record(|findings| findings.unknown.push(bounds)),
            },
        }
    }

    /// An equation holds on a whole box, in practice, only once its variables are fixed.
    fn may_be_inner(&self, bounds: &[Interval]) -> bool {
        let mut equations =
            self.tools.model.constraints().iter().filter(|constraint| constraint.is_equation());
        self.tools.propagator.is_relaxed()
            || equations.all(|equation| equation.variables().iter().all(|var| bounds[var.index()].is_point()))
    }

    /// A box holds only solutions if its integers are fixed, too.
    fn truth(&mut self, bounds: &[Interval]) -> Truth {
        let model = &self.tools.model;
        let is_open = model.vars().any(|var| model.is_integer(var) && !bounds[var.index()].is_point());
        self.tools.propagator.truth(bounds).min(if is_open { Truth::Unknown } else { Truth::True })
    }

    fn split(&mut self, mut left: Bounds, var: Var) -> [Bounds; 2] {
        let mut right = self.spare.pop().unwrap_or_else(|| left.clone());
        right.copy_from_slice(&left);
        [left[var.index()], right[var.index()]] = self.tools.brancher.split(var, left[var.index()]);
        [left, right]
    }

    fn add_root(&mut self, root: Root, shared: &Shared) {
        self.regions.push(root.region.clone());
        shared.record(|findings| findings.add_root(root));
    }

    /// Whether a proof accounts for every solution in the box.
    fn prove(&mut self, bounds: &[Interval], shared: &Shared) -> bool {
        let Some(prover) = &mut self.tools.prover else { return false };
        match prover.examine(bounds, &mut self.tools.propagator, &|| shared.clock.status().is_some()) {
            Verdict::Undecided => false,
            Verdict::Empty => true,
            Verdict::Near(root) => {
                let is_covered = is_inside(bounds, &root.region);
                // An unproved root elsewhere may be no solution, and its own box will tell.
                if is_covered || root.is_proved {
                    self.add_root(root, shared);
                }
                is_covered
            }
        }
    }

    /// Splits a narrow box a little further, which separates close roots. Returns what stays undecided.
    fn refine(&mut self, bounds: Bounds, shared: &Shared) -> Option<Bounds> {
        if !self.tools.prover.as_ref().is_some_and(Prover::has_system) || shared.is_paving {
            return Some(bounds);
        }
        let known = self.regions.len();
        let mut open = VecDeque::from([(bounds.clone(), None)]);
        for _ in 0..MOST_REFINEMENTS {
            let (part, previous) = open.front()?;
            let next = self.tools.brancher.choose_below_tolerance(part, *previous);
            let Some(var) = next.filter(|_| open.len() < MOST_PARTS && shared.clock.status().is_none())
            else {
                break;
            };
            for mut half in self.split(open.pop_front()?.0, var) {
                if self.narrow(&mut half, Some(var), shared) && !self.prove(&half, shared) {
                    open.push_back((half, Some(var)));
                }
            }
        }
        open.retain(|(part, _)| !self.is_covered(part));
        let mut hull = open.pop_front()?.0;
        open.iter().for_each(|(part, _)| extend(&mut hull, part));
        // The whole box still touches its neighbours in a cluster.
        Some(if self.regions.len() == known { bounds } else { hull })
    }
}
