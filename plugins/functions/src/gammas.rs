//! The gamma function and its logarithm. Between two poles, `lgamma` is convex and `digamma` rises.

use boxshave_expr::{Asymptote, Function, register_function};
use boxshave_interval::Interval;

use crate::bounds::{HUGE, NEAR_ZERO, approximately, monotone, side};

/// The poles in `x`: the integers from 0 down.
fn poles(x: Interval) -> Interval {
    x.intersect(Interval::NON_POSITIVE).integers()
}

fn is_pole(x: f64) -> bool {
    !poles(x.into()).is_empty()
}

/// `enclose(x)` if no pole is strictly inside `x`. Its bounds may be poles.
fn between_poles(x: Interval, enclose: impl FnOnce(Interval) -> Interval) -> Interval {
    let next_pole = x.lo().floor() + 1.0;
    match x {
        _ if x.is_point() && is_pole(x.lo()) => Interval::EMPTY,
        _ if x.lo() < 0.0 && (next_pole < x.hi() || x.width() > 1.0) => Interval::ENTIRE,
        _ => enclose(x),
    }
}

/// Narrows each side of a lone pole apart, which rules the pole out.
fn either_side(function: Function, result: Interval, x: Interval) -> Interval {
    let pole = poles(x);
    if !pole.is_point() {
        return x;
    }
    let sides = [Interval::new(x.lo(), pole.lo()), Interval::new(pole.lo(), x.hi())];
    sides
        .into_iter()
        .filter(|&side| function.value(&[side]).overlaps(result))
        .fold(Interval::EMPTY, Interval::hull)
}

fn lgamma_at(x: f64) -> Interval {
    match x {
        1.0 | 2.0 => Interval::ZERO,
        _ if is_pole(x) || x == f64::INFINITY => HUGE,
        // Below 0 it is a difference of terms of this size.
        _ => approximately(pxfm::f_lgamma(x), if x < 0.0 { (1.0 - x) * (3.0 - x).ln() } else { 1.0 }),
    }
}

fn gamma_magnitude_at(x: f64) -> Interval {
    match x {
        _ if is_pole(x) || x == f64::INFINITY => HUGE,
        ..=23.0 if x.fract() == 0.0 => (2..x as i32).fold(Interval::ONE, |product, k| product * f64::from(k)),
        _ => approximately(pxfm::f_tgamma(x), 0.0).abs(),
    }
}

/// At a pole it gives `limit`.
fn digamma_at(x: f64, limit: Interval) -> Interval {
    match x {
        _ if is_pole(x) => limit,
        f64::INFINITY => Interval::new(700.0, f64::INFINITY),
        _ => approximately(pxfm::f_digamma(x), (3.0 + x.abs()).ln()),
    }
}

/// The least value of `lgamma` between two poles, if it may lie strictly inside `x`.
fn dip(x: Interval) -> Option<Interval> {
    let (falling, rising) = (digamma_at(x.lo(), -HUGE), digamma_at(x.hi(), HUGE));
    if x.is_point() || falling.lo() >= 0.0 || rising.hi() <= 0.0 {
        return None;
    }
    // It lies above each of its tangents. This one touches near the minimum.
    let near_minimum = if x.lo() >= 0.0 { 1.461_632_144_968_362_3 } else { x.mid() };
    let touching = near_minimum.clamp(x.lo(), x.hi());
    let reach = if x.lo() >= 0.0 { x.intersect(Interval::new(1.0, 2.0)) } else { x };
    if is_pole(touching) || reach.is_empty() {
        return Some(Interval::ENTIRE);
    }
    let tangent = lgamma_at(touching) + digamma_at(touching, Interval::ENTIRE) * (reach - touching);
    Some(Interval::new(tangent.lo(), lgamma_at(touching).hi()))
}

/// The derivative of `digamma`, `Σ 1/(x + k)^2`, where there is no pole.
fn trigamma(x: Interval) -> Interval {
    if x.hi() < 0.0 {
        return (Interval::PI / (Interval::PI * x).sin()).sqr() - trigamma(1.0 - x);
    }
    let first_terms = (0..10).fold(Interval::ZERO, |sum, k| sum + (x + f64::from(k)).sqr().recip());
    let inverse = (x + 10.0).recip();
    // The asymptotic series alternates, and each partial sum errs by less than the next term.
    let last_term = Interval::new(0.0, 1.0) * inverse.powi(7) / 42.0;
    first_terms + inverse + inverse.sqr() / 2.0 + inverse.powi(3) / 6.0 - inverse.powi(5) / 30.0 + last_term
}

/// The side of the pole at 0, if `x` lies beside it.
fn beside_zero(x: Interval) -> Option<f64> {
    side(x).filter(|_| x.mag() <= NEAR_ZERO)
}

register_function! {
    /// The gamma function: `gamma(n + 1)` is the factorial of `n`.
    pub fn gamma(x) -> value {
        enclosure: between_poles(x, |x| {
            let magnitude = monotone(x, gamma_magnitude_at).hull(dip(x).map_or(Interval::EMPTY, Interval::exp));
            if x.lo() < 0.0 && x.lo().floor() % 2.0 != 0.0 { -magnitude } else { magnitude }
        }),
        continuous: poles(x).is_empty(),
        derivative: value * digamma(x),
        reverse: either_side(gamma::FUNCTION, value, x),
        curvature: value * (digamma(x).sqr() + trigamma(x)),
        asymptote: beside_zero(x).map(|side| Asymptote::of_power(side * gamma(1.0 + x), -1.0)),
    }
}

register_function! {
    /// The logarithm of the magnitude of `gamma`, which does not overflow.
    pub fn lgamma(x) -> value {
        enclosure: match poles(x) {
            pole if pole.is_point() && pole.is_interior(x) => {
                lgamma(Interval::new(x.lo(), pole.lo())).hull(lgamma(Interval::new(pole.lo(), x.hi())))
            }
            _ => between_poles(x, |x| monotone(x, lgamma_at).hull(dip(x).unwrap_or(Interval::EMPTY))),
        },
        continuous: poles(x).is_empty(),
        derivative: digamma(x),
        curvature: trigamma(x),
        asymptote: (x.mag() <= NEAR_ZERO).then(|| Asymptote::of_logarithm(-1.0).plus(lgamma(1.0 + x))),
    }
}

register_function! {
    /// The derivative of `lgamma`.
    pub fn digamma(x) -> value {
        enclosure: between_poles(x, |x| digamma_at(x.lo(), -HUGE).hull(digamma_at(x.hi(), HUGE))),
        continuous: poles(x).is_empty(),
        slopes: trigamma(x),
        reverse: either_side(digamma::FUNCTION, value, x),
        asymptote: match beside_zero(x) {
            Some(side) => Some(Asymptote::of_power(-side, -1.0).plus(digamma(1.0 + x))),
            None => (x.lo() >= 1.0).then(|| Asymptote::of_logarithm(1.0).plus(Interval::new(-1.0, -0.5) / x)),
        },
    }
}
