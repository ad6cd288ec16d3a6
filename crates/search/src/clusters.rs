//! Merges the undecided boxes that gather round a singular root.

use boxshave_interval::Interval;
use petgraph::unionfind::UnionFind;

use crate::boxes::{Bounds, extend, overlap, shadow, widened};

/// So many comparisons take a few hundredths of a second. A paving that needs more is no cluster.
const MOST_COMPARISONS: usize = 10_000_000;
/// Nor is one of so many boxes.
const MOST_BOXES: usize = 200_000;
/// At a coarse eps a cluster cannot be told from a curve, so nothing wider than this counts as one.
const WIDEST_CLUSTER: f64 = 0.25;

#[derive(Clone, Copy)]
pub(crate) struct Merging {
    pub(crate) eps: f64,
    /// Whether the model has as many equations as unknowns.
    pub(crate) has_isolated_roots: bool,
}

impl Merging {
    /// Contraction opens small gaps between boxes that touched.
    fn with_margin(self, x: Interval) -> Interval {
        widened(x, self.eps.max(4.0 * f64::EPSILON * x.mig()))
    }

    /// Whether touching boxes with this hull surround a point, and do not follow a curve. Round a
    /// triple root they reach as far as the cube root of their width.
    fn is_cluster(self, hull: &[Interval]) -> bool {
        let reach = (16.0 * self.eps).max(if self.has_isolated_roots { 2.0 * self.eps.cbrt() } else { 0.0 });
        hull.iter().filter(|x| x.width() > reach.min(WIDEST_CLUSTER).max(1e-12 * x.mig())).count() == 0
            || (self.has_isolated_roots && hull.len() == 1)
    }
}

pub(crate) fn merge_clusters(boxes: Vec<Bounds>, merging: Merging) -> Vec<Bounds> {
    let Some(labels) = touching(&boxes, merging) else { return boxes };
    let mut labelled: Vec<(usize, Bounds)> = labels.into_iter().zip(boxes).collect();
    labelled.sort_by_key(|&(label, _)| label);
    let mut merged = Vec::new();
    for group in labelled.chunk_by_mut(|a, b| a.0 == b.0) {
        let mut hull = group[0].1.clone();
        group.iter().for_each(|(_, bounds)| extend(&mut hull, bounds));
        if merging.is_cluster(&hull) {
            merged.push(hull);
        } else {
            merged.extend(group.iter_mut().map(|(_, bounds)| std::mem::take(bounds)));
        }
    }
    merged
}

/// A label for each box, equal for those that touch, directly or through others.
fn touching(boxes: &[Bounds], merging: Merging) -> Option<Vec<usize>> {
    let dimension = boxes.first().filter(|first| !first.is_empty() && boxes.len() <= MOST_BOXES)?.len();
    let with_margins = |index: usize| boxes[index].iter().map(move |&x| merging.with_margin(x));
    let mut shadows: Vec<(Interval, usize)> =
        (0..boxes.len()).map(|index| (shadow(with_margins(index)), index)).collect();
    shadows.sort_unstable_by(|a, b| a.0.lo().total_cmp(&b.0.lo()));
    let in_order: Vec<Interval> = shadows.iter().flat_map(|&(_, index)| with_margins(index)).collect();
    let at = |position: usize| &in_order[position * dimension..][..dimension];

    let mut groups = UnionFind::new(boxes.len());
    let mut comparisons = 0;
    for (position, &(shadow, a)) in shadows.iter().enumerate() {
        for later in (position + 1..boxes.len()).take_while(|&later| shadows[later].0.lo() <= shadow.hi()) {
            comparisons += 1;
            if overlap(at(position), at(later)) {
                comparisons += dimension;
                groups.union(a, shadows[later].1);
            }
        }
        (comparisons < MOST_COMPARISONS).then_some(())?;
    }
    Some(groups.into_labeling())
}
