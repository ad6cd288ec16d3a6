//! Tests for contractors and strategies: snapshots of what they remove, and a check that they
//! remove no solution.
//!
//! ```
//! use boxshave::prelude::*;
//! use boxshave_testkit::{Soundness, assert_reduction_snapshot};
//!
//! let mut model = Model::new();
//! let x = model.var("x", 0..=10);
//! model.add(x.powi(2).equals(2));
//! assert_reduction_snapshot!(model, hc4(), digits = 3, @r"
//! strategy: hc4
//! c1: x^2 - 2 = 0
//!
//! variable  before   after
//! x         [0, 10]  [1.41, 1.42]
//! ");
//!
//! Soundness::of(hc4()).check().unwrap();
//! ```

mod function;
mod snapshot;
mod soundness;
mod table;

pub use function::FunctionSoundness;
pub use soundness::{Failure, Soundness};

/// What the macros expand to. Not part of the API.
#[doc(hidden)]
pub mod __private {
    pub use crate::snapshot::{DEFAULT_DIGITS, reduction, trace};
    pub use insta;
}
