//! One thread's part in a search: what happens to one box.

use std::collections::VecDeque;
use std::sync::Arc;

use boxshave_engine::Truth;
use boxshave_expr::{Constraint, Var};
use boxshave_interval::Interval;

use crate::boxes::{Bounds, extend, is_inside, overlap, relative_size};
use crate::run::flood::FloodGauge;
use crate::run::frontier::Frontier;
use crate::run::proof::{Prover, Verdict, simple_solution};
use crate::run::shared::Shared;
use crate::run::toolkit::Toolkit;
use crate::store::Node;
use crate::store::findings::Root;

/// A box this narrow, relative to its bounds, gets a proof attempt however small `eps` is.
const NEARLY_A_POINT: f64 = 1e-9;
/// Beyond so many variables that share grows with the square of their number, as rounding errors do on a grid.
const MANY_VARIABLES: f64 = 1000.0;
/// A narrow box that defies proof is split further, into at most so many parts at once.
const MOST_PARTS: usize = 6;
const MOST_REFINEMENTS: usize = 64;

pub(crate) struct Worker {
    pub(crate) toolkit: Toolkit,
    pub(crate) frontier: Frontier,
    /// The uniqueness regions that waiting boxes may reach into.
    regions: Vec<Arc<[Interval]>>,
    /// How many regions there were when they were last weeded.
    regions_kept: usize,
    /// The memory of finished boxes, so that a node allocates nothing.
    spare: Vec<Bounds>,
    /// Whether a box has held only solutions, so that wide ones may too.
    has_met_inner_box: bool,
    gauge: FloodGauge,
    /// The last undecided box of the present flood.
    witness: Option<Bounds>,
}

impl Worker {
    pub(crate) fn new(toolkit: Toolkit, frontier: Frontier) -> Self {
        Self {
            toolkit,
            frontier,
            regions: Vec::new(),
            regions_kept: 0,
            spare: Vec::new(),
            has_met_inner_box: false,
            gauge: FloodGauge::default(),
            witness: None,
        }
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
        if shared.watches_floods {
            // Going through the values of an integer is progress, however alike they are.
            let size = relative_size(&node.bounds, &shared.scales);
            self.gauge.meet_box(if self.has_fixed_integers(&node.bounds) { size } else { f64::INFINITY });
        }
        if !self.narrow(&mut node.bounds, node.split, shared) {
            self.spare.push(node.bounds);
        } else if self.toolkit.propagator.was_interrupted() {
            self.frontier.push(Node { split: None, ..node });
        } else {
            self.decide(node, shared);
        }
        self.spare.truncate(64);
        let witness = self.witness.take().filter(|_| self.gauge.is_rising());
        if shared.watches_floods && self.gauge.take_flood() {
            self.turn_to_widest(shared);
            shared.add_witnesses(witness);
        } else {
            self.witness = witness;
        }
        true
    }

    /// Leaves the place that the search is at for later.
    pub(crate) fn turn_to_widest(&mut self, shared: &Shared) {
        self.frontier.largest_first(|bounds| relative_size(bounds, &shared.scales));
    }

    /// The box with the bounds of its integers rounded inward, unless none is left.
    pub(crate) fn with_whole_integers(&self, mut bounds: Bounds) -> Option<Bounds> {
        let model = &self.toolkit.model;
        for var in model.vars().filter(|&var| model.is_integer(var)) {
            bounds[var.index()] = Some(bounds[var.index()].integers()).filter(|x| !x.is_empty())?;
        }
        Some(bounds)
    }

    /// Constraints that hold at just the solutions in the box, if the model comes to that there.
    pub(crate) fn open_constraints(&mut self, bounds: &[Interval]) -> Option<Vec<Constraint>> {
        let is_plain = self.has_fixed_integers(bounds) && self.toolkit.propagator.relations_vouch_for(bounds);
        self.toolkit.propagator.open_constraints(bounds).filter(|_| is_plain)
    }

    fn weed_regions(&mut self) {
        self.regions.retain(|region| self.frontier.iter().any(|node| overlap(&node.bounds, region)));
        self.regions_kept = self.regions.len();
    }

    fn is_covered(&self, bounds: &[Interval]) -> bool {
        self.regions.iter().rev().any(|region| is_inside(bounds, region))
    }

    /// Propagates a box, and returns whether it may hold a solution that is not yet known.
    pub(crate) fn narrow(&mut self, bounds: &mut [Interval], split: Option<Var>, shared: &Shared) -> bool {
        if self.is_covered(bounds) {
            return false;
        }
        shared.count_node();
        self.toolkit.propagator.load(bounds, split);
        let narrowed = self.toolkit.propagator.propagate().map(|it| bounds.copy_from_slice(it.as_slice()));
        if let Some(mistake) = self.toolkit.propagator.error() {
            shared.mistake.get_or_init(|| mistake.to_string());
        }
        narrowed.is_ok() && !self.is_covered(bounds)
    }

    /// Proves, records or splits a box that has been propagated.
    pub(crate) fn decide(&mut self, mut node: Node, shared: &Shared) {
        let inside = self.may_be_inner(&node.bounds).then(|| self.peel(&mut node.bounds, shared)).flatten();
        let bounds = &node.bounds;
        let next = self.toolkit.brancher.choose(bounds, node.split, &shared.precision);
        let share = NEARLY_A_POINT * (bounds.len() as f64 / MANY_VARIABLES).max(1.0).powi(2);
        let is_tiny = next.is_none()
            || bounds
                .iter()
                .enumerate()
                .all(|(index, x)| x.hi() - x.lo() <= (share * x.mig()).max(shared.precision.width(index)));
        let is_thorough = !shared.is_paving && !self.gauge.is_rising();
        if is_tiny && inside != Some(Truth::True) && self.prove(bounds, is_thorough, shared) {
            return self.spare.push(node.bounds);
        }
        let truth = inside.unwrap_or_else(|| {
            if next.is_none() || self.may_be_inner(bounds) { self.truth(bounds) } else { Truth::Unknown }
        });
        match (truth, next) {
            (Truth::False, _) => self.spare.push(node.bounds),
            (Truth::True, _) if bounds.iter().all(|x| x.is_point()) => {
                let region = bounds.iter().copied().collect();
                self.add_root(Root { bounds: node.bounds, region, is_proved: true }, shared);
            }
            (Truth::True, _) => self.add_inner(node.bounds, shared),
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
                Some(bounds) => {
                    if shared.watches_floods {
                        self.gauge.meet_undecided();
                        self.witness = Some(bounds.clone());
                    }
                    shared.record(|findings| findings.unknown.push(bounds));
                }
            },
        }
    }

    /// An equation holds on a whole box, in practice, only once its variables are fixed.
    fn may_be_inner(&self, bounds: &[Interval]) -> bool {
        let mut equations =
            self.toolkit.model.constraints().iter().filter(|constraint| constraint.is_equation());
        self.has_met_inner_box
            || self.toolkit.propagator.is_relaxed()
            || equations.all(|equation| equation.variables().iter().all(|var| bounds[var.index()].is_point()))
    }

    /// A box holds only solutions if its integers are fixed, too.
    pub(crate) fn truth(&mut self, bounds: &[Interval]) -> Truth {
        let is_point = || bounds.iter().all(|x| x.is_point());
        let Toolkit { model, propagator, .. } = &mut self.toolkit;
        match propagator.truth(bounds) {
            Truth::Unknown if is_point() && simple_solution(model, bounds, propagator).is_some() => {
                Truth::True
            }
            Truth::True if !self.has_fixed_integers(bounds) => Truth::Unknown,
            truth => truth,
        }
    }

    pub(super) fn has_fixed_integers(&self, bounds: &[Interval]) -> bool {
        let is_open =
            |index: usize| self.toolkit.model.is_integer(Var::from_index(index)) && !bounds[index].is_point();
        !(0..bounds.len()).any(is_open)
    }

    fn split(&mut self, mut left: Bounds, var: Var) -> [Bounds; 2] {
        let mut right = self.spare.pop().unwrap_or_else(|| left.clone());
        right.copy_from_slice(&left);
        [left[var.index()], right[var.index()]] = self.toolkit.brancher.split(var, left[var.index()]);
        [left, right]
    }

    pub(super) fn add_inner(&mut self, bounds: Bounds, shared: &Shared) {
        self.has_met_inner_box = true;
        shared.record(|findings| findings.inner.push(bounds));
    }

    fn add_root(&mut self, root: Root, shared: &Shared) {
        self.gauge.reset();
        self.regions.push(root.region.clone());
        shared.record(|findings| findings.add_root(root));
    }

    /// Whether a proof accounts for every solution in the box.
    fn prove(&mut self, bounds: &[Interval], is_thorough: bool, shared: &Shared) -> bool {
        let Some(prover) = &mut self.toolkit.prover else { return false };
        let should_stop = || shared.clock.status().is_some();
        match prover.examine(bounds, &mut self.toolkit.propagator, is_thorough, &should_stop) {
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
        if !self.toolkit.prover.as_ref().is_some_and(Prover::has_system)
            || shared.is_paving
            || self.gauge.is_rising()
        {
            return Some(bounds);
        }
        // A propagation from scratch also wakes the contractors that an adaptive strategy saves on.
        self.toolkit.propagator.load(&bounds, None);
        self.toolkit.propagator.propagate().ok()?;
        let known = self.regions.len();
        let mut open = VecDeque::from([(bounds.clone(), None)]);
        for _ in 0..MOST_REFINEMENTS {
            let (part, previous) = open.front()?;
            let next = self.toolkit.brancher.choose_below_tolerance(part, *previous);
            let Some(var) = next.filter(|_| open.len() < MOST_PARTS && shared.clock.status().is_none())
            else {
                break;
            };
            for mut half in self.split(open.pop_front()?.0, var) {
                if self.narrow(&mut half, Some(var), shared) && !self.prove(&half, false, shared) {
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
