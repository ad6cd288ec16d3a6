//! Runs a strategy on boxes around known solutions, and shrinks any failure to a small case.

mod boxes;
mod case;
pub(crate) mod panics;
mod planted;
mod shrink;
mod tree;

use std::fmt;
use std::sync::Arc;

use boxshave_engine::{Model, Strategy, Truth};
use boxshave_interval::Interval;
use fastrand::Rng;

use case::{Case, Problem, Run};
use planted::Planted;

/// A check that a strategy neither loses a solution nor panics.
///
/// Each case is a model with a known solution, and a few boxes that one propagator gets in turn:
/// wide, thin, unbounded and empty ones, points, boxes with the solution on an edge or outside, and
/// halves of its own results. The models are random unless you give [your own](Self::on). They have
/// equations, inequalities and ranges over every function, square systems, integers, and solutions
/// that are no floats.
#[derive(Clone, Debug)]
#[must_use = "nothing runs until `check` is called"]
pub struct Soundness {
    strategy: Strategy,
    seed: u64,
    cases: usize,
    given: Vec<(Arc<Model>, Vec<Interval>)>,
}

/// Why a [`Soundness`] check failed. It prints the smallest case found, under `unwrap` too.
#[derive(Clone)]
pub struct Failure(pub(crate) String);

impl Soundness {
    /// The check of `strategy`, on 1,000 random cases.
    pub fn of(strategy: impl Into<Strategy>) -> Self {
        Self { strategy: strategy.into(), seed: 0, cases: 1000, given: Vec::new() }
    }

    /// Picks other cases. The same seed always gives the same ones.
    pub fn seed(mut self, seed: u64) -> Self {
        self.seed = seed;
        self
    }

    /// How many cases to run.
    pub fn cases(mut self, cases: usize) -> Self {
        self.cases = cases;
        self
    }

    /// Checks on this model and solution in place of random ones. Call it once for each solution.
    ///
    /// The solution has a value for each variable, in declaration order. An `f64` must be exact, so
    /// enclose any other real: `Interval::point(2.0).sqrt()`. Between two neighbouring floats the
    /// value is taken to be neither, and both must stay. Of a wider enclosure, some part must.
    pub fn on(mut self, model: &Model, solution: impl IntoIterator<Item = impl Into<Interval>>) -> Self {
        self.given.push((Arc::new(model.clone()), solution.into_iter().map(Into::into).collect()));
        self
    }

    /// Runs the cases. A random model that a plugin refuses to build is skipped.
    ///
    /// # Errors
    /// If a solution is lost, or a contractor panics or leaves its scope; if a given solution is none; or if the strategy
    /// never narrowed anything, so that passing would mean nothing.
    pub fn check(self) -> Result<(), Failure> {
        let Self { strategy, seed, cases, .. } = &self;
        for (number, (model, solution)) in (1..).zip(&self.given) {
            validate(model, solution, strategy)
                .map_err(|why| Failure(format!("solution {number}: {why}")))?;
        }
        let mut rng = Rng::with_seed(*seed);
        let (mut has_narrowed, mut refusal) = (false, String::new());
        for index in 0..*cases {
            let case = self.case(index, &mut rng);
            match case.run(strategy) {
                Ok(Run::Narrowed) => has_narrowed = true,
                Ok(Run::Idle) => {}
                Ok(Run::Refused(error)) => refusal = format!(" (the last refusal: {error})"),
                Err(fault) => {
                    let (case, fault) = shrink::smallest(case, fault, strategy);
                    let number = index + 1;
                    let report = case.report(&fault);
                    return Err(Failure(format!(
                        "`{strategy}` {fault} (seed {seed}, case {number})\n\n{report}"
                    )));
                }
            }
        }
        if has_narrowed {
            return Ok(());
        }
        Err(Failure(format!(
            "`{strategy}` narrowed nothing in {cases} cases{refusal}, so nothing was checked; \
             give it a model that suits it with `Soundness::on`"
        )))
    }

    fn case(&self, index: usize, rng: &mut Rng) -> Case {
        let problem = match index.checked_rem(self.given.len()) {
            Some(turn) => Problem::Given(self.given[turn].0.clone(), self.given[turn].1.clone()),
            None => Problem::Planted(Planted::random(rng)),
        };
        let boxes = (0..rng.usize(1..=5)).map(|_| boxes::random(&problem.coordinates(), rng)).collect();
        Case { problem, boxes, splits: rng.usize(0..4) }
    }
}

fn validate(model: &Model, solution: &[Interval], strategy: &Strategy) -> Result<(), String> {
    if solution.len() != model.vars().len() {
        return Err(format!("it has {} values for {} variables", solution.len(), model.vars().len()));
    }
    for (var, value) in model.vars().zip(solution) {
        if value.is_empty() || !value.is_bounded() || !value.is_subset(model.domain(var)) {
            return Err(format!("{value:?} is no value in the domain of `{}`", model.name(var)));
        }
    }
    // A panic while building is left for the first case to report.
    match panics::catch(|| boxshave_engine::Propagator::new(model, strategy)) {
        Ok(Err(error)) => Err(format!("`{strategy}` cannot be built for its model: {error}")),
        Ok(Ok(mut propagator)) => (propagator.truth(solution) != Truth::False)
            .then_some(())
            .ok_or_else(|| "it does not satisfy its model; enclose each value that is no float".to_owned()),
        Err(_) => Ok(()),
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Failure {}
