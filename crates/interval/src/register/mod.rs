//! Registers of bounds, and the interval arithmetic written once over them.
//!
//! An interval is held as `(-lo, hi)`, so that rounding upward rounds both bounds outward. Neither
//! is ever `-∞`, and the empty interval is two NaNs.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod fma;
mod portable;
#[cfg(target_arch = "x86_64")]
mod rounding;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod sse2;
#[cfg(test)]
mod tests;

pub(crate) use portable::Portable;
#[cfg(target_arch = "x86_64")]
pub(crate) use {
    avx2::{Avx2, has_avx2},
    fma::mxcsr,
    sse2::{Single, SinglePrecisionPair},
};

#[cfg(not(target_arch = "x86_64"))]
pub(crate) type Single = Portable<2>;
#[cfg(not(target_arch = "x86_64"))]
pub(crate) type SinglePrecisionPair = Portable<4>;

use crate::Interval;
use crate::vector::Function;

/// One or two intervals. A comparison gives a mask, which has all the bits of a bound set or none.
pub trait Register: Copy + Send + Sync + 'static {
    /// The number of intervals.
    const COUNT: usize;
    const FORM: crate::Form = crate::Form::Scalar;
    /// The least positive bound.
    const LEAST: f64 = f64::from_bits(1);
    /// The greatest finite bound.
    const LARGEST: f64 = f64::MAX;
    /// The least normal bound, which is below half an ulp of any nonzero square root.
    const TINY: f64 = f64::MIN_POSITIVE;
    /// Whether the operations are written down for a kernel. There the `nearest` ones round upward too.
    const IS_RECORDED: bool = false;

    fn pack(first: Interval, second: Interval) -> Self;
    fn lane(self, index: usize) -> Interval;
    /// `value`, which must be exact at this precision, in every bound.
    fn fill(value: f64) -> Self;

    /// Exchanges the bounds of each interval, which negates it.
    fn swap(self) -> Self;
    /// Exchanges the bounds of the second interval, if there is one.
    fn swap_in_second(self) -> Self;
    /// Exchanges the intervals, if there are two.
    fn exchange(self) -> Self;
    /// The first bound of each interval from `self`, and the second from `other`.
    fn with_second(self, other: Self) -> Self;
    /// The first bound of each interval, in both places.
    fn firsts(self) -> Self;
    /// The second bound of each interval, in both places.
    fn seconds(self) -> Self;

    /// `other` if either is NaN.
    fn min(self, other: Self) -> Self;
    /// `other` if either is NaN.
    fn max(self, other: Self) -> Self;
    fn and(self, other: Self) -> Self;
    fn or(self, other: Self) -> Self;
    fn xor(self, other: Self) -> Self;
    /// `!self & other`
    fn and_not(self, other: Self) -> Self;
    fn less(self, other: Self) -> Self;
    fn not_at_most(self, other: Self) -> Self;
    fn either_nan(self, other: Self) -> Self;
    /// The sign bit of each bound, the first lowest.
    fn signs(self) -> u8;

    fn add_nearest(self, other: Self) -> Self;
    fn sub_nearest(self, other: Self) -> Self;
    fn mul_nearest(self, other: Self) -> Self;
    fn div_nearest(self, other: Self) -> Self;
    /// The wrapping sum of the bit patterns.
    fn add_bits(self, other: Self) -> Self;

    fn add_up(self, other: Self) -> Self;
    fn mul_up(self, other: Self) -> Self;
    /// The divisor's sign bit must be clear.
    fn div_up(self, divisor: Self) -> Self;
    fn sqrt_up(self) -> Self;

    /// An elementary function. This is a call, which keeps the loops that use it small.
    fn apply<F: Function<N>, const N: usize>(self) -> [Self; N];

    /// The least bound of this precision above `x`.
    #[inline(always)]
    fn next_up(x: f64) -> f64 {
        x.next_up()
    }

    /// Runs `body` compiled for the instructions that this register needs.
    #[inline(always)]
    fn vectorized<T>(body: impl FnOnce() -> T) -> T {
        body()
    }

    /// Whether this mask is set in some bound.
    #[inline(always)]
    fn any(self) -> bool {
        self.signs() != 0
    }

    /// Whether this mask is set in every bound.
    #[inline(always)]
    fn all(self) -> bool {
        self.signs() == (1 << (2 * Self::COUNT)) - 1
    }

    /// As [`any`](Self::any), for a case so rare that a kernel gives up there.
    #[inline(always)]
    fn any_rarely(self) -> bool {
        self.any()
    }

    /// The least bound above each. `+∞` and NaN stay.
    #[inline(always)]
    fn step_up(self) -> Self {
        // Adding 0 turns -0 into +0. The bits of a negative float then count down, and the others up.
        let x = self.add_nearest(Self::fill(0.0));
        let step = x.less(Self::fill(0.0)).or(Self::fill(Self::LEAST));
        x.add_bits(step.and(self.less(Self::fill(f64::INFINITY))))
    }

    #[inline(always)]
    fn select(self, then: Self, otherwise: Self) -> Self {
        self.and(then).or(self.and_not(otherwise))
    }

    #[inline(always)]
    fn flip_signs(self) -> Self {
        self.xor(Self::fill(-0.0))
    }

    #[inline(always)]
    fn clear_signs(self) -> Self {
        Self::fill(-0.0).and_not(self)
    }

    /// One bit for each interval: whether this mask is set in either of its bounds.
    #[inline(always)]
    fn lanes_with_any(self) -> u8 {
        let signs = self.signs();
        u8::from(signs & 0b11 != 0) | u8::from(signs & 0b1100 != 0) << 1
    }

    #[inline(always)]
    fn intersect(self, other: Self) -> Self {
        let common = self.min(other);
        common.or(common.swap().flip_signs().not_at_most(common)).or(self.either_nan(other))
    }

    #[inline(always)]
    fn hull(self, other: Self) -> Self {
        other.either_nan(other).select(self, self.max(other))
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self::fill(0.0).min(self.min(self.swap())).with_second(self.max(self.swap()))
    }

    /// Each bound times whichever end of `other` makes it greatest.
    #[inline(always)]
    fn greatest_products(self, other: Self) -> Self {
        self.mul_up(Self::fill(0.0).less(self).select(other.seconds(), other.firsts().flip_signs()))
    }

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (direct, crossed) = (self.greatest_products(other), self.swap().greatest_products(other.swap()));
        if !direct.either_nan(crossed).any_rarely() {
            return direct.max(crossed);
        }
        std::hint::cold_path();
        // Zero times an infinite bound is zero; only an empty operand gives an empty product.
        let (direct, crossed) =
            (direct.either_nan(direct).and_not(direct), crossed.either_nan(crossed).and_not(crossed));
        direct.max(crossed).or(self.either_nan(other))
    }

    /// The hull of the quotients, as in IEEE 1788.
    #[inline(always)]
    fn div(self, divisor: Self) -> Self {
        let zero = Self::fill(0.0);
        let keeps_sign = zero.less(divisor.seconds());
        let x = keeps_sign.select(self, self.swap());
        let y = keeps_sign.select(divisor, divisor.swap());
        let quotient = x.div_up(zero.less(x).select(y.firsts(), y.seconds()).clear_signs());
        let is_unbounded = zero.less(y.firsts()).and(zero.less(x.max(x.swap())));
        let by_zero = zero.less(y.seconds()).and_not(Self::fill(f64::NAN));
        is_unbounded.select(Self::fill(f64::INFINITY), quotient).or(by_zero)
    }

    /// Each bound times its own magnitude, which squares an interval that is not negative.
    #[inline(always)]
    fn signed_square(self) -> Self {
        self.mul_up(self.clear_signs())
    }

    /// A power by repeated squaring. The exponent must be positive.
    #[inline(always)]
    fn power(self, mut exponent: u32) -> Self {
        if exponent == 3 {
            // The same product as below, with one step less to wait for.
            return self.signed_square().mul_up(self.clear_signs());
        }
        let mut base = if exponent.is_multiple_of(2) { self.abs() } else { self };
        while exponent.is_multiple_of(2) {
            (base, exponent) = (base.signed_square(), exponent / 2);
        }
        let mut result = base;
        while exponent > 1 {
            (base, exponent) = (base.signed_square(), exponent / 2);
            if exponent % 2 == 1 {
                result = result.mul_up(base.clear_signs());
            }
        }
        result
    }

    #[inline(always)]
    fn sqrt(self) -> Self {
        let bounds = self.intersect(Self::fill(0.0).with_second(Self::fill(f64::INFINITY))).clear_signs();
        let roots = bounds.sqrt_up();
        // Adding a tiny number to the negated root, upward, steps an inexact lower bound down.
        let step = bounds.less(roots.mul_up(roots)).and(Self::fill(Self::TINY));
        roots.flip_signs().add_up(step).with_second(roots)
    }
}
