//! `split`: cuts a search into work units.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use clap::Args;

use crate::cli::destination::to_stdout;
use crate::cli::failure::Failure;
use crate::cli::input::ModelInput;
use crate::cli::saving::{self, shown};
use crate::cli::settings::SearchSettings;
use crate::{Checkpoint, Solver};

const EXAMPLES: &str = "\
Examples:
  boxshave split model.bch --units 16 --directory units
  boxshave resume units/unit-0.ckpt      # and so on to unit-15, anywhere
  boxshave merge units

FILE may also be a checkpoint or a unit, which keeps its own search options.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Split {
    /// How many units to write
    #[arg(short = 'n', long, value_name = "N", allow_negative_numbers = true)]
    units: usize,

    /// Where to write unit-0.ckpt and the others
    #[arg(short, long, value_name = "DIR", default_value = ".")]
    directory: PathBuf,

    #[command(flatten)]
    input: ModelInput,
    #[command(flatten)]
    settings: SearchSettings,
}

impl Split {
    pub fn run(&self) -> Result<(), Failure> {
        let units = self.cut()?;
        let paths: Vec<PathBuf> =
            (0..units.len()).map(|index| self.directory.join(format!("unit-{index}.ckpt"))).collect();
        if let Some(taken) = paths.iter().find(|path| path.exists()) {
            let message =
                format!("`{}` exists, and may hold results: choose another --directory", shown(taken));
            return Err(Failure::Other(message));
        }
        fs::create_dir_all(&self.directory).map_err(|error| {
            Failure::Other(format!("cannot create `{}`: {error}", shown(&self.directory)))
        })?;
        let saved = units.iter().zip(&paths).try_for_each(|(unit, path)| unit.save(path));
        // Part of a split is of no use, and would be in the way of the next.
        saved.inspect_err(|_| paths.iter().for_each(|path| drop(fs::remove_file(path))))?;
        to_stdout(|out| paths.iter().try_for_each(|path| writeln!(out, "{}", shown(path))))
    }

    fn cut(&self) -> Result<Vec<Checkpoint>, Failure> {
        let is_checkpoint =
            |path: &&Path| Checkpoint::recognizes(path) || path.extension().is_some_and(|it| it == "ckpt");
        match self.input.path().filter(is_checkpoint) {
            None => Ok(self.settings.solver(self.input.read()?.model()).split(self.units)?),
            Some(path) if self.input.changes_model() => Err(Failure::Usage(format!(
                "`{}` is a checkpoint, whose model cannot be changed",
                shown(path)
            ))),
            Some(path) if self.settings.are_default() => {
                Ok(Solver::resume(&*saving::load(path)?).split(self.units)?)
            }
            Some(path) => Err(Failure::Usage(format!(
                "`{}` is a checkpoint, which has its own search options",
                shown(path)
            ))),
        }
    }
}
