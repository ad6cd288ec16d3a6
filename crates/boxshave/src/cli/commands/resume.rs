//! `resume`: goes on with a saved search.

use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;

use crate::Solver;
use crate::cli::failure::Failure;
use crate::cli::limits::Limits;
use crate::cli::output::OutputOptions;
use crate::cli::run;
use crate::cli::saving::{self, SavingOptions};

const EXAMPLES: &str = "\
Examples:
  boxshave solve model.bch --checkpoint search.ckpt --timeout 3600
  boxshave resume search.ckpt --threads 8 --output solutions.json

The search is saved back to FILE, unless --checkpoint names another.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Resume {
    /// A checkpoint, or a unit from `split`
    file: PathBuf,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    saving: SavingOptions,
    #[command(flatten)]
    output: OutputOptions,
}

impl Resume {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let checkpoint = saving::load(&self.file)?;
        let saving = self.saving.for_resumed(&self.file, &checkpoint)?;
        let output = self.output.prepare(checkpoint.model(), saving.path.into_iter().chain([&*self.file]))?;
        let solver = self.limits.apply(Solver::resume(&checkpoint)).stats(self.output.wants_stats());
        let outcome = ManuallyDrop::new(run::solve(saving.apply(solver))?);
        saving::conclude(output.print(&outcome, [saving.advice(&outcome)]), outcome.checkpoint_error())
    }
}
