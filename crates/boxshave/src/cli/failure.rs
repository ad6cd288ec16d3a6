//! What can go wrong, and the exit code for it.

use std::any::Any;
use std::process::ExitCode;

use super::terminal::{self, Palette};
use crate::formats::ReadError;
use crate::{BuildError, RegistryError, SolveError};

pub const FAILED: u8 = 1;
pub const BAD_USAGE: u8 = 2;
pub const STOPPED_EARLY: u8 = 3;

/// Why a command could not do its job.
#[derive(Debug)]
pub enum Failure {
    /// The model cannot be read.
    Model(ReadError),
    /// The arguments make no sense, or none for this model.
    Usage(String),
    /// A file or a plugin is at fault.
    Other(String),
}

impl Failure {
    pub fn from_panic(payload: &(dyn Any + Send)) -> Self {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| payload.downcast_ref::<&str>().copied());
        SolveError::Panicked(text.unwrap_or("no message").to_owned()).into()
    }

    /// Says what went wrong on standard error, and gives the exit code.
    pub fn report(&self) -> ExitCode {
        let palette = Palette::of_stderr();
        terminal::note(match self {
            Self::Model(error) => error.render(palette.has_color()),
            Self::Usage(message) | Self::Other(message) => format!("{} {message}", palette.bad("error:")),
        });
        ExitCode::from(if matches!(self, Self::Usage(_)) { BAD_USAGE } else { FAILED })
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::Model(error)
    }
}

impl From<BuildError> for Failure {
    fn from(error: BuildError) -> Self {
        Self::Usage(format!("the strategy cannot be built for this model: {error}"))
    }
}

impl From<RegistryError> for Failure {
    fn from(error: RegistryError) -> Self {
        Self::Other(error.to_string())
    }
}

impl From<SolveError> for Failure {
    fn from(error: SolveError) -> Self {
        match error {
            SolveError::Build(error) => error.into(),
            SolveError::Setting(message) => Self::Usage(message),
            SolveError::Checkpoint(error) => error.into(),
            other => Self::Other(other.to_string()),
        }
    }
}
