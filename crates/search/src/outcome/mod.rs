//! What a search gives back.

mod display;
mod pieces;
#[cfg(feature = "serde")]
mod serialization;
mod verdict;

use std::fmt;
use std::ops::Index;
use std::time::Duration;

use boxshave_engine::ContractorStats;
use boxshave_expr::Var;
use boxshave_interval::Interval;

use crate::CheckpointError;
use crate::boxes::{Bounds, hull_of};
pub use pieces::Piece;

/// Why a search ended. Whatever the reason, its boxes cover every solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Status {
    /// Nothing is left to explore.
    Complete,
    /// The time ran out.
    Timeout,
    /// A limit on solutions, boxes or nodes was reached.
    Limit,
    /// It was cancelled.
    Interrupted,
}

/// What is known of a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Kind {
    /// It holds exactly one solution, and no other `Unique` box holds the same.
    Unique,
    /// Every point of it is a solution.
    Inner,
    /// It is as narrow as was asked, or a cluster of such boxes, and may or may not hold solutions.
    Unknown,
    /// The search stopped before exploring it.
    Pending,
}

/// Why a box stayed [`Kind::Unknown`]. It is a likely cause, and no proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "lowercase"))]
#[non_exhaustive]
pub enum Reason {
    /// The equations are flat or tangent there, as at a multiple root or a near miss.
    Singular,
    /// A constraint has a pole or a jump there, or its domain of definition ends.
    Undefined,
    /// A root lies within rounding of a bound, an inequality, or another alternative of a formula.
    Edge,
    /// The box is unbounded, and lies beyond what the search could decide.
    Far,
    /// The box is one of many along a curve, a surface or the rim of a region of solutions.
    Continuum,
    /// There are more equations than unknowns, and the spare ones hold only to within rounding.
    Overdetermined,
    /// An interval constant, rounding or overflow leaves a constraint undecided even at single points.
    Imprecise,
    /// No proof was tried, as proofs were turned off or the strategy relaxes constraints.
    Unchecked,
    /// A [registered function](boxshave_expr::Function) has no derivative, so Newton's method cannot work on it.
    Opaque,
    /// Interval evaluation is far too loose there: single points are no solutions, but boxes cannot be ruled out.
    Overestimated,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Singular => "singular",
            Self::Undefined => "undefined",
            Self::Edge => "edge",
            Self::Far => "far",
            Self::Continuum => "continuum",
            Self::Overdetermined => "overdetermined",
            Self::Imprecise => "imprecise",
            Self::Unchecked => "unchecked",
            Self::Opaque => "opaque",
            Self::Overestimated => "overestimated",
        })
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Complete => "complete",
            Self::Timeout => "timeout",
            Self::Limit => "limit",
            Self::Interrupted => "interrupted",
        })
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Unique => "unique",
            Self::Inner => "inner",
            Self::Unknown => "unknown",
            Self::Pending => "pending",
        })
    }
}

/// A box that may hold solutions. Index it with a [`Var`].
#[derive(Clone, Debug, PartialEq)]
pub struct Solution {
    pub(crate) kind: Kind,
    pub(crate) bounds: Bounds,
    pub(crate) reason: Option<Reason>,
    pub(crate) has_solution: bool,
}

impl Solution {
    pub(crate) fn new(kind: Kind, bounds: Bounds) -> Self {
        Self { kind, bounds, reason: None, has_solution: kind <= Kind::Inner }
    }

    /// Why it is undecided, if it is [`Kind::Unknown`].
    pub fn reason(&self) -> Option<Reason> {
        self.reason
    }

    /// Whether it is proved to hold at least one solution. An `Unknown` box may be, as at a triple
    /// root or on a curve. `false` proves nothing.
    pub fn has_solution(&self) -> bool {
        self.has_solution
    }

    /// What is known of it.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// Its interval for each variable, in declaration order.
    pub fn bounds(&self) -> &[Interval] {
        &self.bounds
    }
}

impl Index<Var> for Solution {
    type Output = Interval;

    fn index(&self, var: Var) -> &Interval {
        &self.bounds[var.index()]
    }
}

/// The effort that a search took.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The boxes propagated.
    pub nodes: u64,
    /// The passes over a tape that contractors reported.
    pub evaluations: u64,
    /// The time on the clock, building the strategy included.
    pub elapsed: Duration,
    /// What each contractor did, if [`Solver::stats`](crate::Solver::stats) asked for it.
    pub contractors: Vec<ContractorStats>,
    /// What the strategy chose for this model.
    pub notes: Vec<String>,
}

/// The result of a search.
///
/// It prints as its [verdict](Self::verdict) and its first boxes, or with `{:#}` all of them. With the
/// feature `serde` it has the layout of the command line's JSON, and needs a self-describing format.
#[derive(Clone, Debug)]
pub struct Outcome {
    pub(crate) status: Status,
    pub(crate) variables: Vec<String>,
    pub(crate) boxes: Vec<Solution>,
    pub(crate) eps: f64,
    pub(crate) stats: Stats,
    /// Whether each contractor was observed.
    #[cfg_attr(not(feature = "serde"), expect(dead_code))]
    pub(crate) has_details: bool,
    pub(crate) unit: Option<String>,
    pub(crate) checkpoint_error: Option<CheckpointError>,
}

impl Outcome {
    /// Why the search ended.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The names of the variables, in the order of each box's bounds.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }

    /// Boxes that cover every solution, ordered by kind and then by coordinates.
    pub fn boxes(&self) -> &[Solution] {
        &self.boxes
    }

    /// The boxes of one kind.
    pub fn of_kind(&self, kind: Kind) -> &[Solution] {
        let start = self.boxes.partition_point(|solution| solution.kind < kind);
        &self.boxes[start..self.boxes.partition_point(|solution| solution.kind <= kind)]
    }

    /// The smallest box that covers all the boxes, and so every solution. It is `None` if there are none.
    pub fn hull(&self) -> Option<Vec<Interval>> {
        hull_of(self.boxes.iter().map(|solution| &solution.bounds)).map(Vec::from)
    }

    /// The width below which boxes were not split: the one asked for, or else the one chosen. Where
    /// the solver chose one for each variable, it is the greatest of them.
    pub fn eps(&self) -> f64 {
        self.eps
    }

    /// The effort.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// The [unit](crate::Checkpoint::unit) that was searched, if it was not the whole domain.
    /// The status and the boxes then speak of that part alone.
    pub fn unit(&self) -> Option<&str> {
        self.unit.as_deref()
    }

    /// Why the search's last state is not in its [checkpoint file](crate::Solver::checkpoint).
    pub fn checkpoint_error(&self) -> Option<&CheckpointError> {
        self.checkpoint_error.as_ref()
    }
}

/// How far a search has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The share of the search tree that is done, from 0 to 1, with both halves of a split alike.
    pub share: f64,
    /// The boxes propagated.
    pub nodes: u64,
    /// The `unique` and `inner` boxes found.
    pub solutions: usize,
    /// The time on the clock.
    pub elapsed: Duration,
}
