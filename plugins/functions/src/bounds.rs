//! From the float that `pxfm` computes to an interval. `docs/functions.md` says what this rests on.

use boxshave_expr::Expr;
use boxshave_interval::Interval;

/// The relative error allowed to a special function, which is 32 ulps or more.
const RELATIVE_ERROR: f64 = 32.0 * f64::EPSILON;
/// A result that underflows has no relative accuracy.
const UNDERFLOW: f64 = 1e-320;

/// Stands for the limit of a function that grows without bound.
pub(crate) const HUGE: Interval = Interval::new(f64::MAX, f64::INFINITY);
/// The forms that functions have toward 0 are used up to this magnitude.
pub(crate) const NEAR_ZERO: f64 = 0.5;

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

/// 1 or -1, if `x` lies on one side of 0, which it may touch.
pub(crate) fn side(x: Interval) -> Option<f64> {
    if x.lo() >= 0.0 { Some(1.0) } else { (x.hi() <= 0.0).then_some(-1.0) }
}

/// Encloses the zero of a rising function, by moving out from a guess until its signs are sure.
pub(crate) fn zero_near(guess: f64, rising: impl Fn(f64) -> Interval) -> Interval {
    let bound = |direction: f64| {
        let first_step = direction * (4.0 * f64::EPSILON * guess.abs()).max(f64::from_bits(1));
        std::iter::successors(Some(first_step), |step| Some(3.0 * step))
            .take(40)
            .map(|step| guess + step)
            .find(|&x| x.is_finite() && (0.0..f64::INFINITY).contains(&(direction * rising(x)).lo()))
            .unwrap_or(direction * f64::INFINITY)
    };
    Interval::new(bound(-1.0), bound(1.0))
}

/// A partial derivative that has no formula, which `diff` and models refuse.
pub(crate) fn no_formula() -> Expr {
    Interval::EMPTY.into()
}

/// The range of a function that is monotone in both arguments, from the corners where it is least and greatest.
pub(crate) fn between_corners(
    least: (f64, f64),
    greatest: (f64, f64),
    at: impl Fn(f64, f64) -> Interval,
) -> Interval {
    let low = at(least.0, least.1);
    if least == greatest { low } else { Interval::new(low.lo(), at(greatest.0, greatest.1).hi()) }
}
