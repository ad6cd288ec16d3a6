//! A register as plain floats, rounded to nearest, with operators.

use std::ops::{Add, BitAnd, BitOr, BitXor, Div, Mul, Sub};

use super::ROUNDER;
use crate::register::Register;

/// A register of `f64` bounds.
pub trait Doubles: Register {
    fn shift_left<const BITS: i32>(self) -> Self;
    fn shift_right<const BITS: i32>(self) -> Self;

    /// The nearest integer to each number below 2⁵¹.
    #[inline(always)]
    fn round(self) -> Self {
        self.add_nearest(Self::fill(ROUNDER)).sub_nearest(Self::fill(ROUNDER))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Floats<R>(pub(super) R);

impl<R: Doubles> Floats<R> {
    #[inline(always)]
    pub(super) fn fill(value: f64) -> Self {
        Self(R::fill(value))
    }

    /// The same two numbers in the place of every interval.
    #[inline(always)]
    pub(super) fn pairs(first: f64, second: f64) -> Self {
        Self(R::fill(first).with_second(R::fill(second)))
    }

    /// `lo` and `hi` of every interval.
    #[inline(always)]
    pub(super) fn ends(x: R) -> Self {
        Self(x) ^ Self::pairs(-0.0, 0.0)
    }

    #[inline(always)]
    pub(super) fn abs(self) -> Self {
        Self(self.0.clear_signs())
    }

    #[inline(always)]
    pub(super) fn round(self) -> Self {
        Self(self.0.round())
    }

    #[inline(always)]
    pub(super) fn above(self, limit: f64) -> Self {
        Self(R::fill(limit).less(self.0))
    }

    #[inline(always)]
    pub(super) fn below(self, limit: f64) -> Self {
        Self(self.0.less(R::fill(limit)))
    }

    #[inline(always)]
    pub(super) fn select(self, then: Self, otherwise: Self) -> Self {
        Self(self.0.select(then.0, otherwise.0))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $implementation:ident),*) => {$(
        impl<R: Doubles> $operator for Floats<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$implementation(other.0))
            }
        }

        impl<R: Doubles> $operator<f64> for Floats<R> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::fill(other))
            }
        }
    )*};
}

operators!(Add add add_nearest, Sub sub sub_nearest, Mul mul mul_nearest, Div div div_nearest);
operators!(BitAnd bitand and, BitOr bitor or, BitXor bitxor xor);
