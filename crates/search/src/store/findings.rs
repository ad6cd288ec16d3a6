//! The boxes that a search has finished with.

use std::collections::BTreeSet;
use std::sync::Arc;

use boxshave_interval::Interval;

use crate::boxes::{Bounds, is_inside, overlap, shadow};
use crate::{Kind, Solution};

/// A tight box, and a region round it in which there is at most one solution and none elsewhere.
#[derive(Clone, Debug)]
pub(crate) struct Root {
    pub(crate) bounds: Bounds,
    pub(crate) region: Arc<[Interval]>,
    /// Whether the solution surely exists.
    pub(crate) is_proved: bool,
}

impl Root {
    /// Whether a solution in one is the solution of the other.
    fn is_same(&self, other: &Self) -> bool {
        is_inside(&self.bounds, &other.region) || is_inside(&other.bounds, &self.region)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    roots: Vec<Root>,
    /// Where each root's shadow starts, and its position.
    by_shadow: BTreeSet<(i64, usize)>,
    widest_shadow: f64,
    proved: usize,
    pub(crate) inner: Vec<Bounds>,
    pub(crate) unknown: Vec<Bounds>,
}

/// An integer that sorts as the float does.
fn sortable(x: f64) -> i64 {
    let magnitude = x.abs().to_bits().cast_signed();
    if x < 0.0 { -magnitude } else { magnitude }
}

impl Findings {
    pub(crate) fn roots(&self) -> &[Root] {
        &self.roots
    }

    pub(crate) fn solution_count(&self) -> usize {
        self.proved + self.inner.len()
    }

    pub(crate) fn box_count(&self) -> usize {
        self.roots.len() + self.inner.len() + self.unknown.len()
    }

    /// Adds a root unless it is known.
    pub(crate) fn add_root(&mut self, mut root: Root) {
        let shadow = shadow(root.bounds.iter().copied());
        let first = (shadow - Interval::new(0.0, self.widest_shadow)).lo();
        let near = self.by_shadow.range((sortable(first), 0)..=(sortable(shadow.hi()), usize::MAX));
        for known in near.map(|&(_, index)| &self.roots[index]) {
            if is_inside(&root.bounds, &known.region) && (known.is_proved || !root.is_proved)
                || known.is_proved && known.is_same(&root)
            {
                return;
            }
            // They may be one solution or two, so only the first counts as proved.
            root.is_proved &= !(known.is_proved && overlap(&known.bounds, &root.bounds));
        }
        self.widest_shadow = self.widest_shadow.max(shadow.width());
        self.by_shadow.insert((sortable(shadow.lo()), self.roots.len()));
        self.proved += usize::from(root.is_proved);
        self.roots.push(root);
    }

    /// The next `unique` or `inner` box after those seen.
    pub(crate) fn next_proved(&self, roots_seen: &mut usize, inner_seen: &mut usize) -> Option<Solution> {
        for root in &self.roots[*roots_seen..] {
            *roots_seen += 1;
            if root.is_proved {
                return Some(Solution::new(Kind::Unique, root.bounds.clone()));
            }
        }
        let bounds = self.inner.get(*inner_seen)?.clone();
        *inner_seen += 1;
        Some(Solution::new(Kind::Inner, bounds))
    }

    /// The unique, inner and unknown boxes, without those that a root found later accounts for. Last
    /// come, once more, the unknown boxes that enclose a regular root of the equations.
    pub(crate) fn into_boxes(self) -> [Vec<Bounds>; 4] {
        let (proved, unproved): (Vec<Root>, Vec<Root>) =
            self.roots.into_iter().partition(|root| root.is_proved);
        let mut unknown = uncovered(self.unknown, &unproved);
        let regular: Vec<Bounds> = unproved.into_iter().map(|root| root.bounds).collect();
        unknown.extend_from_slice(&regular);
        let unknown = uncovered(unknown, &proved);
        [proved.into_iter().map(|root| root.bounds).collect(), self.inner, unknown, regular]
    }
}

/// The boxes that lie in no root's region.
fn uncovered(boxes: Vec<Bounds>, roots: &[Root]) -> Vec<Bounds> {
    if roots.is_empty() {
        return boxes;
    }
    let mut boxes: Vec<_> =
        boxes.into_iter().map(|bounds| (shadow(bounds.iter().copied()).lo(), Some(bounds))).collect();
    boxes.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    for Root { region, .. } in roots {
        let reach = shadow(region.iter().copied());
        let first = boxes.partition_point(|&(start, _)| start < reach.lo());
        for (_, bounds) in boxes[first..].iter_mut().take_while(|(start, _)| *start <= reach.hi()) {
            bounds.take_if(|bounds| is_inside(bounds, region));
        }
    }
    boxes.into_iter().filter_map(|(_, bounds)| bounds).collect()
}
