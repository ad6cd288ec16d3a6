//! The regularised incomplete gamma functions: `P(a, x)`, which rises with `x` and falls with `a`, and
//! `Q = 1 - P`.

use boxshave_expr::{Expr, register_function};
use boxshave_interval::Interval;

use crate::bounds::{between_corners, no_formula};
use crate::{gamma, lgamma, log1p};

const PROBABILITY: Interval = Interval::new(0.0, 1.0);
/// Near `x = a` a sum needs about `9 sqrt(a)` terms. One that is cut short has a wider remainder.
const MOST_TERMS: u32 = 30_000;
/// A term under this, in a sum that starts with 1, is the last.
const NEGLIGIBLE: f64 = 1e-18;

/// `x^a exp(-x) / gamma(a + 1)`, the factor of both sums.
fn leading_term(a: Interval, x: Interval) -> Interval {
    if a.lo() < 15.0 {
        return (a * x.ln() - x).exp() / gamma(a + 1.0);
    }
    // Stirling's series lets the large terms cancel beforehand. It errs by less than the first term left out.
    let rest = PROBABILITY * 691.0 / 360_360.0;
    let stirling = [1188.0, 1680.0, 1260.0, 360.0, 12.0]
        .into_iter()
        .fold(rest, |sum, divisor| Interval::ONE / divisor - sum / a.sqr());
    let excess = (x - a) / a;
    let log_ratio = if excess.lo() > -0.5 { log1p(excess) } else { (x / a).ln() };
    (a * (log_ratio - excess) - stirling / a).exp() / ((2.0 * Interval::PI).sqrt() * a.sqrt())
}

/// The sum of `x^k / ((a + 1) ... (a + k))`, for `x < a + 1`.
fn lower_sum(a: Interval, x: Interval) -> Interval {
    let (mut sum, mut term, mut k) = (Interval::ZERO, Interval::ONE, 1);
    while k < MOST_TERMS && term.hi() > NEGLIGIBLE {
        sum += term;
        (term, k) = (term * (x / (a + f64::from(k))), k + 1);
    }
    // The rest falls faster than a geometric series.
    sum + term * (1.0 + PROBABILITY * x / (a - x + f64::from(k)))
}

/// `Γ(a, x) / (x^(a - 1) exp(-x))`, for `x >= max(a, 1)`. Each integration by parts takes 1 from `a`.
fn upper_sum(a: Interval, x: Interval) -> Interval {
    let (mut sum, mut term) = (Interval::ZERO, Interval::ONE);
    for k in 0..MOST_TERMS {
        let shape = a - f64::from(k);
        if shape.hi() <= 1.0 {
            return sum + term * legendre_fraction(shape, x);
        }
        if term.hi() <= NEGLIGIBLE || k + 1 == MOST_TERMS {
            // The rest falls faster than a geometric series.
            return sum + term * PROBABILITY * (x / (x - a + f64::from(k + 1)));
        }
        sum += term;
        term *= (shape - 1.0) / x;
    }
    Interval::NON_NEGATIVE
}

/// The same for `a <= 1`, where no part of Legendre's continued fraction is negative.
fn legendre_fraction(a: Interval, x: Interval) -> Interval {
    let length = 10 + (100.0 / x.lo()) as u32;
    let rest = (1..=length)
        .rev()
        .map(f64::from)
        .fold(Interval::NON_NEGATIVE, |rest, k| (k - a) / (1.0 + k / (x + rest)));
    x / (x + rest)
}

/// `P` and `Q`, or their limits. The one that is summed keeps its relative accuracy.
fn tails(a: f64, x: f64) -> [Interval; 2] {
    let (shape, point) = (Interval::point(a), Interval::point(x));
    let pair = if x == 0.0 || a == f64::INFINITY {
        [Interval::ZERO, Interval::ONE]
    } else if a == 0.0 || x == f64::INFINITY {
        [Interval::ONE, Interval::ZERO]
    } else if x < a.max(1.0) {
        let lower = leading_term(shape, point) * lower_sum(shape, point);
        [lower, 1.0 - lower]
    } else {
        let upper = leading_term(shape, point) * (shape / point) * upper_sum(shape, point);
        [1.0 - upper, upper]
    };
    pair.map(|tail| tail.intersect(PROBABILITY))
}

/// The slope of `P` along `a`, where `value` encloses `P`.
///
/// The slopes of `ln P` and `ln Q` are `E[ln T | T < x] - digamma(a)` and `E[ln T | T > x] - digamma(a)`, for
/// a gamma variable `T`. Both rise with `x`. Both fall with `a`, as cutting off the log-concave density of
/// `ln T` lessens its variance. So chords just outside two corners of the box bound them.
fn slope_along_shape(a: Interval, x: Interval, value: Interval) -> Interval {
    if a.is_point() {
        return Interval::ZERO;
    }
    if a.lo() < 1e-300 || a.hi() > 1e15 || x.lo() <= 0.0 || !x.is_bounded() {
        return Interval::NON_POSITIVE;
    }
    let chords = |a: f64, direction: f64, x: f64| {
        let beside = a + direction * 1e-5 * a.min(a.sqrt());
        let (from, to) = (tails(a, x), tails(beside, x));
        [0, 1].map(|tail| (to[tail].ln() - from[tail].ln()) / (Interval::point(beside) - a))
    };
    let (least, greatest) = (chords(a.hi(), 1.0, x.lo()), chords(a.lo(), -1.0, x.hi()));
    let [of_lower, of_upper] = [0, 1].map(|tail| Interval::new(least[tail].lo(), greatest[tail].hi()));
    (value * of_lower).intersect((value - 1.0) * of_upper).intersect(Interval::NON_POSITIVE)
}

/// The density of the gamma distribution, for intervals or expressions. It has no value at `x = 0`.
macro_rules! density {
    ($a:ident, $x:ident) => {
        $a * (($a - 1.0) * $x.ln() - $x - lgamma($a + 1.0)).exp()
    };
}

register_function! {
    /// The regularised lower incomplete gamma function.
    ///
    /// It is the probability that a gamma variable of shape `a` is at most `x`.
    pub fn gammainc(a, x) -> value {
        enclosure: {
            let [a, x] = [a, x].map(|it| it.intersect(Interval::NON_NEGATIVE));
            if a.is_empty() || x.is_empty() || a.hull(x) == Interval::ZERO {
                Interval::EMPTY
            } else {
                between_corners((a.hi(), x.lo()), (a.lo(), x.hi()), |a, x| tails(a, x)[0])
            }
        },
        continuous: a.lo().min(x.lo()) >= 0.0 && a.lo().max(x.lo()) > 0.0,
        slopes: (slope_along_shape(a, x, value), density!(a, x)),
        symbolic: (no_formula(), Expr::continued_at_zero(x, x.pow(a - 1.0), density!(a, x))),
        reverse: (Interval::NON_NEGATIVE, Interval::NON_NEGATIVE),
    }
}
