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
    /// The algebra is cut short where it grows. While it waits to start, it tries with less effort in proportion, and
    /// keeps a result that is complete.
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
/// The attempts come after `after` divided by these, and have `effort` divided by them.
const DIVISORS: [usize; 4] = [64, 16, 4, 1];

#[derive(Clone)]
struct Combined {
    constraints: Vec<Constraint>,
    scope: Scope,
    options: Groebner,
    /// Those of the attempts still to make.
    divisors: &'static [usize],
    zeros: Vec<Evaluator>,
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
        Self { constraints, scope, options: options.clone(), divisors: &DIVISORS, zeros: Vec::new() }
    }

    /// Makes the last of the attempts that are due, if any is.
    fn combine(&mut self, work: u64) {
        let due = self.divisors.partition_point(|divisor| work >= (self.options.after / divisor) as u64);
        let Some(divisor) = self.divisors[..due].last() else { return };
        let mut effort = self.options.effort / divisor;
        let length: usize = self.constraints.iter().map(|constraint| constraint.tape().cost()).sum();
        if *divisor > 1 && length > effort {
            self.divisors = &self.divisors[due..];
            return;
        }
        let zeros = Numerators::new(&self.constraints).consequences(|_| true, &mut effort);
        self.divisors = if effort > 0 { &[] } else { &self.divisors[due..] };
        if self.divisors.is_empty() {
            // Combinations that are longer than the equations together evaluate too loosely.
            let tapes = zeros.iter().map(|zero| Tape::compile([zero]));
            self.zeros = tapes.filter(|tape| tape.cost() <= length).map(Evaluator::new).collect();
        }
    }
}

impl Contractor for Combined {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.combine(domains.work());
        for zero in &mut self.zeros {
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
