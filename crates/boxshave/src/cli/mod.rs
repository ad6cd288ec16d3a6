//! The command line, for any binary to offer with its own plugins in it.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use clap::{Args, Parser, Subcommand};
use serde_json::{Value, json};

use crate::formats::Reader;
use crate::{Branching, Solver, Status, Strategy};

#[derive(Parser)]
#[command(version)]
struct CommandLine {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Lists the registered contractors.
    Contractors,
    /// Finds every solution of a model.
    Solve(Solve),
}

#[derive(Args)]
struct Solve {
    file: PathBuf,
    #[arg(long, default_value = "auto")]
    strategy: Strategy,
    #[arg(long, default_value = "smear")]
    branching: Branching,
    #[arg(long)]
    eps: Option<f64>,
    #[arg(long)]
    timeout: Option<f64>,
    #[arg(long, default_value_t = 0)]
    threads: usize,
    #[arg(long)]
    json: bool,
    #[arg(long)]
    stats: bool,
}

/// Runs the command line on the process's arguments, and returns its exit code.
pub fn main() -> ExitCode {
    crate::register_built_ins();
    let result = match CommandLine::parse().command {
        Command::Contractors => contractors(),
        Command::Solve(arguments) => solve(arguments),
    };
    result.unwrap_or_else(|error| {
        eprintln!("{error}");
        ExitCode::from(1)
    })
}

fn contractors() -> Result<ExitCode, Box<dyn std::error::Error>> {
    for plugin in crate::plugins()? {
        println!("{:12}{}", plugin.name(), plugin.summary());
    }
    Ok(ExitCode::SUCCESS)
}

fn solve(arguments: Solve) -> Result<ExitCode, Box<dyn std::error::Error>> {
    let model = Reader::new().read_file(&arguments.file)?.into_model();
    let mut solver = Solver::new(&model).strategy(arguments.strategy).branching(arguments.branching);
    solver = solver.threads(arguments.threads).stats(arguments.stats);
    if let Some(eps) = arguments.eps {
        solver = solver.eps(eps);
    }
    if let Some(seconds) = arguments.timeout {
        solver = solver.timeout(Duration::try_from_secs_f64(seconds)?);
    }
    let outcome = solver.solve()?;
    let bound = |x: f64| if x.is_finite() { json!(x) } else { json!(x.to_string()) };
    let boxes = outcome.boxes().iter().map(|solution| {
        let bounds: Vec<_> = solution.bounds().iter().map(|x| [bound(x.lo()), bound(x.hi())]).collect();
        json!({"kind": solution.kind().to_string(), "bounds": bounds})
    });
    let stats = outcome.stats();
    let report = json!({
        "format": 1,
        "status": outcome.status().to_string(),
        "variables": model.vars().map(|var| model.name(var)).collect::<Value>(),
        "boxes": boxes.collect::<Value>(),
        "stats": {"nodes": stats.nodes, "evaluations": stats.evaluations, "seconds": stats.elapsed.as_secs_f64()},
    });
    if arguments.stats {
        stats.contractors.iter().for_each(|row| eprintln!("{row:?}"));
        stats.notes.iter().for_each(|note| eprintln!("{note}"));
    }
    if arguments.json {
        println!("{report}")
    } else {
        println!("{report:#}")
    }
    Ok(ExitCode::from(if outcome.status() == Status::Complete { 0 } else { 3 }))
}
