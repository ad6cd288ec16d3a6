//! The exponential and the hyperbolic sine and cosine, from `x = k ln 2 + r`.

use std::f64::consts::LOG2_E;

use super::series::even_and_odd;
use super::{Doubles, Estimate, Floats, Function, ROUNDER, U, is_moderate};
use crate::Interval;

/// ln 2 to 32 bits, so that its product with an exponent is exact.
pub(super) const LN_2_HEAD: f64 = f64::from_bits(0x3fe6_2e42_fee0_0000);
/// The rest of ln 2, to within 2⁻⁸⁶.
pub(super) const LN_2_TAIL: f64 = f64::from_bits(0x3dea_39ef_3579_3c76);
/// Times |x| or |k|, this covers every error that comes from [`LN_2_TAIL`].
pub(super) const LN_2_SLACK: f64 = 1e-24;
/// Up to here, 2ᵏ⁻¹ and 2⁻ᵏ⁻¹ are normal.
const LARGEST: f64 = 700.0;
/// Up to here the hyperbolic functions take `k` = 0, because `k` = 1 would cancel.
const UNREDUCED: f64 = 0.78;

/// `x - k ln 2`, to within u |r| + 2⁻⁸⁴ |k|. The first product and difference are exact.
#[inline(always)]
fn remainder<R: Doubles>(x: Floats<R>, k: Floats<R>) -> Floats<R> {
    x - k * LN_2_HEAD - k * LN_2_TAIL
}

#[inline(always)]
fn power_of_two<R: Doubles>(k: Floats<R>) -> Floats<R> {
    Floats((k + (ROUNDER + 1023.0)).0.shift_left::<52>())
}

/// `k`, and an estimate of `exp(x) / 2ᵏ`.
#[inline(always)]
pub(super) fn exp<R: Doubles>(x: Floats<R>) -> (Floats<R>, Estimate<R>) {
    let k = (x * LOG2_E).round();
    let r = remainder(x, k);
    let [even, odd] = even_and_odd::<6, R>(r, r * r);
    // In u |r|: 1.42 from the remainder, 1.22 from the series and 2.6 from three sums.
    let error = r.abs() * (5.5 * U) + x.abs() * LN_2_SLACK;
    (k, Estimate { head: Floats::fill(1.0), tail: r + (even + odd), error })
}

/// With `a = sinh(k ln 2)` and `b = cosh(k ln 2)`, these are `a cosh r + b sinh r` and
/// `b cosh r + a sinh r`.
#[inline(always)]
pub(super) fn sinh_and_cosh<R: Doubles>(x: Floats<R>) -> [Estimate<R>; 2] {
    let size = x.abs();
    let is_reduced = size.above(UNREDUCED);
    let k = ((size & is_reduced) * LOG2_E).round();
    let r = remainder(size, k);
    let [even, odd] = even_and_odd::<8, R>(r, r * r);

    let (large, small) = (power_of_two(k - 1.0), power_of_two(Floats::fill(-1.0) - k));
    let (a, b) = (large - small, large + small);
    // Both are exact up to k = 26. Beyond, both drop all of `small`.
    let dropped = (small - (b - large)).abs();
    // If k = 0 then r is exact, and goes in the head.
    let inexact_r = r & is_reduced;
    let rest = inexact_r + odd;
    // In u b |r|: 1.42 from the remainder, 1.22 from the series, and 4.62 from products and sums.
    let error = b * (inexact_r.abs() * (7.5 * U) + size * LN_2_SLACK) + dropped * 2.0;
    let sinh = Estimate {
        head: a + (r ^ inexact_r),
        tail: a * even + b * rest,
        error: error + odd.abs() * (9.0 * U),
    };
    [sinh.flip(x & -0.0), Estimate { head: b, tail: b * even + a * rest, error: error + even * (7.0 * U) }]
}

/// The image of `x` under cosh, given the values at its bounds.
#[inline(always)]
fn cosh_image<R: Doubles>(x: R, values: Estimate<R>) -> R {
    let misses_zero = x.min(x.swap()).less(R::fill(0.0));
    let (hull, one) = (values.hull(), R::fill(-1.0));
    misses_zero.select(hull.min(one), one).with_second(hull)
}

pub(crate) struct Exp;

impl Function<1> for Exp {
    #[inline(always)]
    fn vector<R: Doubles>(x: R) -> Option<[R; 1]> {
        if !is_moderate(Floats(x), LARGEST) {
            return None;
        }
        let (k, values) = exp(Floats::ends(x));
        Some([values.rising().mul_nearest(power_of_two(k).0)])
    }

    fn fallback(x: Interval) -> [Interval; 1] {
        [x.increasing(pxfm::f_exp, 0.0).intersect(Interval::NON_NEGATIVE)]
    }
}

pub(crate) struct SinhCosh;

impl Function<2> for SinhCosh {
    #[inline(always)]
    fn vector<R: Doubles>(x: R) -> Option<[R; 2]> {
        if !is_moderate(Floats(x), LARGEST) {
            return None;
        }
        let [sinh, cosh] = sinh_and_cosh(Floats::ends(x));
        Some([sinh.rising(), cosh_image(x, cosh)])
    }

    fn fallback(x: Interval) -> [Interval; 2] {
        [Sinh::fallback(x)[0], Cosh::fallback(x)[0]]
    }
}

pub(crate) struct Sinh;

impl Function<1> for Sinh {
    #[inline(always)]
    fn vector<R: Doubles>(x: R) -> Option<[R; 1]> {
        Some([SinhCosh::vector(x)?[0]])
    }

    fn fallback(x: Interval) -> [Interval; 1] {
        [x.increasing(pxfm::f_sinh, 0.0)]
    }
}

pub(crate) struct Cosh;

impl Function<1> for Cosh {
    #[inline(always)]
    fn vector<R: Doubles>(x: R) -> Option<[R; 1]> {
        Some([SinhCosh::vector(x)?[1]])
    }

    fn fallback(x: Interval) -> [Interval; 1] {
        [x.abs().increasing(pxfm::f_cosh, 0.0).intersect((1.0..).into())]
    }
}
