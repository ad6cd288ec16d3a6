//! The built-in functions of one real.

use boxshave_interval::Interval;

use super::macros::built_in;
use crate::Expr;

const UNIT: Interval = Interval::new(-1.0, 1.0);

built_in! {
    /// A built-in function of one real.
    enum Unary[x] -> value {
        /// The square.
        Sqr "sqr" {
            enclosure: x.sqr(), continuous: true, derivative: 2.0 * x, reverse: value.sqr_rev(x),
            curvature: 2.into(),
        }
        /// The square root.
        Sqrt "sqrt" {
            enclosure: x.sqrt(), continuous: x.lo() >= 0.0, derivative: 0.5 / value, reverse: value.sqrt_rev(x),
            curvature: (-0.25 / value.powi(3)).intersect(Interval::NON_POSITIVE),
        }
        /// The exponential.
        Exp "exp" {
            enclosure: x.exp(), continuous: true, derivative: value, reverse: value.exp_rev(x), curvature: value,
        }
        /// The natural logarithm.
        Ln "ln" {
            enclosure: x.ln(), continuous: x.lo() > 0.0, derivative: 1.0 / x, reverse: value.ln_rev(x),
            curvature: -x.recip().sqr(),
        }
        /// The sine.
        Sin "sin" {
            enclosure: x.sin(), continuous: true, derivative: x.cos(), reverse: value.sin_rev(x), curvature: -value,
        }
        /// The cosine.
        Cos "cos" {
            enclosure: x.cos(), continuous: true, derivative: -x.sin(), reverse: value.cos_rev(x), curvature: -value,
        }
        /// The tangent.
        Tan "tan" {
            enclosure: x.tan(), continuous: value.is_bounded(), derivative: 1.0 + value.sqr(),
            reverse: value.tan_rev(x), curvature: 2.0 * value * (1.0 + value.sqr()),
        }
        /// The inverse sine.
        Asin "asin" {
            enclosure: x.asin(), continuous: x.mag() <= 1.0, derivative: 1.0 / (1.0 - x.sqr()).sqrt(),
            reverse: value.asin_rev(x),
        }
        /// The inverse cosine.
        Acos "acos" {
            enclosure: x.acos(), continuous: x.mag() <= 1.0, derivative: -1.0 / (1.0 - x.sqr()).sqrt(),
            reverse: value.acos_rev(x),
        }
        /// The inverse tangent.
        Atan "atan" {
            enclosure: x.atan(), continuous: true, derivative: 1.0 / (1.0 + x.sqr()), reverse: value.atan_rev(x),
            curvature: -2.0 * x * (1.0 + x.sqr()).recip().sqr(),
        }
        /// The hyperbolic sine.
        Sinh "sinh" {
            enclosure: x.sinh(), continuous: true, derivative: x.cosh(), reverse: value.sinh_rev(x), curvature: value,
        }
        /// The hyperbolic cosine.
        Cosh "cosh" {
            enclosure: x.cosh(), continuous: true, derivative: x.sinh(), reverse: value.cosh_rev(x), curvature: value,
        }
        /// The hyperbolic tangent.
        Tanh "tanh" {
            enclosure: x.tanh(), continuous: true, derivative: 1.0 - value.sqr(), reverse: value.tanh_rev(x),
            curvature: -2.0 * value * (1.0 - value.sqr()),
        }
        /// The inverse hyperbolic sine.
        Asinh "asinh" {
            enclosure: x.asinh(), continuous: true, derivative: 1.0 / (1.0 + x.sqr()).sqrt(),
            reverse: value.asinh_rev(x),
        }
        /// The inverse hyperbolic cosine.
        Acosh "acosh" {
            enclosure: x.acosh(), continuous: x.lo() >= 1.0, derivative: 1.0 / (x.sqr() - 1.0).sqrt(),
            reverse: value.acosh_rev(x),
        }
        /// The inverse hyperbolic tangent.
        Atanh "atanh" {
            enclosure: x.atanh(), continuous: x.mag() < 1.0, derivative: 1.0 / (1.0 - x.sqr()),
            reverse: value.atanh_rev(x),
        }
        /// The absolute value.
        Abs "abs" {
            enclosure: x.abs(), continuous: true, reverse: value.abs_rev(x), curvature: Interval::NON_NEGATIVE,
            slopes: if x.contains(0.0) { UNIT } else { x.sign() }, symbolic: x.sign(),
        }
        /// The sign, which is 0 at 0.
        Sign "sign" {
            whole: true, enclosure: x.sign(), defined: true, continuous: value.is_point(), derivative: 0, reverse: value.sign_rev(x),
        }
        /// The nearest integer below.
        Floor "floor" {
            whole: true, enclosure: x.floor(), defined: true, continuous: value.is_point(), derivative: 0,
            reverse: value.floor_rev(x),
        }
        /// The nearest integer above.
        Ceil "ceil" {
            whole: true, enclosure: x.ceil(), defined: true, continuous: value.is_point(), derivative: 0, reverse: value.ceil_rev(x),
        }
        /// `sin(x)/x`, continued at 0.
        Sinc "sinc" {
            enclosure: x.sinc(), continuous: true,
            slopes: x.sinc_derivative(), symbolic: flat_at_zero(x, (x.cos() - value) / x),
            // |sinc(x)| is at most 1/|x|.
            reverse: UNIT.mul_rev(value, x),
        }
        /// `atanh(x)/x`, continued at 0.
        Atanhc "atanhc" {
            enclosure: x.atanhc(), continuous: x.mag() < 1.0, reverse: UNIT,
            slopes: x.atanhc_derivative(), symbolic: flat_at_zero(x, (1 / (1 - x.sqr()) - value) / x),
        }
        /// `(atanh(x) - x)/x^3`, continued at 0.
        Atanhccc "atanhccc" {
            enclosure: x.atanhccc(), continuous: x.mag() < 1.0, reverse: UNIT,
            slopes: x.atanhccc_derivative(), symbolic: flat_at_zero(x, (1 / (1 - x.sqr()) - value * 3) / x),
        }
    }
}

fn flat_at_zero(x: &Expr, elsewhere: Expr) -> Expr {
    Expr::continued_at_zero(x, 0, elsewhere)
}

impl Unary {
    /// Every built-in function of one real.
    pub const ALL: &[Unary] = Self::EVERY;

    /// Encloses the values on the part of `x` where the function is defined.
    #[inline]
    pub fn value(self, x: Interval) -> Interval {
        self.function().value(&[x])
    }

    /// Encloses every slope between two points of `x`, provided the function is continuous there.
    /// `value` must enclose the function on `x`.
    #[inline]
    pub fn derivative(self, x: Interval, value: Interval) -> Interval {
        self.function().slopes(&[x], value)[0]
    }

    /// Whether the function is surely defined and continuous on `x`, where `value` encloses it.
    pub fn is_continuous(self, x: Interval, value: Interval) -> bool {
        self.function().is_continuous(&[x], value)
    }
}
