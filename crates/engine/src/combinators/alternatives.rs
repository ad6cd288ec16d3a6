//! Alternatives of which only some need hold: the union, and the q-relaxed intersection (Jaulin).

use boxshave_expr::Var;
use boxshave_interval::Interval;

use crate::contractor::joint_scope;
use crate::{Contractor, Domains, Infeasible, Scope, register_contractor};

register_contractor! {
    /// Keeps the hull of what any one of the strategies keeps.
    ///
    /// Where they enforce different constraints or relations, a solution need satisfy only one.
    name: union,
    options: Union {},
    combining(1..=usize::MAX): |_, inner, context| Ok(AtLeast::new(1, context.build_alternatives(inner, 1)?)),
}

register_contractor! {
    /// Keeps the points that all but q of the alternatives keep, which tolerates q outliers.
    ///
    /// Each inner strategy is an alternative. If there is just one, as in `qinter(hc4)`, it is built
    /// for each constraint in turn, and a solution may violate q constraints.
    name: qinter,
    options: Qinter {
        /// How many alternatives may fail.
        q: usize = 1,
    },
    combining(1..=usize::MAX): |options, inner, context| {
        let count = if inner.len() == 1 { context.constraints().len() } else { inner.len() };
        let needed = count.saturating_sub(options.q);
        let parts = match inner {
            [only] => context.build_for_each_constraint(only, needed)?,
            _ => context.build_alternatives(inner, needed)?,
        };
        Ok(AtLeast::new(needed, parts))
    },
}

#[derive(Clone)]
struct AtLeast {
    needed: usize,
    parts: Vec<Box<dyn Contractor>>,
    alternatives: Alternatives,
}

impl AtLeast {
    fn new(needed: usize, parts: Vec<Box<dyn Contractor>>) -> Self {
        Self { needed, alternatives: Alternatives::new(joint_scope(&parts)), parts }
    }
}

impl Contractor for AtLeast {
    fn scope(&self) -> &[Var] {
        &self.alternatives.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.alternatives
            .contract(domains, &mut self.parts, self.needed, |part, domains| part.contract(domains))
    }

    fn cost(&self) -> usize {
        self.parts.iter().map(|part| part.cost()).sum()
    }
}

/// Narrows each variable to the values that enough alternatives allow.
#[derive(Clone)]
pub(crate) struct Alternatives {
    scope: Scope,
    /// The scope's domains under each feasible alternative, one after another.
    outcomes: Vec<Interval>,
    bounds: Vec<(f64, bool)>,
}

impl Alternatives {
    pub(crate) fn new(scope: Scope) -> Self {
        Self { scope, outcomes: Vec::new(), bounds: Vec::new() }
    }

    pub(crate) fn contract<T>(
        &mut self,
        domains: &mut Domains,
        parts: &mut [T],
        needed: usize,
        contract: impl Fn(&mut T, &mut Domains) -> Result<(), Infeasible>,
    ) -> Result<(), Infeasible> {
        if needed == 0 {
            return Ok(());
        }
        self.outcomes.clear();
        let mut feasible = 0;
        for part in parts {
            domains.probe(|domains| {
                if contract(part, domains).is_ok() {
                    feasible += 1;
                    self.outcomes.extend(self.scope.iter().map(|&var| domains[var]));
                }
            });
            if domains.should_stop() {
                return Ok(());
            }
        }
        if feasible < needed {
            return Err(Infeasible);
        }
        for (position, &var) in self.scope.iter().enumerate() {
            let allowed = self.outcomes[position..].iter().step_by(self.scope.len());
            domains.narrow(var, covered(allowed.copied(), needed, &mut self.bounds))?;
        }
        Ok(())
    }
}

/// The hull of the points that lie in at least `needed` of the intervals.
fn covered(
    intervals: impl Iterator<Item = Interval>,
    needed: usize,
    bounds: &mut Vec<(f64, bool)>,
) -> Interval {
    if needed == 1 {
        return intervals.fold(Interval::EMPTY, Interval::hull);
    }
    bounds.clear();
    bounds.extend(intervals.flat_map(|interval| [(interval.lo(), false), (interval.hi(), true)]));
    // At equal values the lower bounds come first, because the intervals are closed.
    bounds.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    let (mut depth, mut lo, mut hi) = (0, f64::INFINITY, f64::NEG_INFINITY);
    for &(value, is_upper) in &*bounds {
        depth += usize::from(!is_upper);
        if depth >= needed {
            (lo, hi) = (lo.min(value), hi.max(value));
        }
        depth -= usize::from(is_upper);
    }
    Interval::new(lo, hi)
}
