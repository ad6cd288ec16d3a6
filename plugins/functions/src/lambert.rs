//! The two real branches of Lambert's W, which solve `w exp(w) = x`. Newton's method guesses a value, and
//! the signs of that equation enclose it.

use std::f64::consts::E;

use boxshave_expr::register_function;
use boxshave_interval::Interval;

use crate::bounds::{HUGE, monotone, rounded, zero_near};

/// The float just below `-1/e`, where the branches meet.
const BRANCH_POINT: f64 = -0.367_879_441_171_442_33;
/// How far `-1/e` is above that, to the nearest float.
const BRANCH_POINT_REST: f64 = 1.242_875_367_278_836_3e-17;
/// Below this, `w exp(w)` is too flat to tell values of `w` apart.
const NEAR_BRANCH_POINT: f64 = -0.3;

/// Encloses the zero of `rising`, whose derivative is about `slope`.
fn solve(mut guess: f64, rising: impl Fn(f64) -> Interval, slope: impl Fn(f64) -> f64) -> Interval {
    for _ in 0..8 {
        let step = rising(guess).mid() / slope(guess);
        guess -= step;
        // The error that is left is about the square of the step.
        if step.abs() <= 1e-9 * guess.abs().min(1.0) {
            break;
        }
    }
    zero_near(guess, rising)
}

/// With `w = -1 + side * t`, it solves `1 + e x = 1 + (w exp(w)) e` by the power series in `t`.
fn near_branch_point(x: f64, side: f64) -> Interval {
    let height = (Interval::point(x) - BRANCH_POINT - rounded(BRANCH_POINT_REST)) * rounded(E);
    let rising = |t: f64| {
        // The series is the sum of `(k - 1) s^k / k!`. Up to `|s| = 1` its last bracket is within 2 of `k - 1`.
        let s = Interval::point(side * t.clamp(0.0, 1.0));
        let sum = (2..20)
            .rev()
            .map(f64::from)
            .fold(Interval::new(17.0, 21.0), |sum, k| k - 1.0 + sum * s / (k + 1.0));
        sum * s.sqr() / 2.0 - height
    };
    let p = (2.0 * height.mid()).sqrt();
    let guess = p * (1.0 + p * (11.0 / 72.0 * p - side / 3.0));
    side * solve(guess, rising, |t| t * pxfm::f_exp(side * t)) - 1.0
}

/// Where `|w| > 1`, it solves `w + ln|w| = ln|x|`, in which nothing overflows or underflows.
fn by_logarithms(x: f64) -> Interval {
    let logarithm = Interval::point(x.abs()).ln();
    let rising = |w: f64| {
        let w = Interval::point(if x > 0.0 { w.max(1.0) } else { w.min(-1.0) });
        w + w.abs().ln() - logarithm
    };
    let (first, second) = (logarithm.mid(), pxfm::f_log(logarithm.mag()));
    solve(first - second + second / first, rising, |w| 1.0 + 1.0 / w)
}

/// `w exp(w)`, or its limit.
fn product_at(w: f64) -> Interval {
    match w {
        f64::NEG_INFINITY => Interval::ZERO,
        f64::INFINITY => HUGE,
        _ => w * Interval::point(w).exp(),
    }
}

fn principal_at(x: f64) -> Interval {
    match x {
        ..=BRANCH_POINT => -Interval::ONE,
        ..NEAR_BRANCH_POINT => near_branch_point(x, 1.0),
        0.0 => Interval::ZERO,
        ..3.0 => solve(pxfm::f_log1p(x), |w| product_at(w.max(-1.0)) - x, |w| (1.0 + w) * pxfm::f_exp(w)),
        f64::INFINITY => HUGE,
        _ => by_logarithms(x),
    }
}

fn lower_at(x: f64) -> Interval {
    match x {
        ..=BRANCH_POINT => -Interval::ONE,
        ..NEAR_BRANCH_POINT => near_branch_point(x, -1.0),
        ..0.0 => by_logarithms(x),
        _ => -HUGE,
    }
}

/// The second derivative of either branch, from its value.
fn curvature(w: Interval) -> Interval {
    -(-2.0 * w).exp() * (w + 2.0) / (w + 1.0).powi(3)
}

const PRINCIPAL_VALUES: Interval = Interval::new(-1.0, f64::INFINITY);
const LOWER_VALUES: Interval = Interval::new(f64::NEG_INFINITY, -1.0);

register_function! {
    /// The principal branch of Lambert's W: the `w` from -1 up with `w*exp(w) = x`.
    pub fn lambertw(x) -> value {
        enclosure: match x.hi() > BRANCH_POINT {
            true => monotone(x, principal_at).intersect(PRINCIPAL_VALUES),
            false => Interval::EMPTY,
        },
        continuous: x.lo() > BRANCH_POINT,
        derivative: (-value).exp() / (1.0 + value),
        reverse: monotone(value.intersect(PRINCIPAL_VALUES), product_at),
        curvature: curvature(value),
    }
}

register_function! {
    /// Branch -1 of Lambert's W: the `w` from -1 down with `w*exp(w) = x`.
    pub fn lambertwm1(x) -> value {
        enclosure: match x.hi() > BRANCH_POINT && x.lo() < 0.0 {
            true => monotone(x, lower_at).intersect(LOWER_VALUES),
            false => Interval::EMPTY,
        },
        continuous: x.lo() > BRANCH_POINT && x.hi() < 0.0,
        derivative: 1.0 / (x * (1.0 + 1.0 / value)),
        reverse: monotone(value.intersect(LOWER_VALUES), product_at),
        curvature: curvature(value),
    }
}
