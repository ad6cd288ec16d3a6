//! Takes a search from one precision to the next, where the precision is the solver's to choose.

use std::sync::atomic::Ordering::Relaxed;

use super::Run;
use crate::Status;
use crate::boxes::{Bounds, extend};
use crate::frontier::Node;
use crate::precision::{DEFAULT_EPS, Mode, Precision, TOO_MANY_BOXES};
use crate::state::Fallback;

impl Run {
    /// Changes the level of a paving where that is due, and says whether the search is over.
    pub(super) fn settle(&mut self) -> Option<Status> {
        if self.shared.is_overflowing.load(Relaxed) {
            self.back_off();
        }
        if self.waiting() == 0 {
            let findings = self.shared.findings();
            let finer =
                self.precision.finer(&findings.unknown, findings.inner.len() + findings.unknown.len());
            drop(findings);
            let Some(finer) = finer else { return Some(Status::Complete) };
            let unknown = std::mem::take(&mut self.findings().unknown);
            let inner_count = self.findings().inner.len();
            self.fallback = Some(Fallback { eps: self.precision.eps, unknown: unknown.clone(), inner_count });
            self.search_again(unknown, finer);
        }
        self.shared.status(self.waiting())
    }

    /// Gives up a precision that makes too many boxes.
    fn back_off(&mut self) {
        let pending = self.take_pending().into_iter().map(|node| node.bounds);
        let mut open: Vec<Bounds> =
            std::mem::take(&mut self.findings().unknown).into_iter().chain(pending).collect();
        match self.fallback.take() {
            Some(Fallback { eps, unknown, inner_count }) => {
                let mut findings = self.findings();
                findings.unknown = unknown;
                if !self.keeps_inner_boxes {
                    findings.inner.truncate(inner_count);
                }
                drop(findings);
                self.set_precision(Precision { eps, mode: Mode::Fixed });
            }
            // Integers or the variables' own tolerances make the boxes, so no width gives fewer.
            None if self.precision == Precision::coarsest() => {
                let eps = if self.has_isolated_roots { DEFAULT_EPS } else { f64::INFINITY };
                self.search_again(open, Precision { eps, mode: Mode::Fixed });
            }
            None => {
                let mut hull = open.swap_remove(0);
                open.iter().for_each(|bounds| extend(&mut hull, bounds));
                self.search_again(vec![hull], Precision::coarsest());
            }
        }
    }

    fn search_again(&mut self, boxes: Vec<Bounds>, precision: Precision) {
        let share = 1.0 / boxes.len() as f64;
        self.workers[0]
            .receive(boxes.into_iter().map(|bounds| Node { bounds, split: None, share }), &self.shared);
        self.set_precision(precision);
    }

    pub(super) fn set_precision(&mut self, precision: Precision) {
        self.precision = precision;
        self.shared.eps = precision.eps;
        self.shared.is_paving = precision.mode == Mode::Level && precision.eps > DEFAULT_EPS;
        self.shared.most_unknown = if precision.mode == Mode::Fixed { usize::MAX } else { TOO_MANY_BOXES };
        self.shared.record(|_| ());
    }
}
