//! The arguments that say where and when to save a search.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use clap::Args;

use super::destination::is_same_file;
use super::failure::Failure;
use super::limits::seconds;
use super::terminal::{self, Palette};
use super::text::printable;
use crate::{Checkpoint, CheckpointError, Outcome, Solver, Status};

#[derive(Args)]
#[command(next_help_heading = "Checkpoints")]
pub struct SavingOptions {
    /// Save the search here, periodically and when it ends, for `resume`
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,

    /// The time between two saves [default: 60, or more if saving would take over 1%]
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    checkpoint_every: Option<Duration>,
}

impl SavingOptions {
    /// Where a new search of the model in `model_file` is saved.
    pub fn for_model(&self, model_file: Option<&Path>) -> Result<Saving<'_>, Failure> {
        match self.checkpoint.as_deref() {
            None if self.checkpoint_every.is_some() => {
                Err(Failure::Usage("--checkpoint-every needs --checkpoint FILE".to_owned()))
            }
            Some(path) if model_file.is_some_and(|model_file| is_same_file(path, model_file)) => {
                Err(Failure::Usage(format!("--checkpoint would write over the model `{}`", shown(path))))
            }
            path => {
                path.iter().try_for_each(|path| Checkpoint::check_replaceable(path, None))?;
                Ok(Saving { path, period: self.checkpoint_every })
            }
        }
    }

    /// Where a search that is resumed from `file` is saved.
    pub fn for_resumed<'a>(&'a self, file: &'a Path, resumed: &Checkpoint) -> Result<Saving<'a>, Failure> {
        self.checkpoint.iter().try_for_each(|path| Checkpoint::check_replaceable(path, Some(resumed)))?;
        Ok(Saving { path: self.checkpoint.as_deref().or(Some(file)), period: self.checkpoint_every })
    }
}

/// Where a search is saved, if anywhere.
pub struct Saving<'a> {
    pub path: Option<&'a Path>,
    period: Option<Duration>,
}

impl Saving<'_> {
    /// The solver, saving as was asked.
    pub fn apply<'a>(&self, mut solver: Solver<'a>) -> Solver<'a> {
        solver = self.path.into_iter().fold(solver, Solver::checkpoint);
        solver = self.period.into_iter().fold(solver, Solver::checkpoint_every);
        let mut last_error = None;
        solver.on_checkpoint_error(move |error| {
            if last_error.replace(error.clone()).as_ref() != Some(error) {
                let label = Palette::of_stderr().doubtful("warning:");
                terminal::note(format!("{label} {}; the search goes on", printable(&error.to_string())));
            }
        })
    }

    /// Says how to go on, if the search stopped early and was saved.
    pub fn advice(&self, outcome: &Outcome) -> Option<String> {
        let is_resumable = outcome.status() != Status::Complete && outcome.checkpoint_error().is_none();
        let advice = resume_advice(self.path.filter(|_| is_resumable)?);
        Some(
            advice
                + if outcome.status() == Status::Limit {
                    " It stops again at a limit that still holds."
                } else {
                    ""
                },
        )
    }
}

pub fn resume_advice(path: &Path) -> String {
    format!("To go on, run `resume {}`.", shown(path))
}

/// Gives the exit code of a search whose results were printed: a failure if they were not also saved.
pub fn conclude(
    printed: Result<ExitCode, Failure>,
    error: Option<&CheckpointError>,
) -> Result<ExitCode, Failure> {
    let Some(error) = error else { return printed };
    if let Err(failure) = printed {
        failure.report();
    }
    Err(error.clone().into())
}

/// Reads a checkpoint, which the system frees faster than dropping it would.
pub fn load(path: &Path) -> Result<ManuallyDrop<Checkpoint>, Failure> {
    Ok(ManuallyDrop::new(Checkpoint::load(path)?))
}

pub fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}

impl From<CheckpointError> for Failure {
    fn from(error: CheckpointError) -> Self {
        // The file decides part of the message.
        let lines: Vec<String> = error.to_string().lines().map(printable).collect();
        Self::Other(lines.join("\n"))
    }
}
