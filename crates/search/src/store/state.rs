//! Everything that a paused search knows.

use std::time::Duration;

use boxshave_engine::Model;

use super::Node;
use super::findings::Findings;
use super::precision::Precision;
use crate::boxes::Bounds;

/// The last finished level of a paving, to return to if the next has too many boxes.
#[derive(Clone, Debug)]
pub(crate) struct Fallback {
    pub(crate) eps: f64,
    pub(crate) unknown: Vec<Bounds>,
    pub(crate) inner_count: usize,
}

/// How far the search of an unbounded domain has come, once its core is done.
#[derive(Clone, Debug)]
pub(crate) struct Advance {
    /// The pending boxes include this domain outside the cube of this radius.
    pub(crate) domain: Bounds,
    pub(crate) radius: f64,
    pub(crate) outlook: Outlook,
}

/// What the surveys of an unbounded domain have shown, and what its shells may still take.
#[derive(Clone, Debug, Default)]
pub(crate) struct Outlook {
    /// Whether no solution lies at infinity.
    pub(crate) is_known_to_end: bool,
    /// Whether the survey has had to combine the equations.
    pub(crate) needs_algebra: bool,
    /// It is set once the core is searched, unless the solutions end.
    pub(crate) allowance: Option<Allowance>,
    /// The shell that is being searched on that allowance.
    pub(crate) shell: Option<Shell>,
}

#[derive(Clone, Debug)]
pub(crate) struct Allowance {
    pub(crate) last_node: u64,
    pub(crate) survey_work: u64,
}

#[derive(Clone, Debug)]
pub(crate) struct Shell {
    /// Covers it and all beyond.
    pub(crate) slabs: Vec<Bounds>,
    pub(crate) roots_before: usize,
}

/// The findings and the pending boxes together cover every solution.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub(crate) pending: Vec<Node>,
    pub(crate) findings: Findings,
    pub(crate) precision: Precision,
    pub(crate) fallback: Option<Fallback>,
    pub(crate) advance: Option<Advance>,
    pub(crate) nodes: u64,
    pub(crate) evaluations: u64,
    pub(crate) elapsed: Duration,
}

impl State {
    /// The state before the first node.
    pub(crate) fn new(model: &Model, eps: Option<f64>) -> Self {
        Self { pending: vec![Node::root(model)], ..Self::empty(Precision::new(model, eps)) }
    }

    /// A state with no box at all.
    pub(crate) fn empty(precision: Precision) -> Self {
        Self {
            pending: Vec::new(),
            findings: Findings::default(),
            precision,
            fallback: None,
            advance: None,
            nodes: 0,
            evaluations: 0,
            elapsed: Duration::ZERO,
        }
    }
}
