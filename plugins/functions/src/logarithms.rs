//! Logarithms and exponentials in other bases, and near 1.

use boxshave_expr::{Asymptote, register_function};
use boxshave_interval::Interval;

use crate::bounds::{monotone, positive_part, rounded, side};

const LN_2: Interval = Interval::new(std::f64::consts::LN_2, std::f64::consts::LN_2.next_up());
const LN_10: Interval = Interval::new(std::f64::consts::LN_10.next_down(), std::f64::consts::LN_10);

/// Encloses the logarithm of `x`, which is exact if `x` is that power of the base.
fn logarithm(x: f64, nearest: f64, base: f64) -> Interval {
    let is_exact = nearest.fract() == 0.0 && power(base, nearest) == x.into();
    if is_exact { nearest.into() } else { rounded(nearest) }
}

/// A power with an integer exponent, which is a point if it is a float.
fn power(base: f64, exponent: f64) -> Interval {
    let magnitude = Interval::point(base).powi(exponent.abs() as i32);
    if exponent < 0.0 { magnitude.recip() } else { magnitude }
}

fn exact_at_zero(x: f64, function: fn(f64) -> f64) -> Interval {
    if x == 0.0 { Interval::ZERO } else { rounded(function(x)) }
}

register_function! {
    /// The logarithm to base 10.
    pub fn log10(x) -> value {
        enclosure: monotone(positive_part(x), |x| logarithm(x, pxfm::f_log10(x), 10.0)),
        continuous: x.lo() > 0.0,
        derivative: 1.0 / (x * LN_10),
        reverse: (value * LN_10).exp(),
        curvature: -1.0 / (x.sqr() * LN_10),
        asymptote: Some(Asymptote::of_logarithm(LN_10.recip())),
    }
}

register_function! {
    /// The logarithm to base 2.
    pub fn log2(x) -> value {
        enclosure: monotone(positive_part(x), |x| logarithm(x, pxfm::f_log2(x), 2.0)),
        continuous: x.lo() > 0.0,
        derivative: 1.0 / (x * LN_2),
        reverse: exp2(value),
        curvature: -1.0 / (x.sqr() * LN_2),
        asymptote: Some(Asymptote::of_logarithm(LN_2.recip())),
    }
}

register_function! {
    /// The logarithm of `x` to a base.
    pub fn log(x, base) -> value {
        formula: x.ln() / base.ln(),
    }
}

register_function! {
    /// 2 to the power `x`.
    pub fn exp2(x) -> value {
        enclosure: {
            let at = |x: f64| if x.fract() == 0.0 && x.abs() < 1e3 { power(2.0, x) } else { rounded(pxfm::f_exp2(x)) };
            monotone(x, at).intersect(Interval::NON_NEGATIVE)
        },
        continuous: true,
        derivative: value * LN_2,
        reverse: log2(value),
        curvature: value * LN_2.sqr(),
        asymptote: side(x).map(|side| Asymptote::of_power(1.0, 0.0).times_exp(side * LN_2)),
    }
}

register_function! {
    /// `exp(x) - 1`, which stays accurate near 0.
    pub fn expm1(x) -> value {
        enclosure: monotone(x, |x| exact_at_zero(x, pxfm::f_expm1)).intersect((-1.0..).into()),
        continuous: true,
        derivative: x.exp(),
        reverse: log1p(value),
        curvature: x.exp(),
        asymptote: (x.lo() >= 1.0).then(|| Asymptote::of_power(1.0, 0.0).times_exp(1.0).plus(-1.0)),
    }
}

register_function! {
    /// `ln(1 + x)`, which stays accurate near 0.
    pub fn log1p(x) -> value {
        enclosure: {
            let defined = if x.hi() > -1.0 { x.intersect((-1.0..).into()) } else { Interval::EMPTY };
            monotone(defined, |x| exact_at_zero(x, pxfm::f_log1p))
        },
        continuous: x.lo() > -1.0,
        derivative: 1.0 / (1.0 + x),
        reverse: expm1(value),
        curvature: -1.0 / (1.0 + x).sqr(),
        asymptote: Some(Asymptote::of_logarithm(1.0).centred_at(-1.0)),
    }
}
