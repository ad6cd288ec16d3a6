//! 3BCID on one variable.

use std::ops::Range;

use boxshave_engine::{Contractor, Domains, Infeasible, shrinkage};
use boxshave_expr::Var;
use boxshave_interval::Interval;

/// A domain this narrow, relative to its bounds, is not worth slicing.
const NARROWEST: f64 = 1e-10;

#[derive(Clone)]
pub(crate) struct Shaver {
    inner: Box<dyn Contractor>,
    slices: usize,
    /// The hull of the feasible slices so far, for the variables that the first of them narrowed.
    hull: Vec<(Var, Interval)>,
}

impl Shaver {
    pub(crate) fn new(inner: Box<dyn Contractor>, slices: usize) -> Self {
        Self { inner, slices, hull: Vec::new() }
    }

    pub(crate) fn scope(&self) -> &[Var] {
        self.inner.scope()
    }

    pub(crate) fn cost(&self) -> usize {
        3 * self.inner.cost()
    }

    /// Returns the sum of the shares that it removed from the domains.
    pub(crate) fn shave(&mut self, var: Var, domains: &mut Domains) -> Result<f64, Infeasible> {
        let x = domains[var];
        if !(x.width().is_finite() && x.width() > NARROWEST * x.mag().max(NARROWEST)) {
            return Ok(0.0);
        }
        self.hull.clear();
        let count = self.slices;
        let left = (0..count).find(|&slice| self.keep(var, slice..slice + 1, domains)).ok_or(Infeasible)?;
        let right = (left + 1..count).rfind(|&slice| self.keep(var, slice..slice + 1, domains));
        self.hull.retain(|&(var, kept)| kept != domains[var]);
        if let Some(right) = right.filter(|&right| right > left + 1 && !self.hull.is_empty()) {
            self.keep(var, left + 1..right, domains);
        }
        let mut gain = 0.0;
        for &(var, kept) in &self.hull {
            gain += shrinkage(domains[var], kept.intersect(domains[var]));
            domains.narrow(var, kept)?;
        }
        Ok(gain)
    }

    /// Adds what is left of these slices to the hull, and returns whether anything is.
    fn keep(&mut self, var: Var, slices: Range<usize>, domains: &mut Domains) -> bool {
        let x = domains[var];
        let cut = |slice: usize| match slice {
            _ if slice == self.slices => x.hi(),
            _ => (x.lo() + (x.hi() - x.lo()) * (slice as f64 / self.slices as f64)).min(x.hi()),
        };
        let start = domains.mark();
        let trial = domains.assume(var, Interval::new(cut(slices.start), cut(slices.end)), |domains| {
            self.inner.contract(domains)?;
            if self.hull.is_empty() {
                // The first feasible slice lists `var` at least, so the hull is then not empty.
                let changed = domains.changes_since(start).map(|(var, _)| var).chain([var]);
                self.hull.extend(changed.map(|var| (var, domains[var])));
                self.hull.sort_unstable_by_key(|&(var, _)| var);
                self.hull.dedup_by_key(|&mut (var, _)| var);
            } else {
                self.hull.iter_mut().for_each(|(var, kept)| *kept = kept.hull(domains[*var]));
            }
            Ok(())
        });
        trial.is_ok()
    }
}
