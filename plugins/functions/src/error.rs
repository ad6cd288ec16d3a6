//! The error function and the normal distribution.

use boxshave_expr::register_function;
use boxshave_interval::Interval;

use crate::bounds::{approximately, monotone};

/// The slope of `erf` at 0.
fn peak_slope() -> Interval {
    2.0 / Interval::PI.sqrt()
}

register_function! {
    /// The error function.
    pub fn erf(x) -> value {
        enclosure: {
            let at = |x: f64| if x == 0.0 { Interval::ZERO } else { approximately(pxfm::f_erf(x), 0.0) };
            monotone(x, at).intersect(Interval::new(-1.0, 1.0))
        },
        continuous: true,
        derivative: (-x.sqr()).exp() * peak_slope(),
        curvature: -2.0 * x * (-x.sqr()).exp() * peak_slope(),
    }
}

register_function! {
    /// `1 - erf(x)`, which stays accurate far out.
    pub fn erfc(x) -> value {
        enclosure: {
            let at = |x: f64| if x == 0.0 { Interval::ONE } else { approximately(pxfm::f_erfc(x), 0.0) };
            monotone(x, at).intersect(Interval::new(0.0, 2.0))
        },
        continuous: true,
        derivative: -(-x.sqr()).exp() * peak_slope(),
        curvature: 2.0 * x * (-x.sqr()).exp() * peak_slope(),
    }
}

register_function! {
    /// The probability that a standard normal variable is at most `x`.
    pub fn normcdf(x) -> value {
        formula: 0.5 * erfc(x * -Interval::point(0.5).sqrt()),
    }
}
