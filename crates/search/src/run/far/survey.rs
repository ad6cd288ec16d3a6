//! Refutes the far field in projective charts.
//!
//! Outside a cube, some far variable is the largest. Its chart has `x = scale * u / t`, with that
//! variable's `u` fixed at 1 or -1, the others from -1 to 1, and `t` from 0 to one over the radius.
//! That is a bounded box on which nothing overflows, so a plain search can refute it.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use boxshave_algebra::{Numerators, homogenised};
use boxshave_engine::{Model, Propagator};
use boxshave_expr::{Constraint, Expr, Var};
use boxshave_interval::Interval;

use super::Field;
use crate::boxes::Bounds;
use crate::run::branching::{Brancher, Branching};

/// From this radius on only the dominant terms count, as far as floats can tell.
pub(crate) const INFINITELY_FAR: f64 = 1e30;
/// A box this narrow, as the model's own variables see it, probably holds a solution.
const NARROW: f64 = 1e-6;
/// Operations on coefficients that take some hundredths of a second.
const ALGEBRA_EFFORT: usize = 150_000;
/// The work that a box and a chart's set-up count for, beyond what the contractors record.
const WORK_OF_BOX: u64 = 300;
const WORK_OF_SETUP: u64 = 300;

/// The work that a survey may still do, in interval operations, and its other reasons to stop.
pub(crate) struct Effort<'a> {
    pub(crate) work_left: u64,
    pub(crate) should_stop: &'a dyn Fn() -> bool,
}

impl Effort<'_> {
    fn spend(&mut self, work: u64) {
        self.work_left = self.work_left.saturating_sub(work);
    }
}

pub(crate) struct Survey {
    field: Field,
    /// Expressions that are 0 at every solution, and others that are at least 0.
    zeros: Vec<Expr>,
    signs: Vec<Expr>,
    /// Where the first zeros came from, until their consequences have joined them.
    numerators: Option<Numerators>,
    /// Propagates the consequences in the model's own coordinates, where their tails can be refuted.
    affine: Option<Propagator>,
    /// The zeros and the signs in projective coordinates, once a chart needs them.
    projective: Option<Vec<Constraint>>,
    /// One for each far variable, made on demand.
    charts: BTreeMap<usize, Chart>,
}

struct Chart {
    propagator: Propagator,
    brancher: Brancher,
}

/// A box of a chart, with `t` last.
struct Patch {
    chart: usize,
    bounds: Bounds,
    split: Option<Var>,
}

impl Patch {
    fn t(&self) -> Interval {
        self.bounds[self.bounds.len() - 1]
    }

    /// A radius that none of its points is nearer than.
    fn distance(&self) -> f64 {
        (Interval::point(self.t().hi()).recip().lo() * (1.0 - 1e-14)).min(f64::MAX)
    }
}

/// Nearest first, by powers of 4, and depth first among those.
#[derive(Default)]
struct Patches(BTreeMap<Reverse<u64>, Vec<Patch>>);

impl Patches {
    fn push(&mut self, patch: Patch) {
        // No point of the model is at infinity itself.
        if patch.t().hi() > 0.0 {
            self.0.entry(Reverse(patch.t().hi().to_bits() >> 53)).or_default().push(patch);
        }
    }

    fn pop(&mut self) -> Option<Patch> {
        let mut nearest = self.0.first_entry()?;
        let patch = nearest.get_mut().pop();
        if nearest.get().is_empty() {
            nearest.remove();
        }
        patch
    }

    fn distance(&self) -> f64 {
        self.0.values().flatten().map(Patch::distance).fold(f64::INFINITY, f64::min)
    }
}

impl Survey {
    /// A survey of the points of `field` that satisfy all of `constraints`.
    pub(crate) fn new(constraints: &[Constraint], field: Field) -> Self {
        let mut signs = Vec::new();
        for constraint in constraints.iter().filter(|constraint| !constraint.is_equation()) {
            let (expr, lo, hi) = (constraint.expr(), constraint.range().lo(), constraint.range().hi());
            signs.extend(lo.is_finite().then(|| expr - lo));
            signs.extend(hi.is_finite().then(|| hi - expr));
        }
        let numerators = Numerators::new(constraints);
        let zeros = numerators.zeros().iter().flatten().cloned().collect();
        Self {
            field,
            zeros,
            signs,
            numerators: Some(numerators),
            affine: None,
            projective: None,
            charts: BTreeMap::new(),
        }
    }

    /// Adds the combinations of the equations whose dominant terms cancel. Returns whether that is new.
    pub(crate) fn strengthen(&mut self) -> bool {
        let Some(numerators) = self.numerators.take() else { return false };
        let more = numerators.consequences(|var| self.scale(var).is_some(), ALGEBRA_EFFORT);
        if more.is_empty() {
            return false;
        }
        let mut model = Model::new();
        self.field.domain.iter().for_each(|&domain| _ = model.var("", domain));
        anonymous(&more).iter().for_each(|zero| model.add(zero.within(0)));
        self.affine = Propagator::new(&model, &boxshave_auto::auto()).ok();
        self.zeros.extend(more);
        self.projective = None;
        self.charts.clear();
        true
    }

    /// Refutes the field from `radius` outward. Returns the radius up to which no solution lies
    /// beyond `radius`, which is infinite if none does at all.
    pub(crate) fn clear_from(&mut self, radius: f64, effort: &mut Effort<'_>) -> f64 {
        if let Some(affine) = &mut self.affine
            && self.field.outside(radius).iter().all(|slab| {
                affine.load(slab, None);
                affine.propagate().is_err()
            })
        {
            return f64::INFINITY;
        }
        let mut patches = Patches::default();
        for chart in (0..self.field.far.len()).rev() {
            [1.0, -1.0]
                .into_iter()
                .flat_map(|side| self.whole(chart, side, radius))
                .for_each(|it| patches.push(it));
        }
        while let Some(mut patch) = patches.pop() {
            let is_out_of_reach = radius < INFINITELY_FAR && patch.distance() > INFINITELY_FAR;
            if is_out_of_reach || effort.work_left == 0 || (effort.should_stop)() {
                patches.push(patch);
                break;
            }
            let Some(chart) = self.chart(patch.chart, effort) else { return radius };
            if !chart.narrow(&mut patch, effort) {
                continue;
            }
            let Some(halves) = chart.split(&patch, radius >= INFINITELY_FAR) else {
                patches.push(patch);
                break;
            };
            halves.into_iter().for_each(|half| patches.push(half));
        }
        patches.distance().max(radius)
    }

    fn scale(&self, var: Var) -> Option<f64> {
        let position = self.field.far.binary_search_by_key(&var.index(), |&(index, _)| index).ok()?;
        Some(self.field.far[position].1)
    }

    /// One side of a chart, unless the domain does not reach beyond `radius` there.
    fn whole(&self, chart: usize, side: f64, radius: f64) -> Option<Patch> {
        let Field { domain, far } = &self.field;
        let (largest, scale) = far[chart];
        let radii = (domain[largest] * side / scale).intersect((radius * (1.0 - 1e-14)..).into());
        let t = Some(radii.recip()).filter(|t| !t.is_empty())?;
        let mut bounds: Bounds = domain.iter().copied().chain([t]).collect();
        for &(index, scale) in far {
            bounds[index] = (domain[index] / scale * t).intersect(Interval::new(-1.0, 1.0));
        }
        bounds[largest] = side.into();
        Some(Patch { chart, bounds, split: None })
    }

    fn chart(&mut self, chart: usize, effort: &mut Effort<'_>) -> Option<&mut Chart> {
        if !self.charts.contains_key(&chart) {
            let model = self.chart_model(chart);
            effort.spend(
                WORK_OF_SETUP * model.constraints().iter().map(|it| it.tape().cost() as u64).sum::<u64>(),
            );
            let propagator = Propagator::new(&model, &boxshave_auto::auto()).ok()?;
            let brancher =
                Brancher::new(&Branching::smear(), true, Arc::new(model), None, propagator.scope());
            self.charts.insert(chart, Chart { propagator, brancher });
        }
        self.charts.get_mut(&chart)
    }

    fn chart_model(&mut self, chart: usize) -> Model {
        let mut model = Model::new();
        for (index, &domain) in self.field.domain.iter().enumerate() {
            let domain = match self.scale(Var::from_index(index)) {
                _ if index == self.field.far[chart].0 => Interval::ONE,
                Some(_) => Interval::new(-1.0, 1.0),
                None => domain,
            };
            model.var("", domain);
        }
        let t = model.var("", 0..=1);
        let projective = self.projective.take().unwrap_or_else(|| {
            let forms = homogenised(self.zeros.iter().chain(&self.signs), |var| self.scale(var), t);
            let range =
                |index| if index < self.zeros.len() { Interval::ZERO } else { Interval::NON_NEGATIVE };
            anonymous(&forms).iter().enumerate().map(|(index, form)| form.within(range(index))).collect()
        });
        projective.iter().for_each(|constraint| model.add(constraint.clone()));
        self.projective = Some(projective);
        model
    }
}

/// The expressions for a model of their own, whose variables stand at the same positions.
fn anonymous(expressions: &[Expr]) -> Vec<Expr> {
    Expr::fold_with_source(expressions, |node, source| match source.as_var() {
        Some(var) => Var::from_index(var.index()).into(),
        None if source.has_variables() => node.into(),
        None => source.clone(),
    })
}

impl Chart {
    /// Propagates a patch, and returns whether it may hold a solution.
    fn narrow(&mut self, patch: &mut Patch, effort: &mut Effort<'_>) -> bool {
        let before = self.propagator.domains().work();
        self.propagator.load(&patch.bounds, patch.split);
        let narrowed =
            self.propagator.propagate().map(|domains| patch.bounds.copy_from_slice(domains.as_slice()));
        effort.spend(self.propagator.domains().work() - before + WORK_OF_BOX);
        narrowed.is_ok() && patch.t().hi() > 0.0
    }

    /// Splits a patch unless it is narrow. At infinity only the direction counts.
    fn split(&mut self, patch: &Patch, is_at_infinity: bool) -> Option<[Patch; 2]> {
        let (bounds, t) = (&patch.bounds, patch.t());
        let is_t = |var: Var| var.index() + 1 == bounds.len();
        let var = self.brancher.choose_wider(bounds, patch.split, |_, var| match is_at_infinity {
            true if is_t(var) => f64::INFINITY,
            true => NARROW,
            false => (NARROW * t.hi()).max(1e-14 * bounds[var.index()].mig()),
        })?;
        let parts = if is_t(var) && t.lo() < t.hi() / 16.0 {
            [Interval::new(t.lo(), t.hi() / 4.0), Interval::new(t.hi() / 4.0, t.hi())]
        } else {
            self.brancher.split(var, bounds[var.index()])
        };
        Some(parts.map(|part| {
            let mut bounds = bounds.clone();
            bounds[var.index()] = part;
            Patch { chart: patch.chart, bounds, split: Some(var) }
        }))
    }
}
