//! Refutes the far field in projective charts.
//!
//! Outside a cube, some far variable is the largest. Its chart has `x = scale * u / t`, with that
//! variable's `u` fixed at 1 or -1, the others from -1 to 1, and `t` from 0 to one over the radius.
//! That is a bounded box on which nothing overflows, so a plain search can refute it.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

use boxshave_algebra::{Numerators, homogenised};
use boxshave_engine::Model;
use boxshave_expr::{Constraint, Expr, Var};
use boxshave_interval::Interval;

use super::effort::{Sieve, WORK_OF_COEFFICIENT};
use super::{CORE, Effort, Field, next_radius};
use crate::boxes::Bounds;
use crate::run::branching::{Brancher, Branching};

/// From this radius on only the dominant terms count, as far as floats can tell.
pub(crate) const INFINITELY_FAR: f64 = 1e30;
/// A box this narrow, as the model's own variables see it, probably holds a solution.
const NARROW: f64 = 1e-6;
/// Operations on coefficients that take some hundredths of a second.
const ALGEBRA_EFFORT: u64 = 150_000;

pub(crate) struct Survey {
    field: Field,
    /// Expressions that are 0 at every solution, and others that are at least 0.
    zeros: Vec<Expr>,
    signs: Vec<Expr>,
    /// Where the first zeros came from, until their consequences have joined them.
    numerators: Option<Numerators>,
    /// Propagates the consequences in the model's own coordinates, where their tails can be refuted.
    affine: Option<Sieve>,
    /// The zeros and the signs in projective coordinates, once a chart needs them.
    projective: Option<Vec<Constraint>>,
    /// One for each far variable, made on demand.
    charts: BTreeMap<usize, Chart>,
}

struct Chart {
    sieve: Sieve,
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
    pub(crate) fn new(constraints: &[Constraint], field: Field, effort: &mut Effort) -> Option<Self> {
        effort.suffices_for(constraints).then(|| effort.set_up(constraints))??;
        let mut signs = Vec::new();
        for constraint in constraints.iter().filter(|constraint| !constraint.is_equation()) {
            let (expr, lo, hi) = (constraint.expr(), constraint.range().lo(), constraint.range().hi());
            signs.extend(lo.is_finite().then(|| expr - lo));
            signs.extend(hi.is_finite().then(|| hi - expr));
        }
        let numerators = Numerators::excluding(constraints, &[], &effort.clock.interrupt());
        let zeros = numerators.zeros().iter().flatten().cloned().collect();
        Some(Self {
            field,
            zeros,
            signs,
            numerators: Some(numerators),
            affine: None,
            projective: None,
            charts: BTreeMap::new(),
        })
    }

    /// Adds the combinations of the equations whose dominant terms cancel. Returns whether that is new.
    pub(crate) fn strengthen(&mut self, effort: &mut Effort) -> bool {
        let Some(numerators) = self.numerators.take().filter(|_| !effort.is_spent()) else { return false };
        let allowed = ALGEBRA_EFFORT.min(effort.work_left / (2 * WORK_OF_COEFFICIENT));
        let mut left = allowed as usize;
        let more = numerators.consequences(|var| self.scale(var).is_some(), &mut left);
        effort.spend((allowed - left as u64) * WORK_OF_COEFFICIENT);
        if more.is_empty() {
            return false;
        }
        let mut model = Model::new();
        self.field.domain.iter().for_each(|&domain| _ = model.var("", domain));
        anonymous(&more).iter().for_each(|zero| model.add(zero.within(0)));
        self.affine = effort.sieve(&model);
        self.zeros.extend(more);
        self.projective = None;
        self.charts.clear();
        true
    }

    pub(crate) fn is_strengthened(&self) -> bool {
        self.numerators.is_none()
    }

    /// Refutes the field from `radius` outward. Returns the radius up to which no solution lies
    /// beyond `radius`, which is infinite if none does at all.
    pub(crate) fn clear_from(&mut self, radius: f64, effort: &mut Effort) -> f64 {
        if let Some(affine) = &mut self.affine
            && (self.field.outside(radius).iter_mut())
                .all(|slab| !effort.is_spent() && !affine.narrow(slab, None, effort))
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
            if is_out_of_reach || effort.is_spent() {
                patches.push(patch);
                break;
            }
            let Some(chart) = self.chart(patch.chart, effort) else { return radius };
            if !chart.sieve.narrow(&mut patch.bounds, patch.split, effort) || patch.t().hi() <= 0.0 {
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

    /// Whether no solution lies at infinity.
    pub(crate) fn ends(&mut self, effort: &mut Effort) -> bool {
        let is_clear = |survey: &mut Self, effort: &mut Effort| {
            (survey.clear_from(INFINITELY_FAR, effort) == f64::INFINITY).then_some(())
        };
        self.plain_or_strengthened(effort, is_clear).is_some()
    }

    /// A radius beyond which the field holds no solution, if one is found well within it.
    pub(crate) fn last_radius(&mut self, effort: &mut Effort) -> Option<f64> {
        self.plain_or_strengthened(effort, |survey, effort| {
            let mut radius = CORE;
            while radius < survey.field.reach().min(INFINITELY_FAR) / 2.0 && !effort.is_spent() {
                match survey.clear_from(radius, effort) {
                    f64::INFINITY => return Some(radius),
                    stuck_at => radius = next_radius(2.0 * stuck_at),
                }
            }
            None
        })
    }

    /// Makes an attempt with half of the effort, and if it fails, another with the combinations of the equations.
    fn plain_or_strengthened<T>(
        &mut self,
        effort: &mut Effort,
        attempt: impl Fn(&mut Self, &mut Effort) -> Option<T>,
    ) -> Option<T> {
        let kept = if self.is_strengthened() { 0 } else { effort.work_left / 2 };
        effort.work_left -= kept;
        let plain = attempt(self, effort);
        effort.work_left += kept;
        plain.or_else(|| self.strengthen(effort).then(|| attempt(self, effort))?)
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

    fn chart(&mut self, chart: usize, effort: &mut Effort) -> Option<&mut Chart> {
        if !self.charts.contains_key(&chart) {
            let model = self.chart_model(chart);
            let sieve = effort.sieve(&model)?;
            let brancher =
                Brancher::new(&Branching::smear(), true, Arc::new(model), None, sieve.propagator.scope());
            self.charts.insert(chart, Chart { sieve, brancher });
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
