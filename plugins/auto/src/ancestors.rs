//! What is known of the boxes that hold the present one.
//!
//! The bounds of the auxiliary variables stay true on every smaller box. So a node of a search starts from its
//! parent's, and propagates only what has changed since.

use std::collections::VecDeque;

use boxshave_engine::Domains;
use boxshave_expr::Var;
use boxshave_interval::Interval;

/// The most intervals to keep. The largest boxes are forgotten first.
const MOST_INTERVALS: usize = 1 << 18;

#[derive(Clone, Default)]
pub(crate) struct Ancestor {
    /// The domains of the scope, and then those of the auxiliary variables.
    pub(crate) bounds: Vec<Interval>,
    /// The work that it was expected to need.
    pub(crate) expected: f64,
    /// All the work done until it was split.
    pub(crate) work_before: f64,
}

/// Nested boxes.
#[derive(Clone, Default)]
pub(crate) struct Ancestors {
    boxes: VecDeque<Ancestor>,
    spare: Vec<Ancestor>,
}

impl Ancestors {
    /// Takes out the smallest box that holds the domains. [`put_back`](Self::put_back) must follow.
    pub(crate) fn take_parent(&mut self, scope: &[Var], domains: &Domains) -> Option<Ancestor> {
        while let Some(known) = self.boxes.pop_back() {
            if scope.iter().zip(&known.bounds).all(|(&var, &known)| domains[var].is_subset(known)) {
                return Some(known);
            }
            self.spare.push(known);
        }
        None
    }

    /// Restores the parent, which lies before any child that was remembered since.
    pub(crate) fn put_back(&mut self, parent: Option<Ancestor>, child: Option<Ancestor>) {
        self.boxes.extend(parent.into_iter().chain(child));
        if self.boxes.back().is_some_and(|last| last.bounds.len() * (self.boxes.len() - 1) > MOST_INTERVALS) {
            self.spare.extend(self.boxes.pop_front());
        }
    }

    /// A copy of the domains of the scope, and of the last `auxiliaries` variables.
    pub(crate) fn copy(&mut self, scope: &[Var], auxiliaries: usize, domains: &Domains) -> Vec<Interval> {
        let (mut copy, bounds) = (self.spare.pop().unwrap_or_default().bounds, domains.as_slice());
        copy.clear();
        copy.extend(scope.iter().map(|&var| domains[var]));
        copy.extend_from_slice(&bounds[bounds.len() - auxiliaries..]);
        copy
    }
}
