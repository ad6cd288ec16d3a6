//! One interval as a set: its bounds, measures and comparisons.

use std::f64::consts::PI;
use std::fmt;
use std::ops::{RangeFrom, RangeFull, RangeInclusive, RangeToInclusive};

use crate::Lanes;
use crate::elementary::{ceil, floor};
use crate::register::{Register, Single};

/// A closed set of reals between two `f64` bounds. It may be empty or unbounded.
///
/// Every operation encloses its true results on the points where it is defined, as in IEEE 1788.
/// Addition, subtraction, multiplication, division, square and square root are as tight as can be.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Interval(pub(crate) Single);

impl Interval {
    /// No number.
    pub const EMPTY: Self = Self::between(f64::NAN, f64::NAN);
    /// All the reals.
    pub const ENTIRE: Self = Self::between(f64::NEG_INFINITY, f64::INFINITY);
    /// The number 0.
    pub const ZERO: Self = Self::between(0.0, 0.0);
    /// The number 1.
    pub const ONE: Self = Self::between(1.0, 1.0);
    /// The tightest enclosure of π.
    pub const PI: Self = Self::between(PI, PI.next_up());
    /// The reals from 0 up.
    pub const NON_NEGATIVE: Self = Self::between(0.0, f64::INFINITY);
    /// The reals from 0 down.
    pub const NON_POSITIVE: Self = Self::between(f64::NEG_INFINITY, 0.0);

    /// The bounds must be in order.
    #[inline(always)]
    pub(crate) const fn between(lo: f64, hi: f64) -> Self {
        Self(Single::from_bounds([-lo, hi]))
    }

    /// The reals from `lo` to `hi`, which is empty if `lo > hi`. A NaN leaves its side unbounded.
    #[inline(always)]
    pub const fn new(lo: f64, hi: f64) -> Self {
        let lo = if lo > f64::NEG_INFINITY { lo } else { f64::NEG_INFINITY };
        let hi = if hi < f64::INFINITY { hi } else { f64::INFINITY };
        // The difference of equal infinities is NaN.
        if hi - lo >= 0.0 { Self::between(lo, hi) } else { Self::EMPTY }
    }

    /// One number. An infinity or a NaN gives the empty interval.
    #[inline(always)]
    pub const fn point(x: f64) -> Self {
        if x.is_finite() { Self::between(x, x) } else { Self::EMPTY }
    }

    /// The lower bound, or `+∞` if empty.
    #[inline(always)]
    pub const fn lo(self) -> f64 {
        let lo = 0.0 - self.0.bounds()[0];
        if lo < f64::INFINITY { lo } else { f64::INFINITY }
    }

    /// The upper bound, or `-∞` if empty.
    #[inline(always)]
    pub const fn hi(self) -> f64 {
        let hi = 0.0 + self.0.bounds()[1];
        if hi > f64::NEG_INFINITY { hi } else { f64::NEG_INFINITY }
    }

    /// The float nearest the middle: 0 for all the reals, the largest finite float for a half-line,
    /// and NaN if empty.
    #[inline]
    pub fn mid(self) -> f64 {
        let [minus_lo, hi] = self.0.bounds();
        let mid = 0.5 * (hi - minus_lo);
        if mid.is_finite() {
            mid + 0.0
        } else if self == Self::ENTIRE {
            0.0
        } else {
            (0.5 * hi - 0.5 * minus_lo).clamp(f64::MIN, f64::MAX)
        }
    }

    /// The width rounded up, or NaN if empty.
    #[inline(always)]
    pub fn width(self) -> f64 {
        self.0.add_up(self.0.swap()).bounds()[0] + 0.0
    }

    /// The greatest distance from [`mid`](Self::mid) rounded up, or NaN if empty.
    #[inline]
    pub fn radius(self) -> f64 {
        (self - self.mid()).mag()
    }

    /// The greatest absolute value, or NaN if empty.
    #[inline(always)]
    pub fn mag(self) -> f64 {
        self.0.max(self.0.swap()).bounds()[0].abs()
    }

    /// The least absolute value, or NaN if empty.
    #[inline(always)]
    pub fn mig(self) -> f64 {
        self.0.abs().bounds()[0].abs()
    }

    /// Whether it holds no number.
    #[inline(always)]
    pub fn is_empty(self) -> bool {
        self.0.bounds()[0].is_nan()
    }

    /// Whether it holds exactly one number.
    #[inline(always)]
    pub fn is_point(self) -> bool {
        let [minus_lo, hi] = self.0.bounds();
        -minus_lo == hi
    }

    /// Whether no bound is infinite, which is so if it is empty.
    #[inline(always)]
    pub fn is_bounded(self) -> bool {
        self.mag() != f64::INFINITY
    }

    /// Whether `x` is one of its reals.
    #[inline(always)]
    pub fn contains(self, x: f64) -> bool {
        x.is_finite() && Self::between(x, x).0.not_at_most(self.0).signs() == 0
    }

    /// Whether all of it lies in `other`.
    #[inline(always)]
    pub fn is_subset(self, other: Self) -> bool {
        (self.0.not_at_most(other.0).signs() == 0) | self.is_empty()
    }

    /// Whether all of it lies in the interior of `other`.
    #[inline]
    pub fn is_interior(self, other: Self) -> bool {
        let is_unbounded = Single::fill(f64::MAX).less(other.0);
        self.0.less(other.0).or(is_unbounded).signs() == 0b11 || self.is_empty()
    }

    /// Whether they have a number in common.
    #[inline(always)]
    pub fn overlaps(self, other: Self) -> bool {
        other.0.swap().flip_signs().not_at_most(self.0).signs() == 0
    }

    /// The numbers in both.
    #[inline(always)]
    pub fn intersect(self, other: Self) -> Self {
        Lanes::intersect(self, other)
    }

    /// The smallest interval that holds both.
    #[inline(always)]
    pub fn hull(self, other: Self) -> Self {
        Lanes::hull(self, other)
    }

    /// The hull of the integers in it.
    pub fn integers(self) -> Self {
        Self::new(ceil(self.lo()), floor(self.hi()))
    }

    /// A float strictly between the bounds, if there is one: the middle, or on a half-line a point
    /// that runs out to the largest float in a dozen splits.
    #[inline(always)]
    pub fn split_point(self) -> Option<f64> {
        let (lo, hi) = (self.lo(), self.hi());
        let beyond = |x: f64| if x < 0.0 { 0.0 } else { (x * x.max(2.0)).clamp(1.0, f64::MAX) };
        let point = match (lo == f64::NEG_INFINITY, hi == f64::INFINITY) {
            (false, true) => beyond(lo),
            (true, false) => 0.0 - beyond(-hi),
            _ => self.mid(),
        };
        (lo < point && point < hi).then_some(point)
    }
}

/// Intervals are equal if they hold the same numbers.
impl PartialEq for Interval {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        let differs = self.0.not_at_most(other.0).or(other.0.not_at_most(self.0));
        differs.signs() == 0 || (self.is_empty() && other.is_empty())
    }
}

impl Eq for Interval {}

/// The bounds as the shortest decimals that read back as the same floats.
impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_empty() { f.write_str("[empty]") } else { write!(f, "[{:?}, {:?}]", self.lo(), self.hi()) }
    }
}

macro_rules! conversions {
    ($(|$x:tt: $from:ty| $interval:expr;)*) => {$(
        impl From<$from> for Interval {
            #[inline]
            fn from($x: $from) -> Self {
                $interval
            }
        }
    )*};
}

conversions! {
    |x: f64| Self::point(x);
    |x: i32| Self::point(x.into());
    |x: RangeInclusive<f64>| Self::new(*x.start(), *x.end());
    |x: RangeInclusive<i32>| Self::new((*x.start()).into(), (*x.end()).into());
    |x: RangeFrom<f64>| Self::new(x.start, f64::INFINITY);
    |x: RangeFrom<i32>| Self::new(x.start.into(), f64::INFINITY);
    |x: RangeToInclusive<i32>| Self::new(f64::NEG_INFINITY, x.end.into());
    |x: RangeToInclusive<f64>| Self::new(f64::NEG_INFINITY, x.end);
    |_: RangeFull| Self::ENTIRE;
}
