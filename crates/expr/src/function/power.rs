//! Powers of any base, whose exponent is an integer: a constant one, or one that is not yet known.

use boxshave_interval::Interval;

use super::{Regularity, or_unbounded};

pub(crate) fn powi_regularity(x: Interval, exponent: i32) -> Regularity {
    Regularity::Partial.continuous_or(exponent >= 0 || !x.contains(0.0))
}

pub(crate) fn powi_derivative(x: Interval, exponent: i32) -> Interval {
    match exponent {
        0 => Interval::ZERO,
        i32::MIN => Interval::ENTIRE,
        _ => or_unbounded(Interval::from(exponent) * x.powi(exponent - 1)),
    }
}

/// The integer of `x`, if it is a point that fits in 32 bits.
pub(crate) fn as_integer(x: Interval) -> Option<i32> {
    let integer = x.lo() as i32;
    (x == Interval::from(integer)).then_some(integer)
}

/// Encloses `base^n` for the integers `n` of `exponent`.
pub(super) fn pown(base: Interval, exponent: Interval) -> Interval {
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
pub(super) fn pown_rev(result: Interval, base: Interval, exponent: Interval) -> (Interval, Interval) {
    let exponent = exponent.integers();
    if let Some(n) = as_integer(exponent) {
        return (result.powi_rev(base, n), exponent);
    }
    if exponent.contains(0.0) && result.contains(1.0) {
        return (base, exponent);
    }
    let magnitudes = result.abs().pow_rev_base(exponent, base.abs());
    (magnitudes.abs_rev(base), result.abs().pow_rev_exponent(magnitudes, exponent).integers())
}

/// The derivative by the base.
pub(super) fn pown_derivative(base: Interval, exponent: Interval) -> Interval {
    if exponent == Interval::ZERO { exponent } else { exponent * pown(base, exponent - 1.0) }
}

/// The power has no value between two integers, so only a fixed exponent is regular.
pub(super) fn is_pown_continuous(base: Interval, exponent: Interval) -> bool {
    exponent.is_point() && exponent.integers() == exponent && (exponent.lo() >= 0.0 || !base.contains(0.0))
}
