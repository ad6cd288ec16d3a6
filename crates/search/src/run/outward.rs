//! Takes a search of an unbounded domain from the origin outward, one shell at a time.
//!
//! Between two shells a survey refutes as much of the far field as it can. If it shows that the
//! solutions end somewhere, the search goes on to the last of them. If not, the shells get a bounded
//! share of the work, and what lies beyond the last finished one stays undecided.

use boxshave_engine::Truth;
use boxshave_expr::Constraint;
use boxshave_interval::Interval;

use super::Run;
use crate::boxes::{Bounds, hull_of, is_bounded, is_inside};
use crate::run::far::{CORE, Effort, Field, INFINITELY_FAR, Survey, next_radius};
use crate::store::Node;
use crate::store::state::{Advance, Allowance, Outlook, Shell, State};

/// Solutions that may never end are followed this far, in units of 1 or of their scale if it is more.
const HORIZON: f64 = 1e12;
/// They get so many nodes and so much work for surveys, plus a multiple of what the core took.
const SHELL_NODES: u64 = 10_000;
const SURVEY_WORK: u64 = 20_000_000;
const CORES: u64 = 3;
/// After a shell with so many roots, the next would have thousands.
const MANY_ROOTS: usize = 100;
/// Each inequality needs a survey of its own to show that it holds far out.
const MOST_INEQUALITIES: usize = 8;

/// What has not yet been given to the workers.
pub(super) struct Outskirts {
    field: Field,
    /// All that is nearer has been.
    radius: f64,
    survey: Option<Survey>,
    outlook: Outlook,
}

impl Outskirts {
    /// Takes the far field out of the pending boxes.
    pub(super) fn take_from(state: &mut State, scales: &[f64]) -> Option<Self> {
        let pending = &mut state.pending;
        if let Some(Advance { domain, radius, outlook }) = state.advance.take()
            && let Some(field) = Field::reaching(domain, scales, f64::INFINITY)
        {
            let slabs = field.outside(radius);
            pending.retain(|node| !slabs.contains(&node.bounds));
            return Some(Self { field, radius, survey: None, outlook });
        }
        let unbounded = || pending.iter().map(|node| &node.bounds).filter(|bounds| !is_bounded(bounds));
        let field = Field::reaching(hull_of(unbounded())?, scales, f64::INFINITY)?;
        let radius = unbounded().map(|bounds| field.distance(bounds)).fold(f64::INFINITY, f64::min);
        pending.retain(|node| is_bounded(&node.bounds));
        Some(Self { field, radius, survey: None, outlook: Outlook::default() })
    }

    /// What a resumed search needs besides the [`nodes`](Self::nodes), if anything.
    pub(super) fn advance(&self) -> Option<Advance> {
        let Self { field, radius, outlook, .. } = self;
        (outlook.is_known_to_end || outlook.allowance.is_some()).then(|| Advance {
            domain: field.domain.clone(),
            radius: *radius,
            outlook: outlook.clone(),
        })
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        self.field.outside(self.radius).into_iter().map(|bounds| Node { bounds, split: None, share: 0.0 })
    }

    /// The node at which the present shell is given up.
    pub(super) fn last_node(&self) -> Option<u64> {
        self.outlook.shell.as_ref().and(self.outlook.allowance.as_ref()).map(|allowance| allowance.last_node)
    }
}

impl Run {
    /// Gives the workers the next shell, or settles what is left.
    pub(super) fn go_outward(&mut self, mut outskirts: Outskirts) {
        if outskirts.radius == 0.0 {
            let Some(domain) = self.propagated(&outskirts.field.domain) else { return };
            let is_settled = self.workers[0].truth(&domain) == Truth::True;
            match Field::reaching(domain.clone(), &self.shared.scales, f64::INFINITY) {
                Some(field) if !is_settled => outskirts.field = field,
                _ => {
                    return self.workers[0]
                        .decide(Node { bounds: domain, split: None, share: 1.0 }, &self.shared);
                }
            }
        }
        if !self.has_isolated_roots {
            return self.frame_continuum(outskirts);
        }
        let distance = outskirts.field.distance(&outskirts.field.domain);
        if outskirts.radius.max(distance) < CORE * 0.99 {
            self.hand_out(outskirts.field.inside(&outskirts.field.domain, CORE).into_iter().collect());
            self.outskirts = Some(Outskirts { radius: CORE, ..outskirts });
        } else {
            self.outskirts =
                self.open_shell(Outskirts { radius: outskirts.radius.max(distance), ..outskirts });
        }
    }

    fn open_shell(&mut self, mut outskirts: Outskirts) -> Option<Outskirts> {
        let roots = self.findings().roots().len();
        let has_many =
            outskirts.outlook.shell.take().is_some_and(|last| roots >= last.roots_before + MANY_ROOTS);
        let mut slabs = self.sifted(&outskirts);
        if !slabs.iter().all(|(_, narrowed)| is_bounded(narrowed)) && !has_many {
            let distances = slabs.iter().map(|(_, narrowed)| outskirts.field.distance(narrowed));
            let nearest = distances.fold(f64::INFINITY, f64::min);
            let radius = self.leap(&mut outskirts, nearest);
            if radius >= if outskirts.outlook.is_known_to_end { INFINITELY_FAR } else { f64::INFINITY } {
                return None;
            }
            if self.is_out_of_time() {
                return Some(outskirts);
            }
            if radius > 2.0 * outskirts.radius {
                outskirts.radius = radius;
                slabs = self.sifted(&outskirts);
            }
        }
        let (slabs, narrowed): (Vec<Bounds>, Vec<Bounds>) = slabs.into_iter().unzip();
        if narrowed.iter().all(|bounds| is_bounded(bounds)) {
            self.hand_out(narrowed);
            return None;
        }
        let least_scale = outskirts.field.far.iter().map(|&(_, scale)| scale).fold(1.0, f64::min);
        let horizon = if outskirts.outlook.is_known_to_end { f64::MAX } else { HORIZON / least_scale };
        if has_many || outskirts.radius >= horizon.min(10.0 * INFINITELY_FAR) {
            self.shared.record(|findings| findings.unknown.extend(slabs));
            return None;
        }
        outskirts.radius = next_radius(2.0 * outskirts.radius);
        self.hand_out(
            narrowed.iter().filter_map(|it| outskirts.field.inside(it, outskirts.radius)).collect(),
        );
        outskirts.outlook.shell =
            outskirts.outlook.allowance.is_some().then_some(Shell { slabs, roots_before: roots });
        Some(outskirts)
    }

    /// The radius up to which a survey refutes everything from `radius` on.
    fn leap(&mut self, outskirts: &mut Outskirts, radius: f64) -> f64 {
        let Outskirts { field, survey, outlook, .. } = outskirts;
        let (nodes, work) = (self.shared.node_count(), SURVEY_WORK + CORES * self.work());
        let effort = &mut self.effort(outlook.allowance.as_ref().map_or(2 * work, |it| it.survey_work));
        if survey.is_none() {
            *survey = Survey::new(self.required(), field.clone(), effort);
        }
        if !outlook.is_known_to_end && outlook.allowance.is_none() {
            outlook.is_known_to_end = survey.as_mut().is_some_and(|survey| survey.ends(effort));
            outlook.needs_algebra = survey.as_ref().is_some_and(Survey::is_strengthened);
            // A survey that the clock has cut short shows nothing, and is made again on resumption.
            if !outlook.is_known_to_end && !self.is_out_of_time() {
                let last_node = nodes.saturating_mul(1 + CORES).saturating_add(SHELL_NODES);
                outlook.allowance = Some(Allowance { last_node, survey_work: work });
            }
        }
        let Some(survey) = survey else { return radius };
        if outlook.needs_algebra {
            survey.strengthen(effort);
        }
        effort.work_left = outlook.allowance.as_ref().map_or(work, |allowance| allowance.survey_work);
        let radius = survey.clear_from(radius, effort);
        if let Some(allowance) = &mut outlook.allowance {
            allowance.survey_work = effort.work_left;
        }
        radius
    }

    /// Whether the present shell may be given up.
    pub(super) fn is_in_trial_shell(&self) -> bool {
        self.outskirts.as_ref().is_some_and(|outskirts| outskirts.outlook.shell.is_some())
    }

    /// Leaves the present shell, and all beyond it, undecided. The roots that it has given stay.
    pub(super) fn give_up_shell(&mut self) {
        let Some(Shell { slabs, .. }) = self.outskirts.take().and_then(|outskirts| outskirts.outlook.shell)
        else {
            return;
        };
        let is_nearer = |bounds: &Bounds| !slabs.iter().any(|slab| is_inside(bounds, slab));
        // A resumed search also has the boxes waiting that it had set aside.
        let nearer = self.take_waiting().into_iter().filter(|node| is_nearer(&node.bounds));
        self.workers[0].receive(nearer, &self.shared);
        self.shared.record(|findings| {
            findings.unknown.retain(is_nearer);
            findings.unknown.extend_from_slice(&slabs);
        });
    }

    /// Chooses the part of an unbounded continuum to pave, and settles the rest.
    fn frame_continuum(&mut self, mut outskirts: Outskirts) {
        let field = outskirts.field.clone();
        let (near, effort) =
            (outskirts.radius.max(field.distance(&field.domain)), &mut self.effort(3 * SURVEY_WORK));
        let survey = Survey::new(self.required(), field.clone(), effort);
        let end = survey.and_then(|mut survey| survey.ends(effort).then(|| survey.last_radius(effort))?);
        if self.is_out_of_time() {
            self.outskirts = Some(outskirts);
            return;
        }
        let radius = end.unwrap_or_else(|| next_radius(2.0 * near));
        self.hand_out(
            field.outside(outskirts.radius).iter().filter_map(|it| field.inside(it, radius)).collect(),
        );
        outskirts.radius = radius.max(outskirts.radius);
        for (slab, narrowed) in if end.is_some() { Vec::new() } else { self.sifted(&outskirts) } {
            if is_bounded(&narrowed) {
                self.hand_out(vec![narrowed]);
            } else if self.holds_throughout(&narrowed, &field) {
                self.shared.record(|findings| findings.inner.push(narrowed));
            } else if self.may_hold_solutions(self.required(), &narrowed, &field) {
                self.shared.record(|findings| findings.unknown.push(slab));
            }
        }
    }

    /// Whether every point of a slab is a solution: by evaluation, or as no inequality can fail there.
    fn holds_throughout(&mut self, slab: &Bounds, field: &Field) -> bool {
        let truth = self.workers[0].truth(slab);
        let Some(open) =
            self.workers[0].open_constraints(slab).filter(|open| open.len() <= MOST_INEQUALITIES)
        else {
            return truth == Truth::True;
        };
        open.iter().all(|constraint| {
            let (mut evaluator, allowed) = (constraint.evaluator(), constraint.inner_range());
            evaluator.evaluate(slab);
            let sides =
                [Interval::new(f64::NEG_INFINITY, allowed.lo()), Interval::new(allowed.hi(), f64::INFINITY)];
            let mut failures = sides.into_iter().filter(|side| !side.is_empty());
            evaluator.is_defined()
                && allowed.width() > 0.0
                && !failures
                    .any(|side| self.may_hold_solutions(&[constraint.expr().within(side)], slab, field))
        })
    }

    fn may_hold_solutions(&self, constraints: &[Constraint], slab: &Bounds, field: &Field) -> bool {
        let effort = &mut self.effort(SURVEY_WORK / 100);
        let survey = Survey::new(constraints, Field { domain: slab.clone(), ..field.clone() }, effort);
        survey.is_none_or(|mut survey| survey.clear_from(field.distance(slab), effort) < f64::INFINITY)
    }

    /// The constraints that every solution satisfies.
    pub(super) fn required(&self) -> &[Constraint] {
        let toolkit = &self.workers[0].toolkit;
        if toolkit.propagator.is_relaxed() { &[] } else { toolkit.model.constraints() }
    }

    pub(super) fn effort(&self, work: u64) -> Effort {
        Effort { work_left: work, clock: self.shared.clock.clone() }
    }

    /// The slabs that propagation does not refute, each with what it leaves of it.
    fn sifted(&mut self, outskirts: &Outskirts) -> Vec<(Bounds, Bounds)> {
        let slabs = outskirts.field.outside(outskirts.radius).into_iter();
        let narrowed = slabs.filter_map(|slab| self.propagated(&slab).map(|narrowed| (slab, narrowed)));
        // What is left of a slab may be a face of the cube, which is accounted for.
        narrowed.filter(|(_, it)| outskirts.field.inside(it, outskirts.radius).as_ref() != Some(it)).collect()
    }

    pub(super) fn propagated(&mut self, bounds: &Bounds) -> Option<Bounds> {
        let mut bounds = self.workers[0].with_whole_integers(bounds.clone())?;
        (self.is_out_of_time() || self.workers[0].narrow(&mut bounds, None, &self.shared)).then_some(bounds)
    }
}
