//! Bessel functions of orders 0 and 1.

use boxshave_expr::{Expr, register_function};
use boxshave_interval::Interval;

use crate::asymptotes;
use crate::bounds::{approximately, monotone, positive_part};

/// From 0 to here, `j0`, `j1`, `y0` and `y1` are monotone.
const FIRST_STRETCH: f64 = 1.5;
/// Their zeros are farther apart than this, and so are their extrema.
const LEAST_SPACING: f64 = 3.0;
/// Beyond this, only the amplitude is used.
const LAST_PHASE: f64 = 1e9;

/// `J` or `Y`: its functions of orders 0 and 1.
#[derive(Clone, Copy)]
struct Family([fn(f64) -> f64; 2]);

const J: Family = Family([pxfm::f_j0, pxfm::f_j1]);
const Y: Family = Family([pxfm::f_y0, pxfm::f_y1]);

impl Family {
    fn at(self, order: usize, x: f64) -> Interval {
        match self.0[order](x) {
            exact if x == 0.0 && exact.is_finite() => exact.into(),
            // The first zero is that of `y0`, at 0.89.
            value => approximately(value, if x < 0.5 { 0.0 } else { x.sqrt().recip() }),
        }
    }

    fn slope_at(self, order: usize, x: f64) -> Interval {
        if order == 0 { -self.at(1, x) } else { self.at(0, x) - self.at(1, x) / x }
    }

    /// The range on a part of the half-line from 0.
    fn range(self, order: usize, x: Interval) -> Interval {
        let first = monotone(x.intersect(Interval::new(0.0, FIRST_STRETCH)), |x| self.at(order, x));
        first.hull(self.waving(order, x.intersect((FIRST_STRETCH..).into())))
    }

    fn waving(self, order: usize, x: Interval) -> Interval {
        if x.is_empty() || (x.is_point() && x.lo() <= LAST_PHASE) {
            return monotone(x, |x| self.at(order, x));
        }
        let (a, b) = (x.lo().min(LAST_PHASE), x.hi());
        // By Bessel's equation, f^2 + f'^2 / (1 - order^2/x^2) never grows (Sonin). At an extremum it is f^2.
        let (value, slope) = (self.at(order, a), self.slope_at(order, a));
        let amplitude = (value.sqr() + slope.sqr() / (1.0 - order as f64 / Interval::point(a).sqr())).sqrt();
        if b - a >= LEAST_SPACING || b > LAST_PHASE {
            return amplitude.hull(-amplitude);
        }
        let ends = value.hull(self.at(order, b));
        match () {
            () if !slope.hull(self.slope_at(order, b)).contains(0.0) => ends,
            () if !ends.contains(0.0) => ends.hull(ends.sign() * amplitude),
            () => amplitude.hull(-amplitude),
        }
    }
}

/// The range of an odd function, from that on the half-line from 0.
fn odd(x: Interval, range: impl Fn(Interval) -> Interval) -> Interval {
    range(x.intersect(Interval::NON_NEGATIVE)).hull(-range((-x).intersect(Interval::NON_NEGATIVE)))
}

/// The range of `f(x)/x` for `j1` or `i1`. Near 0 that is 1/2, plus `x^2` times a number of `bend`.
fn over_argument(x: Interval, bend: Interval, function: impl Fn(Interval) -> Interval) -> Interval {
    let (near, far) = (x.abs().intersect(Interval::new(0.0, 1e-3)), x.abs().intersect((1e-3..).into()));
    (0.5 + bend * near.sqr()).hull(function(far) / far)
}

/// A modified Bessel function, which is monotone and not negative on the half-line from 0.
fn modified(x: Interval, function: fn(f64) -> f64) -> Interval {
    let at = |x: f64| match function(x) {
        exact if x == 0.0 && exact.is_finite() => exact.into(),
        value => approximately(value, 0.0),
    };
    monotone(x, at).intersect(Interval::NON_NEGATIVE)
}

register_function! {
    /// The Bessel function of the first kind, of order 0.
    pub fn j0(x) -> value {
        enclosure: J.range(0, x.abs()).intersect((..=1.0).into()),
        continuous: true,
        derivative: -j1(x),
    }
}

register_function! {
    /// The Bessel function of the first kind, of order 1.
    pub fn j1(x) -> value {
        enclosure: odd(x, |x| J.range(1, x)),
        continuous: true,
        slopes: j0(x) - over_argument(x, Interval::new(-0.0625, -0.0624), j1),
        symbolic: Expr::continued_at_zero(x, 0.5, j0(x) - value / x),
        asymptote: asymptotes::of_j(Interval::ONE, x),
    }
}

register_function! {
    /// The Bessel function of the second kind, of order 0.
    pub fn y0(x) -> value {
        enclosure: Y.range(0, positive_part(x)),
        continuous: x.lo() > 0.0,
        derivative: -y1(x),
        reverse: Interval::NON_NEGATIVE,
        asymptote: asymptotes::of_y(Interval::ZERO, x),
    }
}

register_function! {
    /// The Bessel function of the second kind, of order 1.
    pub fn y1(x) -> value {
        enclosure: Y.range(1, positive_part(x)),
        continuous: x.lo() > 0.0,
        derivative: y0(x) - value / x,
        reverse: Interval::NON_NEGATIVE,
        asymptote: asymptotes::of_y(Interval::ONE, x),
    }
}

register_function! {
    /// The modified Bessel function of the first kind, of order 0.
    pub fn i0(x) -> value {
        enclosure: modified(x.abs(), pxfm::f_i0),
        continuous: true,
        derivative: i1(x),
        asymptote: asymptotes::of_i(Interval::ZERO, x),
    }
}

register_function! {
    /// The modified Bessel function of the first kind, of order 1.
    pub fn i1(x) -> value {
        enclosure: odd(x, |x| modified(x, pxfm::f_i1)),
        continuous: true,
        slopes: i0(x) - over_argument(x, Interval::new(0.0625, 0.0626), i1),
        symbolic: Expr::continued_at_zero(x, 0.5, i0(x) - value / x),
        asymptote: asymptotes::of_i(Interval::ONE, x),
    }
}

register_function! {
    /// The modified Bessel function of the second kind, of order 0.
    pub fn k0(x) -> value {
        enclosure: modified(positive_part(x), pxfm::f_k0),
        continuous: x.lo() > 0.0,
        derivative: -k1(x),
        reverse: Interval::NON_NEGATIVE,
        asymptote: asymptotes::of_k(Interval::ZERO, x),
    }
}

register_function! {
    /// The modified Bessel function of the second kind, of order 1.
    pub fn k1(x) -> value {
        enclosure: modified(positive_part(x), pxfm::f_k1),
        continuous: x.lo() > 0.0,
        derivative: -k0(x) - value / x,
        reverse: Interval::NON_NEGATIVE,
        asymptote: asymptotes::of_k(Interval::ONE, x),
    }
}
