//! The one trait that every narrowing operator implements.

use boxshave_expr::Var;
use boxshave_interval::Interval;
use dyn_clone::DynClone;
use smallvec::SmallVec;

use crate::{Domains, Revisions};

/// A list of variables that needs no allocation when it is short.
pub type Scope = SmallVec<[Var; 8]>;

/// The proof that the domains hold no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the domains hold no solution")]
pub struct Infeasible;

/// Narrows domains without removing any solution.
///
/// Each thread works on its own clone, so a contractor may keep working memory in `self`.
/// [`register_contractor!`](crate::register_contractor) gives it a name for strategies.
///
/// ```
/// # use boxshave_engine::{Contractor, Domains, Infeasible, Model};
/// # use boxshave_expr::Var;
/// # use boxshave_interval::Interval;
/// /// Enforces `y = x + 1`.
/// #[derive(Clone)]
/// struct Successor([Var; 2]);
///
/// impl Contractor for Successor {
///     fn scope(&self) -> &[Var] {
///         &self.0
///     }
///
///     fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
///         let [x, y] = self.0;
///         domains.narrow(y, domains[x] + 1.0)?;
///         domains.narrow(x, domains[y] - 1.0)
///     }
/// }
///
/// let mut model = Model::new();
/// let (x, y) = (model.var("x", 0..=5), model.var("y", 0..=5));
/// let mut domains = model.domains();
/// Successor([x, y]).contract(&mut domains)?;
/// assert_eq!([domains[x], domains[y]], [Interval::new(0.0, 4.0), Interval::new(1.0, 5.0)]);
/// # Ok::<(), Infeasible>(())
/// ```
pub trait Contractor: DynClone + Send {
    /// The variables it reads or narrows. AC3 wakes it when one of them narrows.
    fn scope(&self) -> &[Var];

    /// Narrows the domains. A long loop should return early once [`Domains::should_stop`].
    ///
    /// # Errors
    /// [`Infeasible`] if the domains hold no solution. They mean nothing after that.
    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible>;

    /// Whether a second call straight after the first gains nothing, so that AC3 need not wake it
    /// for its own reductions.
    fn is_idempotent(&self) -> bool {
        false
    }

    /// The rough cost of a call, in interval operations, for a cheapest-first queue.
    fn cost(&self) -> usize {
        self.scope().len()
    }

    /// What it does, if that is nothing but HC4. `cid` and `acid` then do it themselves, on several slices at once.
    fn revisions(&self) -> Option<Revisions> {
        None
    }

    /// Whether it stands for a relation of its own, such as a look-up table, and so removes points
    /// that satisfy the model. The solver then proves only the boxes it
    /// [vouches for](Self::vouches_for).
    fn is_relation(&self) -> bool {
        false
    }

    /// Whether its relation surely holds at every point of the box.
    fn vouches_for(&mut self, bounds: &[Interval]) -> bool {
        let _ = bounds;
        false
    }

    /// Narrows the domains without removing any point at which its relation fails. What it removes is then proved to
    /// satisfy the relation, so the solver need not split down to it. The default goes by [`vouches_for`](Self::vouches_for).
    ///
    /// # Errors
    /// [`Infeasible`] if the relation holds on the whole box.
    fn contract_complement(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        if self.vouches_for(domains.as_slice()) { Err(Infeasible) } else { Ok(()) }
    }
}

dyn_clone::clone_trait_object!(Contractor);

impl<C: Contractor + 'static> From<C> for Box<dyn Contractor> {
    fn from(contractor: C) -> Self {
        Box::new(contractor)
    }
}

/// Every variable in the scope of one of the contractors, in declaration order.
pub(crate) fn joint_scope<'a>(contractors: impl IntoIterator<Item = &'a Box<dyn Contractor>>) -> Scope {
    let mut all: Vec<Var> = Vec::new();
    contractors.into_iter().for_each(|contractor| all.extend_from_slice(contractor.scope()));
    let count = all.iter().map(|var| var.index() + 1).max().unwrap_or(0);
    // A table of all variables beats sorting, unless few of them are here.
    if count > 4 * all.len() {
        all.sort_unstable();
        all.dedup();
        return all[..].into();
    }
    let mut table = vec![None; count];
    all.into_iter().for_each(|var| _ = table[var.index()].get_or_insert(var));
    table.into_iter().flatten().collect()
}
