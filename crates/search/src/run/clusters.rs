//! Groups undecided boxes into places, and tells a cluster round one point from a curve.

use boxshave_engine::Model;
use boxshave_expr::Var;
use boxshave_interval::Interval;
use petgraph::unionfind::UnionFind;

use crate::boxes::{Bounds, overlap, shadow, widened};
use crate::store::precision::{DEFAULT_EPS, Precision};

/// So many comparisons take a few hundredths of a second. A paving that needs more is no cluster.
const MOST_COMPARISONS: usize = 10_000_000;
/// Nor is one of so many boxes.
const MOST_BOXES: usize = 200_000;
/// Rounding errors hide a root of multiplicity ten within this share of the scale.
const REACH_OF_ROUNDING: f64 = 0.1;
/// At a coarse eps a cluster cannot be told from a curve, so nothing wider than this share counts as one.
const WIDEST_CLUSTER: f64 = 0.25;

#[derive(Clone, Copy)]
pub(crate) struct Merging<'a> {
    pub(crate) model: &'a Model,
    pub(crate) precision: &'a Precision,
    /// Whether the model has as many equations as unknowns.
    pub(crate) has_isolated_roots: bool,
}

impl Merging<'_> {
    fn scale(self, index: usize) -> f64 {
        self.model.scale(Var::from_index(index))
    }

    /// A whole coarse paving spans only a few times eps, and must not pass for a cluster.
    fn eps(self, index: usize) -> f64 {
        let eps = self.precision.width(index);
        if self.has_isolated_roots { eps } else { eps.min(DEFAULT_EPS * self.scale(index)) }
    }

    /// Contraction opens gaps between boxes that touched, and the rim of a cluster is ragged.
    fn with_margin(self, index: usize, x: Interval) -> Interval {
        if self.model.is_integer(Var::from_index(index)) {
            return x;
        }
        let of_rim = if self.has_isolated_roots { x.width() / 2.0 } else { 0.0 };
        widened(x, self.eps(index).max(of_rim).max(4.0 * f64::EPSILON * x.mig()).min(f64::MAX))
    }

    /// Whether touching boxes with this hull surround a point, and do not follow a curve. Round a
    /// triple root they reach as far as the cube root of their width.
    pub(crate) fn is_cluster(self, hull: &[Interval]) -> bool {
        let is_near = |(index, x): (usize, &Interval)| {
            let scale = self.scale(index);
            let eps = self.eps(index) / scale;
            let of_root = if self.has_isolated_roots { REACH_OF_ROUNDING.max(2.0 * eps.cbrt()) } else { 0.0 };
            x.width() <= ((16.0 * eps).max(of_root).min(WIDEST_CLUSTER) * scale).max(1e-9 * x.mig())
        };
        hull.iter().enumerate().all(is_near)
    }

    /// The positions of the boxes, in groups that touch directly or through others. If there are too
    /// many to tell, they are one group.
    pub(crate) fn places(self, boxes: &[Bounds]) -> Vec<Vec<usize>> {
        let labels = self.labels(boxes).unwrap_or_else(|| vec![0; boxes.len()]);
        let mut positions: Vec<usize> = (0..boxes.len()).collect();
        positions.sort_by_key(|&position| labels[position]);
        positions.chunk_by(|&a, &b| labels[a] == labels[b]).map(<[usize]>::to_vec).collect()
    }

    fn labels(self, boxes: &[Bounds]) -> Option<Vec<usize>> {
        let dimension = boxes.first().filter(|first| !first.is_empty() && boxes.len() <= MOST_BOXES)?.len();
        let with_margins = |position: usize| {
            boxes[position].iter().enumerate().map(move |(index, &x)| self.with_margin(index, x))
        };
        let in_scales = |position| with_margins(position).enumerate().map(|(index, x)| x / self.scale(index));
        let mut shadows: Vec<(Interval, usize)> =
            (0..boxes.len()).map(|position| (shadow(in_scales(position)), position)).collect();
        shadows.sort_unstable_by(|a, b| a.0.lo().total_cmp(&b.0.lo()));
        let in_order: Vec<Interval> =
            shadows.iter().flat_map(|&(_, position)| with_margins(position)).collect();
        let at = |rank: usize| &in_order[rank * dimension..][..dimension];

        let mut groups = UnionFind::new(boxes.len());
        let mut comparisons = 0;
        for (rank, &(shadow, a)) in shadows.iter().enumerate() {
            for later in (rank + 1..boxes.len()).take_while(|&later| shadows[later].0.lo() <= shadow.hi()) {
                comparisons += 1;
                if overlap(at(rank), at(later)) {
                    comparisons += dimension;
                    groups.union(a, shadows[later].1);
                }
            }
            if comparisons >= MOST_COMPARISONS {
                return None;
            }
        }
        Some(groups.into_labeling())
    }
}
