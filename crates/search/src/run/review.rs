//! Bounds the work on a place that floods again and again.
//!
//! After a flood a worker turns to its widest box, so by the time that several floods have met
//! undecided boxes at one place, little but the hopeless part is left of it.

use super::Run;
use crate::boxes::{Bounds, hull_of};
use crate::run::clusters::Merging;
use crate::store::Node;
use crate::store::precision::Mode;

/// So many floods at a place the size of a cluster end the work there.
pub(super) const FLOODS_OF_CLUSTER: usize = 8;
/// So many at larger places show a continuum, if the search has found little else to do meanwhile.
const FLOODS_OF_CONTINUUM: usize = 64;
const NODES_PER_FLOOD: u64 = 500;
/// And so many show it in any case.
const MOST_FLOODS: usize = 512;

impl Run {
    /// Ends each cluster as one box, and sets a continuum aside until the rest is done.
    pub(super) fn review_floods(&mut self) {
        let mut nodes: Vec<Option<Node>> = self.take_waiting().into_iter().map(Some).collect();
        let mut boxes: Vec<Bounds> = nodes.iter().flatten().map(|node| node.bounds.clone()).collect();
        boxes.extend(self.take_near_unknown());
        let first_witness = boxes.len();
        boxes.append(&mut self.shared.witnesses());
        let new_floods = (boxes.len() - first_witness).div_ceil(2) as u64;
        let is_dominant = self.shared.node_count() - self.last_review <= NODES_PER_FLOOD * new_floods;

        let (model, precision) = (&*self.workers[0].toolkit.model, &self.shared.precision);
        let merging = Merging { model, precision, has_isolated_roots: true };
        let (mut unknown, mut witnesses, mut on_continuum) = (Vec::new(), Vec::new(), Vec::new());
        let mut floods_on_continuum = 0;
        for place in merging.places(&boxes) {
            let (members, floods) =
                place.split_at(place.partition_point(|&position| position < first_witness));
            let (waiting, undecided) =
                members.split_at(members.partition_point(|&position| position < nodes.len()));
            let hull = hull_of(members.iter().map(|&position| &boxes[position]));
            let is_cluster = hull.as_ref().is_some_and(|hull| merging.is_cluster(hull));
            if is_cluster && floods.len() >= FLOODS_OF_CLUSTER {
                waiting.iter().for_each(|&position| nodes[position] = None);
                unknown.extend(hull);
                continue;
            }
            if !is_cluster && !floods.is_empty() {
                floods_on_continuum += floods.len();
                on_continuum.extend_from_slice(waiting);
            }
            unknown.extend(undecided.iter().map(|&position| boxes[position].clone()));
            witnesses.extend(floods.iter().map(|&position| boxes[position].clone()));
        }
        let is_continuum = floods_on_continuum >= if is_dominant { FLOODS_OF_CONTINUUM } else { MOST_FLOODS };
        let may_pave = self.shared.precision.mode == Mode::Trial && !self.is_in_trial_shell();
        if is_continuum && may_pave {
            self.continuum.extend(on_continuum.into_iter().filter_map(|position| nodes[position].take()));
            witnesses.clear();
        }
        self.shared.record(|findings| findings.unknown.extend(unknown));
        self.workers[0].receive(nodes.into_iter().flatten(), &self.shared);
        self.workers[0].turn_to_widest(&self.shared);
        if is_continuum && self.is_in_trial_shell() {
            self.give_up_shell();
            witnesses.clear();
        }
        self.last_review = self.shared.node_count();
        self.shared.review_at = (2 * witnesses.len()).max(FLOODS_OF_CLUSTER);
        self.shared.add_witnesses(witnesses);
    }
}
