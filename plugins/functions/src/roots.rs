//! Roots, and rounding.

use boxshave_expr::register_function;
use boxshave_interval::Interval;

use crate::bounds::monotone;

register_function! {
    /// The cube root, of a negative number too.
    pub fn cbrt(x) -> value {
        enclosure: x.powi_rev(Interval::ENTIRE, 3),
        continuous: true,
        derivative: 1.0 / (3.0 * value.sqr()),
        reverse: value.powi(3),
    }
}

register_function! {
    /// The distance of the point (`x`, `y`) from the origin.
    pub fn hypot(x, y) -> value {
        formula: (x.sqr() + y.sqr()).sqrt(),
    }
}

register_function! {
    /// The nearest integer, with halves going away from 0.
    pub fn round(x) -> value {
        enclosure: monotone(x, |x| Interval::point(x.round().clamp(f64::MIN, f64::MAX)))
            .hull(x.intersect(Interval::new(f64::MAX, f64::INFINITY)))
            .hull(x.intersect(Interval::new(f64::NEG_INFINITY, f64::MIN))),
        defined: true,
        whole: true,
        continuous: value.is_point(),
        derivative: 0,
        reverse: value.intersect(round(x)).integers() + Interval::new(-0.5, 0.5),
    }
}
