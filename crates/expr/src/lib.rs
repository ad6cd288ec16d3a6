//! Expressions over the reals, compiled to flat tapes for interval evaluation.
//!
//! Build an [`Expr`] with operators, compile it to a [`Tape`], and run the tape with an
//! [`Evaluator`] (value, gradient, forward-backward) or a [`Projection`] (one variable at a time).
//!
//! ```
//! use boxshave_expr::{Evaluator, Tape, Var};
//! use boxshave_interval::Interval;
//!
//! let (x, y) = (Var::from_index(0), Var::from_index(1));
//! let mut f = Evaluator::new(Tape::compile([&(x.sqr() + y)]));
//! let domains = [Interval::new(2.0, 3.0), Interval::new(-1.0, 5.0)];
//! assert_eq!(f.evaluate(&domains), Interval::new(3.0, 14.0));
//! assert_eq!(f.gradient(), [Interval::new(4.0, 6.0), Interval::ONE]);
//! ```

mod condition;
mod constraint;
mod dag;
mod derivative;
mod describe;
mod evaluator;
mod exponents;
mod expr;
mod forward;
mod function;
mod listing;
mod lower;
mod memo;
mod names;
mod native;
mod number;
mod operators;
mod projection;
mod revise;
mod sharing;
mod tape;
mod var;
mod workspace;

pub use condition::Condition;
pub use constraint::Constraint;
pub use evaluator::Evaluator;
pub use expr::{Expr, Node};
pub use function::{Argument, Arguments, Asymptote, Binary, Call, Function, Unary};
pub use number::Number;
pub use projection::{Projection, Projector};
pub use tape::{Slot, Step, Sum, Tape, Term};
pub use var::Var;
#[doc(hidden)]
pub use workspace::{Evaluation, Workspace};

/// What [`register_function!`] expands to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::function::{Definition, Partials};
    pub use {boxshave_interval::Interval, inventory};
}
