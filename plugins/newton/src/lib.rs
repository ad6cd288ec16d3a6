//! Multivariate interval Newton: a contractor, and the operator that proofs rest on.

mod blocks;
mod elimination;
mod system;

pub use blocks::{Block, triangular_blocks};
pub use system::{Image, Method, SquareSystem};

use boxshave_engine::{Context, Contractor, Domains, Infeasible, Scope, register_contractor};
use boxshave_expr::Var;

register_contractor! {
    /// Preconditioned interval Newton (Hansen-Sengupta) on each square subsystem of the equations.
    ///
    /// It does little on wide boxes, and converges quadratically near a regular root.
    name: newton,
    options: Newton {
        /// The share by which some domain must shrink for another step.
        ratio: f64 = 0.2 => 0.0..1.0,
    },
    whole_model: |options, context| Ok(BlockNewton::new(context, options.ratio)),
}

#[derive(Clone)]
struct BlockNewton {
    systems: Vec<SquareSystem>,
    scope: Scope,
    ratio: f64,
}

/// A domain this narrow, relative to its bounds, is within rounding of a point.
const CONVERGED: f64 = 1e-12;

impl BlockNewton {
    fn new(context: &Context<'_>, ratio: f64) -> Self {
        let blocks = triangular_blocks(context.model(), context.constraints());
        let equations = blocks.iter().flat_map(Block::equations);
        let mut scope: Scope = equations.flat_map(|equation| equation.variables()).copied().collect();
        scope.sort_unstable();
        scope.dedup();
        Self { systems: blocks.iter().map(|block| SquareSystem::new([block])).collect(), scope, ratio }
    }
}

impl Contractor for BlockNewton {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        for system in &mut self.systems {
            while !domains.should_stop() && step(system, domains)? > self.ratio {}
        }
        Ok(())
    }

    fn cost(&self) -> usize {
        self.systems.iter().map(SquareSystem::cost).sum()
    }
}

/// Takes one Newton step and returns the largest share that it removed from a domain.
fn step(system: &mut SquareSystem, domains: &mut Domains) -> Result<f64, Infeasible> {
    let mut bounds = system.unknowns().iter().map(|&var| domains[var]);
    if bounds.all(|x| x.is_bounded() && x.width() <= CONVERGED * x.mag().max(CONVERGED)) {
        return Ok(0.0);
    }
    let start = domains.mark();
    let image = system.step(domains.as_slice(), Method::Quick);
    domains.record_work(2 * system.unknowns().len() as u64, system.take_work());
    match image {
        Image::Unknown => {}
        Image::Empty => return Err(Infeasible),
        Image::Encloses | Image::Unique => {
            for (&var, &to) in system.unknowns().iter().zip(system.image()) {
                domains.narrow(var, to)?;
            }
        }
    }
    Ok(domains.shrinkage_since(start))
}
