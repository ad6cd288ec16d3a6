//! From the state of a search to its outcome.

use std::cmp::Ordering;

use boxshave_engine::{Model, Propagator};

use super::clusters::Merging;
use super::diagnosis::{Diagnosis, FindRoots};
use crate::boxes::Bounds;
use crate::store::state::State;
use crate::{Kind, Outcome, Solution, Stats, Status};

/// What it takes to explain the undecided boxes of a state; see [`Diagnosis`].
pub(crate) struct Background<'a> {
    pub(crate) model: &'a Model,
    pub(crate) has_isolated_roots: bool,
    pub(crate) wants_proofs: bool,
    pub(crate) propagator: Option<&'a mut Propagator>,
    pub(crate) find_roots: Option<&'a mut FindRoots<'a>>,
}

impl State {
    /// The boxes as users see them: clusters merged, and in an order that no thread decides.
    pub(crate) fn into_outcome(self, status: Status, background: Background<'_>) -> Outcome {
        let Background { model, has_isolated_roots, wants_proofs, propagator, find_roots } = background;
        let [mut unique, inner, unknown, regular] = self.findings.into_boxes();
        sort_roots(&mut unique);
        let pending = self.pending.into_iter().map(|node| node.bounds).collect();
        let kinds = [(Kind::Unique, unique), (Kind::Inner, inner), (Kind::Pending, pending)].into_iter();
        let mut boxes: Vec<Solution> = kinds
            .flat_map(|(kind, boxes)| boxes.into_iter().map(move |it| Solution::new(kind, it)))
            .collect();
        if !unknown.is_empty() {
            let diagnosis = Diagnosis {
                model,
                merging: Merging { model, precision: &self.precision, has_isolated_roots },
                tries_proofs: wants_proofs && propagator.as_ref().is_none_or(|it| !it.is_relaxed()),
                propagator,
                find_roots: find_roots.map(|find_roots| find_roots as &mut FindRoots<'_>),
            };
            boxes.extend(diagnosis.explain(unknown, &regular, &boxes));
        }
        let first_unsorted = boxes.partition_point(|solution| solution.kind == Kind::Unique);
        boxes[first_unsorted..].sort_unstable_by(|a, b| {
            let mut orders = a.bounds.iter().zip(&b.bounds).map(|(x, y)| x.lo().total_cmp(&y.lo()));
            a.kind.cmp(&b.kind).then_with(|| orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal))
        });
        let stats = Stats {
            nodes: self.nodes,
            evaluations: self.evaluations,
            elapsed: self.elapsed,
            ..Stats::default()
        };
        let variables = model.vars().map(|var| model.name(var).to_owned()).collect();
        Outcome {
            status,
            variables,
            boxes,
            eps: self.precision.eps,
            stats,
            has_details: false,
            unit: None,
            checkpoint_error: None,
        }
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
