//! Rigorous constraint propagation over the reals, and a solver that proves its roots.
//!
//! ```
//! use boxshave::prelude::*;
//!
//! let mut model = Model::new();
//! let x = model.var("x", -10.0..=10.0);
//! let y = model.var("y", -10.0..=10.0);
//! model.add((x.sqr() + y.sqr()).equals(1));
//! model.add(y.equals(x.sin()));
//!
//! let strategy = ac3([hc4(), vsbc()]).then(newton()).fixpoint(0.01);
//! assert_eq!(strategy, "fixpoint(seq(ac3(hc4, vsbc), newton), ratio=0.01)".parse()?);
//!
//! let outcome = Solver::new(&model).strategy(strategy).eps(1e-8).solve()?;
//! let roots = outcome.of_kind(Kind::Unique);
//! assert_eq!(roots.len(), 2);
//! assert_eq!(format!("{:.4}", roots[1][x]), "[0.739, 0.7391]");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | State a problem | [`Model`], or [`formats::Reader`] for a file |
//! | Solve it | [`Solver`] |
//! | Stop, resume or spread a search | [`Checkpoint`] |
//! | Propagate without search | [`Propagator`] |
//! | Compose a strategy | [`strategies`] |
//! | Write a contractor | [`Contractor`], [`register_contractor!`], and the tools in [`expr`] and [`interval`] |
//!
//! The default feature `cli` adds the command line, as the binary and the module `cli`. A library should
//! depend on this crate with `default-features = false`.

#[cfg(feature = "cli")]
pub mod cli;

pub use boxshave_engine::{
    BuildError, Context, Contractor, ContractorStats, Domains, Event, Formula, Infeasible, Mark, Model,
    Observe, OptionInfo, OptionValue, ParseStrategyError, Plugin, Propagator, PropagatorBuilder,
    RegistryError, Scope, Strategy, Target, Truth, one_of, plugins, register, register_contractor, shrinkage,
};
pub use boxshave_expr::{Constraint, Expr, Number, Var};
pub use boxshave_interval::Interval;
pub use boxshave_search::{
    Branching, Checkpoint, CheckpointError, Kind, Outcome, Progress, Reason, SearchOrder, Solution,
    Solutions, SolveError, Solver, Stats, Status,
};
#[doc(inline)]
pub use {
    boxshave_consistency as consistency, boxshave_expr as expr, boxshave_formats as formats,
    boxshave_interval as interval,
};

/// The built-in contractors and combinators. Each function has a struct of options beside it.
pub mod strategies {
    pub use boxshave_acid::{Acid, Cid, acid, cid};
    pub use boxshave_auto::{Auto, auto};
    pub use boxshave_bc3revise::{Bc3Revise, bc3revise};
    pub use boxshave_bernstein::{Bernstein, bernstein};
    pub use boxshave_consistency::Arith;
    pub use boxshave_engine::{
        Ac3, Fixpoint, Occurrence, Qinter, QueueOrder, Seq, Switch, Union, ac3, choose, contractor_fn,
        fixpoint, qinter, relation_fn, seq, switch, union,
    };
    pub use boxshave_groebner::{Groebner, groebner};
    pub use boxshave_hc4::{Hc4, hc4};
    pub use boxshave_linear::{Linear, linear};
    pub use boxshave_newton::{Newton, newton};
    pub use boxshave_poles::{Poles, poles};
    pub use boxshave_sbc::{Sbc, sbc};
    pub use boxshave_tails::{Tails, tails};
    pub use boxshave_vsbc::{Vsbc, vsbc};
}

/// What most programs need.
pub mod prelude {
    pub use crate::strategies::{
        Ac3, Acid, Arith, Auto, Bc3Revise, Cid, Fixpoint, Hc4, Linear, Newton, Occurrence, Qinter,
        QueueOrder, Sbc, Seq, Switch, Union, Vsbc, ac3, acid, auto, bc3revise, choose, cid, contractor_fn,
        fixpoint, hc4, linear, newton, qinter, relation_fn, sbc, seq, switch, union, vsbc,
    };
    pub use crate::{
        Branching, BuildError, Constraint, Contractor, Domains, Expr, Formula, Infeasible, Interval, Kind,
        Model, Outcome, Propagator, Scope, SearchOrder, Solution, Solver, Status, Strategy, Var,
        register_contractor,
    };
}

/// Registers the built-in plugins, on a platform where they do not register themselves.
pub fn register_built_ins() {
    use strategies::*;
    let plugins = [
        Acid::PLUGIN,
        Auto::PLUGIN,
        Bc3Revise::PLUGIN,
        Bernstein::PLUGIN,
        Cid::PLUGIN,
        Groebner::PLUGIN,
        Hc4::PLUGIN,
        Linear::PLUGIN,
        Newton::PLUGIN,
        Poles::PLUGIN,
        Sbc::PLUGIN,
        Tails::PLUGIN,
        Vsbc::PLUGIN,
    ];
    let combinators =
        [Ac3::PLUGIN, Fixpoint::PLUGIN, Qinter::PLUGIN, Seq::PLUGIN, Switch::PLUGIN, Union::PLUGIN];
    plugins.into_iter().chain(combinators).for_each(register);
}
