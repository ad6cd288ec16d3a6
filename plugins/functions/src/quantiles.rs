//! The inverses of the error function and of the normal distribution. `pxfm` only guesses them, and the
//! enclosures of `erf` and `erfc` decide.

use boxshave_expr::register_function;
use boxshave_interval::Interval;

use crate::bounds::{HUGE, monotone, zero_near};
use crate::{erf, erfc, normcdf};

fn erfinv_at(y: f64) -> Interval {
    match y {
        0.0 => Interval::ZERO,
        ..0.0 => -erfinv_at(-y),
        // Here `erf` is linear to the last bit, and may underflow.
        ..1e-100 => y * (Interval::PI.sqrt() / 2.0 * Interval::new(1.0, 1.0_f64.next_up())),
        ..0.5 => zero_near(pxfm::f_erfinv(y), |x| erf(Interval::point(x)) - y),
        // The difference is exact.
        _ => erfcinv_at(1.0 - y),
    }
}

/// The inverse of `erfc`, for `tail` from 0 to 1/2.
fn erfcinv_at(tail: f64) -> Interval {
    match tail {
        0.0 => HUGE,
        ..1e-300 => far_erfcinv_at(tail),
        _ => zero_near(pxfm::f_erfcinv(tail), |x| tail - erfc(Interval::point(x))),
    }
}

/// Where `erfc` underflows, it iterates `x^2 = ln(series / (tail x sqrt(π)))`, which gains three digits a
/// turn. The asymptotic series alternates, and errs by less than the first term left out.
fn far_erfcinv_at(tail: f64) -> Interval {
    (0..6).fold(Interval::new(26.0, 28.0), |x, _| {
        let series = [11.0, 9.0, 7.0, 5.0, 3.0, 1.0]
            .into_iter()
            .fold(Interval::new(0.0, 1.0), |sum, odd| 1.0 - odd * sum / (2.0 * x.sqr()));
        ((series / (x * Interval::PI.sqrt())).ln() - Interval::point(tail).ln()).sqrt()
    })
}

/// In each case the argument of the inverse is exact.
fn ndtri_at(p: f64) -> Interval {
    let scaled = if p < 0.25 { -erfcinv_at(2.0 * p) } else { erfinv_at(2.0 * p - 1.0) };
    Interval::point(2.0).sqrt() * scaled
}

/// The range of a rising function that is defined strictly inside `domain`.
fn inside(domain: Interval, x: Interval, at: fn(f64) -> Interval) -> Interval {
    if x.hi() > domain.lo() && x.lo() < domain.hi() {
        monotone(x.intersect(domain), at)
    } else {
        Interval::EMPTY
    }
}

register_function! {
    /// The inverse of `erf`.
    pub fn erfinv(x) -> value {
        enclosure: inside(Interval::new(-1.0, 1.0), x, erfinv_at),
        continuous: x.mag() < 1.0,
        derivative: value.sqr().exp() * (Interval::PI.sqrt() / 2.0),
        reverse: erf(value),
        curvature: value * (2.0 * value.sqr()).exp() * (Interval::PI / 2.0),
    }
}

register_function! {
    /// The inverse of `normcdf`: the quantile of the standard normal distribution.
    pub fn ndtri(p) -> value {
        enclosure: inside(Interval::new(0.0, 1.0), p, ndtri_at),
        continuous: p.lo() > 0.0 && p.hi() < 1.0,
        derivative: (value.sqr() / 2.0).exp() * (2.0 * Interval::PI).sqrt(),
        reverse: normcdf(value),
        curvature: value * value.sqr().exp() * (2.0 * Interval::PI),
    }
}
