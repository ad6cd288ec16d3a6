//! How narrow a box must be, and the choice of that width for a continuum of solutions.
//!
//! A continuum is paved coarsely first. Its undecided boxes are then searched again at a finer
//! width, level by level, for as long as they stay few.

use boxshave_interval::Interval;

use crate::boxes::Bounds;

pub(crate) const DEFAULT_EPS: f64 = 1e-6;
/// A level with this many boxes is the last.
pub(crate) const ENOUGH_BOXES: usize = 5_000;
/// A level is given up at this many undecided boxes.
pub(crate) const TOO_MANY_BOXES: usize = 50_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Precision {
    pub(crate) eps: f64,
    pub(crate) mode: Mode,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    /// The user gave the width, or the last level has been chosen.
    Fixed,
    /// The default width, until the solutions turn out to form a continuum.
    Trial,
    /// One level of a paving.
    Level,
}

impl Precision {
    pub(crate) fn new(eps: Option<f64>) -> Self {
        Self { eps: eps.unwrap_or(DEFAULT_EPS), mode: if eps.is_some() { Mode::Fixed } else { Mode::Trial } }
    }

    /// The level before the first, at which nothing is split.
    pub(crate) fn coarsest() -> Self {
        Self { eps: f64::INFINITY, mode: Mode::Level }
    }

    /// The next level for these undecided boxes, unless this one is fine enough.
    pub(crate) fn finer(self, unknown: &[Bounds], box_count: usize) -> Option<Self> {
        let widths = unknown.iter().flatten().map(|x| Interval::width(*x));
        let widest = widths.map(|width| if width.is_finite() { width } else { 1e3 }).fold(0.0, f64::max);
        let is_worth_it = self.mode == Mode::Level && box_count < ENOUGH_BOXES && !unknown.is_empty();
        let eps = round_number_below(widest.min(self.eps).max(DEFAULT_EPS)).max(DEFAULT_EPS);
        (is_worth_it && self.eps > DEFAULT_EPS).then_some(Self { eps, mode: Mode::Level })
    }
}

/// The next of ..., 0.5, 0.2, 0.1, 0.05, ... that is under `x`.
fn round_number_below(x: f64) -> f64 {
    let exponent = x.log10().ceil() as i32;
    let candidates = (0..3).flat_map(|down| [5, 2, 1].map(|digit| format!("{digit}e{}", exponent - down)));
    candidates.filter_map(|text| text.parse().ok()).find(|&round| round < x).unwrap_or(0.0)
}
