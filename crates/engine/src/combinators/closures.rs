//! Strategies made from closures.

use std::sync::Arc;

use boxshave_expr::{Constraint, Var};
use boxshave_interval::Interval;

use crate::strategy::Built;
use crate::{Contractor, Domains, Infeasible, Scope, Strategy};

/// One variable of one constraint, for [`choose`] to decide on.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Occurrence<'a> {
    /// The constraint.
    pub constraint: &'a Constraint,
    /// Its position in the model.
    pub index: usize,
    /// The variable.
    pub var: Var,
    /// Whether the variable occurs in the constraint more than once.
    pub is_repeated: bool,
}

/// Lets a closure pick the strategy for each variable of each constraint, or `None` for none.
///
/// The result is per-constraint, like `hc4`. Variables of a constraint that get equal strategies
/// share one contractor.
pub fn choose<S: Into<Option<Strategy>>>(
    pick: impl Fn(&Occurrence<'_>) -> S + Send + Sync + 'static,
) -> Strategy {
    Strategy::from_closure("choose", move |context| {
        let mut parts = Vec::new();
        for (index, target) in context.targets() {
            let constraint = target.constraint();
            let repeated = constraint.tape().repeated_variables();
            let mut groups: Vec<(Strategy, Vec<Var>)> = Vec::new();
            for &var in target.variables() {
                let is_repeated = repeated.binary_search(&var).is_ok();
                let Some(strategy) = pick(&Occurrence { constraint, index, var, is_repeated }).into() else {
                    continue;
                };
                match groups.iter_mut().find(|(known, _)| *known == strategy) {
                    Some((_, variables)) => variables.push(var),
                    None => groups.push((strategy, vec![var])),
                }
            }
            for (strategy, variables) in &groups {
                parts.extend(context.focused(index, variables).build_each(strategy)?);
            }
        }
        Ok(Built::Many(parts))
    })
}

/// A closure as a contractor on `scope`. It must keep every solution of the model; to add a
/// relation that the model lacks, use [`relation_fn`].
pub fn contractor_fn(
    name: &str,
    scope: impl IntoIterator<Item = Var>,
    contract: impl FnMut(&mut Domains) -> Result<(), Infeasible> + Clone + Send + Sync + 'static,
) -> Strategy {
    FromClosure { scope: scope.into_iter().collect(), contract, complement: None }.named(name)
}

/// A closure as a relation on `scope` that has no formula, such as a look-up table.
///
/// `vouch` says whether the relation surely holds on a whole box, indexed by [`Var::index`]. The
/// solver calls no other box `inner` or `unique`, so `|_| false` is always safe.
pub fn relation_fn(
    name: &str,
    scope: impl IntoIterator<Item = Var>,
    contract: impl FnMut(&mut Domains) -> Result<(), Infeasible> + Clone + Send + Sync + 'static,
    vouch: impl Fn(&[Interval]) -> bool + Send + Sync + 'static,
) -> Strategy {
    separator_fn(
        name,
        scope,
        contract,
        move |domains| if vouch(domains.as_slice()) { Err(Infeasible) } else { Ok(()) },
    )
}

/// As [`relation_fn`], with a second closure that [contracts the complement](Contractor::contract_complement) of
/// the relation.
pub fn separator_fn(
    name: &str,
    scope: impl IntoIterator<Item = Var>,
    contract: impl FnMut(&mut Domains) -> Result<(), Infeasible> + Clone + Send + Sync + 'static,
    complement: impl Fn(&mut Domains) -> Result<(), Infeasible> + Send + Sync + 'static,
) -> Strategy {
    FromClosure { scope: scope.into_iter().collect(), contract, complement: Some(Arc::new(complement)) }
        .named(name)
}

type Complement = dyn Fn(&mut Domains) -> Result<(), Infeasible> + Send + Sync;

#[derive(Clone)]
struct FromClosure<F> {
    scope: Scope,
    contract: F,
    complement: Option<Arc<Complement>>,
}

impl<F> FromClosure<F>
where
    Self: Contractor + Clone + Sync + 'static,
{
    fn named(self, name: &str) -> Strategy {
        let label = name.to_owned();
        Strategy::from_closure(name, move |context| {
            context.part(&label, None, |_| Ok(self.clone().into())).map(Built::One)
        })
    }
}

impl<F: FnMut(&mut Domains) -> Result<(), Infeasible> + Clone + Send> Contractor for FromClosure<F> {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        (self.contract)(domains)
    }

    fn is_relation(&self) -> bool {
        self.complement.is_some()
    }

    fn contract_complement(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.complement.as_ref().map_or(Ok(()), |complement| complement(domains))
    }

    fn vouches_for(&mut self, bounds: &[Interval]) -> bool {
        self.contract_complement(&mut Domains::new(bounds.to_vec(), [].into())).is_err()
    }
}
