//! The hull of a linear relaxation of the constraints.
//!
//! Linear programs in floating point only suggest how to combine the relaxation's rows. Each bound
//! and each proof of infeasibility comes from evaluating that combination in interval arithmetic
//! (Neumaier and Shcherbina).

mod relaxation;
mod simplex;
mod strips;

use std::sync::Arc;

use boxshave_engine::{Contractor, Domains, Infeasible, Scope, register_contractor};
use boxshave_expr::{Constraint, Var};
use boxshave_interval::vectorized;

use relaxation::Relaxation;
use simplex::{Simplex, Verdict};

register_contractor! {
    /// Bounds each variable over an affine relaxation of all the constraints, by verified linear programming.
    ///
    /// The linear programs are dense, so it does nothing on a model of over some 2,000 constraints.
    name: linear,
    options: Linear {},
    whole_model: |_, context| Ok(OnDemand::new(context.constraints())),
}

/// The most entries of a dense tableau.
const LARGEST_TABLEAU: usize = 4_000_000;
/// A bound that cannot move by this share of its domain's radius is left alone.
const LEAST_GAIN: f64 = 0.02;

/// Compiles the relaxation at the first call, which an adaptive strategy may never make.
#[derive(Clone)]
struct OnDemand {
    constraints: Arc<[Constraint]>,
    scope: Scope,
    hull: Option<PolytopeHull>,
}

impl OnDemand {
    fn new(constraints: &[Constraint]) -> Self {
        let mut scope: Scope = constraints.iter().flat_map(Constraint::variables).copied().collect();
        scope.sort_unstable();
        scope.dedup();
        Self { constraints: constraints.into(), scope, hull: None }
    }
}

impl Contractor for OnDemand {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.hull
            .get_or_insert_with(|| PolytopeHull::new(Relaxation::new(&self.constraints)))
            .contract(domains)
    }

    fn cost(&self) -> usize {
        let tapes: usize = self.constraints.iter().map(|constraint| constraint.tape().cost()).sum();
        self.constraints.len().saturating_mul(self.scope.len().saturating_pow(2)).min(1 << 40) + 10 * tapes
    }
}

#[derive(Clone)]
struct PolytopeHull {
    relaxation: Relaxation,
    simplex: Simplex,
    /// For each variable, whether its lower and its upper bound may still move.
    is_open: Vec<[bool; 2]>,
}

impl PolytopeHull {
    fn new(relaxation: Relaxation) -> Self {
        Self { relaxation, simplex: Simplex::default(), is_open: Vec::new() }
    }

    fn tighten_bounds(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.is_open.clear();
        self.is_open.extend((0..self.scope().len()).map(|column| [self.relaxation.is_free(column); 2]));
        for side in [0, 1] {
            for column in 0..self.scope().len() {
                if self.is_open[column][side] {
                    self.tighten(column, if side == 0 { 1.0 } else { -1.0 }, domains)?;
                    domains.record_work(0, self.simplex.take_work() + self.relaxation.take_work());
                    if domains.should_stop() {
                        return Ok(());
                    }
                }
            }
        }
        Ok(())
    }

    /// Minimises `sign` times the variable of this column.
    fn tighten(&mut self, column: usize, sign: f64, domains: &mut Domains) -> Result<(), Infeasible> {
        let verdict = self.simplex.minimise(column, sign);
        if verdict == Verdict::Optimal {
            // A feasible point on a bound shows that the bound cannot move.
            for (other, value) in
                self.simplex.point().filter(|&(other, _)| other < self.relaxation.variables().len())
            {
                self.is_open[other][0] &= value > LEAST_GAIN - 1.0;
                self.is_open[other][1] &= value < 1.0 - LEAST_GAIN;
            }
            if !self.is_open[column][usize::from(sign < 0.0)] {
                return Ok(());
            }
        }
        let multipliers = self.simplex.multipliers(verdict);
        let narrowed = vectorized!(self.relaxation.combine(multipliers, column)).ok_or(Infeasible)?;
        self.simplex.restrict(column, self.relaxation.scaled(column, narrowed));
        domains.narrow(self.scope()[column], narrowed)
    }
    fn scope(&self) -> &[Var] {
        self.relaxation.variables()
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        if self.relaxation.tableau_size() > LARGEST_TABLEAU {
            return Ok(());
        }
        let result = self.relaxation.load(domains.as_slice()).ok_or(Infeasible);
        domains.record_work(3, self.relaxation.take_work());
        result?;
        for (column, &var) in self.relaxation.variables().iter().enumerate() {
            domains.narrow(var, self.relaxation.column(column))?;
        }
        self.relaxation.write_into(&mut self.simplex);
        let result = if self.simplex.has_rows() { self.tighten_bounds(domains) } else { Ok(()) };
        domains.record_work(0, self.simplex.take_work() + self.relaxation.take_work());
        result
    }
}
