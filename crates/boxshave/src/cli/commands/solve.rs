//! `solve`: finds every solution of a model.

use std::mem::ManuallyDrop;
use std::process::ExitCode;

use clap::Args;

use crate::cli::failure::Failure;
use crate::cli::input::ModelInput;
use crate::cli::limits::Limits;
use crate::cli::output::OutputOptions;
use crate::cli::run;
use crate::cli::saving::{self, SavingOptions};
use crate::cli::settings::SearchSettings;

const EXAMPLES: &str = "\
Examples:
  boxshave solve model.bch
  boxshave solve -e 'x^2 + y^2 = 1' -e 'y = sin(x)' --var 'x in [-2, 2]'
  boxshave solve model.rp --timeout 60 --output solutions.json
  boxshave solve model.bch --strategy 'seq(ac3(hc4, vsbc), newton)' --stats
  boxshave solve region.bch --eps 0.01 --plot region.svg --axes x,y

Ctrl-C ends the search and prints what was found. A second Ctrl-C ends at once.";

#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Solve {
    #[command(flatten)]
    input: ModelInput,
    #[command(flatten)]
    settings: SearchSettings,
    #[command(flatten)]
    limits: Limits,
    #[command(flatten)]
    saving: SavingOptions,
    #[command(flatten)]
    output: OutputOptions,
}

impl Solve {
    pub fn run(&self) -> Result<ExitCode, Failure> {
        let saving = self.saving.for_model(self.input.path())?;
        // The system frees a large model or paving faster than dropping it would.
        let parsed = ManuallyDrop::new(self.input.read()?);
        let model = parsed.model();
        let output = self.output.prepare(model, self.input.path().into_iter().chain(saving.path))?;
        let solver = self.limits.apply(self.settings.solver(model)).stats(self.output.wants_stats());
        let outcome = ManuallyDrop::new(run::solve(saving.apply(solver))?);
        let next_step = saving.advice(&outcome).or_else(|| self.limits.advice(&outcome));
        let printed = output.print(&outcome, [self.settings.advice(&outcome), next_step]);
        saving::conclude(printed, outcome.checkpoint_error())
    }
}
