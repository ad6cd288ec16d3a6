//! Clipping by Bernstein coefficients (Mourrain and Pavone, "Subdivision methods for solving
//! polynomial equations").
//!
//! On a box, the graph of a polynomial lies in the convex hull of its Bernstein coefficients. That
//! hull is nearly sharp however many terms cancel, as they do in a dense polynomial or round a
//! multiple root. But the coefficients are a tensor with one axis for each variable, so it pays only
//! for few variables or low degrees.

mod clip;
mod expansion;
mod system;
mod tensor;

use boxshave_engine::{Contractor, Domains, Infeasible, Scope, register_contractor};
use boxshave_expr::{Constraint, Var};

use expansion::degrees;
use system::System;
use tensor::Shape;

register_contractor! {
    /// Narrows by the Bernstein coefficients of polynomial constraints, which suits few variables of high degree.
    name: bernstein,
    options: Bernstein {
        /// The most coefficients of one polynomial: the product, over its variables, of the degree plus 1.
        size: usize = 20_000 => 2..=10_000_000,
        /// Above 256 coefficients, the most for each operation that the constraints take on average.
        sparsity: usize = 1000 => 1..=10_000_000,
    },
    whole_model: |options, context| Ok(Clipper::new(context.constraints(), options)),
}

#[derive(Clone)]
struct Clipper {
    systems: Vec<System>,
    scope: Scope,
}

impl Clipper {
    fn new(constraints: &[Constraint], options: &Bernstein) -> Self {
        let operations: usize = constraints.iter().map(|constraint| constraint.tape().cost()).sum();
        let most = (options.sparsity.saturating_mul(operations) / constraints.len().max(1))
            .max(256)
            .min(options.size);
        let polynomials: Vec<(&Constraint, Shape)> =
            constraints.iter().filter_map(|it| Some((it, Shape::new(degrees(it.tape())?, most)?))).collect();
        let repeats = |constraint: &Constraint| !constraint.tape().repeated_variables().is_empty();
        // On one tensor the equations can be combined. Failing that, each stands alone.
        let joint = Shape::new(polynomials.iter().flat_map(|(_, shape)| shape.degrees()), most);
        let systems: Vec<System> = match joint {
            Some(shape) if polynomials.iter().any(|(constraint, _)| repeats(constraint)) => {
                vec![System::new(
                    shape,
                    polynomials.iter().map(|&(constraint, _)| constraint.clone()).collect(),
                )]
            }
            _ => (polynomials.into_iter())
                .filter(|(constraint, shape)| {
                    shape.degrees().any(|(_, degree)| degree > 2) && repeats(constraint)
                })
                .map(|(constraint, shape)| System::new(shape, vec![constraint.clone()]))
                .collect(),
        };
        let mut scope: Scope = systems.iter().flat_map(System::variables).collect();
        scope.sort_unstable();
        scope.dedup();
        Self { systems, scope }
    }
}

impl Contractor for Clipper {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.systems.iter_mut().try_for_each(|system| system.contract(domains))
    }

    fn cost(&self) -> usize {
        self.systems.iter().map(System::cost).sum()
    }
}
