//! Refutes the boxes where evaluation meets 0 × ∞, 0/0 or ∞ - ∞.
//!
//! On `[0, 0.001]`, `x*ln(x)` evaluates to a half-line, however narrow the box is. Yet it is tiny there, because `x`
//! vanishes faster than its logarithm grows.

mod approach;
mod expansion;

use boxshave_engine::{Contractor, Domains, Infeasible, Scope, register_contractor};
use boxshave_expr::{Binary, Constraint, Evaluator, Step, Unary, Var};

use approach::Approach;
use expansion::is_lost;

register_contractor! {
    /// Refutes a box on which a constraint meets a pole or an overflow, by how fast its parts vanish and grow.
    name: corners,
    options: Corners {},
    whole_model: |_, context| Ok(Limits::new(context.constraints())),
}

/// So many constraints are taken together.
const MOST_CONSTRAINTS: usize = 6;
/// A longer constraint would take milliseconds on each box.
const HIGHEST_COST: usize = 2_000;
/// A lower power overflows only where the variables are near the end of the floats.
const HIGH_POWER: i32 = 16;
/// Rewriting and compiling a step takes as long as evaluating so many.
const WORK_OF_COMPILING: usize = 300;

#[derive(Clone)]
struct Limits {
    scope: Scope,
    constraints: Vec<(Constraint, Evaluator)>,
    /// The positions of the constraints that the last box troubled, and those constraints together.
    last: Option<(Vec<usize>, Approach)>,
}

impl Limits {
    fn new(constraints: &[Constraint]) -> Self {
        let suits = |constraint: &&Constraint| {
            let tape = constraint.tape();
            tape.cost() <= HIGHEST_COST
                && tape.steps().iter().any(may_be_unbounded)
                && !tape.steps().iter().any(|step| matches!(step, Step::Chi(..)))
        };
        let constraints: Vec<_> =
            constraints.iter().filter(suits).map(|it| (it.clone(), it.evaluator())).collect();
        let mut scope: Scope = constraints.iter().flat_map(|(it, _)| it.variables()).copied().collect();
        scope.sort_unstable();
        scope.dedup();
        Self { scope, constraints, last: None }
    }
}

fn may_be_unbounded(step: &Step) -> bool {
    !matches!(
        step,
        Step::Sum(_)
            | Step::Mul(..)
            | Step::Sqr(_)
            | Step::Powi(_, 0..HIGH_POWER)
            | Step::Unary(Unary::Sin | Unary::Cos | Unary::Atan | Unary::Tanh | Unary::Abs | Unary::Sqrt, _)
            | Step::Binary(Binary::Min | Binary::Max, ..)
    )
}

/// Whether the box, though bounded, leaves some step without a size, or holds the start of a real power.
fn is_troubled(evaluator: &mut Evaluator, domains: &mut Domains) -> bool {
    domains.record_work(1, evaluator.tape().cost());
    evaluator.evaluate(domains.as_slice());
    let (tape, values) = (evaluator.tape(), evaluator.values());
    let (variables, results) = values.split_at(tape.variables().len());
    let starts_power = |step: &Step| matches!(*step, Step::Binary(Binary::Pow, base, _) if values[base as usize].contains(0.0));
    variables.iter().all(|x| x.is_bounded())
        && (results.iter().any(|&value| is_lost(value)) || tape.steps().iter().any(starts_power))
}

impl Contractor for Limits {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let troubled =
            (0..self.constraints.len()).filter(|&at| is_troubled(&mut self.constraints[at].1, domains));
        let troubled: Vec<usize> = troubled.take(MOST_CONSTRAINTS).collect();
        if troubled.is_empty() {
            return Ok(());
        }
        self.last.take_if(|(known, _)| *known != troubled);
        let (_, approach) = self.last.get_or_insert_with(|| {
            let constraints: Vec<Constraint> =
                troubled.iter().map(|&at| self.constraints[at].0.clone()).collect();
            domains.record_work(0, constraints.iter().map(|it| WORK_OF_COMPILING * it.tape().cost()).sum());
            (troubled, Approach::new(&constraints))
        });
        approach.refute(domains)
    }

    fn cost(&self) -> usize {
        self.constraints.iter().map(|(it, _)| it.tape().cost()).sum()
    }
}
