//! Takes the slabs that hold only solutions off a box, so that the search need not split down to them.

use std::sync::atomic::Ordering::Relaxed;

use boxshave_engine::{Truth, shrinkage};
use boxshave_interval::Interval;

use super::shared::Shared;
use super::worker::Worker;
use crate::boxes::Bounds;

/// A thinner slab, as a share of the domain, is not worth a box.
const THINNEST_SLAB: f64 = 0.1;
/// In more dimensions, next to nothing of a box is ever proved this way.
const MOST_VARIABLES: usize = 64;

impl Worker {
    /// Records the slabs, and says what is known of the rest. It is `None` for a box that cannot be peeled.
    pub(super) fn peel(&mut self, bounds: &mut [Interval], shared: &Shared) -> Option<Truth> {
        if bounds.len() > MOST_VARIABLES
            || bounds.iter().all(|x| x.is_point())
            || !self.has_fixed_integers(bounds)
        {
            return None;
        }
        let mut failures: Bounds = (&*bounds).into();
        let truth = self.toolkit.propagator.narrow_to_failures(&mut failures);
        // Contraction keeps a closed boundary, though its points are solutions too.
        let is_face = failures.iter().zip(&*bounds).any(|(failing, x)| failing.is_point() && !x.is_point());
        if truth == Truth::Unknown && is_face && self.toolkit.propagator.truth(&failures) == Truth::True {
            return Some(Truth::True);
        }
        for (index, failing) in failures.into_iter().enumerate().filter(|_| truth == Truth::Unknown) {
            // A slab is closed, so it must end one float short of the points that may fail.
            let (below, above) = (failing.lo().next_down(), failing.hi().next_up());
            let cuts = [
                (failing.lo(), (..=below).into(), (below..).into()),
                (failing.hi(), (above..).into(), (..=above).into()),
            ];
            for (face, slab, rest) in cuts {
                let x = bounds[index];
                let (slab, rest) = (x.intersect(slab), x.intersect(rest));
                let share = if slab.lo() < slab.hi() { shrinkage(x, rest) } else { 0.0 };
                if share >= THINNEST_SLAB
                    && !shared.has_enough_solutions.load(Relaxed)
                    && (share > 1.0 - THINNEST_SLAB || !self.is_exact_boundary(bounds, index, face))
                {
                    bounds[index] = slab;
                    self.add_inner((&*bounds).into(), shared);
                    bounds[index] = rest;
                }
            }
        }
        Some(truth)
    }

    /// Whether a face at a round number holds only solutions. Contraction will then find it exactly, where peeling
    /// would leave a sliver.
    fn is_exact_boundary(&mut self, bounds: &[Interval], index: usize, at: f64) -> bool {
        f64::from(at as f32) == at && {
            let mut face: Bounds = bounds.into();
            face[index] = at.into();
            self.toolkit.propagator.truth(&face) == Truth::True
        }
    }
}
