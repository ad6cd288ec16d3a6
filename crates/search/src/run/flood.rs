//! Notices when a depth-first search is stuck at one place.
//!
//! Round a regular root the search soon returns to wide boxes. Round a multiple root, a pole or a
//! curve it meets one small box after another, without end in sight: a flood.

/// A box is small below this [relative size](crate::boxes::relative_size).
const SMALL: f64 = 1e-2;
/// So many small boxes in a row are a flood, and an undecided box counts as several.
const FLOOD: usize = 256;
const UNDECIDED: usize = 32;
/// After so many floods, it takes twice as much to make one. Going on elsewhere leaves boxes waiting.
const FLOODS_TO_DOUBLE: usize = 256;

#[derive(Clone, Default)]
pub(crate) struct FloodGauge {
    small_boxes: usize,
    undecided: usize,
    floods: usize,
}

impl FloodGauge {
    pub(crate) fn meet_box(&mut self, relative_size: f64) {
        if relative_size < SMALL { self.small_boxes += 1 } else { self.reset() }
    }

    pub(crate) fn meet_undecided(&mut self) {
        self.undecided += 1;
    }

    pub(crate) fn reset(&mut self) {
        (self.small_boxes, self.undecided) = (0, 0);
    }

    /// Whether costly proofs have failed here already.
    pub(crate) fn is_rising(&self) -> bool {
        self.undecided > 0
    }

    /// Whether there is a flood. The count then starts again.
    pub(crate) fn take_flood(&mut self) -> bool {
        let level = self.small_boxes + UNDECIDED * self.undecided;
        let is_flood = level >= FLOOD + FLOOD * self.floods / FLOODS_TO_DOUBLE;
        if is_flood {
            self.floods += 1;
            self.reset();
        }
        is_flood
    }
}
