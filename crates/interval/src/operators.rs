//! The arithmetic operators.

use std::iter::{Product, Sum};
use std::ops::{Add, AddAssign, Div, DivAssign, Mul, MulAssign, Neg, Sub, SubAssign};

use crate::Interval;
use crate::lanes::Packed;
use crate::register::Register;

macro_rules! operators {
    ($($operator:ident $method:ident, $assign:ident $assign_method:ident: |$x:ident, $y:ident| $body:expr;)*) => {$(
        impl<R: Register> $operator for Packed<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let ($x, $y) = (self.0, other.0);
                Self($body)
            }
        }

        impl $operator for Interval {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(Packed(self.0).$method(Packed(other.0)).0)
            }
        }

        impl $operator<f64> for Interval {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::point(other))
            }
        }

        impl $operator<Interval> for f64 {
            type Output = Interval;
            #[inline(always)]
            fn $method(self, other: Interval) -> Interval {
                Interval::point(self).$method(other)
            }
        }

        impl $assign for Interval {
            #[inline(always)]
            fn $assign_method(&mut self, other: Self) {
                *self = (*self).$method(other);
            }
        }
    )*};
}

operators! {
    Add add, AddAssign add_assign: |x, y| x.add_up(y);
    Sub sub, SubAssign sub_assign: |x, y| x.add_up(y.swap());
    Mul mul, MulAssign mul_assign: |x, y| Register::mul(x, y);
    Div div, DivAssign div_assign: |x, y| Register::div(x, y);
}

impl<R: Register> Neg for Packed<R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0.swap())
    }
}

impl Neg for Interval {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0.swap())
    }
}

macro_rules! totals {
    ($($total:ident $method:ident: $start:ident $operation:ident),*) => {$(
        impl $total for Interval {
            fn $method<I: Iterator<Item = Self>>(parts: I) -> Self {
                parts.fold(Self::$start, Self::$operation)
            }
        }

        impl<'a> $total<&'a Self> for Interval {
            fn $method<I: Iterator<Item = &'a Self>>(parts: I) -> Self {
                parts.copied().$method()
            }
        }
    )*};
}

totals!(Sum sum: ZERO add, Product product: ONE mul);
