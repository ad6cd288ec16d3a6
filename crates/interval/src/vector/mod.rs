//! Elementary functions on all the bounds of a register at once.
//!
//! Each computes an [`Estimate`] in round-to-nearest, without fused multiply-add, so that every
//! processor and every register gives the same bits. The error bounds count in `u` = 2⁻⁵³, and
//! `docs/arithmetic.md` derives them in full, also for a kernel, which rounds upward.

mod exponential;
mod floats;
mod logarithm;
mod series;
#[cfg(test)]
mod tests;
mod trigonometric;

pub(crate) use exponential::{Cosh, Exp, Sinh, SinhCosh};
pub(crate) use floats::Doubles;
use floats::Floats;
pub(crate) use logarithm::Ln;
pub(crate) use trigonometric::{COSINE, SINE, SinCos, Wave, WaveAtEnds};

use crate::Interval;
use crate::register::Register;

/// The greatest relative error of one rounding.
const U: f64 = f64::EPSILON / 2.0;
/// Adding this rounds a number below 2⁵¹ to an integer, which it leaves in the lowest bits.
pub(crate) const ROUNDER: f64 = 1.5 / f64::EPSILON;
/// About 2⁻¹⁰⁰. From here up, nothing in a series underflows.
const SMALLEST: f64 = 1e-30;
/// Covers all that underflows in a series of a smaller number.
const UNDERFLOW: f64 = 1e-300;

/// A function of an interval, with `N` results.
pub trait Function<const N: usize> {
    /// The results, unless some bound is outside the range that the error analysis covers.
    fn vector<R: Doubles>(x: R) -> Option<[R; N]>;
    /// The results for any interval.
    fn fallback(x: Interval) -> [Interval; N];
}

/// `F` on each interval. What one gets does not depend on the other.
#[inline(always)]
pub(crate) fn apply<F: Function<N>, const N: usize, R: Doubles>(x: R) -> [R; N] {
    match F::vector(x) {
        Some(results) => results,
        None if R::COUNT > 1 => apply_by_lane::<F, N, R>(x),
        None => {
            std::hint::cold_path();
            F::fallback(x.lane(0)).map(|result| R::pack(result, result))
        }
    }
}

/// `F` on one interval after the other.
#[inline(always)]
pub(crate) fn apply_by_lane<F: Function<N>, const N: usize, R: Register>(x: R) -> [R; N] {
    let (first, second) = (x.lane(0).0.apply::<F, N>(), x.lane(1).0.apply::<F, N>());
    let mut results = [x; N];
    for index in 0..N {
        results[index] = R::pack(Interval(first[index]), Interval(second[index]));
    }
    results
}

/// Whether every number is 0, or between [`SMALLEST`] and `largest` in magnitude. A kernel takes tiny ones too.
#[inline(always)]
fn is_moderate<R: Doubles>(x: Floats<R>, largest: f64) -> bool {
    let size = x.abs();
    let is_tiny = if R::IS_RECORDED { Floats::fill(0.0) } else { size.above(0.0) & size.below(SMALLEST) };
    !size.0.not_at_most(R::fill(largest)).or(is_tiny.0).any_rarely()
}

/// Values that lie within `error` of the exact sum `head + tail`, with room in `error` for the
/// rounding of `error ± tail`.
#[derive(Clone, Copy)]
struct Estimate<R> {
    head: Floats<R>,
    tail: Floats<R>,
    error: Floats<R>,
}

impl<R: Doubles> Estimate<R> {
    /// Negated where `signs` has the sign bit, which must be its only bit.
    #[inline(always)]
    fn flip(self, signs: Floats<R>) -> Self {
        Self { head: self.head ^ signs, tail: self.tail ^ signs, ..self }
    }

    #[inline(always)]
    fn upper_bounds(self) -> R {
        // Rounding upward errs twice as much as rounding to nearest.
        let error = if R::IS_RECORDED { self.error * 2.0 + UNDERFLOW } else { self.error };
        self.head.0.add_up((self.tail + error).0)
    }

    /// Given values at `lo` and `hi`, the image of a function that rises in between.
    #[inline(always)]
    fn rising(self) -> R {
        self.flip(Floats::pairs(-0.0, 0.0)).upper_bounds()
    }

    /// Given values at `lo` and `hi`, an interval around each.
    #[inline(always)]
    fn ends(self) -> [R; 2] {
        let (above, minus_below) = (self.upper_bounds(), self.flip(Floats::fill(-0.0)).upper_bounds());
        [minus_below.with_second(above.firsts()), minus_below.seconds().with_second(above)]
    }

    /// Given values at `lo` and `hi`, an interval around both.
    #[inline(always)]
    fn hull(self) -> R {
        let [at_lo, at_hi] = self.ends();
        at_lo.max(at_hi)
    }
}
