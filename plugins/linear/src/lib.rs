//! The hull of a linear relaxation of the constraints.
//!
//! Linear programs in floating point only suggest how to combine the relaxation's rows. Each bound
//! and each proof of infeasibility comes from that combination, with a bound on its rounding errors
//! (Neumaier and Shcherbina).

mod exact;
mod graph;
mod hull;
mod polytope;
mod relaxation;
mod simplex;
mod strips;

use std::sync::Arc;

use boxshave_engine::{Contractor, Domains, Infeasible, Scope, register_contractor};
use boxshave_expr::{Constraint, Var};
use boxshave_interval::{Simd, SimdVisitor, with_best_simd};

use hull::Hull;

register_contractor! {
    /// Bounds each variable over an affine relaxation of all the constraints, by verified linear programming.
    ///
    /// The linear programs are dense, so it does nothing on a model of over some 2,000 constraints.
    name: linear,
    options: Linear {},
    whole_model: |_, context| Ok(with_best_simd(Factory(context.constraints()))),
}

struct Factory<'a>(&'a [Constraint]);

impl SimdVisitor for Factory<'_> {
    type Output = Box<dyn Contractor>;

    fn visit<S: Simd>(self) -> Self::Output {
        let mut scope: Scope = self.0.iter().flat_map(Constraint::variables).copied().collect();
        scope.sort_unstable();
        scope.dedup();
        OnDemand::<S> { constraints: self.0.into(), scope, hull: None }.into()
    }
}

/// Compiles the relaxation at the first call, which an adaptive strategy may never make.
#[derive(Clone)]
struct OnDemand<S> {
    constraints: Arc<[Constraint]>,
    scope: Scope,
    hull: Option<Hull<S>>,
}

impl<S: Simd> Contractor for OnDemand<S> {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.hull.get_or_insert_with(|| Hull::new(&self.constraints)).contract(domains)
    }

    fn cost(&self) -> usize {
        let tapes: usize = self.constraints.iter().map(|constraint| constraint.tape().cost()).sum();
        self.constraints.len().saturating_mul(self.scope.len().saturating_pow(2)).min(1 << 40) / 4 + 6 * tapes
    }
}
