//! Operators and methods that build expressions, the same on [`Var`] and [`Expr`].

use std::iter::{Product, Sum};
use std::ops::{Add, Div, Mul, Neg, Sub};

use boxshave_interval::Interval;

use crate::power::as_integer;
use crate::{Binary, Constraint, Expr, Node, Unary, Var};

impl From<Var> for Expr {
    fn from(var: Var) -> Self {
        Node::Var(var).into()
    }
}

impl From<&Var> for Expr {
    fn from(var: &Var) -> Self {
        (*var).into()
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

impl From<Interval> for Expr {
    fn from(value: Interval) -> Self {
        Node::Constant(value).into()
    }
}

impl From<i32> for Expr {
    fn from(value: i32) -> Self {
        Interval::from(value).into()
    }
}

fn binary(function: Binary, a: impl Into<Expr>, b: impl Into<Expr>) -> Expr {
    Node::Binary(function, a.into(), b.into()).into()
}

/// `left - right in range`, where `range` is a half-line.
fn inequality(left: Expr, right: Expr, range: Interval) -> Constraint {
    let open_end = range.lo() + range.hi();
    if right.is_infinity(-open_end) {
        left.within(..)
    } else if left.is_infinity(open_end) {
        right.within(..)
    } else {
        (left - right).within(range)
    }
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        arithmetic!(@left $operator $method: Expr, &Expr, Var, &Var);
        arithmetic!(@number $operator $method: f64, i32, Interval);
    )*};
    (@left $operator:ident $method:ident: $($left:ty),*) => {$(
        impl<T: Into<Expr>> $operator<T> for $left {
            type Output = Expr;
            fn $method(self, right: T) -> Expr {
                binary(Binary::$operator, self, right)
            }
        }
    )*};
    (@number $operator:ident $method:ident: $($left:ty),*) => {$(
        arithmetic!(@pair $operator $method $left: Expr, &Expr, Var, &Var);
    )*};
    (@pair $operator:ident $method:ident $left:ty: $($right:ty),*) => {$(
        impl $operator<$right> for $left {
            type Output = Expr;
            fn $method(self, right: $right) -> Expr {
                binary(Binary::$operator, self, right)
            }
        }
    )*};
}

arithmetic!(Add add, Sub sub, Mul mul, Div div);

macro_rules! negation {
    ($($operand:ty),*) => {$(
        impl Neg for $operand {
            type Output = Expr;
            fn neg(self) -> Expr {
                binary(Binary::Mul, -1, self)
            }
        }
    )*};
}

negation!(Expr, &Expr, Var, &Var);

impl<T: Into<Expr>> Sum<T> for Expr {
    fn sum<I: Iterator<Item = T>>(terms: I) -> Self {
        terms.map(Into::into).reduce(Add::add).unwrap_or_else(|| 0.into())
    }
}

impl<T: Into<Expr>> Product<T> for Expr {
    fn product<I: Iterator<Item = T>>(factors: I) -> Self {
        factors.map(Into::into).reduce(Mul::mul).unwrap_or_else(|| 1.into())
    }
}

impl Expr {
    /// `then` where `condition` is at most 0, and `otherwise` elsewhere.
    /// The branch not taken need not be defined.
    pub fn chi(condition: impl Into<Expr>, then: impl Into<Expr>, otherwise: impl Into<Expr>) -> Expr {
        Node::Chi(condition.into(), then.into(), otherwise.into()).into()
    }
}

macro_rules! unary_methods {
    ($($method:ident $function:ident),*) => {$(
        #[doc = concat!("Applies [`Unary::", stringify!($function), "`].")]
        pub fn $method(&self) -> Expr {
            self.apply(Unary::$function)
        }
    )*};
}

macro_rules! methods {
    ($($operand:ty),*) => {$(
        impl $operand {
            /// Applies a function of one real.
            pub fn apply(&self, function: Unary) -> Expr {
                Node::Unary(function, Expr::from(self)).into()
            }

            unary_methods!(
                sqr Sqr, sqrt Sqrt, exp Exp, ln Ln, sin Sin, cos Cos, tan Tan, asin Asin, acos Acos,
                atan Atan, sinh Sinh, cosh Cosh, tanh Tanh, asinh Asinh, acosh Acosh, atanh Atanh,
                abs Abs, sign Sign, floor Floor, ceil Ceil
            );

            /// An integer power of any base, except 0 under a negative exponent.
            pub fn powi(&self, exponent: i32) -> Expr {
                Node::Powi(Expr::from(self), exponent).into()
            }

            /// A power. The base must not be negative, unless the exponent is exactly an integer or,
            /// in a model, is made of integer variables.
            pub fn pow(&self, exponent: impl Into<Expr>) -> Expr {
                let exponent = exponent.into();
                match exponent.constant_value().filter(|&n| n.is_point() && n.integers() == n) {
                    Some(n) => as_integer(n).map_or_else(|| binary(Binary::Pown, self, n), |n| self.powi(n)),
                    None => binary(Binary::Pow, self, exponent),
                }
            }

            /// The smaller of the two.
            pub fn min(self, other: impl Into<Expr>) -> Expr {
                binary(Binary::Min, self, other)
            }

            /// The larger of the two.
            pub fn max(self, other: impl Into<Expr>) -> Expr {
                binary(Binary::Max, self, other)
            }

            /// The nearest value from `lo` to `hi`.
            pub fn clamp(self, lo: impl Into<Expr>, hi: impl Into<Expr>) -> Expr {
                self.max(lo).min(hi)
            }

            /// The angle of the point (`x`, `self`), in (-π, π].
            pub fn atan2(&self, x: impl Into<Expr>) -> Expr {
                binary(Binary::Atan2, self, x)
            }

            /// The equation `self = other`.
            pub fn equals(&self, other: impl Into<Expr>) -> Constraint {
                (self - other).within(Interval::ZERO)
            }

            /// The inequality `self <= other`. [`f64::INFINITY`] is no bound.
            pub fn at_most(&self, other: impl Into<Expr>) -> Constraint {
                inequality(self.into(), other.into(), Interval::NON_POSITIVE)
            }

            /// The inequality `self >= other`. [`f64::NEG_INFINITY`] is no bound.
            pub fn at_least(&self, other: impl Into<Expr>) -> Constraint {
                inequality(self.into(), other.into(), Interval::NON_NEGATIVE)
            }

            /// The constraint `self in range`.
            pub fn within(&self, range: impl Into<Interval>) -> Constraint {
                let range = range.into();
                Constraint::new(self.into(), range, range)
            }

            /// The constraint `lo <= self <= hi`, for two reals known only by enclosures, such as
            /// decimals. An empty enclosure leaves that side unbounded.
            pub fn between(&self, lo: Interval, hi: Interval) -> Constraint {
                let or = |bound: Interval, none: f64| {
                    if bound.is_empty() { (none, none) } else { (bound.lo(), bound.hi()) }
                };
                let (lo, hi) = (or(lo, f64::NEG_INFINITY), or(hi, f64::INFINITY));
                Constraint::new(self.into(), Interval::new(lo.0, hi.1), Interval::new(lo.1, hi.0))
            }
        }
    )*};
}

methods!(Expr, Var);
