//! Refutes a domain that runs out to infinity, and in [`corners()`] a box where a part of a constraint does.
//!
//! On `[10, ∞)`, `exp(x) - 3*x` evaluates to ∞ - ∞, which is all the reals. Yet it is positive there,
//! because its first term dominates, and also because it starts positive and rises.

mod corners;
mod growth;

use boxshave_engine::{Context, Contractor, Domains, Infeasible, Scope, register_contractor};
use boxshave_expr::{Constraint, Evaluator, Var};
use boxshave_interval::Interval;

pub use corners::{Corners, corners};
use growth::Growth;

register_contractor! {
    /// Cuts off a far or unbounded part of a domain on which a constraint is monotone or has a dominant term.
    name: tails,
    options: Tails {},
    whole_model: |_, context| Ok(Asymptotes::new(context)),
}

/// A domain is a tail if it reaches so many times as far as it starts.
const LEAST_REACH: f64 = 16.0;

#[derive(Clone)]
struct Asymptotes {
    scope: Scope,
    /// Each variable that may have a tail, where that may start, and the constraints in which it repeats.
    readers: Vec<(Var, f64, Vec<Constraint>)>,
}

impl Asymptotes {
    fn new(context: &Context<'_>) -> Self {
        let model = context.model();
        let (mut pairs, mut scope) = (Vec::new(), Scope::new());
        for constraint in context.constraints().iter().filter(|it| !it.tape().is_linear()) {
            // Evaluation is sharp in a variable that occurs once.
            let mut tails = constraint.tape().repeated_variables();
            tails.retain(|&var| model.domain(var).mag() >= LEAST_REACH * model.scale(var));
            if !tails.is_empty() {
                scope.extend_from_slice(constraint.variables());
            }
            pairs.extend(tails.into_iter().map(|var| (var, constraint)));
        }
        scope.sort_unstable();
        scope.dedup();
        pairs.sort_by_key(|&(var, _)| var);
        let of_one = |pairs: &[(Var, &Constraint)]| {
            (pairs[0].0, model.scale(pairs[0].0), pairs.iter().map(|&(_, it)| it.clone()).collect())
        };
        let readers = pairs.chunk_by(|a, b| a.0 == b.0).map(of_one).collect();
        Self { scope, readers }
    }
}

impl Contractor for Asymptotes {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        for &(var, start, ref constraints) in &self.readers {
            let x = domains[var];
            if x.mig() >= start && x.mag() >= LEAST_REACH * x.mig() {
                if is_refuted(var, constraints, domains) {
                    return Err(Infeasible);
                }
                continue;
            }
            let cut = LEAST_REACH * start;
            let (tail, rest) = (Interval::from(cut..), Interval::from(..=cut));
            for (tail, rest) in [(tail, rest), (-tail, -rest)] {
                let is_endless = !domains[var].intersect(tail).is_bounded();
                if is_endless
                    && domains.assume(var, tail, |domains| Ok(is_refuted(var, constraints, domains)))?
                {
                    domains.narrow(var, rest)?;
                }
            }
        }
        Ok(())
    }
}

fn is_refuted(tail: Var, constraints: &[Constraint], domains: &mut Domains) -> bool {
    constraints.iter().any(|constraint| {
        domains.record_work(3, 20 * constraint.tape().cost());
        let (bounds, range) = (domains.as_slice(), constraint.range());
        Growth::of(constraint.tape(), tail, bounds).is_some_and(|growth| growth.misses(range))
            || moves_away(&mut constraint.evaluator(), range, tail, bounds)
    })
}

/// Whether the function starts outside `range` at the near end of the tail, and never turns back.
fn moves_away(function: &mut Evaluator, range: Interval, tail: Var, bounds: &[Interval]) -> bool {
    let x = bounds[tail.index()];
    function.evaluate(bounds);
    let (Ok(position), true) = (function.tape().variables().binary_search(&tail), function.is_continuous())
    else {
        return false;
    };
    let outward = function.gradient()[position] * x.sign();
    let start = x.sign() * x.mig();
    let first = function.evaluate_with(|_, var| if var == tail { start } else { bounds[var.index()] });
    (outward.lo() >= 0.0 && first.lo() > range.hi()) || (outward.hi() <= 0.0 && first.hi() < range.lo())
}
