//! A search as a value: saved, resumed, cut into units and joined again.

mod body;
mod bytes;
mod file;
mod merge;
mod model;
mod resume;
mod saver;
mod split;
mod unit;

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use boxshave_engine::{Model, Propagator};

use crate::parallel::catching;
use crate::run::Run;
use crate::solver::root_finder;
use crate::state::{Background, State};
use crate::{Outcome, Solver, Status};
pub(crate) use resume::Resumption;
pub(crate) use saver::{Saver, Saving};
use unit::{Unit, random_id};

/// A paused or finished search, with its model and settings, or one work unit of such a search.
///
/// [`Solver::checkpoint`] writes one to a file, [`Solver::resume`] goes on from one, and
/// [`Solver::split`] makes units for [`Checkpoint::merge`] to join.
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
    problem: Arc<Problem>,
    unit: Unit,
    /// `Complete` exactly if no box is pending.
    status: Status,
    state: State,
    /// The file that it was loaded from, for messages.
    source: Option<PathBuf>,
}

/// What all states and units of a run have in common.
struct Problem {
    run: u64,
    model: Model,
    /// Kept so that it is encoded only once, and can be compared.
    model_bytes: Vec<u8>,
    strategy: String,
    branching: String,
    order: String,
    wants_proofs: bool,
    has_isolated_roots: bool,
}

/// Why a checkpoint cannot be read, written, resumed or merged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct CheckpointError(String);

impl CheckpointError {
    fn in_file(path: &Path, message: impl fmt::Display) -> Self {
        Self(format!("{}: {message}", path.display()))
    }
}

impl Checkpoint {
    /// Reads a checkpoint of this or any earlier version. It needs no plugin until it is resumed.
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

    /// The boxes so far, which cover every solution, or for a unit every solution in its part.
    /// A search that had not ended when it was saved counts as [`Status::Interrupted`].
    pub fn outcome(&self) -> Outcome {
        let Problem { model, strategy, wants_proofs, has_isolated_roots, .. } = &*self.problem;
        // Only the strategy knows what counts as a solution. Without its plugins, less is claimed.
        let is_undecided = !self.state.findings.unknown.is_empty();
        let built = || catching(|| Propagator::new(model, &strategy.parse().ok()?).ok()).ok()?;
        let (mut propagator, mut find_roots) = (is_undecided.then(built).flatten(), root_finder());
        let background = Background {
            model,
            has_isolated_roots: *has_isolated_roots,
            wants_proofs: *wants_proofs,
            propagator: propagator.as_mut(),
            find_roots: self.unit.0.is_empty().then_some(&mut find_roots),
        };
        Outcome { unit: self.unit(), ..self.state.clone().into_outcome(self.status, background) }
    }

    /// `reason` is the status if boxes are pending.
    fn new(problem: Arc<Problem>, unit: Unit, state: State, reason: Status) -> Self {
        let status = if state.pending.is_empty() { Status::Complete } else { reason };
        Self { problem, unit, status, state, source: None }
    }

    fn error(&self, message: impl fmt::Display) -> CheckpointError {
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

/// The run and the unit that a solver works on. A new search is a new run.
fn identify(solver: &Solver<'_>, run: &Run) -> Result<(Arc<Problem>, Unit), CheckpointError> {
    let (id, model_bytes, unit) = match solver.resumption.from {
        Some(saved) => (saved.problem.run, saved.problem.model_bytes.clone(), saved.unit.clone()),
        None => (random_id(), model::encode(solver.model).map_err(CheckpointError)?, Unit::default()),
    };
    let problem = Problem {
        run: id,
        model: solver.model.clone(),
        model_bytes,
        strategy: solver.settings.strategy.to_string(),
        branching: solver.settings.branching.to_string(),
        order: solver.settings.order.to_string(),
        wants_proofs: solver.settings.wants_proofs,
        has_isolated_roots: run.has_isolated_roots(),
    };
    Ok((Arc::new(problem), unit))
}
