//! Wrappers that catch two mistakes of plugins while they run. Both are reported by
//! [`Propagator::error`](crate::Propagator::error).

use std::sync::Arc;

use boxshave_expr::Var;
use boxshave_interval::Interval;

use crate::{BuildError, Contractor, Domains, Infeasible, Revisions};

#[derive(Clone)]
pub(crate) enum Watch {
    /// An inner strategy that enforces something of its own, which every solution must satisfy.
    Required,
    /// The combinator that built such strategies. If it tries one on the unchanged box and ignores its
    /// failure, it takes them for alternatives, and the search would not.
    Combinator(Arc<str>),
    /// A contractor that must keep to its scope. What a combinator reads is tested in its leaves.
    Scope { name: Arc<str>, is_leaf: bool },
}

#[derive(Clone)]
pub(crate) struct Watched {
    pub(crate) inner: Box<dyn Contractor>,
    pub(crate) watch: Watch,
}

impl Contractor for Watched {
    fn scope(&self) -> &[Var] {
        self.inner.scope()
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        match &self.watch {
            Watch::Required => {
                let is_on_unchanged_box = domains.is_at_start_of_probe();
                self.inner
                    .contract(domains)
                    .inspect_err(|_| domains.has_failed_in_probe |= is_on_unchanged_box)
            }
            Watch::Combinator(name) => {
                let outer = std::mem::take(&mut domains.has_failed_in_probe);
                let is_probed = domains.is_at_start_of_probe();
                let result = self.inner.contract(domains);
                if std::mem::replace(&mut domains.has_failed_in_probe, outer) && result.is_ok() && !is_probed
                {
                    domains.report(format!(
                        "`{name}` ignored that one of its inner strategies found no solution, but a solution \
                         must satisfy them all: if they are alternatives, build them with \
                         `Context::build_alternatives`"
                    ));
                }
                result
            }
            Watch::Scope { name, is_leaf } => {
                if *is_leaf && reads_outside_scope(&*self.inner, domains) {
                    domains.report(format!("`{name}` reads a variable outside its scope"));
                }
                let start = domains.mark();
                let result = self.inner.contract(domains);
                if domains.changes_since(start).any(|(var, _)| !self.inner.scope().contains(&var)) {
                    domains.report(format!("`{name}` narrows a variable outside its scope"));
                }
                result
            }
        }
    }

    fn is_idempotent(&self) -> bool {
        self.inner.is_idempotent()
    }

    fn revisions(&self) -> Option<Revisions> {
        self.inner.revisions().filter(|_| matches!(self.watch, Watch::Scope { .. }))
    }

    fn cost(&self) -> usize {
        self.inner.cost()
    }
}

/// Whether what it does to its scope changes when the other variables are fixed.
fn reads_outside_scope(contractor: &(dyn Contractor + 'static), domains: &Domains) -> bool {
    let scope = contractor.scope();
    let others: Vec<Var> =
        (0..domains.as_slice().len()).map(Var::from_index).filter(|it| !scope.contains(it)).collect();
    let narrowed = |fixed: &[Var]| {
        let mut twin = domains.clone();
        twin.interrupt = None;
        for &var in fixed {
            let whole = Interval::point(twin[var].mid().round());
            _ = twin.narrow(var, if whole.is_subset(twin[var]) { whole } else { twin[var].mid().into() });
        }
        twin.probe(|twin| {
            dyn_clone::clone_box(contractor)
                .contract(twin)
                .map(|()| scope.iter().map(|&var| twin[var]).collect::<Vec<_>>())
        })
    };
    !others.is_empty() && narrowed(&[]) != narrowed(others.as_slice())
}

impl Domains {
    fn report(&mut self, mistake: String) {
        self.mistake.get_or_insert_with(|| BuildError::new(mistake));
    }
}
