//! The arguments that say what one run may use.

use std::time::Duration;

use clap::Args;

use crate::{Kind, Outcome, Solver, Status};

#[derive(Args)]
#[command(next_help_heading = "Limits")]
pub struct Limits {
    /// Stop after this time
    #[arg(short, long, value_name = "SECONDS", value_parser = seconds, allow_hyphen_values = true)]
    timeout: Option<Duration>,

    /// Use at most this many threads [default: one for each core]
    #[arg(short = 'j', long, value_name = "N", allow_negative_numbers = true)]
    threads: Option<usize>,

    /// Stop at this many unique and inner boxes
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_solutions: Option<usize>,

    /// Stop at this many boxes of any kind [default: a million, or 256 MB of them]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_boxes: Option<usize>,

    /// Stop after propagating this many boxes
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    max_nodes: Option<u64>,
}

impl Limits {
    /// The solver, held to these limits.
    pub fn apply<'a>(&self, mut solver: Solver<'a>) -> Solver<'a> {
        solver = self.timeout.into_iter().fold(solver, Solver::timeout);
        solver = self.threads.into_iter().fold(solver, Solver::threads);
        solver = self.max_solutions.into_iter().fold(solver, Solver::max_solutions);
        solver = self.max_boxes.into_iter().fold(solver, Solver::max_boxes);
        self.max_nodes.into_iter().fold(solver, Solver::max_nodes)
    }

    /// Says how to get further, if the search stopped early.
    pub fn advice(&self, outcome: &Outcome) -> Option<String> {
        let solutions = outcome.of_kind(Kind::Unique).len() + outcome.of_kind(Kind::Inner).len();
        let remedy = match outcome.status() {
            Status::Complete => return None,
            Status::Timeout => "a longer --timeout, a coarser --eps or narrower domains",
            Status::Limit if self.max_solutions.is_some_and(|most| solutions >= most) => {
                "a higher --max-solutions"
            }
            Status::Limit if self.max_nodes.is_some_and(|most| outcome.stats().nodes >= most) => {
                "a higher --max-nodes"
            }
            Status::Limit => "a coarser --eps or a higher --max-boxes",
            _ => "more time, a coarser --eps or narrower domains",
        };
        Some(format!("To get further, solve again with {remedy}."))
    }
}

/// Reads a time in seconds. One too long to represent is as good as none.
pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().filter(|&seconds: &f64| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds that is at least 0")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}
