//! Machine code for interval computations that prove hot. It is a back end of `boxshave-expr`, and
//! programs get its speed through that crate.
//!
//! A [`Program`] is a list of interval operations. A [`HotKernel`] counts calls, and compiles the program
//! once that pays. The code rounds upward in hardware, and gives the same bounds as [`Interval`] does.
//! For anything that it cannot do itself, it restores the rounding mode and returns to its caller.
//!
//! A [`Routine`] is compiled from a recording of Rust code, loops and branches included.
//!
//! [`Interval`]: boxshave_interval::Interval
#![doc(hidden)] // No part of the API.

mod hot;
#[allow(unsafe_code)]
mod kernel;
mod probe;
mod program;
mod routine;
#[cfg_attr(not(target_arch = "x86_64"), path = "unsupported.rs")]
#[allow(clippy::useless_conversion, reason = "dynasm converts every register number")]
mod x86;

pub use hot::{HotKernel, compiled_count};
pub use kernel::{Execution, Kernel, Pause};
pub use program::{Binary, Condition, Factor, Label, Op, Place, Program, Unary};
pub use routine::{Call, Ending, Routine, Sequence};
