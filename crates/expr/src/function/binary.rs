//! The built-in functions of two reals.

use boxshave_interval::Interval;

use super::macros::built_in;
use super::power::{is_pown_continuous, pown, pown_derivative, pown_rev};
use crate::{Expr, Node};

built_in! {
    /// A built-in function of two reals.
    enum Binary[a, b] -> value {
        /// The sum.
        Add "+" {
            enclosure: a + b, continuous: true, derivative: (1, 1),
            reverse: then(a.intersect(value - b), |a| value - a),
        }
        /// The difference.
        Sub "-" {
            enclosure: a - b, continuous: true, derivative: (1, -1),
            reverse: then(a.intersect(value + b), |a| a - value),
        }
        /// The product.
        Mul "*" {
            enclosure: a * b, continuous: true, derivative: (b, a),
            reverse: then(value.mul_rev(b, a), |a| value.mul_rev(a, b)),
        }
        /// The quotient.
        Div "/" {
            enclosure: a / b, continuous: !b.contains(0.0), derivative: (1.0 / b, -value / b),
            reverse: then(a.intersect(value * b), |a| a.mul_rev(value, b)),
        }
        /// The real power of a positive base, or of 0 under a positive exponent.
        Pow "pow" {
            enclosure: a.pow(b), continuous: a.lo() > 0.0, derivative: (b * a.pow(b - 1.0), value * a.ln()),
            reverse: then(value.pow_rev_base(b, a), |a| value.pow_rev_exponent(a, b)),
        }
        /// The smaller.
        Min "min" {
            enclosure: a.min(b), continuous: true,
            slopes: (slope_of_min(a, b), slope_of_min(b, a)),
            symbolic: (Expr::chi(a - b, 1, 0), Expr::chi(a - b, 0, 1)),
            reverse: then(value.min_rev(b, a), |a| value.min_rev(a, b)),
        }
        /// The larger.
        Max "max" {
            enclosure: a.max(b), continuous: true,
            slopes: (slope_of_min(b, a), slope_of_min(a, b)),
            symbolic: (Expr::chi(a - b, 0, 1), Expr::chi(a - b, 1, 0)),
            reverse: then(value.max_rev(b, a), |a| value.max_rev(a, b)),
        }
        /// The angle of the point whose ordinate is the first argument.
        Atan2 "atan2" {
            enclosure: a.atan2(b),
            defined: !(a.contains(0.0) && b.contains(0.0)),
            // It jumps just below the negative axis.
            continuous: !a.contains(0.0) || b.lo() > 0.0 || (a.lo() == 0.0 && b.hi() < 0.0),
            derivative: (b / (a.sqr() + b.sqr()), -a / (a.sqr() + b.sqr())),
            reverse: then(value.atan2_rev_y(b, a), |a| value.atan2_rev_x(a, b)),
        }
        /// The power of any base, which is defined where the exponent is an integer.
        Pown "pown" {
            enclosure: pown(a, b), continuous: is_pown_continuous(a, b), reverse: pown_rev(value, a, b),
            slopes: (pown_derivative(a, b), 0),
            symbolic: (Expr::chi(b.abs(), 0, b * lower_power(a, b)), value * a.ln()),
        }
    }
}

/// The second argument gains from what the first has lost.
#[inline(always)]
fn then(first: Interval, second: impl FnOnce(Interval) -> Interval) -> (Interval, Interval) {
    (first, second(first))
}

/// The slopes of `min(own, other)` along `own`.
fn slope_of_min(own: Interval, other: Interval) -> Interval {
    Interval::new(f64::from(own.hi() < other.lo()), f64::from(own.lo() <= other.hi()))
}

fn lower_power(base: &Expr, exponent: &Expr) -> Expr {
    Node::Binary(Binary::Pown, base.clone(), exponent - 1).into()
}

impl Binary {
    /// Every built-in function of two reals. [`Pown`](Self::Pown), of a real and an integer, is not
    /// among them.
    pub const ALL: &[Binary] = Self::EVERY.split_at(Self::Pown as usize).0;

    /// Encloses the values on the part of `a` × `b` where the function is defined.
    #[inline]
    pub fn value(self, a: Interval, b: Interval) -> Interval {
        self.function().value(&[a, b])
    }

    /// Encloses both partial derivatives on `a` × `b`, provided the function is continuous there.
    /// `value` must enclose the function on `a` × `b`.
    pub fn derivatives(self, a: Interval, b: Interval, value: Interval) -> [Interval; 2] {
        let [by_a, by_b, ..] = self.function().slopes(&[a, b], value);
        [by_a, by_b]
    }

    /// Whether the function is surely defined and continuous on `a` × `b`.
    pub fn is_continuous(self, a: Interval, b: Interval) -> bool {
        self.function().is_continuous(&[a, b], Interval::ENTIRE)
    }
}
