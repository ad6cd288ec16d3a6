//! Saving a search while it runs.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Solver;
use super::saved::identify;
use crate::run::Run;
use crate::store::checkpoint::Problem;
use crate::store::checkpoint::unit::Unit;
use crate::store::state::State;
use crate::{Checkpoint, CheckpointError, Status};

const DEFAULT_PERIOD: Duration = Duration::from_secs(60);
/// Unless a period is given, the search runs at least so many times as long as a save takes.
const SEARCH_PER_SAVE: u32 = 100;
/// The search must get on between two saves.
const SHORTEST_PERIOD: Duration = Duration::from_millis(1);

type Hook<'a> = Box<dyn FnMut(&CheckpointError) + 'a>;

/// Where and when to save.
#[derive(Default)]
pub(crate) struct Saving<'a> {
    pub(crate) path: Option<PathBuf>,
    period: Option<Duration>,
    on_error: Option<Hook<'a>>,
}

impl<'a> Solver<'a> {
    /// Saves a [`Checkpoint`] to this file at the start, periodically, and however the search ends.
    /// [`Checkpoint::check_replaceable`] tells whether another unit is in it.
    ///
    /// If the first save fails, the search does not start. A later failure leaves the previous file
    /// whole and the search running; see [`Outcome::checkpoint_error`](crate::Outcome::checkpoint_error).
    pub fn checkpoint(mut self, path: impl Into<PathBuf>) -> Self {
        self.saving.path = Some(path.into());
        self
    }

    /// The time between two saves. The default is a minute, or more if saving would take over 1%.
    pub fn checkpoint_every(mut self, period: Duration) -> Self {
        self.saving.period = Some(period);
        self
    }

    /// Calls `hook` when a periodic save fails, on the calling thread.
    pub fn on_checkpoint_error(mut self, hook: impl FnMut(&CheckpointError) + 'a) -> Self {
        self.saving.on_error = Some(Box::new(hook));
        self
    }
}

pub(crate) struct Saver {
    path: PathBuf,
    period: Option<Duration>,
    problem: Arc<Problem>,
    unit: Unit,
    last_end: Instant,
    last_cost: Duration,
}

impl Saver {
    /// Saves at once, if there is a file to save to, so that a bad path costs no work.
    pub(crate) fn start(
        solver: &Solver<'_>,
        has_isolated_roots: bool,
        state: impl FnOnce() -> State,
    ) -> Result<Option<Self>, CheckpointError> {
        let Some(path) = solver.saving.path.clone() else { return Ok(None) };
        let period = solver.saving.period;
        let (problem, unit) = identify(solver, has_isolated_roots)?;
        let (last_end, last_cost) = (Instant::now(), Duration::ZERO);
        let mut saver = Self { path, period, problem, unit, last_end, last_cost };
        saver.save(state(), Status::Interrupted).map(|()| Some(saver))
    }

    pub(crate) fn time_left(&self) -> Duration {
        let period = self.period.unwrap_or(DEFAULT_PERIOD.max(self.last_cost * SEARCH_PER_SAVE));
        period.max(SHORTEST_PERIOD).saturating_sub(self.last_end.elapsed())
    }

    pub(crate) fn save_if_due(&mut self, run: &Run, saving: &mut Saving<'_>) {
        if self.time_left().is_zero()
            && let Err(error) = self.save(run.state(), Status::Interrupted)
            && let Some(hook) = &mut saving.on_error
        {
            hook(&error);
        }
    }

    pub(crate) fn save(&mut self, state: State, status: Status) -> Result<(), CheckpointError> {
        let start = Instant::now();
        let result = Checkpoint::new(self.problem.clone(), self.unit.clone(), state, status).save(&self.path);
        (self.last_end, self.last_cost) = (Instant::now(), start.elapsed());
        result
    }
}
