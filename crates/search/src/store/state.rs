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

/// The findings and the pending boxes together cover every solution.
#[derive(Clone, Debug)]
pub(crate) struct State {
    pub(crate) pending: Vec<Node>,
    pub(crate) findings: Findings,
    pub(crate) precision: Precision,
    pub(crate) fallback: Option<Fallback>,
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
            nodes: 0,
            evaluations: 0,
            elapsed: Duration::ZERO,
        }
    }
}
