//! The slices that shaving works on.
//!
//! The paper always takes the two halves of the domain. Where a half cannot be refuted and the
//! derivative on it is loose, a bound then crawls by a few floats a turn. So a slice shrinks after
//! a step that gains little of it, and grows again after it is refuted.

use boxshave_interval::{Interval, Lanes};

/// One end of a domain.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// The lower bound.
    Left,
    /// The upper bound.
    Right,
}

impl Side {
    /// Splits `x` into the canonical interval at this end, on the grid of `L`, and the remainder,
    /// which is empty if `x` is itself canonical.
    #[inline(always)]
    pub fn peel<L: Lanes>(self, x: Interval) -> (Interval, Interval) {
        let inner = match self {
            Self::Left => L::next_up(x.lo()),
            Self::Right => L::next_down(x.hi()),
        };
        if !(x.lo() < inner && inner < x.hi()) {
            return (x, Interval::EMPTY);
        }
        let (below, above) = (Interval::new(x.lo(), inner), Interval::new(inner, x.hi()));
        self.ordered(below, above)
    }

    /// The bound of `x` at this end.
    #[inline(always)]
    pub fn bound(self, x: Interval) -> f64 {
        self.ordered(x.lo(), x.hi()).0
    }

    /// The one at this end first.
    #[inline(always)]
    pub fn ordered<T>(self, left: T, right: T) -> (T, T) {
        match self {
            Self::Left => (left, right),
            Self::Right => (right, left),
        }
    }
}

/// How far into the domain each side's slice reaches.
#[derive(Clone, Copy, Debug)]
pub struct Slices {
    reach: [f64; 2],
}

impl Default for Slices {
    /// The two halves.
    fn default() -> Self {
        Self { reach: [f64::INFINITY; 2] }
    }
}

impl Slices {
    /// The left and the right slice of `domain`. Each has room for a canonical interval of `L`.
    #[inline(always)]
    pub fn split<L: Lanes>(&self, domain: Interval) -> [Interval; 2] {
        let (lo, hi) = (domain.lo(), domain.hi());
        let Some(middle) = domain.split_point() else { return [domain; 2] };
        // At an infinite bound the sum is not a number, which `min` and `max` pass over.
        let reach =
            |side: usize, bound: f64| if bound.is_finite() { self.reach[side] } else { f64::INFINITY };
        let left = (lo + reach(0, lo)).min(middle).max(L::next_up(lo)).min(hi);
        let right = (hi - reach(1, hi)).max(middle).min(L::next_down(hi)).max(lo);
        [Interval::new(lo, left), Interval::new(right, hi)]
    }

    /// The domain that is left when each slice has been narrowed to its part of `kept`.
    #[inline(always)]
    pub fn join(&mut self, slices: [Interval; 2], kept: [Interval; 2]) -> Interval {
        self.adapt(Side::Left, slices[0], kept[0]);
        self.adapt(Side::Right, slices[1], kept[1]);
        let ends = kept[0].hull(kept[1]);
        let (from, to) = (slices[0].hi(), slices[1].lo());
        if from < to { ends.hull(Interval::new(from, to)) } else { ends }
    }

    /// Cuts a side's next slice down to what can still be gained after a Newton step of `gain`.
    #[inline(always)]
    pub fn limit(&mut self, side: Side, slice: Interval, kept: Interval, slope: Interval) {
        let gain = (side.bound(kept) - side.bound(slice)).abs();
        let remaining = gain * (slope.mag() / slope.mig() - 1.0);
        if 2.0 * remaining < self.reach[side as usize] {
            self.reach[side as usize] = (2.0 * remaining).max((slice.hi() - slice.lo()) / 4096.0);
        }
    }

    /// Whether a side's slice has become thinner than the share `thinnest` of `domain`.
    #[inline(always)]
    pub fn is_thin(&self, side: Side, domain: Interval, thinnest: f64) -> bool {
        let width = domain.hi() - domain.lo();
        width.is_finite() && self.reach[side as usize] < thinnest * width
    }

    #[inline(always)]
    fn adapt(&mut self, side: Side, slice: Interval, kept: Interval) {
        let width = slice.hi() - slice.lo();
        let gain = (side.bound(kept) - side.bound(slice)).abs();
        self.reach[side as usize] = if kept.is_empty() {
            4.0 * width
        } else if gain < 0.25 * width {
            (2.0 * gain).max(width / 8.0).min(f64::MAX)
        } else {
            width
        };
    }
}
