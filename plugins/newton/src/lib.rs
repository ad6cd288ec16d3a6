//! Multivariate interval Newton: a contractor, and the operator that proofs rest on.

mod blocks;
mod dense;
mod elimination;
mod evaluators;
mod gauss;
mod matching;
mod sparsest;
mod system;

pub use blocks::{Block, triangular_blocks};
pub use gauss::{Gauss, gauss};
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

/// A test of whether to give up, as on a timeout.
type Stop<'a> = &'a dyn Fn() -> bool;

/// It is asked once in so many rows, and so never on a small system.
const ROWS_BETWEEN_STOPS: usize = 32;

fn stops_at(row: usize, stop: Stop<'_>) -> bool {
    (row + 1).is_multiple_of(ROWS_BETWEEN_STOPS) && stop()
}

#[derive(Clone)]
struct BlockNewton {
    systems: Vec<SquareSystem>,
    scope: Scope,
    ratio: f64,
    /// For each variable, the magnitude under which it counts as 0.
    negligible: Vec<f64>,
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
        let model = context.model();
        let negligible = model.vars().map(|var| 1e-3 * model.scale(var).min(1.0)).collect();
        Self {
            systems: blocks.iter().map(|block| SquareSystem::new([block])).collect(),
            scope,
            ratio,
            negligible,
        }
    }
}

impl Contractor for BlockNewton {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        for system in &mut self.systems {
            let goes_on = |system: &SquareSystem, domains: &mut Domains| {
                !domains.should_stop() && !has_converged(system, domains, &self.negligible)
            };
            while goes_on(system, domains) && step(system, domains)? > self.ratio {}
            if system.was_eliminated() && goes_on(system, domains) {
                let image = system
                    .step_from_root(domains.as_slice(), &|| domains.is_interrupted())
                    .unwrap_or(Image::Unknown);
                narrow_to(image, system, domains)?;
            }
        }
        Ok(())
    }

    fn cost(&self) -> usize {
        self.systems.iter().map(SquareSystem::cost).sum()
    }
}

fn has_converged(system: &SquareSystem, domains: &Domains, negligible: &[f64]) -> bool {
    let mut bounds = system.unknowns().iter().map(|&var| (domains[var], negligible[var.index()]));
    bounds.all(|(x, negligible)| x.is_bounded() && x.width() <= CONVERGED * x.mag().max(negligible))
}

/// Takes one Newton step and returns the largest share that it removed from a domain.
fn step(system: &mut SquareSystem, domains: &mut Domains) -> Result<f64, Infeasible> {
    let start = domains.mark();
    let image = system.step_until(domains.as_slice(), Method::Quick, &|| domains.is_interrupted());
    narrow_to(image, system, domains)?;
    Ok(domains.shrinkage_since(start))
}

fn narrow_to(image: Image, system: &mut SquareSystem, domains: &mut Domains) -> Result<(), Infeasible> {
    domains.record_work(2 * system.unknowns().len() as u64, system.take_work());
    match image {
        Image::Unknown => Ok(()),
        Image::Empty => Err(Infeasible),
        Image::Encloses | Image::Unique => {
            system.unknowns().iter().zip(system.image()).try_for_each(|(&var, &to)| domains.narrow(var, to))
        }
    }
}
