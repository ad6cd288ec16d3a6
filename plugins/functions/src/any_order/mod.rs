//! Bessel functions of any real order. Negative orders and arguments are reflected here.

mod cylinder;
mod modified;
mod recurrence;
mod seeds;

use boxshave_expr::register_function;
use boxshave_interval::Interval;

use crate::bounds::{no_formula, positive_part};
use crate::{asymptotes, cosd, sind};
use cylinder::Kind;

/// The angle `order * π` in degrees, whose sine and cosine are exact at whole and half orders.
fn angle(order: Interval) -> Interval {
    180.0 * if order.is_point() { (order.lo() % 2.0).into() } else { order }
}

/// `weight * term()`, even if a term of no weight has no value.
fn weighted(weight: Interval, term: impl FnOnce() -> Interval) -> Interval {
    if weight == Interval::ZERO { weight } else { weight * term() }
}

/// The range for `x >= 0`. Both `plain` and `reflected`, which is for negative orders, get magnitudes.
fn either_sign(
    order: Interval,
    x: Interval,
    plain: impl Fn(Interval, Interval) -> Interval,
    reflected: impl Fn(Interval, Interval) -> Interval,
) -> Interval {
    let (above, below) = (order.intersect(Interval::NON_NEGATIVE), positive_part(-order));
    match () {
        () if x.is_empty() || order.is_empty() => Interval::EMPTY,
        () if below.is_empty() => plain(above, x),
        // A negative order has a value at 0 only if it is whole, and then that of its opposite.
        () if x.hi() == 0.0 => either_sign(above.hull(below.integers()), x, plain, reflected),
        () if above.is_empty() => reflected(below, x),
        () => plain(above, x).hull(reflected(below, x)),
    }
}

/// The range of `J` or `I`, from that for `x >= 0`. Only whole orders reach further, as even or odd functions.
fn either_side(order: Interval, x: Interval, range: impl Fn(Interval, Interval) -> Interval) -> Interval {
    let whole = order.integers();
    let right = range(order, x.intersect(Interval::NON_NEGATIVE));
    if whole.is_empty() || x.lo() >= 0.0 {
        return right;
    }
    right.hull(cosd(angle(whole)) * range(whole, (-x).intersect(Interval::NON_NEGATIVE)))
}

fn first_kind(order: Interval, x: Interval) -> Interval {
    either_sign(
        order,
        x,
        |order, x| Kind::First.range(order, x),
        |order, x| {
            weighted(cosd(angle(order)), || Kind::First.range(order, x))
                - weighted(sind(angle(order)), || Kind::Second.range(order, x))
        },
    )
}

fn second_kind(order: Interval, x: Interval) -> Interval {
    either_sign(
        order,
        x,
        |order, x| Kind::Second.range(order, x),
        |order, x| {
            weighted(sind(angle(order)), || Kind::First.range(order, x))
                + weighted(cosd(angle(order)), || Kind::Second.range(order, x))
        },
    )
}

fn modified_first_kind(order: Interval, x: Interval) -> Interval {
    either_sign(order, x, modified::first_kind, |order, x| {
        modified::first_kind(order, x)
            + weighted(sind(angle(order)), || 2.0 / Interval::PI * modified::second_kind(order, x))
    })
}

fn is_first_kind_continuous(order: Interval, x: Interval) -> bool {
    let is_whole = order.is_point() && !order.integers().is_empty();
    is_whole || x.lo() > 0.0 || (x.lo() == 0.0 && order.lo() > 0.0)
}

/// The orders and arguments at which `J` and `I` may be real.
fn first_kind_domain(order: Interval, x: Interval) -> (Interval, Interval) {
    let whole = order.integers();
    (if x.hi() < 0.0 { whole } else { order }, if whole.is_empty() { Interval::NON_NEGATIVE } else { x })
}

/// No bound is known on the slope along the order, but one that cannot move needs none.
fn slope_along(order: Interval) -> Interval {
    if order.is_point() { Interval::ZERO } else { Interval::ENTIRE }
}

register_function! {
    /// The Bessel function of the first kind, of order `n`.
    pub fn jv(n, x) -> value {
        enclosure: either_side(n, x, first_kind),
        continuous: is_first_kind_continuous(n, x),
        slopes: (slope_along(n), (jv(n - 1.0, x) - jv(n + 1.0, x)) / 2.0),
        symbolic: (no_formula(), (jv(n - 1.0, x) - jv(n + 1.0, x)) / 2.0),
        reverse: first_kind_domain(n, x),
        asymptote: asymptotes::of_j(n, x),
    }
}

register_function! {
    /// The Bessel function of the second kind, of order `n`.
    pub fn yv(n, x) -> value {
        enclosure: second_kind(n, positive_part(x)),
        continuous: x.lo() > 0.0,
        slopes: (slope_along(n), (yv(n - 1.0, x) - yv(n + 1.0, x)) / 2.0),
        symbolic: (no_formula(), (yv(n - 1.0, x) - yv(n + 1.0, x)) / 2.0),
        reverse: (n, Interval::NON_NEGATIVE),
        asymptote: asymptotes::of_y(n, x),
    }
}

register_function! {
    /// The modified Bessel function of the first kind, of order `n`.
    pub fn iv(n, x) -> value {
        enclosure: either_side(n, x, modified_first_kind),
        continuous: is_first_kind_continuous(n, x),
        slopes: (slope_along(n), (iv(n - 1.0, x) + iv(n + 1.0, x)) / 2.0),
        symbolic: (no_formula(), (iv(n - 1.0, x) + iv(n + 1.0, x)) / 2.0),
        reverse: first_kind_domain(n, x),
        asymptote: asymptotes::of_i(n, x),
    }
}

register_function! {
    /// The modified Bessel function of the second kind, of order `n`.
    pub fn kv(n, x) -> value {
        enclosure: if x.hi() > 0.0 { modified::second_kind(n.abs(), positive_part(x)) } else { Interval::EMPTY },
        continuous: x.lo() > 0.0,
        slopes: (slope_along(n), (kv(n - 1.0, x) + kv(n + 1.0, x)) / -2.0),
        symbolic: (no_formula(), (kv(n - 1.0, x) + kv(n + 1.0, x)) / -2.0),
        reverse: (n, Interval::NON_NEGATIVE),
        asymptote: asymptotes::of_k(n, x),
    }
}
