//! Scores variables by their share in the widths of the constraints.

use boxshave_engine::Model;
use boxshave_expr::{Constraint, Evaluator, Var};
use boxshave_interval::Interval;

/// `auto` loses nothing on the linear part of a constraint, so splitting gains only this share there.
const LINEAR_WEIGHT: f64 = 0.05;

/// A grid has so many variables at least, and so many in a constraint at most.
const GRID: (usize, usize) = (24, 6);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Score {
    /// The share in the constraints' values. On a grid, that is greatest beside the variables that are settled.
    Plain,
    /// Mostly the share in their slopes.
    Bend,
    /// For a grid on which neighbours are tied linearly. All shares are then about equal, and settling the widest
    /// variable bounds those on both sides of it.
    TimesWidth,
}

/// Variables that are settled together, and the constraints that settle them.
#[derive(Clone)]
pub(super) struct Group {
    pub(super) variables: Vec<Var>,
    constraints: Vec<Constraint>,
    /// One for each constraint, from the first split on.
    evaluators: Vec<Evaluator>,
    /// On a grid it is chosen at the first split, which most never come to.
    score: Option<Score>,
}

impl Group {
    /// `solves_linear_parts` says that the strategy solves for the linear terms of all constraints together.
    pub(super) fn new(
        mut variables: Vec<Var>,
        constraints: &[Constraint],
        solves_linear_parts: bool,
    ) -> Self {
        variables.sort_unstable();
        let is_grid =
            variables.len() >= GRID.0 && constraints.iter().all(|it| it.variables().len() <= GRID.1);
        Self {
            score: if solves_linear_parts { (!is_grid).then_some(Score::Bend) } else { Some(Score::Plain) },
            variables,
            constraints: constraints.to_vec(),
            evaluators: Vec::new(),
        }
    }

    /// Sets the scores of its variables.
    pub(super) fn score(&mut self, model: &Model, bounds: &[Interval], scores: &mut [f64]) {
        self.evaluators.extend(self.constraints[self.evaluators.len()..].iter().map(Constraint::evaluator));
        let score = *self.score.get_or_insert_with(|| {
            let is_semilinear = self.evaluators.iter_mut().all(|it| bending_variables(it) <= 1);
            if is_semilinear { Score::TimesWidth } else { Score::Plain }
        });
        self.variables.iter().for_each(|var| scores[var.index()] = 0.0);
        for (constraint, evaluator) in self.constraints.iter().zip(&mut self.evaluators) {
            match score {
                Score::Bend => add_bend(constraint, evaluator, bounds, scores),
                _ => evaluator.add_relative_smear(bounds, constraint.inner_range(), scores),
            }
        }
        for &var in self.variables.iter().filter(|_| score == Score::TimesWidth) {
            scores[var.index()] *= bounds[var.index()].width() / model.scale(var);
        }
    }
}

/// How many variables have a slope that is not constant, but for rounding.
fn bending_variables(evaluator: &mut Evaluator) -> usize {
    evaluator.evaluate_with(|_, _| Interval::ENTIRE);
    evaluator.gradient().iter().filter(|slope| slope.width() > 1e-9 * slope.mig()).count()
}

/// Shares out up to two points among a constraint's variables, by how much each widens its value and its slope.
fn add_bend(constraint: &Constraint, evaluator: &mut Evaluator, bounds: &[Interval], scores: &mut [f64]) {
    if evaluator.evaluate(bounds).is_subset(constraint.inner_range()) && evaluator.is_defined() {
        return;
    }
    // The caps keep a product finite, and turn an empty slope into a large one.
    let smears = constraint.variables().iter().zip(evaluator.gradient()).map(|(var, slope)| {
        let width = (bounds[var.index()].hi() - bounds[var.index()].lo()).min(1e150);
        (var, slope.mag().min(1e150) * width, (slope.hi() - slope.lo()).abs().min(1e150) * width)
    });
    let share = 1.0 / smears.clone().map(|(_, smear, _)| smear).sum::<f64>();
    if share.is_finite() {
        smears.for_each(|(var, smear, bend)| scores[var.index()] += (LINEAR_WEIGHT * smear + bend) * share);
    }
}
