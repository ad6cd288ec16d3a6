//! One problem with its boxes: running it, and telling what went wrong.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use boxshave_engine::{BuildError, Model, Propagator, Strategy};
use boxshave_expr::Var;
use boxshave_interval::Interval;

use super::boxes::Coordinate;
use super::panics;
use super::planted::Planted;
use super::tree::{NAMES, exactly};
use crate::table::table;

/// A propagation that crawls is interrupted at this poll. It must keep the solution even then.
const MOST_POLLS: u32 = 20;

#[derive(Clone)]
pub(super) enum Problem {
    Planted(Planted),
    Given(Arc<Model>, Vec<Interval>),
}

#[derive(Clone)]
pub(super) struct Case {
    pub(super) problem: Problem,
    /// One propagator gets them in turn.
    pub(super) boxes: Vec<Vec<Interval>>,
    /// How often the result of each is split toward the solution and propagated again.
    pub(super) splits: usize,
}

pub(super) enum Run {
    Narrowed,
    Idle,
    Refused(BuildError),
}

pub(super) struct Fault {
    pub(super) kind: FaultKind,
    /// Every box loaded, ending with the one at fault.
    pub(super) loaded: Vec<Vec<Interval>>,
}

pub(super) enum FaultKind {
    /// With what the box was narrowed to, unless it was refuted.
    Lost(Option<Vec<Interval>>),
    Panic(String),
    /// It broke a rule, which may lose a solution elsewhere.
    Mistake(String),
}

impl Problem {
    pub(super) fn coordinates(&self) -> Vec<Coordinate> {
        match self {
            Self::Planted(planted) => (planted.solution.iter().zip(&planted.is_integer))
                .map(|(&value, &is_integer)| Coordinate { value, domain: Interval::ENTIRE, is_integer })
                .collect(),
            Self::Given(model, solution) => (model.vars().zip(solution))
                .map(|(var, &value)| Coordinate {
                    value,
                    domain: model.domain(var),
                    is_integer: model.is_integer(var),
                })
                .collect(),
        }
    }

    fn solution(&self) -> &[Interval] {
        match self {
            Self::Planted(planted) => &planted.solution,
            Self::Given(_, solution) => solution,
        }
    }

    fn name(&self, index: usize) -> &str {
        match self {
            Self::Planted(_) => NAMES[index],
            Self::Given(model, _) => model.name(Var::from_index(index)),
        }
    }

    fn constraint_texts(&self) -> Vec<String> {
        match self {
            Self::Planted(planted) => {
                planted.constraints().into_iter().flatten().map(|(_, text)| text).collect()
            }
            Self::Given(model, _) => model.constraints().iter().map(|c| model.describe(c)).collect(),
        }
    }
}

/// Whether `domain` surely lacks the real that `value` encloses.
fn lacks(domain: Interval, value: Interval) -> bool {
    if value.hi() <= value.lo().next_up() { !value.is_subset(domain) } else { !value.overlaps(domain) }
}

impl Case {
    fn model(&self) -> Option<Arc<Model>> {
        match &self.problem {
            Problem::Given(model, _) => Some(model.clone()),
            Problem::Planted(planted) => {
                let hull = |i: usize| self.boxes.iter().fold(planted.solution[i], |hull, b| hull.hull(b[i]));
                planted.model(hull).map(Arc::new)
            }
        }
    }

    pub(super) fn run(&self, strategy: &Strategy) -> Result<Run, Fault> {
        let Some(model) = self.model() else { return Ok(Run::Idle) };
        let mut loaded = Vec::new();
        let result =
            panics::catch(|| match Propagator::builder().check_scopes(true).build(&model, strategy) {
                Ok(propagator) => self.propagate_each(&model, propagator, &mut loaded),
                Err(error) => Ok(Run::Refused(error)),
            });
        result.unwrap_or_else(|message| Err(FaultKind::Panic(message))).map_err(|kind| Fault { kind, loaded })
    }

    fn propagate_each(
        &self,
        model: &Model,
        mut propagator: Propagator,
        loaded: &mut Vec<Vec<Interval>>,
    ) -> Result<Run, FaultKind> {
        let polls = Arc::new(AtomicU32::new(0));
        let counter = Arc::clone(&polls);
        propagator.interrupt_when(move || counter.fetch_add(1, Ordering::Relaxed) >= MOST_POLLS);
        let (solution, mut run) = (self.problem.solution(), Run::Idle);
        for first in &self.boxes {
            let (mut bounds, mut changed) = (first.clone(), None);
            for depth in 0..=self.splits {
                polls.store(0, Ordering::Relaxed);
                loaded.push(bounds.clone());
                propagator.load(&bounds, changed);
                let result = propagator.propagate().ok().map(|domains| domains.as_slice().to_vec());
                if let Some(mistake) = propagator.error() {
                    return Err(FaultKind::Mistake(mistake.to_string()));
                }
                if result.as_ref() != Some(&bounds) && !bounds.iter().any(|bound| bound.is_empty()) {
                    run = Run::Narrowed;
                }
                if !solution.iter().zip(&bounds).all(|(value, &bound)| value.is_subset(bound)) {
                    break;
                }
                bounds = match result {
                    Some(kept) if !kept.iter().zip(solution).any(|(&x, &value)| lacks(x, value)) => kept,
                    lost => return Err(FaultKind::Lost(lost)),
                };
                changed = model.vars().cycle().nth(depth);
                let Some(var) = changed else { break };
                let Some(half) = half_with(bounds[var.index()], solution[var.index()]) else { break };
                bounds[var.index()] = if model.is_integer(var) { half.integers() } else { half };
            }
        }
        Ok(run)
    }

    /// The constraints, and the box at fault beside the solution. Every number is exact, except in
    /// the constraints of a given model.
    pub(super) fn report(&self, fault: &Fault) -> String {
        let mut report: String =
            self.problem.constraint_texts().iter().map(|text| format!("{text}\n")).collect();
        let (last, earlier) = fault.loaded.split_last().unwrap_or((&self.boxes[0], &[]));
        let rows = self.problem.coordinates().into_iter().enumerate().map(|(index, coordinate)| {
            let after = match &fault.kind {
                FaultKind::Lost(Some(kept)) if lacks(kept[index], coordinate.value) => {
                    format!("{}  <- lost", exactly(kept[index]))
                }
                FaultKind::Lost(Some(kept)) => exactly(kept[index]),
                FaultKind::Lost(None) => "infeasible".to_owned(),
                FaultKind::Panic(_) => "panic".to_owned(),
                FaultKind::Mistake(_) => "mistake".to_owned(),
            };
            let name = format!(
                "{}{}",
                self.problem.name(index),
                if coordinate.is_integer { " (integer)" } else { "" }
            );
            [name, exactly(coordinate.value), exactly(last[index]), after]
        });
        report += &format!("\n{}", table(["variable", "solution", "before", "after"], rows));
        if !earlier.is_empty() {
            report += "\nThe same propagator first ran on:\n";
        }
        for bounds in earlier {
            report += &format!("{}\n", bounds.iter().map(|&x| exactly(x)).collect::<Vec<_>>().join(" × "));
        }
        report
    }
}

fn half_with(domain: Interval, value: Interval) -> Option<Interval> {
    let middle = domain.split_point()?;
    let halves = [Interval::new(domain.lo(), middle), Interval::new(middle, domain.hi())];
    halves.into_iter().find(|&half| value.is_subset(half))
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            FaultKind::Lost(_) => f.write_str("lost a solution"),
            FaultKind::Panic(message) => f.write_str(message),
            FaultKind::Mistake(mistake) => write!(f, "broke a rule: {mistake}"),
        }
    }
}
