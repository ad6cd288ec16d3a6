//! Drops the far part of a wide domain, so that generous bounds cost little more than none.
//!
//! Each time that the search has doubled, it looks where it is. Small boxes far out mean that it follows a curve on
//! which the equations nearly hold, and a survey in projective coordinates does better there.

use boxshave_interval::Interval;

use super::Run;
use crate::boxes::{Bounds, hull_of};
use crate::run::far::{Field, Survey};
use crate::store::Node;

/// A domain is wide from the first radius on if the search is far out in it, and else from the second.
const WIDE: f64 = 1e2;
const VERY_WIDE: f64 = 1e3;
/// A paving is surveyed once, before its precision is chosen from its size.
const WORK_FOR_PAVING: u64 = 2_000_000;
/// A box is small and far out if it lies beyond this radius, and is narrower than this share of its distance.
const FAR: f64 = 30.0;
const SMALL: f64 = 0.2;
/// The node of the first look.
const FIRST_LOOK: u64 = 16;
/// A search that has come so far gets one survey wherever it is, with one part in so many of its work.
const LONG_SEARCH: u64 = 1024;
const WORK_PER_SURVEY: u64 = 4;
/// A search that is far out gets one at each look, with a smaller part and a millisecond or two more.
const WORK_PER_LOOK: u64 = 32;
const LEAST_WORK: u64 = 200_000;

/// The node of the first look after so many.
pub(super) fn next_look(nodes: u64) -> u64 {
    let mut series = std::iter::successors(Some(FIRST_LOOK), |at| at.checked_mul(2));
    series.find(|&at| at > nodes).unwrap_or(u64::MAX)
}

impl Run {
    pub(super) fn trim_wide_domain(&mut self) {
        self.survey_at = self.has_isolated_roots.then(|| next_look(self.shared.node_count()));
        let is_long = (LONG_SEARCH..2 * LONG_SEARCH).contains(&self.shared.node_count());
        let (wide, work) = match () {
            () if !self.has_isolated_roots => (VERY_WIDE, WORK_FOR_PAVING),
            () if self.is_crawling_far_out() => (WIDE, LEAST_WORK + self.work() / WORK_PER_LOOK),
            () if is_long => (VERY_WIDE, self.work() / WORK_PER_SURVEY),
            () => return,
        };
        let Some(field) = self.wide_field(wide) else { return };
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

    fn is_crawling_far_out(&self) -> bool {
        let mut newest = self.workers.iter().filter_map(|worker| worker.frontier.iter().last());
        newest.any(|node| {
            let greatest = |size: fn(Interval) -> f64| {
                node.bounds
                    .iter()
                    .zip(&self.shared.scales)
                    .map(|(&x, scale)| size(x) / scale)
                    .fold(0.0, f64::max)
            };
            greatest(Interval::mig) >= FAR.max(greatest(Interval::width) / SMALL)
        })
    }

    /// All that is left to search, if a bounded variable reaches far in it. Unbounded ones alone have their own surveys.
    fn wide_field(&mut self, wide: f64) -> Option<Field> {
        let far: Vec<Node> = self.outskirts.iter().flat_map(|outskirts| outskirts.nodes()).collect();
        let field_of = |run: &Self, hull: Bounds| {
            let field = Field::reaching(hull, &run.shared.scales, wide)?;
            field.far.iter().any(|&(index, _)| field.domain[index].is_bounded()).then_some(field)
        };
        let field = field_of(self, hull_of(self.waiting_nodes().chain(&far).map(|node| &node.bounds))?)?;
        if self.shared.node_count() > 0 {
            return Some(field);
        }
        let hull = self.propagated(&field.domain)?;
        field_of(self, hull)
    }
}
