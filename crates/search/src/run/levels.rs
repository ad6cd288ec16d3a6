//! Takes a search from one precision to the next, where the precision is the solver's to choose.

use super::{Run, Shared};
use crate::boxes::{Bounds, hull_of, is_bounded};
use crate::store::precision::{Mode, Precision, TOO_MANY_BOXES};
use crate::store::state::Fallback;

impl Run {
    /// Starts the next level of a paving, and returns whether there is one.
    pub(super) fn refine_paving(&mut self) -> bool {
        if !self.continuum.is_empty() {
            let boxes = std::mem::take(&mut self.continuum).into_iter().map(|node| node.bounds);
            self.findings().unknown.extend(boxes);
            self.set_precision(Precision::coarsest());
        }
        let Shared { precision, scales, .. } = &self.shared;
        let findings = self.findings();
        let Some(finer) = precision.finer(&findings.unknown, findings.inner.len(), scales) else {
            return false;
        };
        let (eps, unknown, inner_count) = (precision.eps, findings.unknown.clone(), findings.inner.len());
        drop(findings);
        self.fallback = Some(Fallback { eps, unknown, inner_count });
        let near = self.take_near_unknown();
        self.search_again(near, finer);
        true
    }

    /// Gives up a precision that makes too many boxes.
    pub(super) fn back_off(&mut self) {
        let waiting = self.take_waiting().into_iter().chain(std::mem::take(&mut self.continuum));
        let open: Vec<Bounds> = waiting.map(|node| node.bounds).chain(self.take_near_unknown()).collect();
        let fixed = |precision: &Precision, eps| Precision { eps, mode: Mode::Fixed, ..precision.clone() };
        match self.fallback.take() {
            Some(Fallback { eps, unknown, inner_count }) => {
                let mut findings = self.findings();
                findings.unknown = unknown;
                if !self.keeps_inner_boxes {
                    findings.inner.truncate(inner_count);
                }
                drop(findings);
                self.set_precision(fixed(&self.shared.precision, eps));
            }
            // Integers or the variables' own tolerances make the boxes, so no width gives fewer.
            None if self.shared.precision == Precision::coarsest() => {
                let default = Precision::new(&self.workers[0].toolkit.model, None);
                let eps = if self.has_isolated_roots { default.eps } else { f64::INFINITY };
                self.search_again(open, fixed(&default, eps));
            }
            None => self.search_again(hull_of(&open).into_iter().collect(), Precision::coarsest()),
        }
    }

    /// No precision helps with an unbounded box.
    pub(super) fn take_near_unknown(&mut self) -> Vec<Bounds> {
        self.findings().unknown.extract_if(.., |bounds| is_bounded(bounds)).collect()
    }

    fn search_again(&mut self, boxes: Vec<Bounds>, precision: Precision) {
        self.hand_out(boxes);
        self.set_precision(precision);
    }

    pub(super) fn set_precision(&mut self, precision: Precision) {
        self.shared.is_paving = precision.is_coarse_level(&self.shared.scales);
        self.shared.watches_floods = self.has_isolated_roots && precision.mode != Mode::Level;
        self.shared.most_unknown = if precision.mode == Mode::Fixed { usize::MAX } else { TOO_MANY_BOXES };
        self.shared.precision = precision;
        self.shared.recount();
    }
}
