//! Everything that a paused search knows.

use std::time::Duration;

use boxshave_engine::Model;

use crate::boxes::Bounds;
use crate::clusters::{Merging, merge_clusters};
use crate::findings::Findings;
use crate::frontier::Node;
use crate::precision::{DEFAULT_EPS, Precision};
use crate::solver::Settings;
use crate::{Kind, Outcome, Solution, Stats, Status};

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
    pub(crate) fn new(model: &Model, settings: &Settings) -> Self {
        Self { pending: vec![Node::root(model)], ..Self::empty(Precision::new(settings.eps)) }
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

    /// The boxes as users see them: clusters merged, and in an order that no thread decides.
    pub(crate) fn into_outcome(self, status: Status, has_isolated_roots: bool) -> Outcome {
        let eps = self.precision.eps;
        let [mut unique, mut inner, unknown] = self.findings.into_boxes();
        // A whole coarse paving spans only a few times eps, and must not pass for a cluster.
        let merging =
            Merging { eps: if has_isolated_roots { eps } else { eps.min(DEFAULT_EPS) }, has_isolated_roots };
        let mut unknown = merge_clusters(unknown, merging);
        let mut pending: Vec<Bounds> = self.pending.into_iter().map(|node| node.bounds).collect();
        sort_roots(&mut unique);
        for boxes in [&mut inner, &mut unknown, &mut pending] {
            boxes.sort_unstable_by(|a, b| {
                let orders = a.iter().zip(b).map(|(x, y)| x.lo().total_cmp(&y.lo()));
                orders.into_iter().find(|order| order.is_ne()).unwrap_or(std::cmp::Ordering::Equal)
            });
        }
        let kinds = [Kind::Unique, Kind::Inner, Kind::Unknown, Kind::Pending];
        let boxes = kinds.into_iter().zip([unique, inner, unknown, pending]);
        let boxes =
            boxes.flat_map(|(kind, boxes)| boxes.into_iter().map(move |bounds| Solution { kind, bounds }));
        let stats = Stats {
            nodes: self.nodes,
            evaluations: self.evaluations,
            elapsed: self.elapsed,
            ..Stats::default()
        };
        Outcome { status, boxes: boxes.collect(), eps, stats, unit: None, checkpoint_error: None }
    }
}

/// Sorts by coordinates, with overlapping ones as ties. The last digits of a bound vary from run to
/// run, and must not decide between two roots that share a coordinate.
fn sort_roots(roots: &mut [Bounds]) {
    let mut ties = vec![(roots, 0)];
    while let Some((mut rest, axis)) = ties.pop() {
        if rest.len() < 2 || axis == rest[0].len() {
            continue;
        }
        rest.sort_unstable_by(|a, b| a[axis].lo().total_cmp(&b[axis].lo()));
        while let Some(first) = rest.first() {
            let mut reach = first[axis].hi();
            let count = rest.iter().position(|root| {
                let is_apart = root[axis].lo() > reach;
                reach = reach.max(root[axis].hi());
                is_apart
            });
            let (tied, later) = rest.split_at_mut(count.unwrap_or(rest.len()));
            ties.push((tied, axis + 1));
            rest = later;
        }
    }
}
