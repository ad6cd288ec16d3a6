//! Bounds each variable over the polytope.

use std::marker::PhantomData;

use boxshave_engine::{Domains, Infeasible};
use boxshave_expr::Constraint;
use boxshave_interval::{Interval, Simd, vectorized};

use crate::polytope::Polytope;
use crate::relaxation::Relaxation;
use crate::simplex::{Simplex, Verdict};

/// The most entries of a dense tableau.
const LARGEST_TABLEAU: usize = 4_000_000;
/// So many variables get linear programs of their own. The others get what the last basis gives them.
const MOST_PROGRAMS: usize = 24;
/// A bound that cannot move by this share of its domain's radius is left alone.
const LEAST_GAIN: f64 = 0.02;
/// A domain that falls to this share of its radius at once was fixed by linear constraints, but for rounding.
const ROUNDING_ONLY: f64 = 1e-11;

#[derive(Clone)]
pub(crate) struct Hull<S> {
    relaxation: Relaxation,
    polytope: Polytope,
    simplex: Simplex,
    /// For each variable, its leaf's bounds, and whether the lower and the upper may still move.
    bounds: Vec<[f64; 2]>,
    is_open: Vec<[bool; 2]>,
    /// The variables, those in the most constraints first, and equals spread evenly.
    order: Vec<usize>,
    simd: PhantomData<S>,
}

impl<S: Simd> Hull<S> {
    pub(crate) fn new(constraints: &[Constraint]) -> Self {
        let relaxation = Relaxation::new(constraints);
        let mut readers = vec![0; relaxation.variables().len()];
        for var in constraints.iter().flat_map(Constraint::variables) {
            relaxation.variables().binary_search(var).into_iter().for_each(|position| readers[position] += 1);
        }
        let mut order: Vec<usize> = (0..readers.len()).collect();
        order.sort_by_key(|&position| (std::cmp::Reverse(readers[position]), position.reverse_bits()));
        Self {
            relaxation,
            order,
            polytope: Polytope::default(),
            simplex: Simplex::default(),
            bounds: Vec::new(),
            is_open: Vec::new(),
            simd: PhantomData,
        }
    }

    pub(crate) fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let result = self.relaxation.load(domains.as_slice()).ok_or(Infeasible).and_then(|()| {
            for (position, &var) in self.relaxation.variables().iter().enumerate() {
                domains.narrow(var, self.relaxation.domain(position))?;
            }
            vectorized!(self.polytope.load(&self.relaxation, &mut self.simplex, LARGEST_TABLEAU));
            if self.simplex.has_rows() { vectorized!(self.tighten_bounds(domains)) } else { Ok(()) }
        });
        self.record_work(3, domains);
        result
    }

    #[inline(always)]
    fn record_work(&mut self, evaluations: u64, domains: &mut Domains) {
        let parts = [&mut self.relaxation.work, &mut self.polytope.work, &mut self.simplex.work];
        domains.record_work(evaluations, parts.map(std::mem::take).iter().sum());
    }

    #[inline(always)]
    fn tighten_bounds(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let count = self.relaxation.variables().len();
        self.is_open.clear();
        self.is_open.extend((0..count).map(|column| [self.relaxation.is_free(column); 2]));
        self.bounds.clear();
        self.bounds.resize(count, [-1.0, 1.0]);
        let solved = count.min(MOST_PROGRAMS);
        for (rank, side) in (0..solved).flat_map(|rank| [(rank, 0), (rank, 1)]) {
            let column = self.order[rank];
            if self.is_open[column][side] {
                self.solve(column, side, domains)?;
                self.record_work(0, domains);
                if domains.should_stop() {
                    return Ok(());
                }
            }
        }
        for rank in solved..count {
            let (column, [lo, hi]) = (self.order[rank], self.bounds[self.order[rank]]);
            let gains = |[least, most]: [f64; 2]| least > lo + LEAST_GAIN || most < hi - LEAST_GAIN;
            if self.is_open[column] != [false; 2] && self.simplex.estimate::<S>(column).is_some_and(gains) {
                let kept = self.polytope.combine::<S>(self.simplex.multipliers_of_estimate(column), column);
                let narrowed = self.keep(column, kept);
                domains.narrow(self.relaxation.variables()[column], narrowed)?;
            }
        }
        Ok(())
    }

    /// Moves the lower bound of a column if `side` is 0, and else the upper.
    #[inline(always)]
    fn solve(&mut self, column: usize, side: usize, domains: &mut Domains) -> Result<(), Infeasible> {
        let verdict = self.simplex.minimise::<S>(column, if side == 0 { 1.0 } else { -1.0 });
        if verdict == Verdict::Optimal {
            // A feasible point on a bound shows that the bound cannot move.
            for (other, (is_open, [lo, hi])) in self.is_open.iter_mut().zip(&self.bounds).enumerate() {
                let value = self.simplex.value(other);
                is_open[0] &= value > lo + LEAST_GAIN;
                is_open[1] &= value < hi - LEAST_GAIN;
            }
            if !self.is_open[column][side] {
                return Ok(());
            }
        }
        let kept = self.polytope.combine::<S>(self.simplex.multipliers(verdict), column);
        let mut exact = Interval::ENTIRE;
        if kept.hi() - kept.lo() < ROUNDING_ONLY && self.order.len() <= MOST_PROGRAMS {
            let multipliers = self.polytope.of_constraints(self.simplex.multipliers(verdict));
            exact = self.relaxation.solve_exactly(column, &multipliers);
        }
        let narrowed = self.keep(column, kept).intersect(exact);
        domains.narrow(self.relaxation.variables()[column], narrowed)
    }

    /// Narrows a column, and returns the values of its variable.
    #[inline(always)]
    fn keep(&mut self, column: usize, kept: Interval) -> Interval {
        self.bounds[column] = [kept.lo(), kept.hi()];
        self.simplex.restrict(column, self.bounds[column]);
        self.relaxation.unscaled(column, kept)
    }
}
