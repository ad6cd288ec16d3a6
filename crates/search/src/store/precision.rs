//! How narrow a box must be, and the choice of that width for a continuum of solutions.
//!
//! Unless the user gives a width, each variable gets its own, in proportion to its size. A continuum
//! is paved coarsely first. Its undecided boxes are then searched again at a finer width, level by
//! level, for as long as they stay few.

use boxshave_engine::Model;
use boxshave_interval::Interval;

use crate::boxes::{Bounds, hull_of, is_bounded};

/// The default width, as a share of a variable's scale.
pub(crate) const DEFAULT_EPS: f64 = 1e-6;
/// A level with this many boxes is the last.
pub(crate) const ENOUGH_BOXES: usize = 5_000;
/// A level is given up at this many undecided boxes.
pub(crate) const TOO_MANY_BOXES: usize = 50_000;
/// A paving whose sides differ by no more than this factor gets one width for all.
const EVEN_SIDES: f64 = 100.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Precision {
    /// The greatest of the widths.
    pub(crate) eps: f64,
    pub(crate) mode: Mode,
    /// Each variable's width over `eps`. It is empty if they are all 1.
    pub(crate) ratios: Vec<f64>,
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

pub(crate) fn scales(model: &Model) -> Vec<f64> {
    model.vars().map(|var| model.scale(var)).collect()
}

impl Precision {
    pub(crate) fn new(model: &Model, eps: Option<f64>) -> Self {
        if let Some(eps) = eps {
            return Self { eps, mode: Mode::Fixed, ratios: Vec::new() };
        }
        let scales = scales(model);
        Self { eps: default_eps(&scales), mode: Mode::Trial, ratios: ratios(&scales, 1.0) }
    }

    /// The level before the first, at which nothing is split.
    pub(crate) fn coarsest() -> Self {
        Self { eps: f64::INFINITY, mode: Mode::Level, ratios: Vec::new() }
    }

    /// The width below which the variable at this index is not split.
    #[inline]
    pub(crate) fn width(&self, index: usize) -> f64 {
        self.eps * self.ratio(index)
    }

    #[inline]
    fn ratio(&self, index: usize) -> f64 {
        self.ratios.get(index).copied().unwrap_or(1.0)
    }

    /// Whether it is a level of a paving, and coarser than the default.
    pub(crate) fn is_coarse_level(&self, scales: &[f64]) -> bool {
        self.mode == Mode::Level && self.eps > default_eps(scales)
    }

    /// The next level for these undecided boxes, unless this one is fine enough.
    pub(crate) fn finer(&self, unknown: &[Bounds], inner_count: usize, scales: &[f64]) -> Option<Self> {
        let near = || unknown.iter().filter(|bounds| is_bounded(bounds));
        let hull = hull_of(near()).filter(|_| self.is_coarse_level(scales))?;
        let mut next = self.clone();
        if self.eps == f64::INFINITY {
            let side = |(x, &scale): (&Interval, &f64)| x.width().min(f64::MAX).max(scale);
            next.ratios = ratios(&hull.iter().zip(scales).map(side).collect::<Vec<_>>(), EVEN_SIDES);
        }
        let size = |bounds: &Bounds| {
            bounds.iter().enumerate().map(|(index, x)| x.width() / next.ratio(index)).fold(0.0, f64::max)
        };
        let finest = default_eps(scales);
        let widest = near().map(size).fold(finest, f64::max).min(self.eps).min(f64::MAX);
        // Specks from an earlier, finer search stay as they are, so they are no reason to stop.
        let specks = near().filter(|&bounds| size(bounds) < widest / 100.0).count();
        let is_worth_it = inner_count + unknown.len() - specks < ENOUGH_BOXES;
        is_worth_it.then_some(Self { eps: round_number_below(widest).max(finest), ..next })
    }
}

fn default_eps(scales: &[f64]) -> f64 {
    let largest = scales.iter().copied().reduce(f64::max).unwrap_or(1.0);
    format!("{:.0e}", DEFAULT_EPS * largest).parse().unwrap_or(DEFAULT_EPS)
}

/// Each size over the largest, or nothing if none is smaller by more than the factor `even`.
fn ratios(sizes: &[f64], even: f64) -> Vec<f64> {
    let largest = sizes.iter().copied().fold(0.0, f64::max);
    if sizes.iter().all(|size| size * even >= largest) {
        return Vec::new();
    }
    sizes.iter().map(|size| (size / largest).max(f64::MIN_POSITIVE)).collect()
}

/// The next of ..., 0.5, 0.2, 0.1, 0.05, ... that is under `x`.
fn round_number_below(x: f64) -> f64 {
    let exponent = x.log10().ceil() as i32;
    let candidates = (0..3).flat_map(|down| [5, 2, 1].map(|digit| format!("{digit}e{}", exponent - down)));
    candidates.filter_map(|text| text.parse().ok()).find(|&round| round < x).unwrap_or(0.0)
}
