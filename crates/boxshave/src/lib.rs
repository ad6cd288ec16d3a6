//! Rigorous constraint propagation over the reals, and a solver that proves its roots.
//!
//! This page is a tutorial, from a first model to a first plugin.
//!
//! # Solving
//!
//! Where does the sine curve cross the unit circle?
//!
//! ```
//! use boxshave::prelude::*;
//!
//! let mut model = Model::new();
//! let (x, y) = (model.var("x", ..), model.var("y", ..));
//! model.add((x.sqr() + y.sqr()).equals(1));
//! model.add(y.equals(x.sin()));
//!
//! let outcome = Solver::new(&model).solve()?;
//! assert_eq!(outcome.verdict(), "Exactly 2 solutions, each proved.");
//! let roots = outcome.of_kind(Kind::Unique);
//! assert_eq!(format!("{:.4}", roots[1][x]), "[0.739, 0.7391]");
//! # Ok::<(), boxshave::SolveError>(())
//! ```
//!
//! No starting point was needed, and the answer is a proof: there is a root in each of two small
//! ranges, and none anywhere else. The rest of this page shows how floats can prove that.
//!
//! # Intervals
//!
//! An [`Interval`] is all the real numbers between two floats. Arithmetic on intervals gives an
//! interval that holds every possible result, rounding errors included.
//!
//! ```
//! # use boxshave::prelude::*;
//! let x = Interval::new(1.0, 2.0);
//! assert_eq!(x.sqr() + 3.0, Interval::new(4.0, 7.0));
//! // The result may be too wide, since the two `x` are taken to vary apart. It is never too narrow.
//! assert_eq!(x - x, Interval::new(-1.0, 1.0));
//! ```
//!
//! So the first line proves that `x² + 3 = 0` has no root from 1 to 2. The interval in which a
//! variable may still lie is its *domain*, and the domains of all the variables form a *box*.
//!
//! # Contractors
//!
//! A [`Contractor`] makes a box smaller without losing a solution. [`hc4`](strategies::hc4) does so by
//! solving each constraint for each variable in turn. *Propagation* runs contractors until they gain
//! no more, and a [`Propagator`] does just that:
//!
//! ```
//! # use boxshave::prelude::*;
//! let mut model = Model::new();
//! let (x, y) = (model.var("x", 0..=10), model.var("y", 0..=3));
//! model.add((x + y).equals(5));
//!
//! let mut propagator = Propagator::new(&model, &hc4())?;
//! // x = 5 - y, and 5 - [0, 3] is [2, 5].
//! assert_eq!(propagator.propagate()?[x], Interval::new(2.0, 5.0));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! When propagation stalls, the [`Solver`] cuts the box in two and goes on with each half. A box that
//! becomes empty is dropped. In one that becomes tiny, Newton's method on intervals tries to prove
//! that there is exactly one root.
//!
//! # Strategies
//!
//! A [`Strategy`] says which contractors to run, and in what order. The default, `auto`, chooses for
//! itself. Your own is made of the parts in [`strategies`], in Rust or as text:
//!
//! ```
//! # use boxshave::prelude::*;
//! let strategy = ac3([hc4(), vsbc()]).then(newton()).fixpoint(0.01);
//! assert_eq!(strategy, "fixpoint(seq(ac3(hc4, vsbc), newton), ratio=0.01)".parse()?);
//! # Ok::<(), boxshave::ParseStrategyError>(())
//! ```
//!
//! # A first plugin
//!
//! The simplest contractor evaluates a constraint once, and drops the box if the constraint cannot
//! hold. Once registered, it has a name, and composes as the built-in ones do.
//!
//! ```
//! use boxshave::expr::Evaluator;
//! use boxshave::prelude::*;
//!
//! #[derive(Clone)]
//! struct Refuter(Constraint, Evaluator);
//!
//! impl Contractor for Refuter {
//!     // The variables that it reads or narrows.
//!     fn scope(&self) -> &[Var] {
//!         self.0.variables()
//!     }
//!
//!     fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
//!         let value = self.1.evaluate(domains.as_slice());
//!         if value.overlaps(self.0.range()) { Ok(()) } else { Err(Infeasible) }
//!     }
//! }
//!
//! register_contractor! {
//!     /// Drops a box on which a constraint cannot hold.
//!     name: refute,
//!     per_constraint: |_, target| Ok(Refuter(target.constraint().clone(), target.constraint().evaluator())),
//! }
//!
//! let mut model = Model::new();
//! let x = model.var("x", -10..=10);
//! model.add(x.exp().equals(x + 2));
//! let outcome = Solver::new(&model).strategy("refute".parse::<Strategy>()?).solve()?;
//! assert_eq!(outcome.of_kind(Kind::Unique).len(), 2);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The crate `boxshave-testkit` then checks on random models that it loses no solution.
//!
//! # Where next
//!
//! | To | Use |
//! |---|---|
//! | State a problem | [`Model`], or [`formats::Reader`] for a file |
//! | Solve it | [`Solver`] |
//! | Stop, resume or spread a search | [`Checkpoint`] |
//! | Propagate without search | [`Propagator`] |
//! | Compose a strategy | [`strategies`] |
//! | Write a contractor | [`Contractor`], [`register_contractor!`], and the tools in [`expr`] and [`interval`] |
//! | Use or add a function, such as `erf` | [`functions`], [`register_function!`] |
//!
//! The default feature `cli` adds the command line, as the binary and the module `cli`. A library should
//! depend on this crate with `default-features = false`. The features `serde` and `nalgebra` add
//! serialisation and the module `linalg`.

#[cfg(feature = "cli")]
pub mod cli;
#[cfg(feature = "nalgebra")]
pub mod linalg;

pub use boxshave_engine::{
    Bookmark, BuildError, Context, Contractor, ContractorStats, Domains, Event, Formula, FormulaKind,
    Infeasible, Mark, Model, Observe, OptionInfo, OptionValue, ParseStrategyError, Plugin, Propagator,
    PropagatorBuilder, Quantified, RegistryError, Revisions, Scope, Strategy, Target, Truth, VarName, one_of,
    plugins, register, register_contractor, shrinkage,
};
pub use boxshave_expr::{Asymptote, Constraint, Expr, Function, Number, Var, register_function};
pub use boxshave_interval::Interval;
pub use boxshave_search::{
    Branching, Checkpoint, CheckpointError, Kind, Outcome, Piece, Progress, Reason, SearchOrder, Solution,
    Solutions, SolveError, Solver, Stats, Status,
};
#[doc(inline)]
pub use {
    boxshave_consistency as consistency, boxshave_expr as expr, boxshave_formats as formats,
    boxshave_functions as functions, boxshave_interval as interval,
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
        fixpoint, qinter, relation_fn, separator_fn, seq, switch, union,
    };
    pub use boxshave_groebner::{Groebner, groebner};
    pub use boxshave_hc4::{Hc4, hc4};
    pub use boxshave_linear::{Linear, linear};
    pub use boxshave_newton::{Gauss, Newton, gauss, newton};
    pub use boxshave_poles::{Poles, poles};
    pub use boxshave_sbc::{Sbc, sbc};
    pub use boxshave_tails::{Corners, Tails, corners, tails};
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
        register_contractor, register_function,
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
        Gauss::PLUGIN,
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
