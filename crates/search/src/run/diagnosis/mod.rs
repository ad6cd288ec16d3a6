//! Turns the undecided boxes into what users see: one box for each cluster, the likely reason for
//! each box, and whether it surely holds a solution.

mod degree;
mod reasons;
mod specks;

use boxshave_engine::{Model, Propagator};
use boxshave_expr::Var;
use boxshave_interval::Interval;

use crate::boxes::{Bounds, extend, hull_of, is_bounded, is_inside, overlap, widened};
use crate::run::clusters::Merging;
use crate::run::proof::{has_equation, simple_solution};
use crate::{Kind, Reason, Solution};
pub(crate) use degree::FindRoots;
use reasons::Probe;

/// Existence is tried on so many boxes, and by the degree in at most so many unknowns.
const MOST_EXISTENCE_PROOFS: usize = 2_000;
const MOST_UNKNOWNS: usize = 8;
/// Along a continuum it is tried on every box, or on so many once time is up.
const PROOFS_AFTER_A_STOP: usize = 1_000;
/// The boundary must clear the zone in which rounding hides the signs. These margins are tried in
/// turn, as multiples of the box's size.
const MARGINS: [f64; 3] = [0.61, 4.3, 37.0];

pub(crate) struct Diagnosis<'a> {
    pub(crate) model: &'a Model,
    pub(crate) merging: Merging<'a>,
    /// Whether the search tried Newton on its boxes.
    pub(crate) tries_proofs: bool,
    /// Says what a solution is. Without it nothing is claimed to exist.
    pub(crate) propagator: Option<&'a mut Propagator>,
    /// It is absent if the boxes may not cover all solutions, as in a work unit.
    pub(crate) find_roots: Option<&'a mut FindRoots<'a>>,
}

impl Diagnosis<'_> {
    /// The `unknown` boxes. `regular` are those of them that enclose a regular root of the equations,
    /// and `others` the boxes of other kinds.
    pub(crate) fn explain(
        mut self,
        unknown: Vec<Bounds>,
        regular: &[Bounds],
        others: &[Solution],
    ) -> Vec<Solution> {
        let (mut near, far): (Vec<_>, Vec<_>) = unknown.into_iter().partition(|bounds| is_bounded(bounds));
        let mut explained: Vec<Solution> =
            far.into_iter().map(|it| Solution::unknown(it, Reason::Far)).collect();
        let mut probe = Probe::new(self.model.constraints());
        let is_region = !self.merging.has_isolated_roots && others.iter().any(|it| it.kind == Kind::Inner);
        let (mut lone, mut places) = (Vec::new(), self.merging.places(&near));
        // Only formulas are judged on a box as sharply as the search contracted it.
        if let Some(propagator) = self.propagator.as_deref_mut()
            && is_region
            && !self.model.formulas().is_empty()
        {
            specks::sweep(&mut places, &near, self.model, propagator);
        }
        for place in places {
            let Some(hull) = hull_of(place.iter().map(|&position| &near[position])) else { continue };
            let is_square = self.merging.has_isolated_roots;
            let is_blurred = is_square && probe.is_blurred(&hull);
            let is_cluster = self.merging.is_cluster(&hull);
            if is_cluster && is_region {
                explained.push(Solution::unknown(hull, Reason::Continuum));
                continue;
            }
            let obstacle = if is_square && !is_cluster {
                probe.obstacle(place.iter().map(|&position| &near[position]))
            } else {
                None
            };
            let reason = if is_cluster {
                let is_regular =
                    place.len() <= 2 && place.iter().any(|&position| regular.contains(&near[position]));
                Some(self.reason_of_point(&mut probe, &hull, is_regular, is_blurred))
            } else if is_blurred {
                Some(Reason::Imprecise)
            } else {
                (is_square && hull.len() == 1).then(|| obstacle.unwrap_or(Reason::Continuum))
            };
            if let Some(reason) = reason {
                lone.push(explained.len());
                explained.push(Solution::unknown(hull, reason));
                continue;
            }
            for bounds in place.into_iter().map(|position| std::mem::take(&mut near[position])) {
                let reason = match obstacle {
                    Some(Reason::Undefined) | None if is_square && !probe.is_continuous(&bounds) => {
                        Reason::Undefined
                    }
                    Some(Reason::Undefined) | None => Reason::Continuum,
                    Some(reason) => reason,
                };
                explained.push(Solution::unknown(bounds, reason));
            }
        }
        for position in lone.into_iter().take(MOST_EXISTENCE_PROOFS) {
            let rest = explained[..position].iter().chain(&explained[position + 1..]).chain(others);
            explained[position].has_solution = self.shows_solution(&explained[position].bounds, rest);
        }
        self.prove_on_continuum(&mut explained, others);
        explained
    }

    /// Marks the boxes that a curve or a surface of solutions surely passes through.
    fn prove_on_continuum(&mut self, boxes: &mut [Solution], others: &[Solution]) {
        let is_wanted = self.tries_proofs && !self.merging.has_isolated_roots && has_equation(self.model);
        let Some(propagator) = self.propagator.as_deref_mut().filter(|_| is_wanted) else { return };
        for (count, solution) in boxes.iter_mut().filter(|it| !it.has_solution).enumerate() {
            if count >= PROOFS_AFTER_A_STOP && propagator.domains().is_interrupted() {
                return;
            }
            // Contraction can leave a coordinate narrower than any enclosure of a root.
            let with_room = |(var, &x): (Var, &Interval)| {
                let room = if self.model.is_integer(var) { 0.0 } else { 1e-14 * x.mag() };
                widened(x, room).intersect(self.model.domain(var))
            };
            let around: Bounds = self.model.vars().zip(&solution.bounds).map(with_room).collect();
            if let Some(root) = propagator.solution_in(&around).filter(|root| is_new(root, others)) {
                extend(&mut solution.bounds, &root);
                solution.has_solution = true;
            }
        }
    }

    fn reason_of_point(
        &mut self,
        probe: &mut Probe<'_>,
        bounds: &[Interval],
        is_regular: bool,
        is_blurred: bool,
    ) -> Reason {
        let equations = self.model.constraints().iter().filter(|it| it.is_equation()).count();
        let unknowns = self.unknowns();
        let mut around: Bounds = bounds.into();
        for var in &unknowns {
            let x = &mut around[var.index()];
            *x = widened(*x, x.width() + f64::MIN_POSITIVE);
        }
        let has_open_formula = |propagator: Option<&mut Propagator>| match propagator {
            Some(propagator) => propagator.open_constraints(&around).is_none(),
            None => !self.model.formulas().is_empty(),
        };
        match () {
            () if probe.overflows(bounds) => Reason::Imprecise,
            () if !probe.is_continuous(&around) => probe.irregularity(&around),
            () if !self.tries_proofs => Reason::Unchecked,
            () if probe.is_opaque(&around) => Reason::Opaque,
            () if equations > unknowns.len() => Reason::Overdetermined,
            () if is_regular || has_open_formula(self.propagator.as_deref_mut()) => Reason::Edge,
            () if is_blurred && probe.has_wide_constant() => Reason::Imprecise,
            () => Reason::Singular,
        }
    }

    fn unknowns(&self) -> Vec<Var> {
        let model = self.model;
        model.vars().filter(|&var| !model.is_integer(var) && !model.domain(var).is_point()).collect()
    }

    /// Whether a box surely holds a solution that no other box is known to hold. With the `rest`, it covers them all.
    fn shows_solution<'b>(
        &mut self,
        bounds: &[Interval],
        rest: impl Iterator<Item = &'b Solution> + Clone,
    ) -> bool {
        let (model, unknowns) = (self.model, self.unknowns());
        let Some(propagator) = self.propagator.as_deref_mut().filter(|_| self.tries_proofs) else {
            return false;
        };
        if simple_solution(model, bounds, propagator).is_some_and(|point| is_new(&point, rest.clone())) {
            return true;
        }
        let Some(find_roots) = self.find_roots.as_deref_mut() else { return false };
        let is_fixed = |var: Var| unknowns.contains(&var) || bounds[var.index()].is_point();
        if !(1..=MOST_UNKNOWNS).contains(&unknowns.len()) || !model.vars().all(is_fixed) {
            return false;
        }
        let unit = |var: &Var| model.scale(*var).max(bounds[var.index()].mag());
        let size = unknowns.iter().map(|var| bounds[var.index()].width() / unit(var)).fold(1e-14, f64::max);
        let domain: Bounds = model.vars().map(|var| model.domain(var)).collect();
        let degree = MARGINS.into_iter().find_map(|margin| {
            let mut around: Bounds = bounds.into();
            for (rank, var) in (0..).zip(&unknowns) {
                // Unequal margins keep a symmetric system's zeros off the corners.
                let [below, above] =
                    [1.0, 1.13].map(|it| (it + 0.071 * f64::from(rank)) * margin * size * unit(var));
                around[var.index()] += Interval::new(-below, above);
            }
            // The root lies somewhere in the larger box, and no other box can be the one that holds it.
            if !is_inside(&around, &domain) || rest.clone().any(|other| overlap(&other.bounds, &around)) {
                return Some(0);
            }
            let equations = propagator.open_constraints(&around)?;
            let is_square = equations.len() == unknowns.len()
                && equations.iter().all(|it| it.is_equation() && it.inner_range() == it.range());
            if !is_square
                || !Probe::new(&equations).is_continuous(&around)
                || !propagator.relations_vouch_for(&around)
            {
                return Some(0);
            }
            degree::degree(model, &equations, &unknowns, &around, find_roots)
        });
        degree.is_some_and(|degree| degree != 0)
    }
}

/// Whether a solution is none that another box already counts.
fn is_new<'a>(solution: &[Interval], others: impl IntoIterator<Item = &'a Solution>) -> bool {
    !others.into_iter().any(|other| other.has_solution && overlap(&other.bounds, solution))
}

impl Solution {
    fn unknown(bounds: Bounds, reason: Reason) -> Self {
        Self { reason: Some(reason), ..Self::new(Kind::Unknown, bounds) }
    }
}
