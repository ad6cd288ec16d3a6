//! The natural logarithm, from `x = 2ᵏ (1 + f)` with `1 + f` between √½ and √2.

use std::array::from_fn;
use std::f64::consts::FRAC_1_SQRT_2;

use super::exponential::{LN_2_HEAD, LN_2_SLACK, LN_2_TAIL};
use super::series::polynomial;
use super::{Doubles, Estimate, Floats, Function, ROUNDER, U};
use crate::Interval;
use crate::elementary::rising;

const FRACTION_BITS: f64 = f64::from_bits((1 << 52) - 1);
/// Adding these bits carries into the exponent just when the significand is √2 or more.
const CARRY: f64 = f64::from_bits(1_f64.to_bits() - FRAC_1_SQRT_2.to_bits());

/// With `s = f / (2 + f)`, `ln(1 + f)` is `2 atanh s`, or `f - s (f - 2s²/3 - 2s⁴/5 - ...)`.
#[inline(always)]
pub(super) fn ln<R: Doubles>(x: Floats<R>) -> Estimate<R> {
    let carried = x.0.add_bits(R::fill(CARRY));
    let k = (Floats(carried.shift_right::<52>()) | ROUNDER) - (ROUNDER + 1023.0);
    let f = Floats((Floats(carried) & FRACTION_BITS).0.add_bits(R::fill(FRAC_1_SQRT_2))) - 1.0;

    let s = f / (f + 2.0);
    let z = s * s;
    let coefficients: [f64; 10] = from_fn(|n| 2.0 / (2 * n + 3) as f64);
    let correction = s * (f - z * polynomial(z, &coefficients));

    let whole = k * LN_2_HEAD;
    let head = whole + f;
    let lost = f - (head - whole);
    // In u |correction|: 2 from s, 0.7 from the series, and 4 from a product and three sums.
    let error = correction.abs() * (7.0 * U) + k.abs() * LN_2_SLACK;
    Estimate { head, tail: (lost + k * LN_2_TAIL) - correction, error }
}

pub(crate) struct Ln;

impl Function<1> for Ln {
    #[inline(always)]
    fn vector<R: Doubles>(x: R) -> Option<[R; 1]> {
        let normal_positive = Floats::<R>::pairs(-f64::MIN_POSITIVE, f64::MAX);
        if x.not_at_most(normal_positive.0).any_rarely() {
            None
        } else {
            Some([ln(Floats::ends(x)).rising()])
        }
    }

    fn fallback(x: Interval) -> [Interval; 1] {
        [if x.hi() > 0.0 { rising(pxfm::f_log, x.lo().max(0.0), x.hi(), 1.0) } else { Interval::EMPTY }]
    }
}
