//! Decides a narrow box: finds the one root near it, and checks that root against the whole model.

mod inflation;

use std::sync::Arc;

use boxshave_engine::{Model, Propagator, Truth};
use boxshave_expr::{Constraint, Evaluator};
use boxshave_interval::Interval;
use boxshave_newton::{Block, triangular_blocks};

use crate::boxes::{Bounds, is_inside, overlap, widened};
use crate::findings::Root;
use inflation::{Isolated, Isolator};

pub(crate) enum Verdict {
    Undecided,
    /// The box holds no solution.
    Empty,
    /// A root near the box. The box is settled only if it lies in the root's region.
    Near(Root),
}

/// The block-triangular form of the equations, if they determine every real variable.
pub(crate) fn square_blocks(model: &Model, constraints: &[Constraint]) -> Option<Vec<Block>> {
    let blocks = triangular_blocks(model, constraints);
    let unknowns = model.vars().filter(|&var| !model.is_integer(var) && !model.domain(var).is_point());
    (blocks.iter().map(|block| block.unknowns().len()).sum::<usize>() == unknowns.count()).then_some(blocks)
}

/// A square system chosen from some constraints, and the rest of them.
#[derive(Clone)]
struct Square {
    isolator: Isolator,
    equations: Vec<Constraint>,
    others: Vec<(Constraint, Evaluator)>,
}

impl Square {
    fn new(constraints: &[Constraint], blocks: &[Block]) -> Option<Self> {
        let equations: Vec<Constraint> = blocks.iter().flat_map(Block::equations).cloned().collect();
        let has_spare = constraints.iter().filter(|c| c.is_equation()).count() > equations.len();
        let others = constraints.iter().filter(|c| !c.is_equation() || (has_spare && !equations.contains(c)));
        let others = others.map(|other| (other.clone(), other.evaluator())).collect();
        (!blocks.is_empty()).then(|| Self { isolator: Isolator::new(blocks), equations, others })
    }

    /// Whether the root of the system in `bounds` satisfies the other constraints and the domains.
    fn truth(&mut self, bounds: &[Interval], domain: &[Interval]) -> Truth {
        let in_domain = match overlap(bounds, domain) {
            true if is_inside(bounds, domain) => Truth::True,
            true => Truth::Unknown,
            false => Truth::False,
        };
        let others = self.others.iter_mut().map(|(constraint, evaluator)| match evaluator.evaluate(bounds) {
            value if !value.overlaps(constraint.range()) => Truth::False,
            value if value.is_subset(constraint.inner_range()) && evaluator.is_defined() => Truth::True,
            _ => Truth::Unknown,
        });
        let is_exact = self.equations.iter().all(|equation| equation.inner_range() == equation.range());
        others.fold(in_domain.min(if is_exact { Truth::True } else { Truth::Unknown }), Truth::min)
    }

    /// Narrows the root by the equations themselves, which can fix a coordinate exactly.
    fn sharpen(&self, bounds: &mut [Interval]) {
        for equation in self.equations.iter().chain(self.equations.iter().rev()) {
            for (var, to) in equation.evaluator().revise(bounds, equation.range()).into_iter().flatten() {
                bounds[var.index()] = to;
            }
        }
    }
}

#[derive(Clone)]
pub(crate) struct Prover {
    model: Arc<Model>,
    domain: Bounds,
    /// Whether the system depends on the box, through integers or formulas.
    is_local: bool,
    /// The constraints that `square` was chosen from, once it has been.
    active: Option<Vec<Constraint>>,
    square: Option<Square>,
}

impl Prover {
    pub(crate) fn new(model: Arc<Model>) -> Self {
        Self {
            domain: model.vars().map(|var| model.domain(var)).collect(),
            is_local: !model.formulas().is_empty() || model.vars().any(|var| model.is_integer(var)),
            model,
            active: None,
            square: None,
        }
    }

    /// Whether the last box was examined with a square system.
    pub(crate) fn has_system(&self) -> bool {
        self.square.is_some()
    }

    pub(crate) fn examine(
        &mut self,
        bounds: &[Interval],
        propagator: &mut Propagator,
        should_stop: &dyn Fn() -> bool,
    ) -> Verdict {
        let Some(valid_on) = self.choose_system(bounds, propagator) else {
            (self.active, self.square) = (None, None);
            return Verdict::Undecided;
        };
        let Some(square) = &mut self.square else { return Verdict::Undecided };
        let (mut root, region) = match square.isolator.isolate(bounds, &valid_on, should_stop) {
            Isolated::Failed => return Verdict::Undecided,
            Isolated::Empty => return Verdict::Empty,
            Isolated::Root { root, region } => (root, region),
        };
        let mut truth = square.truth(&root, &self.domain);
        if truth == Truth::Unknown {
            square.sharpen(&mut root);
            truth = square.truth(&root, &self.domain);
        }
        if truth == Truth::False {
            return if is_inside(bounds, &region) { Verdict::Empty } else { Verdict::Undecided };
        }
        root.iter_mut().zip(&self.domain).for_each(|(x, &domain)| *x = x.intersect(domain));
        // A root that is exactly a float is proved by evaluation, also on the edge of the domain.
        let point: Bounds = root.iter().map(|&x| Interval::point(simplest(x))).collect();
        let is_exact = propagator.truth(&point) == Truth::True;
        let is_proved = is_exact || (truth == Truth::True && propagator.relations_vouch_for(&root));
        Verdict::Near(Root { bounds: if is_exact { point } else { root }, region: region.into(), is_proved })
    }

    /// Sets `square` to the system for this box, and returns where it stands for the model.
    fn choose_system(&mut self, bounds: &[Interval], propagator: &mut Propagator) -> Option<Bounds> {
        let model = &*self.model;
        let mut valid_on: Bounds = bounds.into();
        for (var, x) in model.vars().zip(&mut valid_on) {
            if model.is_integer(var) || model.domain(var).is_point() {
                x.is_point().then_some(())?;
            } else if self.is_local {
                *x = widened(*x, 4.0 * x.width() + 1e-9 * x.mag().max(1.0));
            } else {
                *x = Interval::ENTIRE;
            }
        }
        let active = match (self.is_local, &self.active) {
            (true, _) => propagator.open_constraints(&valid_on)?,
            (false, None) => model.constraints().to_vec(),
            (false, Some(_)) => return Some(valid_on),
        };
        if self.active.as_ref() != Some(&active) {
            self.square = square_blocks(model, &active).and_then(|blocks| Square::new(&active, &blocks));
            self.active = Some(active);
        }
        Some(valid_on)
    }
}

/// The float of `x` with the shortest mantissa.
fn simplest(x: Interval) -> f64 {
    let (least, most) = (x.mig().to_bits(), x.mag().to_bits());
    let differing = u64::MAX.checked_shr((least ^ most).leading_zeros()).unwrap_or(0);
    let bits = if least & differing == 0 { least } else { most & !(differing >> 1) };
    f64::from_bits(bits).copysign(x.hi()) + 0.0
}
