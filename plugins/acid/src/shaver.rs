//! 3BCID on one variable.

use std::ops::Range;

use boxshave_engine::{Contractor, Domains, Infeasible, shrinkage};
use boxshave_expr::Var;
use boxshave_interval::{Interval, Simd};

use crate::lanes::{LANES, Lanes};

/// A domain this narrow, relative to its bounds, is not worth slicing.
const NARROWEST: f64 = 1e-10;

#[derive(Clone)]
pub(crate) struct Shaver<S> {
    inner: Box<dyn Contractor>,
    /// What stands in for `inner`, if anything can, once it has been asked.
    lanes: Option<Option<Lanes<S>>>,
    fits_lanes: bool,
    slices: usize,
    /// The hull of the feasible slices so far, for the variables that the first of them narrowed.
    hull: Vec<(Var, Interval)>,
}

impl<S: Simd> Shaver<S> {
    pub(crate) fn new(inner: Box<dyn Contractor>, slices: usize) -> Self {
        Self { inner, lanes: None, fits_lanes: false, slices, hull: Vec::new() }
    }

    pub(crate) fn scope(&self) -> &[Var] {
        self.inner.scope()
    }

    pub(crate) fn cost(&self) -> usize {
        3 * self.inner.cost()
    }

    /// Chooses how to shave this box, and those within it.
    pub(crate) fn prepare(&mut self, domains: &Domains) {
        let count = domains.as_slice().len();
        let lanes = self.lanes.get_or_insert_with(|| Lanes::new(self.inner.revisions()?, count));
        self.fits_lanes =
            lanes.is_some() && self.inner.scope().iter().all(|&var| Lanes::<S>::can_hold(domains[var]));
    }

    /// Returns the sum of the shares that it removed from the domains.
    pub(crate) fn shave(&mut self, var: Var, domains: &mut Domains) -> Result<f64, Infeasible> {
        let x = domains[var];
        if !(x.width().is_finite() && x.width() > NARROWEST * x.mag().max(NARROWEST)) {
            return Ok(0.0);
        }
        self.hull.clear();
        let (count, step) = (self.slices, if self.fits_lanes { LANES } else { 1 });
        let mut rest = 0..count;
        while self.hull.is_empty() {
            let next = Some(rest.start..rest.end.min(rest.start + step))
                .filter(|it| !it.is_empty())
                .ok_or(Infeasible)?;
            rest.start = next.end;
            self.keep(var, next, domains);
        }
        while !rest.is_empty() {
            let next = rest.start.max(rest.end.saturating_sub(step))..rest.end;
            rest.end = next.start;
            if self.keep(var, next, domains) {
                break;
            }
        }
        self.hull.retain(|&(var, kept)| kept != domains[var]);
        if !rest.is_empty() && !self.hull.is_empty() {
            self.keep(var, rest, domains);
        }
        let mut gain = 0.0;
        for &(var, kept) in &self.hull {
            gain += shrinkage(domains[var], kept.intersect(domains[var]));
            domains.narrow(var, kept)?;
        }
        Ok(gain)
    }

    /// Adds what is left of these slices to the hull, and returns whether anything is. The first feasible
    /// slice lists `var` at least, so the hull is then not empty.
    fn keep(&mut self, var: Var, slices: Range<usize>, domains: &mut Domains) -> bool {
        let x = domains[var];
        let cut = |slice: usize| match slice {
            _ if slice == self.slices => x.hi(),
            _ => (x.lo() + (x.hi() - x.lo()) * (slice as f64 / self.slices as f64)).min(x.hi()),
        };
        if let Some(Some(lanes)) = self.lanes.as_mut().filter(|_| self.fits_lanes) {
            let parts = slices.len().min(LANES);
            let start = |part: usize| cut(slices.start + slices.len() * part / parts);
            let is_feasible = lanes.propagate(
                var,
                (0..parts).map(|part| Interval::new(start(part), start(part + 1))),
                domains,
            );
            if is_feasible {
                extend(&mut self.hull, lanes.touched().iter().copied(), |var| lanes.kept(var, domains));
            }
            return is_feasible;
        }
        let start = domains.mark();
        let trial = domains.assume(var, Interval::new(cut(slices.start), cut(slices.end)), |domains| {
            self.inner.contract(domains)?;
            extend(&mut self.hull, domains.changes_since(start).map(|(var, _)| var).chain([var]), |var| {
                domains[var]
            });
            Ok(())
        });
        trial.is_ok()
    }
}

fn extend(
    hull: &mut Vec<(Var, Interval)>,
    changed: impl Iterator<Item = Var>,
    kept: impl Fn(Var) -> Interval,
) {
    if hull.is_empty() {
        hull.extend(changed.map(|var| (var, kept(var))));
        hull.sort_unstable_by_key(|&(var, _)| var);
        hull.dedup_by_key(|&mut (var, _)| var);
    } else {
        hull.iter_mut().for_each(|(var, so_far)| *so_far = so_far.hull(kept(*var)));
    }
}
