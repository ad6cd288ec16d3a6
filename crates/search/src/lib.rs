//! Branch and prune: narrows a box with a strategy, splits it, and proves what is left.
//!
//! Start from [`Solver`].

mod boxes;
mod branching;
mod checkpoint;
mod clusters;
mod diagnosis;
mod far;
mod findings;
mod flood;
mod frontier;
mod outcome;
mod parallel;
mod precision;
mod proof;
mod run;
mod solutions;
mod solver;
mod state;
mod worker;

pub use branching::Branching;
pub use checkpoint::{Checkpoint, CheckpointError};
pub use frontier::SearchOrder;
pub use outcome::{Kind, Outcome, Progress, Reason, Solution, SolveError, Stats, Status};
pub use solutions::Solutions;
pub use solver::Solver;
