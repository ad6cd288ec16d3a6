//! A search as a value: saved, resumed, cut into units and joined again.

mod body;
mod bytes;
mod file;
mod merge;
pub(crate) mod model;
pub(crate) mod unit;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use boxshave_engine::Model;

use super::state::State;
use crate::{CheckpointError, Status};
use unit::Unit;

/// A paused or finished search, with its model and settings, or one work unit of such a search.
///
/// [`Solver::checkpoint`](crate::Solver::checkpoint) writes one to a file, [`resume`](crate::Solver::resume)
/// goes on from one, and [`split`](crate::Solver::split) makes units for [`Checkpoint::merge`] to join.
///
/// ```
/// # use boxshave_engine::Model;
/// # use boxshave_search::{Checkpoint, Kind, Solver, Status};
/// # let directory = tempfile::tempdir()?;
/// # let path = directory.path().join("search.ckpt");
/// let mut model = Model::new();
/// let x = model.var("x", 1.0..=100.0);
/// model.add(x.sin().equals(0));
/// let stopped = Solver::new(&model).max_nodes(5).checkpoint(&path).solve()?;
/// assert_eq!(stopped.status(), Status::Limit);
///
/// let saved = Checkpoint::load(&path)?;
/// let outcome = Solver::resume(&saved).checkpoint(&path).solve()?;
/// assert_eq!(outcome.of_kind(Kind::Unique).len(), 31);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct Checkpoint {
    pub(crate) problem: Arc<Problem>,
    pub(crate) unit: Unit,
    /// `Complete` exactly if no box is pending.
    pub(crate) status: Status,
    pub(crate) state: State,
    /// The file that it was loaded from, for messages.
    source: Option<PathBuf>,
}

/// What all states and units of a run have in common.
pub(crate) struct Problem {
    pub(crate) run: u64,
    pub(crate) model: Model,
    /// Kept so that it is encoded only once, and can be compared.
    pub(crate) model_bytes: Vec<u8>,
    pub(crate) strategy: String,
    pub(crate) branching: String,
    pub(crate) order: String,
    pub(crate) wants_proofs: bool,
    pub(crate) has_isolated_roots: bool,
}

impl Checkpoint {
    /// Reads a checkpoint of this or any earlier version. It needs no contractor until it is resumed, but
    /// every function that its model uses.
    ///
    /// # Errors
    /// If the file cannot be read, is no checkpoint, is truncated or altered, or has a newer format.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, CheckpointError> {
        let path = path.as_ref();
        let checkpoint = file::read(path).and_then(|(version, bytes)| {
            body::decode(version, &bytes).map_err(|fault| format!("the checkpoint is malformed: {fault}"))
        });
        let checkpoint = checkpoint.map_err(|message| CheckpointError::in_file(path, message))?;
        Ok(Self { source: Some(path.to_owned()), ..checkpoint })
    }

    /// Whether a file starts as a checkpoint does, whole or not. A pipe is left unread, and does not.
    pub fn recognizes(path: impl AsRef<Path>) -> bool {
        file::has_signature(path.as_ref())
    }

    /// Replaces the file at once, and returns when the new one is on the disk.
    ///
    /// # Errors
    /// If it cannot be written. The previous file then stays as it was.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), CheckpointError> {
        let path = path.as_ref();
        let (version, body) = body::encode(self);
        file::write(path, version, &body)
            .map_err(|error| CheckpointError::in_file(path, format!("cannot save the checkpoint: {error}")))
    }

    /// The model that is searched.
    pub fn model(&self) -> &Model {
        &self.problem.model
    }

    /// Which unit this is, unless it is a whole search: `3`, or `3.0` for the first part of that.
    pub fn unit(&self) -> Option<String> {
        (!self.unit.0.is_empty()).then(|| self.unit.to_string())
    }

    /// Checks that a search may be saved to `path`: a new one, or one that goes on from `resumed`.
    ///
    /// # Errors
    /// If the file holds another unit, which no merge could do without.
    pub fn check_replaceable(path: impl AsRef<Path>, resumed: Option<&Self>) -> Result<(), CheckpointError> {
        let Some(other) = Self::recognizes(&path).then(|| Self::load(path).ok()).flatten() else {
            return Ok(());
        };
        let whose = match resumed.filter(|own| own.problem.run == other.problem.run) {
            Some(own) if own.unit == other.unit => return Ok(()),
            Some(_) => "",
            None => " of another search",
        };
        let Some(unit) = other.unit() else { return Ok(()) };
        Err(other.error(format!(
            "this file holds unit {unit}{whose}, whose results would be lost: save to another, or delete it"
        )))
    }

    /// `reason` is the status if boxes are pending.
    pub(crate) fn new(problem: Arc<Problem>, unit: Unit, state: State, reason: Status) -> Self {
        let status = if state.pending.is_empty() { Status::Complete } else { reason };
        Self { problem, unit, status, state, source: None }
    }

    pub(crate) fn error(&self, message: impl fmt::Display) -> CheckpointError {
        match &self.source {
            Some(path) => CheckpointError::in_file(path, message),
            None => CheckpointError(message.to_string()),
        }
    }
}

impl fmt::Debug for Checkpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Checkpoint")
            .field("run", &format_args!("{:016x}", self.problem.run))
            .field("unit", &self.unit())
            .field("status", &self.status)
            .finish_non_exhaustive()
    }
}
