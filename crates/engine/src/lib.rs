//! Models, domains, contractors, and the strategies that schedule them.
//!
//! A [`Strategy`] says which contractors to run and how. It is built for a [`Model`] into a
//! [`Contractor`], which narrows [`Domains`]. A [`Propagator`] holds the three together.
//! The engine knows no plugin by name: each registers itself with [`register_contractor!`].

mod combinators;
mod context;
mod contractor;
mod deferred;
mod display;
mod domains;
mod formula;
mod graph;
mod logic;
mod meaning;
mod model;
mod observer;
mod propagator;
mod quantified;
mod requirement;
mod revisions;
mod scale;
mod strategy;
mod validation;
mod watch;

pub use combinators::{
    Ac3, Fixpoint, Occurrence, Qinter, QueueOrder, Seq, Switch, Union, ac3, choose, contractor_fn, fixpoint,
    qinter, relation_fn, separator_fn, seq, switch, union,
};
pub use context::{BuildError, Context, Target};
pub use contractor::{Contractor, Infeasible, Scope};
pub use domains::{Bookmark, Domains, Mark, shrinkage};
pub use formula::{Formula, FormulaKind};
pub use logic::Truth;
pub use model::Model;
pub use observer::{ContractorStats, Event, Observe};
pub use propagator::{Propagator, PropagatorBuilder};
pub use quantified::Quantified;
pub use revisions::Revisions;
pub use strategy::{
    OptionInfo, OptionValue, ParseStrategyError, Plugin, RegistryError, Strategy, VarName, one_of, plugins,
    register,
};

/// What [`register_contractor!`] expands to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::strategy::{Built, Options, check_range};
    pub use inventory;
}
