//! The reverses of the periodic functions, which move each bound in to the nearest solution.

use crate::Interval;
use crate::elementary::{TWO_OVER_PI, UNIT, ceil, floor};
use crate::register::Register;
use crate::vector::{COSINE, SINE, WaveAtEnds};

/// Beyond this, consecutive floats are too far apart to tell the branches of a periodic function.
const LARGEST_ANGLE: f64 = 1e14;

impl Interval {
    /// The reverse of [`sin`](Self::sin).
    pub fn sin_rev(self, x: Self) -> Self {
        self.wave_rev::<SINE>(x)
    }

    /// The reverse of [`cos`](Self::cos).
    pub fn cos_rev(self, x: Self) -> Self {
        self.wave_rev::<COSINE>(x)
    }

    fn wave_rev<const LEAD: u8>(self, x: Self) -> Self {
        if UNIT.is_subset(self) {
            return x;
        }
        if !UNIT.overlaps(self) {
            return Self::EMPTY;
        }
        let [at_lo, at_hi] = x.0.apply::<WaveAtEnds<LEAD>, 2>().map(Self);
        let lo = self.first_entry::<LEAD>(x.lo(), at_lo);
        if lo > x.hi() {
            return Self::EMPTY;
        }
        // The upper bound is the lower bound of the mirror image.
        let (values, at_hi) = if LEAD == SINE { (-self, -at_hi) } else { (self, at_hi) };
        Self::new(lo, -values.first_entry::<LEAD>(-x.hi(), at_hi))
    }

    /// A lower bound on the first angle from `start` on where the wave, which has `value` at
    /// `start`, lies in `self`.
    #[inline(always)]
    fn first_entry<const LEAD: u8>(self, start: f64, value: Self) -> f64 {
        if value.overlaps(self) || start.abs() > LARGEST_ANGLE {
            return start;
        }
        // It must rise through the lower bound, or fall through the upper.
        let crossing = match (LEAD, value.hi() < self.lo()) {
            (SINE, true) => Self::point(self.lo()).asin(),
            (SINE, false) => Self::PI - Self::point(self.hi()).asin(),
            (_, true) => -Self::point(self.lo()).acos(),
            (_, false) => Self::point(self.hi()).acos(),
        };
        let periods = ceil(0.25 * ((start - crossing) * TWO_OVER_PI).lo());
        (2.0 * periods * Self::PI + crossing).lo().max(start)
    }

    /// The reverse of [`tan`](Self::tan).
    pub fn tan_rev(self, x: Self) -> Self {
        if self.is_empty() || x.is_empty() {
            return Self::EMPTY;
        }
        let angles = self.atan();
        x.intersect(Self::new(first_branch(angles, x.lo()), -first_branch(-angles, -x.hi())))
    }
}

/// A lower bound on the first of the branches `angles + kπ` that reaches `start`.
fn first_branch(angles: Interval, start: f64) -> f64 {
    if start.abs() > LARGEST_ANGLE {
        return start;
    }
    let k = -floor(0.5 * ((angles - start) * TWO_OVER_PI).hi());
    (k * Interval::PI + angles).lo()
}
