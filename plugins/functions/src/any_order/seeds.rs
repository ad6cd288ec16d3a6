//! The values from which the recurrences start: at a base order below 1.25 and the next, for `x > 0`.

use boxshave_interval::Interval;

use super::angle;
use super::recurrence::Equation;
use crate::{cosd, gamma, i0, j0, j1, k0, k1, kv, sind, y0, y1, yv};

/// Up to here the functions of orders 0 and 1 serve, as none is near overflow or underflow.
const LAST_UNSCALED: f64 = 500.0;
/// From here Hankel's expansions are accurate to the last bit.
const FAR: f64 = 20.0;

fn is_tabulated(base: Interval, x: f64) -> bool {
    base == Interval::ZERO && x <= LAST_UNSCALED
}

/// The power series of `J` or `I`, for `x <= FAR` and an order above -2.25.
fn series(equation: Equation, order: Interval, x: f64) -> Interval {
    let (length, x) = (12 + (1.5 * x) as u32, Interval::point(x));
    let step = equation.signed(x.sqr() / 4.0);
    // Each term that is left out is under half of the one before.
    let rest = Interval::new(0.0, 2.0);
    let sum = (1..=length).rev().map(f64::from).fold(rest, |sum, k| 1.0 + sum * step / (k * (order + k)));
    x.pow(order) / Interval::point(2.0).pow(order) / gamma(order + 1.0) * sum
}

/// The terms of Hankel's expansions, summed by their index modulo 4, and the error of any sum of those.
/// For an order up to 2.25, that is less than the first term left out (DLMF 10.17(iii) and 10.40(ii)).
fn hankel_sums(order: Interval, x: f64) -> ([Interval; 4], Interval) {
    let next = |term: Interval, k: usize| {
        let (half_odd, count) = (k as f64 + 0.5, k as f64 + 1.0);
        term * ((order - half_odd) * (order + half_odd) / (2.0 * count)) / x
    };
    // The terms are least near the index `2x`.
    let length = (2.0 * x).clamp(4.0, 2.0 * FAR) as usize;
    let (mut sums, mut term, mut k) = ([Interval::ZERO; 4], Interval::ONE, 0);
    while k < 4 || (k < length && term.mag() > 1e-17) {
        sums[k % 4] += term;
        (term, k) = (next(term, k), k + 1);
    }
    let error = term.hull(next(term, k));
    (sums, error.hull(-error))
}

/// `J` and `Y` by Hankel's expansions.
fn hankel(order: Interval, x: f64) -> [Interval; 2] {
    let ([first, second, third, fourth], error) = hankel_sums(order, x);
    let (p, q) = (first - third + error, second - fourth + error);
    // Taking the lag from a large `x` would round the phase away.
    let (x, lag) = (Interval::point(x), 90.0 * order + 45.0);
    let (sin_x, cos_x, sin_lag, cos_lag) = (x.sin(), x.cos(), sind(lag), cosd(lag));
    let (sin, cos) = (sin_x * cos_lag - cos_x * sin_lag, cos_x * cos_lag + sin_x * sin_lag);
    [p * cos - q * sin, p * sin + q * cos].map(|wave| wave * (2.0 / Interval::PI).sqrt() / x.sqrt())
}

/// `Y` or `K` from `whole_order`, its function at a whole order. This serves near one, where reflection
/// divides by 0. By the integrals in DLMF 10.9.7 and 10.32.9, the slope of either along the order is at
/// most `π/2 + ∫ exp(st - x sinh t) dt` with `s = order + 1`, and `sinh t` is at least `(exp(t) - 1)/2`.
fn near_whole(order: Interval, x: f64, whole_order: fn(Interval, f64) -> Interval) -> Interval {
    let (whole, point) = (Interval::point(order.mid().round()), Interval::point(x));
    if (order - whole).mig() > 0.01 {
        return Interval::ENTIRE;
    }
    let s = order.hull(whole) + 1.0;
    let slope = Interval::PI / 2.0 + (point / 2.0).exp() * gamma(s) * (2.0 / point).pow(s);
    whole_order(whole, x) + slope.hull(-slope) * (order - whole)
}

/// The common part of a series and an expansion, where each is of use.
fn combined(x: f64, near: impl Fn() -> Interval, far: impl Fn() -> Interval) -> Interval {
    match x {
        ..2.0 => near(),
        FAR.. => far(),
        _ => near().intersect(far()),
    }
}

/// `J` at the base and the next order.
pub(super) fn first_kind(base: Interval, x: f64) -> [Interval; 2] {
    if is_tabulated(base, x) {
        return [j0, j1].map(|function| function(Interval::point(x)));
    }
    [base, base + 1.0]
        .map(|order| combined(x, || series(Equation::Ordinary, order, x), || hankel(order, x)[0]))
}

/// `Y` at the base and the next order.
pub(super) fn second_kind(base: Interval, x: f64) -> [Interval; 2] {
    if is_tabulated(base, x) {
        return [y0, y1].map(|function| function(Interval::point(x)));
    }
    let j = |order| series(Equation::Ordinary, order, x);
    let by_reflection = |order| {
        let reflected = (j(order) * cosd(angle(order)) - j(-order)) / sind(angle(order));
        reflected.intersect(near_whole(order, x, yv))
    };
    [base, base + 1.0].map(|order| combined(x, || by_reflection(order), || hankel(order, x)[1]))
}

/// `I` at the base, as a factor and a power of e. `decay` is `I` at the next order over that.
pub(super) fn modified_first_kind(base: Interval, x: f64, decay: Interval) -> (Interval, f64) {
    if is_tabulated(base, x) {
        (i0(Interval::point(x)), 0.0)
    } else if x < FAR {
        (series(Equation::Modified, base, x), 0.0)
    } else {
        let ([k, next_k], power) = modified_second_kind(base, x);
        // The Wronskian of `I` and `K` is `1/x`.
        ((x * (next_k + decay * k)).recip(), -power)
    }
}

/// `K` at the base and the next order, as factors and a power of e.
pub(super) fn modified_second_kind(base: Interval, x: f64) -> ([Interval; 2], f64) {
    let (orders, i) = ([base, base + 1.0], |order| series(Equation::Modified, order, x));
    let by_reflection = |order: Interval| {
        let reflected = Interval::PI / 2.0 * (i(-order) - i(order)) / sind(angle(order));
        reflected.intersect(near_whole(order, x, kv))
    };
    let by_expansion = |order| {
        let (sums, error) = hankel_sums(order, x);
        (Interval::PI / 2.0).sqrt() / Interval::point(x).sqrt() * (sums.into_iter().sum::<Interval>() + error)
    };
    match x {
        _ if is_tabulated(base, x) => ([k0, k1].map(|function| function(Interval::point(x))), 0.0),
        ..0.5 => (orders.map(by_reflection), 0.0),
        FAR.. => (orders.map(by_expansion), -x),
        _ => {
            let growth = first_growth(base, x);
            let k = (x * (i(base + 1.0) + growth * i(base))).recip();
            ([k, k * growth], 0.0)
        }
    }
}

/// `K` at the next order over `K` at the base, by Temme's continued fraction. That is one of the ratios
/// `U(a + 1, b, 2x) / U(a, b, 2x)` with `a = base + k + 1/2`, each of which lies between 0 and `1/a`.
fn first_growth(base: Interval, x: f64) -> Interval {
    let (length, x) = (12 + (50.0 / x) as u32, Interval::point(x));
    let weight = |k: f64| (k + 0.5) * (k + 0.5) - base.sqr();
    let rest = Interval::new(0.0, 1.0) / f64::from(length);
    let ratio =
        (1..=length).rev().map(f64::from).fold(rest, |ratio, k| (2.0 * (x + k) - weight(k) * ratio).recip());
    1.0 + (base + 0.5 - weight(0.0) * ratio) / x
}
