//! How the Bessel functions vanish and grow, toward 0 and far from it.

use boxshave_expr::Asymptote;
use boxshave_interval::Interval;

use crate::bounds::{NEAR_ZERO, side};
use crate::{cosd, gamma, k0, kv, y0, yv};

/// `ln 2` less Euler's constant, which is the limit of `k0(x) + ln(x)` at 0.
const LOGARITHMIC_OFFSET: Interval = Interval::new(0.115_931_515_658_412, 0.115_931_515_658_413);

/// The form of `J` near 0. By Poisson's integral it is its first term times a mean of cosines.
pub(crate) fn of_j(order: Interval, x: Interval) -> Option<Asymptote> {
    first_term(order, x, |second_term| 1.0 - second_term)
}

/// The form of `I`, near 0 from its series.
pub(crate) fn of_i(order: Interval, x: Interval) -> Option<Asymptote> {
    first_term(order, x, Interval::exp).or_else(|| {
        let factor = parity(order, x)? * scaled_i(order, x.mig())?;
        Some(Asymptote::of_power(factor, -0.5).times_exp(1.0))
    })
}

/// Encloses `I(x) sqrt(x) exp(-x)` for every `x` from `start` on, if that keeps it away from 0.
///
/// For an order `n` of at least 1/2, `sqrt(2π)` times it is the mean of `max(0, 1 - t/2x)^(n - 1/2)`, where `t` has the
/// gamma distribution of mean `n + 1/2`. A lower order lies above order 1/2, and is `I(n + 2) + 2(n + 1)/x I(n + 1)`.
pub(crate) fn scaled_i(order: Interval, start: f64) -> Option<Interval> {
    if start < 1.0 || order.lo() < 0.0 {
        return None;
    }
    let least = (1.0 - (order + 1.0).sqr() / start / 2.0).lo();
    let greatest = if order.lo() >= 0.5 { 1.0 } else { (1.0 + 3.0 / Interval::point(start)).hi() };
    (least > 0.0).then(|| Interval::new(least, greatest) / (2.0 * Interval::PI).sqrt())
}

/// The form of `Y` near 0, where `x^n Y(n, x)` is monotone, since its slope is `x^n Y(n - 1, x)`.
pub(crate) fn of_y(order: Interval, x: Interval) -> Option<Asymptote> {
    let weight = -2.0 / Interval::PI;
    match () {
        () if x.hi() > NEAR_ZERO || x.hi() <= 0.0 => None,
        () if order == Interval::ZERO => Some(logarithmic(weight, x, y0)),
        () => (order.lo() >= 1.0 && order.is_bounded()).then(|| pole(weight, order, x, |x| yv(order, x))),
    }
}

/// The form of `K`. Near 0 it is like that of `Y`.
pub(crate) fn of_k(order: Interval, x: Interval) -> Option<Asymptote> {
    let order = order.abs();
    match () {
        () if x.hi() <= 0.0 || !order.is_bounded() => None,
        () if x.hi() > NEAR_ZERO => decay(order, x.lo()),
        () if order == Interval::ZERO => Some(logarithmic(Interval::ONE, x, k0)),
        () => (order.lo() > 0.0).then(|| pole(Interval::ONE, order, x, |x| kv(order, x))),
    }
}

/// `K(x)` is `sqrt(π/2x) exp(-x)` times the mean of `(1 + t/2x)^(n - 1/2)`, where `t` has the gamma distribution of
/// mean `n + 1/2`. That lies between 1 and the mean of `exp((n - 1/2) t/2x)`.
fn decay(order: Interval, start: f64) -> Option<Asymptote> {
    let base = (start >= 1.0).then(|| 1.0 - (order - 0.5) / start / 2.0).filter(|base| base.lo() > 0.0)?;
    let factor = (Interval::PI / 2.0).sqrt() * base.pow(-order - 0.5).hull(Interval::ONE);
    Some(Asymptote::of_power(factor, -0.5).times_exp(-1.0))
}

/// The sign that `J` and `I` take on the side of 0 where `x` lies.
fn parity(order: Interval, x: Interval) -> Option<Interval> {
    let is_whole = order.is_point() && !order.integers().is_empty();
    if side(x)? > 0.0 { Some(Interval::ONE) } else { is_whole.then(|| cosd(180.0 * order)) }
}

/// `(x/2)^n / n!`, times a number between 1 and what `bound` makes of the relative size of the next term.
fn first_term(order: Interval, x: Interval, bound: impl Fn(Interval) -> Interval) -> Option<Asymptote> {
    if x.mag() > NEAR_ZERO || order.lo() <= 0.0 || !order.is_bounded() {
        return None;
    }
    let rest = bound(x.sqr() / (4.0 * (order + 1.0))).hull(Interval::ONE);
    let factor = parity(order, x)? * rest * Interval::point(0.5).pow(order) / gamma(order + 1.0);
    Some(Asymptote::of_power(factor, order))
}

/// `-weight * ln(x)`, and a rest that moves one way from its limit at 0.
fn logarithmic(weight: Interval, x: Interval, function: impl Fn(Interval) -> Interval) -> Asymptote {
    let end = Interval::point(x.hi());
    Asymptote::of_logarithm(-weight)
        .plus((weight * LOGARITHMIC_OFFSET).hull(function(end) + weight * end.ln()))
}

/// `x^-n`, times a factor that moves one way from `weight * 2^(n - 1) (n - 1)!` at 0.
fn pole(
    weight: Interval,
    order: Interval,
    x: Interval,
    function: impl Fn(Interval) -> Interval,
) -> Asymptote {
    // Nearer to 0 the function would overflow.
    let end = Interval::point(x.hi().max(1e-100_f64.powf(order.hi().max(1.0).recip())).min(NEAR_ZERO));
    let limit = weight * Interval::point(2.0).pow(order - 1.0) * gamma(order);
    Asymptote::of_power(limit.hull(end.pow(order) * function(end)), -order)
}
