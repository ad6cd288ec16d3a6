//! Propagates combinations of the equations in which terms have cancelled.
//!
//! Equations that differ little, such as one conic through several nearby points, are all nearly
//! satisfied on a large set. Their differences are not.

use boxshave_algebra::Numerators;
use boxshave_engine::{Context, Contractor, Domains, Infeasible, Scope, register_contractor};
use boxshave_expr::{Constraint, Evaluator, Tape, Var};
use boxshave_interval::Interval;

register_contractor! {
    /// Combines small polynomial or rational equations by Buchberger's algorithm, and propagates the results.
    ///
    /// The algebra is done at the first call, and is cut short where it grows.
    name: groebner,
    options: Groebner {
        /// The most operations on coefficients.
        effort: usize = 100_000 => 1..=100_000_000,
        /// The interval operations that other contractors must have done before it starts.
        after: usize = 0 => 0..=usize::MAX,
    },
    whole_model: |options, context| Ok(Combined::new(context, options)),
}

/// With more variables the algebra gets nowhere.
const MOST_VARIABLES: usize = 12;

#[derive(Clone)]
struct Combined {
    constraints: Vec<Constraint>,
    scope: Scope,
    options: Groebner,
    zeros: Option<Vec<Evaluator>>,
}

impl Combined {
    fn new(context: &Context<'_>, options: &Groebner) -> Self {
        let equations = || context.constraints().iter().filter(|constraint| constraint.is_equation());
        let mut scope: Scope = equations().flat_map(Constraint::variables).copied().collect();
        scope.sort_unstable();
        scope.dedup();
        if scope.len() > MOST_VARIABLES || equations().count() < 2 {
            scope.clear();
        }
        let constraints = if scope.is_empty() { Vec::new() } else { context.constraints().to_vec() };
        Self { constraints, scope, options: options.clone(), zeros: None }
    }

    /// The combinations that are no longer than the equations together. Longer ones evaluate too loosely.
    fn zeros(&self) -> Vec<Evaluator> {
        let longest: usize = self.constraints.iter().map(|constraint| constraint.tape().cost()).sum();
        let zeros = Numerators::new(&self.constraints).consequences(|_| true, self.options.effort);
        let tapes = zeros.iter().map(|zero| Tape::compile([zero]));
        tapes.filter(|tape| tape.cost() <= longest).map(Evaluator::new).collect()
    }
}

impl Contractor for Combined {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        if self.zeros.is_none() && domains.work() >= self.options.after as u64 {
            self.zeros = Some(self.zeros());
        }
        for zero in self.zeros.iter_mut().flatten() {
            domains.record_work(1, 2 * zero.tape().cost());
            for (var, to) in zero.revise(domains.as_slice(), Interval::ZERO).ok_or(Infeasible)? {
                domains.narrow(var, to)?;
            }
        }
        Ok(())
    }

    fn cost(&self) -> usize {
        self.constraints.iter().map(|constraint| 4 * constraint.tape().cost()).sum()
    }
}
