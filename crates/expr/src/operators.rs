//! Operators and methods that build expressions, the same on [`Var`] and [`Expr`].

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use boxshave_interval::Interval;

use crate::function::as_integer;
use crate::{Binary, Condition, Constraint, Expr, Node, Number, Unary, Var};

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

macro_rules! conversions {
    ($(|$x:ident: $($from:ty),*| $value:expr;)*) => {$($(
        impl From<$from> for Expr {
            fn from($x: $from) -> Self {
                $value.into()
            }
        }
    )*)*};
}

conversions! {
    |x: &f64, &i32, &Interval| *x;
    |x: &Number| x.clone();
    |x: f32, u32| f64::from(x);
    |x: i64, u64, usize| Number::of(x.into());
}

fn binary(function: Binary, a: impl Into<Expr>, b: impl Into<Expr>) -> Expr {
    binary_of_exprs(function, a.into(), b.into())
}

/// Compiled once, where `binary` is compiled for each pair of types.
fn binary_of_exprs(function: Binary, a: Expr, b: Expr) -> Expr {
    Node::Binary(function, a, b).into()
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

/// `closed`, without the points where its expression is 0.
fn strictly(closed: Constraint) -> Condition {
    // A comparison with infinity has no boundary.
    if closed.range() == Interval::ENTIRE {
        return closed.into();
    }
    let boundary = closed.expr().within(Interval::ZERO);
    closed & !boundary
}

macro_rules! arithmetic {
    ($($operator:ident $method:ident),*) => {$(
        arithmetic!(@left $operator $method: Expr, &Expr, Var, &Var);
        arithmetic!(@number $operator $method: f64, &f64, i32, Interval, Number);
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

macro_rules! assignments {
    ($($operator:ident $method:ident $function:ident),*) => {$(
        impl<T: Into<Expr>> $operator<T> for Expr {
            fn $method(&mut self, right: T) {
                *self = binary(Binary::$function, &*self, right);
            }
        }
    )*};
}

assignments!(AddAssign add_assign Add, SubAssign sub_assign Sub, MulAssign mul_assign Mul, DivAssign div_assign Div);

#[cfg(feature = "num-traits")]
impl num_traits::Zero for Expr {
    fn zero() -> Self {
        0.into()
    }

    fn is_zero(&self) -> bool {
        *self == Self::zero()
    }
}

#[cfg(feature = "num-traits")]
impl num_traits::One for Expr {
    fn one() -> Self {
        1.into()
    }
}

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
    /// The sum of the products of two lists, entry by entry, as far as the shorter one goes.
    pub fn dot(
        left: impl IntoIterator<Item = impl Into<Expr>>,
        right: impl IntoIterator<Item = impl Into<Expr>>,
    ) -> Expr {
        left.into_iter().zip(right).map(|(left, right)| binary(Binary::Mul, left, right)).sum()
    }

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
                match exponent.constant_value().and_then(as_integer) {
                    Some(n) => self.powi(n),
                    None if exponent.number().is_some_and(|n| n.is_integer()) => binary(Binary::Pown, self, exponent),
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

            /// The strict inequality `self < other`.
            pub fn less_than(&self, other: impl Into<Expr>) -> Condition {
                strictly(self.at_most(other))
            }

            /// The strict inequality `self > other`.
            pub fn greater_than(&self, other: impl Into<Expr>) -> Condition {
                strictly(self.at_least(other))
            }

            /// The condition `self != other`. Unlike `!self.equals(other)`, it needs both sides to be defined.
            pub fn differs_from(&self, other: impl Into<Expr>) -> Condition {
                let difference = self - other;
                difference.within(..) & !difference.within(Interval::ZERO)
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
