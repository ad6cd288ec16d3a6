//! The paper's vsbc&sbcvd: single-precision pairs on wide domains, then sbc in double precision.

use boxshave_consistency::{Arith, box_contractor};
use boxshave_engine::{BuildError, Contractor, Domains, Infeasible, Target};
use boxshave_expr::Var;
use boxshave_interval::Interval;
use boxshave_sbc::Shaving;

use crate::PairedShaving;

/// Single precision cannot shave a domain that spans only a few of its floats.
const LEAST_RELATIVE_WIDTH: f64 = 1e-4;
/// Nor can it square a bound beyond this.
const LARGEST_BOUND: f64 = 1e18;

#[derive(Clone)]
pub(crate) struct Hybrid {
    single: Box<dyn Contractor>,
    double: Box<dyn Contractor>,
    switch: f64,
}

impl Hybrid {
    pub(crate) fn new(
        algorithm: PairedShaving,
        switch: f64,
        target: &Target<'_>,
    ) -> Result<Self, BuildError> {
        let single = box_contractor(algorithm, Arith::F32, target)?;
        let double = box_contractor(Shaving::new(algorithm.thinnest), Arith::Sse2, target)?;
        Ok(Self { single, double, switch })
    }

    fn suits_single(&self, domains: &Domains) -> bool {
        let is_wide = |x: Interval| x.width() > self.switch.max(LEAST_RELATIVE_WIDTH * x.mag());
        let mut scope = self.scope().iter().map(|&var| domains[var]);
        scope.clone().any(is_wide) && scope.all(|x| x.mag() < LARGEST_BOUND)
    }
}

impl Contractor for Hybrid {
    fn scope(&self) -> &[Var] {
        self.single.scope()
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        if self.suits_single(domains) {
            self.single.contract(domains)?;
            if self.suits_single(domains) {
                return Ok(());
            }
        }
        self.double.contract(domains)
    }

    fn is_idempotent(&self) -> bool {
        self.double.is_idempotent()
    }

    fn cost(&self) -> usize {
        self.single.cost()
    }
}
