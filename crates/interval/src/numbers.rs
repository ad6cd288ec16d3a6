//! One float, or one truth value, for each lane: what it takes to cut intervals without branching.

use std::ops::{Add, BitOr, Div, Mul, Neg, Sub};

use crate::Lanes;
use crate::register::Register;

/// A float for each lane of `L`, in its precision. The arithmetic rounds either way, so it serves to
/// choose points and encloses nothing.
#[derive(Clone, Copy)]
pub struct Numbers<L: Lanes>(pub(crate) L::Register);

/// A truth value for each lane of `L`.
#[derive(Clone, Copy)]
pub struct Mask<L: Lanes>(pub(crate) L::Register);

impl<L: Lanes> Numbers<L> {
    /// About `x` in every lane.
    #[inline(always)]
    pub fn splat(x: f64) -> Self {
        Self(Register::fill(x))
    }

    /// The smaller, or `other` if either is NaN.
    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self(self.0.min(other.0))
    }

    /// The larger, or `other` if either is NaN.
    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self(self.0.max(other.0))
    }

    /// Where this is less than `other`, which is not so if either is NaN.
    #[inline(always)]
    pub fn is_below(self, other: Self) -> Mask<L> {
        Mask(self.0.less(other.0))
    }

    /// The least float above. `+∞` and NaN stay.
    #[inline(always)]
    pub fn next_up(self) -> Self {
        Self(self.0.step_up())
    }

    /// These where `mask` holds, and `otherwise` elsewhere.
    #[inline(always)]
    pub fn if_else(self, mask: Mask<L>, otherwise: Self) -> Self {
        Self(mask.0.select(self.0, otherwise.0))
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $nearest:ident),*) => {$(
        impl<L: Lanes> $operator for Numbers<L> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$nearest(other.0))
            }
        }
    )*};
}

operators!(Add add add_nearest, Sub sub sub_nearest, Mul mul mul_nearest, Div div div_nearest);

impl<L: Lanes> Mul<f64> for Numbers<L> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: f64) -> Self {
        self * Self::splat(other)
    }
}

impl<L: Lanes> Neg for Numbers<L> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self(self.0.flip_signs())
    }
}

impl<L: Lanes> Mask<L> {
    /// The same truth value in every lane.
    #[inline(always)]
    pub fn splat(holds: bool) -> Self {
        Self(L::Register::fill(0.0).less(Register::fill(if holds { 1.0 } else { 0.0 })))
    }

    /// Whether it holds in some lane.
    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.any()
    }

    /// Whether it holds in every lane.
    #[inline(always)]
    pub fn all(self) -> bool {
        self.0.all()
    }

    /// Where this holds and `other` does not.
    #[inline(always)]
    pub fn unless(self, other: Self) -> Self {
        Self(other.0.and_not(self.0))
    }

    /// The intervals of `then` where this holds, and of `otherwise` elsewhere.
    #[inline(always)]
    pub fn select(self, then: L, otherwise: L) -> L {
        L::wrap(self.0.select(then.register(), otherwise.register()))
    }
}

impl<L: Lanes> BitOr for Mask<L> {
    type Output = Self;
    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        Self(self.0.or(other.0))
    }
}

/// What a loop takes from one round to the next: intervals, numbers and masks, and pairs and arrays of such.
pub trait Carried<L: Lanes>: Copy {
    /// Replaces each part. For a type of your own, pass `carrier` on to each field that changes.
    #[must_use]
    fn carried(self, carrier: &mut Carrier<'_, L>) -> Self;
}

/// See [`Carried`].
pub struct Carrier<'a, L: Lanes>(
    /// It is also told whether the register holds intervals.
    pub(crate) &'a mut dyn FnMut(L::Register, bool) -> L::Register,
);

impl<L: Lanes> Carried<L> for L {
    fn carried(self, carrier: &mut Carrier<'_, L>) -> Self {
        Self::wrap(carrier.0(self.register(), true))
    }
}

impl<L: Lanes> Carried<L> for Numbers<L> {
    fn carried(self, carrier: &mut Carrier<'_, L>) -> Self {
        Self(carrier.0(self.0, false))
    }
}

impl<L: Lanes> Carried<L> for Mask<L> {
    fn carried(self, carrier: &mut Carrier<'_, L>) -> Self {
        Self(carrier.0(self.0, false))
    }
}

impl<L: Lanes, A: Carried<L>, B: Carried<L>> Carried<L> for (A, B) {
    fn carried(self, carrier: &mut Carrier<'_, L>) -> Self {
        (self.0.carried(carrier), self.1.carried(carrier))
    }
}

impl<L: Lanes, A: Carried<L>, const N: usize> Carried<L> for [A; N] {
    fn carried(self, carrier: &mut Carrier<'_, L>) -> Self {
        self.map(|part| part.carried(carrier))
    }
}
