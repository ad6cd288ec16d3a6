//! The subcommands.

mod check;
mod contractors;
mod functions;
mod merge;
mod propagate;
mod resume;
mod solve;
mod split;

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};
use clap_complete::Shell;

use super::destination::to_stdout;
use super::failure::Failure;
use super::input::ModelInput;

const EXAMPLES: &str = "\
Examples:
  boxshave solve model.bch
  boxshave solve -e 'x^2 + y^2 = 1' -e 'y = sin(x)' --var 'x in [-2, 2]'
  boxshave propagate model.rp --strategy hc4 --trace
  boxshave graph model.bch | dot -Tsvg > graph.svg

Exit codes:
  0  done, with or without solutions    2  bad usage
  1  bad model, file or plugin          3  the search stopped early";

/// Solves nonlinear constraints over the reals: loses no solution, and proves those it can
#[derive(Parser)]
#[command(version, after_help = EXAMPLES)]
pub struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Find every solution of a model
    Solve(Box<solve::Solve>),
    /// Go on with a search from its checkpoint
    Resume(Box<resume::Resume>),
    /// Cut a model or a checkpoint into work units, for many machines
    Split(Box<split::Split>),
    /// Join the work units of a search, and report each solution once
    Merge(merge::Merge),
    /// Validate and summarise a model without solving it
    Check(ModelInput),
    /// Narrow a model's domains without searching
    Propagate(propagate::Propagate),
    /// Write a model's constraint graph in Graphviz's DOT
    Graph(ModelInput),
    /// List the contractors and combinators that a strategy can name
    Contractors,
    /// List the functions that a model can call
    Functions,
    /// Write a script that completes commands and options in a shell
    #[command(after_help = "Example:\n  source <(boxshave completions bash)")]
    Completions {
        /// The shell to write it for
        shell: Shell,
    },
}

impl CommandLine {
    pub fn run(self, program: &Path) -> Result<ExitCode, Failure> {
        let result = catch_unwind(AssertUnwindSafe(|| self.command.run(program)));
        result.unwrap_or_else(|payload| Err(Failure::from_panic(&*payload)))
    }
}

impl Command {
    fn run(self, program: &Path) -> Result<ExitCode, Failure> {
        match self {
            Self::Solve(solve) => return solve.run(),
            Self::Resume(resume) => return resume.run(),
            Self::Split(split) => split.run()?,
            Self::Merge(merge) => return merge.run(),
            Self::Check(input) => check::run(&input)?,
            Self::Propagate(propagate) => propagate.run()?,
            Self::Graph(input) => graph(&input)?,
            Self::Contractors => contractors::run()?,
            Self::Functions => functions::run()?,
            Self::Completions { shell } => completions(shell, program)?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn graph(input: &ModelInput) -> Result<(), Failure> {
    let dot = input.read()?.model().to_dot();
    to_stdout(|out| out.write_all(dot.as_bytes()))
}

fn completions(shell: Shell, program: &Path) -> Result<(), Failure> {
    // A binary with plugins of its own has a name of its own.
    let name = program.file_stem().and_then(|name| name.to_str()).unwrap_or("boxshave");
    // The generator panics if a write fails.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut CommandLine::command(), name, &mut script);
    to_stdout(|out| out.write_all(&script))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::prelude::*;

    #[derive(Clone)]
    struct Faulty(Scope);

    impl Contractor for Faulty {
        fn scope(&self) -> &[Var] {
            &self.0
        }

        fn contract(&mut self, _: &mut Domains) -> Result<(), Infeasible> {
            panic!("the table has no such row")
        }
    }

    register_contractor! {
        /// Panics.
        name: faulty,
        options: FaultyOptions {},
        per_constraint: |_, target| Ok(Faulty(target.variables().into())),
    }

    #[test]
    fn a_panicking_plugin_is_an_error() {
        for command in ["solve", "propagate"] {
            let arguments = ["boxshave", command, "-e", "x^2 = 2", "--strategy", &faulty().to_string()];
            let failure = CommandLine::parse_from(arguments).run(Path::new("boxshave")).unwrap_err();
            let expected = "a contractor or a closure panicked: the table has no such row";
            assert!(matches!(&failure, Failure::Other(message) if message == expected), "{failure:?}");
            assert_eq!(failure.report(), ExitCode::from(1));
        }
    }
}
