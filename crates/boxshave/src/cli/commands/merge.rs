//! `merge`: joins the work units of a search.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{fs, io};

use clap::Args;

use crate::cli::destination::is_same_file;
use crate::cli::failure::Failure;
use crate::cli::output::OutputOptions;
use crate::cli::saving::{self, resume_advice, shown};
use crate::{Checkpoint, Status};

const EXAMPLES: &str = "\
Examples:
  boxshave merge units --output solutions.json
  boxshave merge units/*.ckpt --checkpoint whole.ckpt

A unit that is missing or of another run is an error. One given twice does no harm.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Merge {
    /// Units, finished or not, or directories whose .ckpt files are units
    #[arg(required = true)]
    units: Vec<PathBuf>,

    /// Save the whole search here, for `resume` or `split`
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,

    #[command(flatten)]
    output: OutputOptions,
}

impl Merge {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let files = self.units.iter().map(|path| files_at(path)).collect::<Result<Vec<_>, _>>()?.concat();
        // Each unit has its own copy of the model, so they are read one at a time.
        let mut unreadable = Ok(());
        let units = files
            .iter()
            .map_while(|file| Checkpoint::load(file).map_err(|error| unreadable = Err(error)).ok());
        let merged = Checkpoint::merge(units);
        let whole = ManuallyDrop::new(unreadable.and(merged)?);

        // A unit that was merged lives on in the whole.
        if let Some(path) =
            self.checkpoint.as_deref().filter(|path| !files.iter().any(|it| is_same_file(path, it)))
        {
            Checkpoint::check_replaceable(path, Some(&whole))?;
        }
        let in_use = files.iter().chain(&self.checkpoint).map(PathBuf::as_path);
        let output = self.output.prepare(whole.model(), in_use)?;
        let error = self.checkpoint.as_ref().and_then(|path| whole.save(path).err());
        let outcome = ManuallyDrop::new(whole.outcome());
        let advice = (outcome.status() != Status::Complete).then(|| match (&self.checkpoint, &error) {
            (Some(path), None) => resume_advice(path),
            _ => "To go on, resume the unfinished units and merge again.".to_owned(),
        });
        saving::conclude(output.print(&outcome, [advice]), error.as_ref())
    }
}

/// A file, or the checkpoints in a directory.
fn files_at(path: &Path) -> Result<Vec<PathBuf>, Failure> {
    if !path.is_dir() {
        return Ok(vec![path.to_owned()]);
    }
    let entries: io::Result<Vec<PathBuf>> =
        fs::read_dir(path).and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let mut files =
        entries.map_err(|error| Failure::Other(format!("cannot read `{}`: {error}", shown(path))))?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "ckpt"));
    files.sort();
    if files.is_empty() {
        Err(Failure::Other(format!("`{}` holds no .ckpt file", shown(path))))
    } else {
        Ok(files)
    }
}
