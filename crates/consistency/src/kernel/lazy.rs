//! Puts off compiling a kernel until it is likely to pay.

use boxshave_engine::{Contractor, Domains, Infeasible};
use boxshave_expr::Var;

/// Compiling takes about as long as so many interval operations, for each unit of the contractor's size.
const PRICE: u64 = 10_000;

/// Runs a contractor until that has done as much work as compiling takes, and then what `compile` gives. The work is
/// counted for each contractor and not timed, which keeps a run repeatable.
#[derive(Clone)]
pub(crate) struct Lazy<F> {
    inner: Box<dyn Contractor>,
    work_left: u64,
    compile: Option<F>,
}

impl<F> Lazy<F> {
    pub(crate) fn new(plain: Box<dyn Contractor>, size: usize, compile: F) -> Self {
        Self { inner: plain, work_left: PRICE * size as u64, compile: Some(compile) }
    }
}

impl<F: FnOnce() -> Option<Box<dyn Contractor>> + Clone + Send> Contractor for Lazy<F> {
    fn scope(&self) -> &[Var] {
        self.inner.scope()
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        if let Some(kernel) = self.compile.take_if(|_| self.work_left == 0).and_then(|compile| compile()) {
            self.inner = kernel;
        }
        let start = domains.work();
        let result = self.inner.contract(domains);
        self.work_left = self.work_left.saturating_sub(domains.work() - start);
        result
    }

    fn is_idempotent(&self) -> bool {
        self.inner.is_idempotent()
    }

    fn cost(&self) -> usize {
        self.inner.cost()
    }
}
