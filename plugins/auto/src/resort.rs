//! A contractor for the few boxes that only it can refute, such as those round a pole.
//!
//! Its gains are too rare for a running mean to show. So it lives on an allowance instead: a small share of the
//! work of the others, and a reward for each box that it refutes or narrows.

use boxshave_engine::{Contractor, Domains, Infeasible};

/// What it may spend before it has earned anything, which is about a millisecond.
const FIRST_CREDIT: f64 = 1e5;
/// The share of the others' work that it may spend in vain.
const SHARE: f64 = 0.03;
/// A refutation pays for so many calls. It may have saved a search down to the last digit.
const CALLS_PER_REFUTATION: f64 = 8.0;

#[derive(Clone)]
pub(crate) struct Resort {
    contractor: Box<dyn Contractor>,
    /// The work that it has earned, less what it has done.
    balance: f64,
}

impl Resort {
    pub(crate) fn new(contractor: Box<dyn Contractor>) -> Self {
        Self { contractor, balance: FIRST_CREDIT }
    }

    /// Runs it if it can pay, given the work of the others so far.
    pub(crate) fn contract(&mut self, others: f64, domains: &mut Domains) -> Result<(), Infeasible> {
        // A box that comes from no split is the first, or one that the search is about to give up.
        if self.balance + SHARE * others <= 0.0 && domains.last_propagated().is_some() {
            return Ok(());
        }
        let (before, start) = (domains.work(), domains.mark());
        let result = self.contractor.contract(domains);
        let saved = if result.is_ok() { domains.shrinkage_since(start) } else { 1.0 };
        self.balance += (CALLS_PER_REFUTATION * saved - 1.0) * (domains.work() - before) as f64;
        result
    }
}
