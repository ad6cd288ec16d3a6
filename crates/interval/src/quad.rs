//! Four plain floats in one register, for code that bounds its own rounding errors.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::register::Portable;
use crate::vector::Doubles;

/// Seals [`Simd`].
pub trait HoldsFour: Doubles {
    fn from_array(floats: [f64; 4]) -> Self;
    fn to_array(self) -> [f64; 4];
    fn square_root(self) -> Self;
}

/// The instructions that a [`Quad`] runs on. All give the same bits. Get one from [`with_best_simd`].
pub trait Simd: HoldsFour {}

impl<R: HoldsFour> Simd for R {}

/// Code that is generic over the instructions, for [`with_best_simd`] to run.
pub trait SimdVisitor {
    /// What it returns.
    type Output;

    /// Runs with the instructions `S`.
    fn visit<S: Simd>(self) -> Self::Output;
}

/// Runs `visitor` with AVX2 if the processor has it, and else with portable code.
pub fn with_best_simd<V: SimdVisitor>(visitor: V) -> V::Output {
    #[cfg(target_arch = "x86_64")]
    if crate::register::has_avx2() {
        return visitor.visit::<crate::register::Avx2>();
    }
    visitor.visit::<Portable<4>>()
}

/// Four floats. The arithmetic rounds to nearest, so it encloses nothing by itself. Use it inside
/// [`vectorized!`](crate::vectorized!), from functions that are `#[inline(always)]`.
#[derive(Clone, Copy)]
pub struct Quad<S>(S);

impl<S: Simd> From<f64> for Quad<S> {
    #[inline(always)]
    fn from(x: f64) -> Self {
        Self(S::fill(x))
    }
}

impl<S: Simd> From<[f64; 4]> for Quad<S> {
    #[inline(always)]
    fn from(floats: [f64; 4]) -> Self {
        Self(S::from_array(floats))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $implementation:ident),*) => {$(
        impl<S: Simd, T: Into<Self>> $operator<T> for Quad<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: T) -> Self {
                Self(self.0.$implementation(other.into().0))
            }
        }
    )*};
}

operators!(Add add add_nearest, Sub sub sub_nearest, Mul mul mul_nearest, Div div div_nearest);

impl<S: Simd> Neg for Quad<S> {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0.flip_signs())
    }
}

impl<S: Simd> Quad<S> {
    /// The four floats.
    #[inline(always)]
    pub fn to_array(self) -> [f64; 4] {
        self.0.to_array()
    }

    /// The absolute values.
    #[inline(always)]
    pub fn abs(self) -> Self {
        Self(self.0.clear_signs())
    }

    /// The square roots.
    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(self.0.square_root())
    }

    /// The smaller of each pair, or `self` if either is NaN.
    #[inline(always)]
    pub fn min(self, other: impl Into<Self>) -> Self {
        Self(other.into().0.min(self.0))
    }

    /// The larger of each pair, or `self` if either is NaN.
    #[inline(always)]
    pub fn max(self, other: impl Into<Self>) -> Self {
        Self(other.into().0.max(self.0))
    }

    /// `then` where `self < limit`, and `otherwise` elsewhere, as where either is NaN.
    #[inline(always)]
    pub fn if_below(self, limit: impl Into<Self>, then: Self, otherwise: Self) -> Self {
        Self(self.0.less(limit.into().0).select(then.0, otherwise.0))
    }

    /// A bit for each lane in which `self < limit`, the first lowest.
    #[inline(always)]
    pub fn below(self, limit: impl Into<Self>) -> u8 {
        self.0.less(limit.into().0).signs()
    }

    /// The floats with their lowest 16 bits replaced by whole numbers below 2¹⁶. The least of many then tells which it is.
    #[inline(always)]
    pub fn tagged(self, tags: Self) -> Self {
        let lowest = S::fill(f64::from_bits(0xffff));
        Self(lowest.and_not(self.0).or(lowest.and((tags + 1.0 / f64::EPSILON).0)))
    }

    /// A power from 0 to 1 of positive normal floats, to within 7%: their bits are nearly their logarithm.
    #[inline(always)]
    pub fn rough_power(self, exponent: f64) -> Self {
        const UNITS: f64 = 1.0 / f64::EPSILON;
        const ONE: f64 = UNITS + (1_f64.to_bits() >> 32) as f64;
        let logarithm = Self(self.0.shift_right::<32>().or(S::fill(UNITS))) - ONE;
        Self((logarithm * exponent + ONE).0.shift_left::<32>())
    }
}
