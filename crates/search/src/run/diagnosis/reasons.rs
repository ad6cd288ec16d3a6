//! Guesses why boxes stayed undecided, by evaluating the constraints on them and at their middles.

use boxshave_expr::{Constraint, Step, Workspace};
use boxshave_interval::Interval;

use crate::Reason;
use crate::boxes::Bounds;

/// So many boxes of a place are looked at.
const SAMPLES: usize = 15;
/// A point is far from a solution if its slopes would need so many times the box to reach one.
const FAR: f64 = 30.0;

pub(super) struct Probe<'a> {
    constraints: &'a [Constraint],
    workspace: Workspace,
}

fn middle(bounds: &[Interval]) -> Bounds {
    bounds.iter().map(|x| x.mid().into()).collect()
}

impl<'a> Probe<'a> {
    pub(super) fn new(constraints: &'a [Constraint]) -> Self {
        Self { constraints, workspace: Workspace::default() }
    }

    /// What keeps most of these boxes undecided, if it is not that they lie along solutions.
    pub(super) fn obstacle<'b>(
        &mut self,
        boxes: impl ExactSizeIterator<Item = &'b Bounds>,
    ) -> Option<Reason> {
        let step = boxes.len().div_ceil(SAMPLES).max(1);
        let found: Vec<Option<Reason>> = boxes.step_by(step).map(|bounds| self.obstacle_on(bounds)).collect();
        let is_usual =
            |reason: &Option<Reason>| 2 * found.iter().filter(|&it| it == reason).count() > found.len();
        found.iter().copied().find(is_usual).flatten()
    }

    fn obstacle_on(&mut self, bounds: &[Interval]) -> Option<Reason> {
        match () {
            () if self.overflows(bounds) => Some(Reason::Imprecise),
            () if !self.is_continuous(bounds) => Some(self.irregularity(bounds)),
            () if self.is_blurred(bounds) => Some(Reason::Imprecise),
            () => self.is_far_from_solutions(bounds).then_some(Reason::Overestimated),
        }
    }

    /// Whether a registered function knows nothing of its slope along an argument that varies on the box.
    pub(super) fn is_opaque(&mut self, bounds: &[Interval]) -> bool {
        self.constraints.iter().map(Constraint::tape).any(|tape| {
            let evaluation = self.workspace.evaluate(tape, bounds);
            let values = evaluation.values();
            tape.steps().iter().zip(&values[tape.variables().len()..]).any(|(step, &value)| {
                let Step::Call(call) = step else { return false };
                let (function, arguments): (_, Vec<_>) =
                    (call.function(), call.operands().iter().map(|&slot| values[slot as usize]).collect());
                let slopes = function.slopes(&arguments, value);
                let is_unknown = |(x, &slope): (&Interval, _)| !x.is_point() && slope == Interval::ENTIRE;
                value.is_bounded()
                    && arguments.iter().zip(&slopes).any(is_unknown)
                    && (!function.has_slopes() || function.is_continuous(&arguments, value))
            })
        })
    }

    /// Why the constraints are not surely continuous on this box.
    pub(super) fn irregularity(&mut self, bounds: &[Interval]) -> Reason {
        let is_bounded = self.constraints.iter().all(|it| self.value(it, bounds).is_bounded());
        if is_bounded && self.is_opaque(bounds) { Reason::Opaque } else { Reason::Undefined }
    }

    pub(super) fn is_continuous(&mut self, bounds: &[Interval]) -> bool {
        self.constraints.iter().all(|constraint| {
            let mut evaluation = self.workspace.evaluate(constraint.tape(), bounds);
            !evaluation.value().is_empty() && evaluation.is_continuous()
        })
    }

    fn value(&mut self, constraint: &Constraint, bounds: &[Interval]) -> Interval {
        self.workspace.evaluate(constraint.tape(), bounds).value()
    }

    /// Whether a step leaves the range of the floats at the middle of the box.
    pub(super) fn overflows(&mut self, bounds: &[Interval]) -> bool {
        let middle = middle(bounds);
        let is_beyond = |x: &Interval| x.mig() > 1e300 && !x.is_bounded();
        let is_below = |x: &Interval| x.mag() < 1e-300 && !x.is_point();
        self.constraints.iter().any(|constraint| {
            let evaluation = self.workspace.evaluate(constraint.tape(), &middle);
            let value = evaluation.value();
            let is_lost = is_below(&value)
                || (!value.is_bounded() && evaluation.values().iter().any(|x| is_beyond(x) || is_below(x)));
            // Beside 0, tiny and huge values come from a pole or a root, not from the size of a constant.
            is_lost && constraint.variables().iter().all(|var| middle[var.index()].mag() > 1e-30)
        })
    }

    /// Whether some constraint is about as uncertain at one point as on the whole box, so that no split helps.
    pub(super) fn is_blurred(&mut self, bounds: &[Interval]) -> bool {
        let middle = middle(bounds);
        let is_spread = |it: &&Constraint| it.variables().iter().any(|var| !bounds[var.index()].is_point());
        self.constraints.iter().filter(is_spread).any(|constraint| {
            let blur = self.value(constraint, &middle).width();
            blur > 0.0 && blur.is_finite() && blur >= 0.05 * self.value(constraint, bounds).width()
        })
    }

    /// Whether some constraint fails at the middle by much more than its slopes there can make up for within the box.
    fn is_far_from_solutions(&self, bounds: &[Interval]) -> bool {
        let middle = middle(bounds);
        self.constraints.iter().any(|constraint| {
            let mut evaluator = constraint.evaluator();
            let miss = (evaluator.evaluate(&middle) - constraint.range()).mig();
            let slopes = evaluator.gradient().iter().zip(constraint.variables());
            miss > FAR * slopes.map(|(slope, var)| slope.mig() * bounds[var.index()].width()).sum::<f64>()
        })
    }

    /// Whether a constant of the model is an interval, and more than the rounding of a number.
    pub(super) fn has_wide_constant(&self) -> bool {
        let is_wide = |x: Interval| x.width() > 1e-12 * x.mag();
        let mut steps = self.constraints.iter().flat_map(|it| it.tape().steps());
        steps.any(|step| matches!(step, Step::Sum(sum) if is_wide(sum.offset())))
    }
}
