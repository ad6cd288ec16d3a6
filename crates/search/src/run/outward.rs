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

/// Solutions that may never end are followed this far, in units of 1 or of their scale if it is more.
const HORIZON: f64 = 1e12;
/// They get so many nodes and so much work for surveys, plus a multiple of what the core took.
const SHELL_NODES: u64 = 10_000;
const SURVEY_WORK: u64 = 20_000_000;
const CORES: u64 = 3;
/// After a shell with so many roots, the next would have thousands.
const MANY_ROOTS: usize = 100;
/// A finite domain is wide from this radius on.
const WIDE: f64 = 1e3;
/// A search of a wide domain that has taken so many nodes spends a share of that work on a survey.
pub(super) const NODES_BEFORE_SURVEY: u64 = 1_000;
const WORK_PER_SURVEY: u64 = 3;
/// Each inequality needs a survey of its own to show that it holds far out.
const MOST_INEQUALITIES: usize = 8;

/// What has not yet been given to the workers.
pub(super) struct Outskirts {
    field: Field,
    /// All that is nearer has been.
    radius: f64,
    survey: Option<Survey>,
    /// What the shells may still take. It is set once the core is searched, unless the solutions end.
    allowance: Option<Allowance>,
    /// Whether no solution is [`INFINITELY_FAR`] out or farther.
    is_known_to_end: bool,
    /// The shell that is being searched on that allowance.
    shell: Option<Shell>,
}

struct Allowance {
    last_node: u64,
    survey_work: u64,
}

struct Shell {
    /// Covers it and all beyond.
    slabs: Vec<Bounds>,
    roots_before: usize,
}

impl Outskirts {
    /// Takes the unbounded boxes out of `pending`.
    pub(super) fn take_from(pending: &mut Vec<Node>, scales: &[f64]) -> Option<Self> {
        let unbounded = || pending.iter().map(|node| &node.bounds).filter(|bounds| !is_bounded(bounds));
        let field = Field::reaching(hull_of(unbounded())?, scales, f64::INFINITY)?;
        let radius = unbounded().map(|bounds| field.distance(bounds)).fold(f64::INFINITY, f64::min);
        pending.retain(|node| is_bounded(&node.bounds));
        Some(Self { field, radius, survey: None, allowance: None, is_known_to_end: false, shell: None })
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        self.field.outside(self.radius).into_iter().map(|bounds| Node { bounds, split: None, share: 0.0 })
    }

    /// The node at which the present shell is given up.
    pub(super) fn last_node(&self) -> Option<u64> {
        self.shell.as_ref().and(self.allowance.as_ref()).map(|allowance| allowance.last_node)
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
        let has_many = outskirts.shell.take().is_some_and(|last| roots >= last.roots_before + MANY_ROOTS);
        let mut slabs = self.sifted(&outskirts);
        if !slabs.iter().all(|(_, narrowed)| is_bounded(narrowed)) && !has_many {
            let distances = slabs.iter().map(|(_, narrowed)| outskirts.field.distance(narrowed));
            let nearest = distances.fold(f64::INFINITY, f64::min);
            let radius = self.leap(&mut outskirts, nearest);
            if radius >= if outskirts.is_known_to_end { INFINITELY_FAR } else { f64::INFINITY } {
                return None;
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
        let horizon = if outskirts.is_known_to_end { f64::MAX } else { HORIZON / least_scale };
        if has_many || outskirts.radius >= horizon.min(10.0 * INFINITELY_FAR) {
            self.shared.record(|findings| findings.unknown.extend(slabs));
            return None;
        }
        outskirts.radius = next_radius(2.0 * outskirts.radius);
        self.hand_out(
            narrowed.iter().filter_map(|it| outskirts.field.inside(it, outskirts.radius)).collect(),
        );
        outskirts.shell = outskirts.allowance.is_some().then_some(Shell { slabs, roots_before: roots });
        Some(outskirts)
    }

    /// The radius up to which a survey refutes everything from `radius` on.
    fn leap(&mut self, outskirts: &mut Outskirts, radius: f64) -> f64 {
        let (nodes, work) = (self.shared.node_count(), SURVEY_WORK + CORES * self.work());
        let mut survey = outskirts.survey.take().unwrap_or_else(|| self.survey(&outskirts.field));
        let should_stop = || self.is_out_of_time();
        if !outskirts.is_known_to_end && outskirts.allowance.is_none() {
            outskirts.is_known_to_end = ends(&mut survey, work, &should_stop);
            let last_node = nodes + SHELL_NODES + CORES * nodes;
            outskirts.allowance =
                (!outskirts.is_known_to_end).then_some(Allowance { last_node, survey_work: work });
        }
        let work_left = outskirts.allowance.as_ref().map_or(work, |allowance| allowance.survey_work);
        let mut effort = Effort { work_left, should_stop: &should_stop };
        let radius = survey.clear_from(radius, &mut effort);
        if let Some(allowance) = &mut outskirts.allowance {
            allowance.survey_work = effort.work_left;
        }
        outskirts.survey = Some(survey);
        radius
    }

    /// Whether the present shell may be given up.
    pub(super) fn is_in_trial_shell(&self) -> bool {
        self.outskirts.as_ref().is_some_and(|outskirts| outskirts.shell.is_some())
    }

    /// Leaves the present shell, and all beyond it, undecided. The roots that it has given stay.
    pub(super) fn give_up_shell(&mut self) {
        let Some(Shell { slabs, .. }) = self.outskirts.take().and_then(|outskirts| outskirts.shell) else {
            return;
        };
        self.take_waiting();
        self.shared.record(|findings| {
            findings.unknown.retain(|bounds| !slabs.iter().any(|slab| is_inside(bounds, slab)));
            findings.unknown.extend(slabs);
        });
    }

    /// Chooses the part of an unbounded continuum to pave, and settles the rest.
    fn frame_continuum(&mut self, mut outskirts: Outskirts) {
        let field = outskirts.field.clone();
        let (mut survey, near) = (self.survey(&field), outskirts.radius.max(field.distance(&field.domain)));
        let should_stop = || self.is_out_of_time();
        let has_end = ends(&mut survey, SURVEY_WORK, &should_stop);
        let mut effort = Effort { work_left: SURVEY_WORK, should_stop: &should_stop };
        let end = has_end.then(|| last_radius(&mut survey, &field, &mut effort)).flatten();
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

    /// Drops the far part of a wide finite domain, if a short survey refutes it.
    pub(super) fn trim_wide_domain(&mut self) {
        let hull = hull_of(self.waiting_nodes().map(|node| &node.bounds)).filter(|hull| is_bounded(hull));
        let is_wide = |hull: &Bounds| Field::reaching(hull.clone(), &self.shared.scales, WIDE).is_some();
        let hull = hull.filter(is_wide).and_then(|hull| self.propagated(&hull));
        let Some(field) = hull.and_then(|hull| Field::reaching(hull, &self.shared.scales, WIDE)) else {
            return;
        };
        let should_stop = || self.is_out_of_time();
        let work_left =
            if self.has_isolated_roots { self.work() / WORK_PER_SURVEY } else { SURVEY_WORK / 10 };
        let mut effort = Effort { work_left, should_stop: &should_stop };
        if let Some(radius) = last_radius(&mut self.survey(&field), &field, &mut effort) {
            let trimmed =
                |node: Node| Some(Node { bounds: field.inside(&node.bounds, radius)?, split: None, ..node });
            let nodes: Vec<Node> = self.take_waiting().into_iter().filter_map(trimmed).collect();
            self.workers[0].receive(nodes, &self.shared);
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
        let mut survey = Survey::new(constraints, Field { domain: slab.clone(), ..field.clone() });
        let should_stop = || self.is_out_of_time();
        let mut effort = Effort { work_left: SURVEY_WORK / 100, should_stop: &should_stop };
        survey.clear_from(field.distance(slab), &mut effort) < f64::INFINITY
    }

    /// The constraints that every solution satisfies.
    fn required(&self) -> &[Constraint] {
        let toolkit = &self.workers[0].toolkit;
        if toolkit.propagator.is_relaxed() { &[] } else { toolkit.model.constraints() }
    }

    fn survey(&self, field: &Field) -> Survey {
        Survey::new(self.required(), field.clone())
    }

    /// The slabs that propagation does not refute, each with what it leaves of it.
    fn sifted(&mut self, outskirts: &Outskirts) -> Vec<(Bounds, Bounds)> {
        let slabs = outskirts.field.outside(outskirts.radius).into_iter();
        let narrowed = slabs.filter_map(|slab| self.propagated(&slab).map(|narrowed| (slab, narrowed)));
        // What is left of a slab may be a face of the cube, which is accounted for.
        narrowed.filter(|(_, it)| outskirts.field.inside(it, outskirts.radius).as_ref() != Some(it)).collect()
    }

    fn propagated(&mut self, bounds: &Bounds) -> Option<Bounds> {
        let mut bounds = self.workers[0].with_whole_integers(bounds.clone())?;
        (self.is_out_of_time() || self.workers[0].narrow(&mut bounds, None, &self.shared)).then_some(bounds)
    }
}

/// Whether no solution lies at infinity.
fn ends(survey: &mut Survey, work_left: u64, should_stop: &dyn Fn() -> bool) -> bool {
    let is_clear = |survey: &mut Survey| {
        survey.clear_from(INFINITELY_FAR, &mut Effort { work_left, should_stop }) == f64::INFINITY
    };
    is_clear(survey) || (survey.strengthen() && is_clear(survey))
}

/// A radius beyond which the field holds no solution, if one is found well within it.
fn last_radius(survey: &mut Survey, field: &Field, effort: &mut Effort<'_>) -> Option<f64> {
    let mut radius = CORE;
    while radius < field.reach().min(INFINITELY_FAR) / 2.0 && effort.work_left > 0 {
        match survey.clear_from(radius, effort) {
            f64::INFINITY => return Some(radius),
            stuck_at => radius = next_radius(2.0 * stuck_at),
        }
    }
    None
}
