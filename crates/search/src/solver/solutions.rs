//! A search as an iterator.

use std::time::{Duration, Instant};

use super::Solver;
use crate::run::Run;
use crate::store::Node;
use crate::{Kind, Solution, SolveError, Status};

/// Yields each `unique` and `inner` box as the search finds it. The `unknown` and `pending` boxes
/// follow when it ends, so that all of them together cover every solution.
pub struct Solutions<'a> {
    solver: Solver<'a>,
    phase: Phase,
    error: Option<SolveError>,
    progress_period: Duration,
    last_report: Instant,
}

enum Phase {
    Searching { run: Box<Run>, roots_seen: usize, inner_seen: usize },
    Ended(Status, std::vec::IntoIter<Solution>),
}

impl<'a> Solutions<'a> {
    pub(super) fn new(solver: Solver<'a>, mut run: Run, progress_period: Duration) -> Self {
        run.keep_inner_boxes();
        let phase = Phase::Searching { run: Box::new(run), roots_seen: 0, inner_seen: 0 };
        Self { solver, phase, error: None, progress_period, last_report: Instant::now() }
    }

    /// Why the search ended, once it has.
    pub fn status(&self) -> Option<Status> {
        match self.phase {
            Phase::Searching { .. } => None,
            Phase::Ended(status, _) => Some(status),
        }
    }

    /// What [`Solver::solve`] would have failed with, such as a contractor's panic. The search then ends
    /// as [`Status::Interrupted`], and its last box is the whole domain, as `pending`.
    pub fn error(&self) -> Option<&SolveError> {
        self.error.as_ref()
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
            let Some(end) = run.step().transpose() else { continue };
            let (status, rest) = match end.and_then(|status| self.solver.finish(run, status)) {
                Ok(outcome) => {
                    (outcome.status, outcome.boxes.into_iter().filter(|it| it.kind > Kind::Inner).collect())
                }
                Err(error) => {
                    self.error = Some(error);
                    (
                        Status::Interrupted,
                        vec![Solution::new(Kind::Pending, Node::root(&self.solver.model).bounds)],
                    )
                }
            };
            self.phase = Phase::Ended(status, rest.into_iter());
        }
    }
}
