//! Contractors made of other contractors.

mod ac3;
mod alternatives;
mod closures;
mod queue;
mod sequence;

pub(crate) use ac3::Scheduler;
pub use ac3::{Ac3, ac3};
pub(crate) use alternatives::Alternatives;
pub use alternatives::{Qinter, Union, qinter, union};
pub use closures::{Occurrence, choose, contractor_fn, relation_fn, separator_fn};
pub use queue::QueueOrder;
pub use sequence::{Fixpoint, Seq, Switch, fixpoint, seq, switch};

use crate::{BuildError, Context, Contractor, Strategy};

fn build_each(
    strategies: &[Strategy],
    context: &mut Context<'_>,
) -> Result<Vec<Box<dyn Contractor>>, BuildError> {
    strategies.iter().map(|strategy| context.build(strategy)).collect()
}
