//! Branch and prune: narrows a box with a strategy, splits it, and proves what is left.
//!
//! Start from [`Solver`].

mod boxes;
mod error;
mod outcome;
// Three layers, each of which uses only those before it.
mod store;

mod run;

mod solver;

pub use error::{CheckpointError, SolveError};
pub use outcome::{Kind, Outcome, Piece, Progress, Reason, Solution, Stats, Status};
pub use run::{Branching, SearchOrder};
pub use solver::{Solutions, Solver};
pub use store::checkpoint::Checkpoint;
pub use store::replace::replace_file;
