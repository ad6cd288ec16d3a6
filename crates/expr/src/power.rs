//! A power of any base whose exponent is an integer that is not yet known.

use boxshave_interval::Interval;

use crate::function::{Regularity, powi_regularity};

/// The integer of `x`, if it is a point that fits in 32 bits.
pub(crate) fn as_integer(x: Interval) -> Option<i32> {
    let integer = x.lo() as i32;
    (x == Interval::from(integer)).then_some(integer)
}

/// Encloses `base^n` for the integers `n` of `exponent`.
pub(crate) fn pown(base: Interval, exponent: Interval) -> Interval {
    let exponent = exponent.integers();
    if let Some(n) = as_integer(exponent) {
        return base.powi(n);
    }
    let of_negatives = if base.lo() < 0.0 { (-base).pow(exponent) } else { Interval::EMPTY };
    let signs = if exponent.is_point() { parity(exponent.lo()) } else { Interval::new(-1.0, 1.0) };
    let of_zero = if base.contains(0.0) && exponent.contains(0.0) { Interval::ONE } else { Interval::EMPTY };
    base.pow(exponent).hull(signs * of_negatives).hull(of_zero)
}

/// `(-1)^n`
fn parity(n: f64) -> Interval {
    if n % 2.0 == 0.0 { Interval::ONE } else { -Interval::ONE }
}

/// Narrows the base and the exponent to where their power lies in `result`.
pub(crate) fn pown_rev(result: Interval, base: Interval, exponent: Interval) -> [Interval; 2] {
    let exponent = exponent.integers();
    if let Some(n) = as_integer(exponent) {
        return [result.powi_rev(base, n), exponent];
    }
    if exponent.contains(0.0) && result.contains(1.0) {
        return [base, exponent];
    }
    let magnitudes = result.abs().pow_rev_base(exponent, base.abs());
    [magnitudes.abs_rev(base), result.abs().pow_rev_exponent(magnitudes, exponent).integers()]
}

/// The derivative by the base.
pub(crate) fn pown_derivative(base: Interval, exponent: Interval) -> Interval {
    if exponent == Interval::ZERO { exponent } else { exponent * pown(base, exponent - 1.0) }
}

/// The power has no value between two integers, so only a fixed exponent is regular.
pub(crate) fn pown_regularity(base: Interval, exponent: Interval) -> Regularity {
    if exponent.is_point() && exponent.integers() == exponent {
        powi_regularity(base, if exponent.lo() < 0.0 { -1 } else { 1 })
    } else {
        Regularity::Partial
    }
}
