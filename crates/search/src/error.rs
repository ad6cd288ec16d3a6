//! What can go wrong.

use std::fmt;
use std::path::Path;

use boxshave_engine::BuildError;

/// Why a search has no outcome.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The strategy cannot be built for the model.
    #[error(transparent)]
    Build(#[from] BuildError),
    /// A setting is out of range.
    #[error("{0}")]
    Setting(String),
    /// A contractor or a closure panicked, with this message.
    #[error("a contractor or a closure panicked: {0}")]
    Panicked(String),
    /// The search cannot be resumed, or its checkpoint cannot be written at the start.
    #[error(transparent)]
    Checkpoint(#[from] CheckpointError),
    /// A plugin broke a rule, so that solutions may have been lost.
    #[error("{0}")]
    Plugin(String),
    /// The system would not grant the memory to set the search up.
    #[error(
        "the model is too large for the memory that this process may use; the strategy `hc4` needs the least"
    )]
    Memory,
}

/// Why a checkpoint cannot be read, written, resumed or merged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct CheckpointError(pub(crate) String);

impl CheckpointError {
    pub(crate) fn in_file(path: &Path, message: impl fmt::Display) -> Self {
        Self(format!("{}: {message}", path.display()))
    }
}
