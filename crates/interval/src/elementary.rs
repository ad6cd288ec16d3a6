//! The functions of one interval.
//!
//! `pxfm` documents an error of half an ulp, so the float next to its result is a bound, with as
//! much again to spare.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use crate::register::Register;
use crate::vector::ROUNDER;
use crate::{Interval, Lanes};

pub(crate) const UNIT: Interval = Interval::between(-1.0, 1.0);
pub(crate) const HALF_PI: Interval = Interval::between(FRAC_PI_2, FRAC_PI_2.next_up());
pub(crate) const TWO_OVER_PI: Interval = Interval::between(FRAC_2_PI.next_down(), FRAC_2_PI);

/// `f64::floor`, but for the sign of zero, without the library call that baseline x86-64 needs.
#[inline(always)]
pub(crate) fn floor(x: f64) -> f64 {
    let nearest = if x.abs() < ROUNDER / 4.0 { x + ROUNDER - ROUNDER } else { x.floor() };
    nearest - if nearest > x { 1.0 } else { 0.0 }
}

#[inline(always)]
pub(crate) fn ceil(x: f64) -> f64 {
    -floor(-x)
}

/// Bounds on `f(x)`. The result is exact at the argument `exact`, and irrational at any other float.
#[inline(always)]
fn bounds(f: impl Fn(f64) -> f64, x: f64, exact: f64) -> (f64, f64) {
    let nearest = f(x);
    if x == exact { (nearest, nearest) } else { (nearest.next_down(), nearest.next_up()) }
}

/// The image of a function that rises from `from` to `to`.
#[inline(always)]
pub(crate) fn rising(f: impl Fn(f64) -> f64 + Copy, from: f64, to: f64, exact: f64) -> Interval {
    let low = bounds(f, from, exact);
    Interval::new(low.0, if from == to { low.1 } else { bounds(f, to, exact).1 })
}

impl Interval {
    #[inline(always)]
    pub(crate) fn increasing(self, f: impl Fn(f64) -> f64 + Copy, exact: f64) -> Self {
        if self.is_empty() { self } else { rising(f, self.lo(), self.hi(), exact) }
    }

    /// The square.
    #[inline(always)]
    pub fn sqr(self) -> Self {
        Lanes::sqr(self)
    }

    /// The square root of the part that is not negative.
    #[inline]
    pub fn sqrt(self) -> Self {
        Lanes::sqrt(self)
    }

    /// `1 / self`
    #[inline]
    pub fn recip(self) -> Self {
        Lanes::recip(self)
    }

    /// An integer power. The power 0 is 1.
    #[inline(always)]
    pub fn powi(self, exponent: i32) -> Self {
        Lanes::powi(self, exponent)
    }

    /// A real power of the positive part, and of 0 under a positive exponent.
    pub fn pow(self, exponent: Self) -> Self {
        let base = self.intersect(Self::NON_NEGATIVE);
        let integer = exponent.lo() as i32;
        if base == Self::ZERO {
            if exponent.hi() > 0.0 { base } else { Self::EMPTY }
        } else if exponent == Self::point(0.5) {
            base.sqrt()
        } else if exponent == integer.into() {
            base.powi(integer)
        } else {
            (exponent * base.ln()).exp()
        }
    }

    /// The exponential.
    #[inline]
    pub fn exp(self) -> Self {
        Lanes::exp(self)
    }

    /// The natural logarithm of the positive part.
    #[inline]
    pub fn ln(self) -> Self {
        Lanes::ln(self)
    }

    /// Bit `k` is set if it may hold a multiple `4n + k` of π/2. A float is no multiple but 0.
    fn quarter_turns(self) -> u8 {
        let turns = (self * TWO_OVER_PI).integers();
        if self.is_point() || turns.is_empty() {
            0
        } else if turns.mag() < 1e15 && turns.width() < 3.0 {
            (turns.lo() as i64..=turns.hi() as i64).fold(0, |held, turn| held | 1 << (turn & 3))
        } else {
            0b1111
        }
    }

    /// A sine or cosine, which peaks at quarter turn `peak`.
    pub(crate) fn wave(self, f: impl Fn(f64) -> f64 + Copy, peak: u8) -> Self {
        let turns = self.quarter_turns() >> peak;
        let (has_peak, has_trough) = (turns & 0b001 != 0, turns & 0b100 != 0);
        if self.is_empty() || (has_peak && has_trough) {
            return if self.is_empty() { self } else { UNIT };
        }
        let at = |x: f64| rising(f, x, x, 0.0);
        let ends = if self.is_point() { at(self.lo()) } else { at(self.lo()).hull(at(self.hi())) };
        Self::new(if has_trough { -1.0 } else { ends.lo() }, if has_peak { 1.0 } else { ends.hi() })
            .intersect(UNIT)
    }

    /// The sine.
    #[inline]
    pub fn sin(self) -> Self {
        Lanes::sin(self)
    }

    /// The cosine.
    #[inline]
    pub fn cos(self) -> Self {
        Lanes::cos(self)
    }

    /// The tangent, which is all the reals if there may be a pole.
    pub fn tan(self) -> Self {
        if self.quarter_turns() & 0b1010 != 0 { Self::ENTIRE } else { self.increasing(pxfm::f_tan, 0.0) }
    }

    /// The inverse sine of the part in [-1, 1].
    pub fn asin(self) -> Self {
        self.intersect(UNIT).increasing(pxfm::f_asin, 0.0)
    }

    /// The inverse cosine of the part in [-1, 1].
    pub fn acos(self) -> Self {
        let x = self.intersect(UNIT);
        if x.is_empty() { x } else { rising(pxfm::f_acos, x.hi(), x.lo(), 1.0) }
    }

    /// The inverse tangent.
    pub fn atan(self) -> Self {
        self.increasing(pxfm::f_atan, 0.0)
    }

    /// The hyperbolic sine.
    #[inline]
    pub fn sinh(self) -> Self {
        Lanes::sinh(self)
    }

    /// The hyperbolic cosine.
    #[inline]
    pub fn cosh(self) -> Self {
        Lanes::cosh(self)
    }

    /// The hyperbolic tangent.
    pub fn tanh(self) -> Self {
        self.increasing(pxfm::f_tanh, 0.0).intersect(UNIT)
    }

    /// The inverse hyperbolic sine.
    pub fn asinh(self) -> Self {
        self.increasing(pxfm::f_asinh, 0.0)
    }

    /// The inverse hyperbolic cosine of the part from 1 up.
    pub fn acosh(self) -> Self {
        self.intersect((1.0..).into()).increasing(pxfm::f_acosh, 1.0)
    }

    /// The inverse hyperbolic tangent of the part strictly between -1 and 1.
    pub fn atanh(self) -> Self {
        if self.mig() < 1.0 { self.intersect(UNIT).increasing(pxfm::f_atanh, 0.0) } else { Self::EMPTY }
    }

    /// The angle, in (-π, π], of the points (`x`, `self`) other than the origin.
    pub fn atan2(self, x: Self) -> Self {
        let below = if self.lo() < 0.0 { -(-self).angle_above(x) } else { Self::EMPTY };
        below.hull(self.angle_above(x))
    }

    fn angle_above(self, x: Self) -> Self {
        let y = self.intersect(Self::NON_NEGATIVE);
        if y.is_empty() || x.is_empty() {
            return Self::EMPTY;
        }
        if y == Self::ZERO {
            let on = |is_met: bool, angle: Self| if is_met { angle } else { Self::EMPTY };
            return on(x.hi() > 0.0, Self::ZERO).hull(on(x.lo() < 0.0, Self::PI));
        }
        let least = pxfm::f_atan2(if x.hi() > 0.0 { y.lo() } else { y.hi() }, x.hi());
        let most = pxfm::f_atan2(if x.lo() < 0.0 { y.lo() } else { y.hi() }, x.lo());
        Self::new(least.next_down().max(0.0), most.next_up())
    }

    /// The absolute value.
    #[inline]
    pub fn abs(self) -> Self {
        Self(self.0.abs())
    }

    fn stepwise(self, f: impl Fn(f64) -> f64) -> Self {
        if self.is_empty() { self } else { Self::new(f(self.lo()), f(self.hi())) }
    }

    /// The sign: -1, 0 or 1.
    pub fn sign(self) -> Self {
        self.stepwise(|x| if x == 0.0 { 0.0 } else { x.signum() })
    }

    /// The nearest integer below.
    pub fn floor(self) -> Self {
        self.stepwise(floor)
    }

    /// The nearest integer above.
    pub fn ceil(self) -> Self {
        self.stepwise(ceil)
    }

    /// The smaller of a number from each.
    pub fn min(self, other: Self) -> Self {
        -(-self).max(-other)
    }

    /// The larger of a number from each.
    pub fn max(self, other: Self) -> Self {
        Self(self.0.min(other.0).with_second(self.0.max(other.0)).or(self.0.either_nan(other.0)))
    }
}
