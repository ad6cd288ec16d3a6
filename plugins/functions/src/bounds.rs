//! From the float that `pxfm` computes to an interval. `docs/functions.md` says what this rests on.

use boxshave_interval::Interval;

/// The relative error allowed to a special function: 64 times the half ulp that `pxfm` reports.
const RELATIVE_ERROR: f64 = 32.0 * f64::EPSILON;
/// A result that underflows has no relative accuracy.
const UNDERFLOW: f64 = 1e-320;

/// Encloses a value that is rounded correctly, with a float to spare.
pub(crate) fn rounded(nearest: f64) -> Interval {
    Interval::new(nearest.next_down(), nearest.next_up())
}

/// Encloses the value of a special function. Near a zero its error is not relative to the value, but
/// to the `amplitude` of the function there.
pub(crate) fn approximately(value: f64, amplitude: f64) -> Interval {
    if value.is_infinite() {
        // A step on the way may overflow a little before the value does.
        return value.signum() * Interval::new(f64::MAX / 1024.0, f64::INFINITY);
    }
    let error = RELATIVE_ERROR * value.abs().max(amplitude).min(f64::MAX) + UNDERFLOW;
    rounded(value) + Interval::new(-error, error)
}

/// The range of a monotone function, from enclosures at points.
pub(crate) fn monotone(x: Interval, at: impl Fn(f64) -> Interval) -> Interval {
    match x {
        _ if x.is_empty() => x,
        _ if x.is_point() => at(x.lo()),
        _ => at(x.lo()).hull(at(x.hi())),
    }
}

/// The part of `x` above 0 with 0 itself, or nothing if no part is above 0.
pub(crate) fn positive_part(x: Interval) -> Interval {
    if x.hi() > 0.0 { x.intersect(Interval::NON_NEGATIVE) } else { Interval::EMPTY }
}
