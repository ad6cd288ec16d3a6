//! Searches and propagations, on a thread of their own so that Python can take signals meanwhile.

use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use boxshave::{Checkpoint, Model, Progress, Propagator, Solver, Strategy};
use pyo3::exceptions::{PyKeyboardInterrupt, PyValueError};
use pyo3::prelude::*;

use crate::contractor::{Abort, contractor};
use crate::interval::PyInterval;
use crate::model::PyModel;
use crate::outcome::PyOutcome;
use crate::{ModelError, SolveError};

const SIGNAL_PERIOD: Duration = Duration::from_millis(50);
/// As the solver's own threads have.
const STACK_BYTES: usize = 16 << 20;

/// An outcome, and whether Ctrl-C was pressed.
type Ending = (PyOutcome, bool);

/// The attributes of `boxshave._search.Options`.
#[derive(FromPyObject)]
pub struct Options {
    strategy: Option<String>,
    contractors: Vec<Py<PyAny>>,
    eps: Option<f64>,
    timeout: Option<f64>,
    threads: Option<usize>,
    max_solutions: Option<usize>,
    max_boxes: Option<usize>,
    checkpoint: Option<PathBuf>,
    progress: Option<Py<PyAny>>,
}

impl Options {
    /// It is `None` if the solver is to keep its own.
    fn take_strategy(&mut self, model: &Model, abort: &Abort) -> PyResult<Option<Strategy>> {
        if self.strategy.is_none() && self.contractors.is_empty() {
            return Ok(None);
        }
        let given = self.strategy.as_deref().unwrap_or("auto").parse::<Strategy>();
        let given = given.map_err(|error| ModelError::new_err(error.to_string()))?;
        let own = self.contractors.drain(..).map(|function| contractor(function, model, abort.clone()));
        Ok(Some(own.fold(given, Strategy::then)))
    }

    /// Searches `model`, from the checkpoint if there is one.
    fn search(mut self, py: Python<'_>, model: &Model, saved: Option<&Checkpoint>) -> PyResult<Ending> {
        if self.timeout.is_some_and(|seconds| !(0.0..).contains(&seconds)) {
            return Err(PyValueError::new_err("timeout must be at least 0 seconds"));
        }
        self.checkpoint
            .iter()
            .try_for_each(|path| Checkpoint::check_replaceable(path, saved))
            .map_err(failure)?;
        let timeout = self.timeout.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let (abort, latest) = (Abort::default(), Mutex::new(None::<Progress>));
        let latest = || latest.lock().unwrap_or_else(PoisonError::into_inner);
        let (strategy, show) = (self.take_strategy(model, &abort)?, self.progress.take());
        let search = || {
            let mut solver = saved.map_or_else(|| Solver::new(model), Solver::resume);
            solver = strategy.into_iter().fold(solver, Solver::strategy);
            solver = self.eps.into_iter().fold(solver, Solver::eps);
            solver = timeout.into_iter().fold(solver, Solver::timeout);
            solver = self.threads.into_iter().fold(solver, Solver::threads);
            solver = self.max_solutions.into_iter().fold(solver, Solver::max_solutions);
            solver = self.max_boxes.into_iter().fold(solver, Solver::max_boxes);
            solver = self.checkpoint.into_iter().fold(solver, Solver::checkpoint);
            if show.is_some() {
                solver = solver.on_progress(|progress| *latest() = Some(*progress));
            }
            solver.cancel_on(abort.flag.clone()).solve()
        };
        let report = || {
            let (Some(show), Some(now)) = (&show, latest().take()) else { return Ok(()) };
            show.call1(py, (now.share, now.nodes, now.solutions, now.elapsed.as_secs_f64())).map(drop)
        };
        let outcome = watch(py, &abort, search, report)?;
        match abort.reason(py) {
            Some(error) if !error.is_instance_of::<PyKeyboardInterrupt>(py) => Err(error),
            interrupt => Ok((PyOutcome(outcome.map_err(failure)?), interrupt.is_some())),
        }
    }
}

fn failure(error: impl ToString) -> PyErr {
    SolveError::new_err(error.to_string())
}

/// Waits for `work` without the GIL. An exception from a signal or from `meanwhile` aborts it. Signals that come
/// after that are left to Python, so a second Ctrl-C raises.
fn watch<T: Send>(
    py: Python<'_>,
    abort: &Abort,
    work: impl FnOnce() -> T + Send,
    meanwhile: impl Fn() -> PyResult<()>,
) -> PyResult<T> {
    thread::scope(|scope| {
        let (sender, mut receiver) = mpsc::channel();
        let worker = thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, move || drop(sender.send(work())))?;
        loop {
            let receiver = &mut receiver;
            match py.detach(move || receiver.recv_timeout(SIGNAL_PERIOD)) {
                Err(RecvTimeoutError::Timeout) if abort.flag.load(Relaxed) => {}
                Err(RecvTimeoutError::Timeout) => {
                    py.check_signals().and_then(|()| meanwhile()).unwrap_or_else(|error| abort.raise(error));
                }
                received => {
                    let _ = py.detach(|| worker.join());
                    return received.map_err(|_| failure("a contractor panicked"));
                }
            }
        }
    })
}

#[pyfunction]
pub fn solve(py: Python<'_>, model: &PyModel, options: Options) -> PyResult<Ending> {
    options.search(py, &model.model, None)
}

#[pyfunction]
pub fn resume(py: Python<'_>, path: PathBuf, options: Options) -> PyResult<Ending> {
    let saved = py.detach(|| Checkpoint::load(path)).map_err(failure)?;
    options.search(py, saved.model(), Some(&saved))
}

/// The narrowed domains, unless they hold no solution.
#[pyfunction]
pub fn propagate(py: Python<'_>, model: &PyModel, mut options: Options) -> PyResult<Option<Vec<PyInterval>>> {
    let (abort, model) = (Abort::default(), &model.model);
    let strategy = options.take_strategy(model, &abort)?.unwrap_or_else(boxshave::strategies::auto);
    let flag = abort.flag.clone();
    let narrow = || {
        let mut propagator =
            Propagator::builder().build_until(model, &strategy, move || flag.load(Relaxed))?;
        let narrowed =
            propagator.propagate().ok().map(|it| it.as_slice().iter().copied().map(PyInterval).collect());
        propagator.error().cloned().map_or(Ok(narrowed), Err)
    };
    let narrowed = watch(py, &abort, narrow, || Ok(()))?;
    abort.reason(py).map_or_else(|| narrowed.map_err(failure), Err)
}
