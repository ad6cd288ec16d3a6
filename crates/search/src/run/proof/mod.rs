//! Decides a narrow box: finds the one root near it, and checks that root against the whole model.

mod boundary;
mod exact;
mod face;
mod inflation;
mod iteration;
mod square;

use std::sync::Arc;

use boxshave_engine::{Model, Propagator, Truth};
use boxshave_expr::{Constraint, Number, Var};
use boxshave_interval::Interval;
use boxshave_newton::Block;

use crate::boxes::{Bounds, is_inside, widened};
use crate::store::findings::Root;
use crate::store::precision::scales;
use boundary::RegularRoot;
pub(crate) use exact::simple_solution;
use exact::{short_fraction, simplest_float};
use face::root_on_face;
use inflation::Isolated;
use square::Square;
pub(crate) use square::{has_equation, square_blocks};

pub(crate) enum Verdict {
    Undecided,
    /// The box holds no solution.
    Empty,
    /// A root near the box. The box is settled only if it lies in the root's region.
    Near(Root),
}

#[derive(Clone)]
pub(crate) struct Prover {
    model: Arc<Model>,
    domain: Bounds,
    scales: Vec<f64>,
    /// Whether the system depends on the box, through integers or formulas.
    is_local: bool,
    /// The constraints that `square` was chosen from, once it has been.
    active: Option<Vec<Constraint>>,
    square: Option<Square>,
    /// The same without denominators, once it has been needed.
    cleared: Option<Option<Square>>,
    /// The blocks of the whole model, until they are first needed.
    blocks: Option<Arc<[Block]>>,
}

impl Prover {
    /// `blocks` are the [`square_blocks`] of the model.
    pub(crate) fn new(model: Arc<Model>, blocks: Option<Arc<[Block]>>) -> Self {
        Self {
            domain: model.vars().map(|var| model.domain(var)).collect(),
            scales: scales(&model),
            is_local: !model.formulas().is_empty() || model.vars().any(|var| model.is_integer(var)),
            model,
            active: None,
            square: None,
            cleared: None,
            blocks,
        }
    }

    /// Whether the last box was examined with a square system.
    pub(crate) fn has_system(&self) -> bool {
        self.square.is_some()
    }

    /// `is_thorough` allows the costlier proofs, of roots on the edge of a domain or beside a pole.
    pub(crate) fn examine(
        &mut self,
        bounds: &[Interval],
        propagator: &mut Propagator,
        is_thorough: bool,
        should_stop: &dyn Fn() -> bool,
    ) -> Verdict {
        let Some((valid_on, is_whole)) = self.choose_system(bounds, propagator) else {
            (self.active, self.square) = (None, None);
            return Verdict::Undecided;
        };
        let (Some(square), Some(active)) = (&mut self.square, &self.active) else {
            return Verdict::Undecided;
        };
        let isolate =
            |square: &mut Square| square.isolate(&self.model, (bounds, &valid_on), &self.scales, should_stop);
        let mut attempt = (isolate(square), square);
        if is_thorough
            && matches!(attempt.0, Isolated::Failed)
            && let Some(cleared) =
                self.cleared.get_or_insert_with(|| Square::of_numerators(&self.model, active))
        {
            attempt = (isolate(cleared), cleared);
        }
        let (square, mut root, region) = match attempt {
            (Isolated::Empty, _) => return Verdict::Empty,
            (Isolated::Root { root, region }, square) => (square, root, region),
            // Propagation may have fixed a coordinate at which Newton fails, as where a power begins.
            _ if is_thorough && is_whole => {
                let fixed = |_, x: Interval| x.is_point().then(|| x.into());
                let root = self.on_face(bounds, &valid_on, fixed, propagator);
                return root
                    .map_or(Verdict::Undecided, |root| Verdict::Near(tightened(root, bounds, propagator)));
            }
            _ => return Verdict::Undecided,
        };
        let mut truth = square.truth(&root, &self.domain);
        if truth == Truth::Unknown || !is_whole {
            square.sharpen(&mut root);
            truth = square.truth(&root, &self.domain);
        }
        let regular = RegularRoot {
            model: &self.model,
            equations: &square.equations,
            bounds: &root,
            region: &region,
            should_stop,
        };
        let is_in_doubt = truth == Truth::Unknown || (truth == Truth::True && !is_whole);
        if is_in_doubt
            && (propagator.truth(&root) == Truth::False || regular.is_excluded(&square.denominators))
        {
            truth = Truth::False;
        }
        if truth == Truth::False {
            return if is_inside(bounds, &region) { Verdict::Empty } else { Verdict::Undecided };
        }
        let adds_nothing = |open: Vec<Constraint>| open.iter().all(|it| active.contains(it));
        if !is_whole && !propagator.open_constraints(&root).is_some_and(adds_nothing) {
            return Verdict::Undecided;
        }
        root.iter_mut().zip(&self.domain).for_each(|(x, &domain)| *x = x.intersect(domain));
        // A root that is exactly a float is proved by evaluation, also on the edge of the domain.
        let point: Bounds = root.iter().map(|&x| Interval::point(simplest_float(x))).collect();
        let proved = if propagator.holds_on(&point) {
            Some(point)
        } else if truth == Truth::True {
            propagator.relations_vouch_for(&root).then(|| root.clone())
        } else {
            (is_thorough && is_whole).then(|| self.on_edge(&root, &region, propagator)).flatten()
        };
        let (is_proved, region) = (proved.is_some(), region.into());
        Verdict::Near(tightened(
            Root { bounds: proved.unwrap_or(root), region, is_proved },
            bounds,
            propagator,
        ))
    }

    /// A solution within the region of a regular root, which is therefore that root. It has round
    /// coordinates where the root's enclosure straddles an edge.
    fn on_edge(&self, root: &[Interval], region: &[Interval], propagator: &mut Propagator) -> Option<Bounds> {
        let on_bound = |var: Var, x: Interval| {
            let domain = self.domain[var.index()];
            [0.0, domain.lo(), domain.hi()]
                .into_iter()
                .find(|&it| x.contains(it))
                .map(|it| Interval::point(it).into())
        };
        let on_face = |fixed: &dyn Fn(Var, Interval) -> Option<Number>, propagator: &mut Propagator| {
            self.on_face(root, region, fixed, propagator).map(|root| root.bounds)
        };
        simple_solution(&self.model, root, propagator)
            .or_else(|| on_face(&on_bound, propagator))
            .or_else(|| on_face(&|var, x| short_fraction(x).or_else(|| on_bound(var, x)), propagator))
            .filter(|solution| is_inside(solution, region) && self.meets_inequalities(solution))
    }

    /// Whether the inequalities hold on the whole of a box, so that any point of it will do as the root.
    fn meets_inequalities(&self, bounds: &[Interval]) -> bool {
        let mut inequalities = self.active.iter().flatten().filter(|constraint| !constraint.is_equation());
        inequalities
            .all(|constraint| constraint.evaluator().evaluate(bounds).is_subset(constraint.inner_range()))
    }

    /// A solution near `bounds` with the coordinates that `fixed` gives, if it fixes any unknown.
    fn on_face(
        &self,
        bounds: &[Interval],
        limit: &[Interval],
        fixed: impl Fn(Var, Interval) -> Option<Number>,
        propagator: &mut Propagator,
    ) -> Option<Root> {
        let model = &*self.model;
        let is_given = |var: Var| model.is_integer(var) || model.domain(var).is_point();
        let coordinate =
            |(var, &x): (Var, &Interval)| if is_given(var) { Some(x.into()) } else { fixed(var, x) };
        let fixed: Vec<Option<Number>> = model.vars().zip(bounds).map(coordinate).collect();
        if model.vars().all(|var| is_given(var) || fixed[var.index()].is_none()) {
            return None;
        }
        let root = root_on_face(model, self.active.as_ref()?, &fixed, bounds, limit, &|| {
            propagator.domains().is_interrupted()
        });
        root.filter(|root| {
            is_inside(&root.bounds, limit)
                && self.meets_inequalities(&root.bounds)
                && propagator.relations_vouch_for(&root.bounds)
        })
    }

    /// Sets `square` to the system for this box. Returns where every solution satisfies the active constraints, and
    /// whether those are the whole model there.
    fn choose_system(&mut self, bounds: &[Interval], propagator: &mut Propagator) -> Option<(Bounds, bool)> {
        let model = &*self.model;
        let mut valid_on: Bounds = bounds.into();
        for (var, x) in model.vars().zip(&mut valid_on) {
            if model.is_integer(var) || model.domain(var).is_point() {
                if !x.is_point() {
                    return None;
                }
            } else if self.is_local {
                *x = widened(*x, 4.0 * x.width() + 1e-9 * x.mag().max(self.scales[var.index()]));
            } else {
                *x = Interval::ENTIRE;
            }
        }
        let (active, is_whole) = match (self.is_local, &self.active) {
            (true, _) => match propagator.open_constraints(&valid_on) {
                Some(open) => (open, true),
                None => (propagator.implied_constraints(&valid_on), false),
            },
            (false, None) => (model.constraints().to_vec(), true),
            (false, Some(_)) => return Some((valid_on, true)),
        };
        if self.active.as_ref() != Some(&active) {
            let known = self.blocks.take().filter(|_| !self.is_local);
            let blocks = known.or_else(|| square_blocks(model, &active).map(Arc::from));
            self.square = blocks.and_then(|blocks| Square::new(&active, &blocks));
            (self.active, self.cleared) = (Some(active), None);
        }
        Some((valid_on, is_whole))
    }
}

/// Propagation can be sharper than Newton, above all where a constant is an interval. It was, if the
/// root sticks out of the box that was `searched`.
fn tightened(mut root: Root, searched: &[Interval], propagator: &mut Propagator) -> Root {
    if root.is_proved && !is_inside(&root.bounds, searched) {
        propagator.load(&root.bounds, None);
        if let Ok(domains) = propagator.propagate() {
            root.bounds.copy_from_slice(domains.as_slice());
        }
    }
    root
}
