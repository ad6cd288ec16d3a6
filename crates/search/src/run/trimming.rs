//! Drops the far part of a wide domain, so that generous bounds cost little more than none.
//!
//! A survey is tried each time that the search has grown by a fixed factor, with a share of the work so far.

use super::Run;
use crate::boxes::{Bounds, hull_of};
use crate::run::far::{Field, Survey};
use crate::store::Node;

/// A domain is wide from this radius on.
const WIDE: f64 = 1e3;
/// The first survey comes at this node, and each other after so many times as many.
const FIRST_SURVEY: u64 = 16;
const GROWTH: u64 = 4;
/// A survey gets about a millisecond of work, and one part in so many of the search's.
const LEAST_WORK: u64 = 200_000;
const WORK_PER_SURVEY: u64 = 12;
/// A paving is surveyed once, before its precision is chosen from its size.
const WORK_FOR_PAVING: u64 = 2_000_000;

/// The node of the first survey after so many.
pub(super) fn next_survey(nodes: u64) -> u64 {
    let mut series = std::iter::successors(Some(FIRST_SURVEY), |at| at.checked_mul(GROWTH));
    series.find(|&at| at > nodes).unwrap_or(u64::MAX)
}

impl Run {
    pub(super) fn trim_wide_domain(&mut self) {
        self.survey_at = self.has_isolated_roots.then(|| next_survey(self.shared.node_count()));
        let Some(field) = self.wide_field() else { return };
        let work = if self.has_isolated_roots {
            LEAST_WORK + self.work() / WORK_PER_SURVEY
        } else {
            WORK_FOR_PAVING
        };
        let effort = &mut self.effort(work);
        let survey = Survey::new(self.required(), field.clone(), effort);
        let Some(radius) = survey.and_then(|mut survey| survey.last_radius(effort)) else { return };
        let trimmed = |node: Node| {
            let bounds: Bounds =
                node.bounds.iter().zip(&field.domain).map(|(x, &y)| x.intersect(y)).collect();
            let bounds = field.inside(&bounds, radius).filter(|it| !it.iter().any(|x| x.is_empty()))?;
            Some(Node { bounds, split: None, ..node })
        };
        let far = self.outskirts.take().into_iter().flat_map(|outskirts| outskirts.nodes());
        let nodes: Vec<Node> = far.chain(self.take_waiting()).filter_map(trimmed).collect();
        self.workers[0].receive(nodes, &self.shared);
    }

    /// All that is left to search, if a bounded variable reaches far in it. Unbounded ones alone have their own surveys.
    fn wide_field(&mut self) -> Option<Field> {
        let far: Vec<Node> = self.outskirts.iter().flat_map(|outskirts| outskirts.nodes()).collect();
        let field_of = |run: &Self, hull: Bounds| {
            let field = Field::reaching(hull, &run.shared.scales, WIDE)?;
            field.far.iter().any(|&(index, _)| field.domain[index].is_bounded()).then_some(field)
        };
        let field = field_of(self, hull_of(self.waiting_nodes().chain(&far).map(|node| &node.bounds))?)?;
        let hull = self.propagated(&field.domain)?;
        field_of(self, hull)
    }
}
