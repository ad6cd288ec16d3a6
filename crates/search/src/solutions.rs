//! A search as an iterator.

use std::time::{Duration, Instant};

use crate::run::Run;
use crate::{Kind, Solution, Solver, Status};

/// Yields each `unique` and `inner` box as the search finds it. The `unknown` and `pending` boxes
/// follow when it ends, so that all of them together cover every solution.
pub struct Solutions<'a> {
    solver: Solver<'a>,
    phase: Phase,
    progress_period: Duration,
    last_report: Instant,
}

enum Phase {
    Searching { run: Box<Run>, roots_seen: usize, inner_seen: usize },
    Ended(Status, std::vec::IntoIter<Solution>),
}

impl<'a> Solutions<'a> {
    pub(crate) fn new(solver: Solver<'a>, mut run: Run, progress_period: Duration) -> Self {
        run.keep_inner_boxes();
        let phase = Phase::Searching { run: Box::new(run), roots_seen: 0, inner_seen: 0 };
        Self { solver, phase, progress_period, last_report: Instant::now() }
    }

    /// Why the search ended, once it has.
    pub fn status(&self) -> Option<Status> {
        match self.phase {
            Phase::Searching { .. } => None,
            Phase::Ended(status, _) => Some(status),
        }
    }
}

impl Iterator for Solutions<'_> {
    type Item = Solution;

    fn next(&mut self) -> Option<Solution> {
        loop {
            let (run, roots_seen, inner_seen) = match &mut self.phase {
                Phase::Searching { run, roots_seen, inner_seen } => (run, roots_seen, inner_seen),
                Phase::Ended(_, rest) => return rest.next(),
            };
            if let Some(solution) = run.findings().next_proved(roots_seen, inner_seen) {
                return Some(solution);
            }
            if self.last_report.elapsed() >= self.progress_period {
                self.last_report = Instant::now();
                self.solver.report(run);
            }
            if let Some(status) = run.step() {
                let mut rest = self.solver.finish(run, status).boxes;
                rest.retain(|solution| solution.kind > Kind::Inner);
                self.phase = Phase::Ended(status, rest.into_iter());
            }
        }
    }
}
