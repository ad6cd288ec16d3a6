//! Isolates a root of an iterated map, whose own evaluation is too loose for a Newton step.
//!
//! Each round gets a variable of its own, and Newton works on that larger system.

use boxshave_algebra::Lifting;
use boxshave_engine::Model;
use boxshave_expr::{Constraint, Evaluator, Tape};
use boxshave_interval::Interval;

use super::inflation::{Isolated, Isolator};
use super::square::square_blocks;
use crate::boxes::{Bounds, is_inside, widened};

/// Half-widths of the uniqueness regions to try, relative to each coordinate's magnitude or scale.
const REGION_RADII: [f64; 4] = [1e-4, 1e-7, 1e-11, 0.0];

#[derive(Clone)]
pub(super) struct Iteration {
    /// What each round's variable stands for.
    rounds: Vec<Evaluator>,
    /// The definitions of those variables, with the model's as given.
    definitions: Isolator,
    /// The definitions and the equations.
    whole: Isolator,
}

impl Iteration {
    /// The square system of `equations` round by round, if it is an iteration.
    pub(super) fn new(model: &Model, equations: &[Constraint]) -> Option<Self> {
        let lifting = Lifting::new(equations, model.vars().len())?;
        let mut constraints: Vec<Constraint> = lifting.definitions().collect();
        let isolator = |constraints: &[Constraint], are_given: bool| {
            let mut lifted = Model::new();
            for var in model.vars() {
                lifted.var(
                    "",
                    if are_given || model.is_integer(var) { Interval::ZERO } else { model.domain(var) },
                );
            }
            lifting.names.iter().for_each(|_| _ = lifted.var("", ..));
            square_blocks(&lifted, constraints).map(|blocks| Isolator::new(&blocks))
        };
        let definitions = isolator(&constraints, true)?;
        constraints.extend_from_slice(&lifting.constraints);
        let rounds = lifting.names.iter().map(|(_, part)| Evaluator::new(Tape::compile([part]))).collect();
        Some(Self { rounds, definitions, whole: isolator(&constraints, false)? })
    }

    /// As [`Isolator::isolate`], if it finds a root.
    pub(super) fn isolate(
        &mut self,
        bounds: &[Interval],
        limit: &[Interval],
        scales: &[f64],
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Isolated> {
        let count = bounds.len();
        let mut start: Vec<Interval> = bounds.iter().map(|x| x.mid().into()).collect();
        for round in &mut self.rounds {
            start.push(round.evaluate(&start).mid().into());
        }
        let root = self.whole.root_from(&start, should_stop).filter(|root| is_inside(root, limit))?;
        for radius in REGION_RADII {
            let mut region = root.clone();
            for index in self.whole.unknowns().iter().map(|var| var.index()).filter(|&index| index < count) {
                let x = root[index];
                region[index] = widened(x, radius * x.mag().max(scales[index]))
                    .hull(bounds[index])
                    .intersect(limit[index]);
            }
            // The rounds have one value at each point, so this box holds every root over the region.
            let lifted = self.definitions.root_from(&region, should_stop);
            if lifted.is_some_and(|lifted| self.whole.is_injective(&lifted, should_stop)) {
                let [root, region] = [root, region].map(|it| Bounds::from(&it[..count]));
                return Some(Isolated::Root { root, region });
            }
        }
        None
    }
}
