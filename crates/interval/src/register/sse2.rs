//! One `f64` interval, or two `f32` intervals, in an SSE2 register.

use std::arch::x86_64::*;

use super::fma::{fused, fused_if_possible};
use super::{Register, rounding};
use crate::Interval;
use crate::vector::{self, Doubles, Function};

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Single(__m128d);

#[derive(Clone, Copy)]
pub struct SinglePrecisionPair(__m128);

impl Single {
    #[inline(always)]
    pub(crate) const fn from_bounds(bounds: [f64; 2]) -> Self {
        // SAFETY: both types are 16 bytes, of which every pattern is valid.
        Self(unsafe { std::mem::transmute::<[f64; 2], __m128d>(bounds) })
    }

    #[inline(always)]
    pub(crate) const fn bounds(self) -> [f64; 2] {
        // SAFETY: both types are 16 bytes, of which every pattern is valid.
        unsafe { std::mem::transmute::<__m128d, [f64; 2]>(self.0) }
    }

    #[inline(always)]
    pub(super) fn raw(self) -> __m128d {
        self.0
    }

    #[inline(always)]
    pub(super) fn from_raw(raw: __m128d) -> Self {
        Self(raw)
    }
}

macro_rules! sse2 {
    ($intrinsics:expr) => {
        // SAFETY: every x86-64 processor has SSE2, and these intrinsics touch no memory.
        unsafe { $intrinsics }
    };
}

macro_rules! binary {
    ($($method:ident $intrinsic:ident),*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            Self(sse2!($intrinsic(self.0, other.0)))
        }
    )*};
}

fused!(Single, "pd", _mm_sqrt_pd);
fused!(SinglePrecisionPair, "ps", _mm_sqrt_ps);

impl Register for Single {
    const COUNT: usize = 1;
    const FORM: crate::Form = crate::Form::Sse2;

    binary!(min _mm_min_pd, max _mm_max_pd, and _mm_and_pd, or _mm_or_pd, xor _mm_xor_pd);
    binary!(and_not _mm_andnot_pd, less _mm_cmplt_pd, not_at_most _mm_cmpnle_pd, either_nan _mm_cmpunord_pd);
    fused_if_possible!("pd");
    binary!(add_nearest _mm_add_pd, sub_nearest _mm_sub_pd, mul_nearest _mm_mul_pd, div_nearest _mm_div_pd);

    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        Self(sse2!(_mm_castsi128_pd(_mm_add_epi64(_mm_castpd_si128(self.0), _mm_castpd_si128(other.0)))))
    }

    #[inline(always)]
    fn add_up(self, other: Self) -> Self {
        rounding::add_up(self, other)
    }

    #[inline(never)]
    fn apply<F: Function<N>, const N: usize>(self) -> [Self; N] {
        vector::apply::<F, N, Self>(self)
    }

    #[inline(always)]
    fn pack(first: Interval, _: Interval) -> Self {
        first.0
    }

    #[inline(always)]
    fn lane(self, _: usize) -> Interval {
        Interval(self)
    }

    #[inline(always)]
    fn fill(value: f64) -> Self {
        Self(sse2!(_mm_set1_pd(value)))
    }

    #[inline(always)]
    fn swap(self) -> Self {
        Self(sse2!(_mm_shuffle_pd::<0b01>(self.0, self.0)))
    }

    #[inline(always)]
    fn with_second(self, other: Self) -> Self {
        Self(sse2!(_mm_move_sd(other.0, self.0)))
    }

    #[inline(always)]
    fn swap_in_second(self) -> Self {
        self
    }

    #[inline(always)]
    fn exchange(self) -> Self {
        self
    }

    #[inline(always)]
    fn firsts(self) -> Self {
        Self(sse2!(_mm_unpacklo_pd(self.0, self.0)))
    }

    #[inline(always)]
    fn seconds(self) -> Self {
        Self(sse2!(_mm_unpackhi_pd(self.0, self.0)))
    }

    #[inline(always)]
    fn signs(self) -> u8 {
        sse2!(_mm_movemask_pd(self.0)) as u8
    }
}

impl Doubles for Single {
    #[inline(always)]
    fn shift_left<const BITS: i32>(self) -> Self {
        Self(sse2!(_mm_castsi128_pd(_mm_slli_epi64::<BITS>(_mm_castpd_si128(self.0)))))
    }

    #[inline(always)]
    fn shift_right<const BITS: i32>(self) -> Self {
        Self(sse2!(_mm_castsi128_pd(_mm_srli_epi64::<BITS>(_mm_castpd_si128(self.0)))))
    }
}

impl Register for SinglePrecisionPair {
    const COUNT: usize = 2;
    const FORM: crate::Form = crate::Form::F32;
    const LEAST: f64 = f32::from_bits(1) as f64;
    const LARGEST: f64 = f32::MAX as f64;
    const TINY: f64 = f32::MIN_POSITIVE as f64;

    binary!(min _mm_min_ps, max _mm_max_ps, and _mm_and_ps, or _mm_or_ps, xor _mm_xor_ps);
    binary!(and_not _mm_andnot_ps, less _mm_cmplt_ps, not_at_most _mm_cmpnle_ps, either_nan _mm_cmpunord_ps);
    fused_if_possible!("ps");
    binary!(add_nearest _mm_add_ps, sub_nearest _mm_sub_ps, mul_nearest _mm_mul_ps, div_nearest _mm_div_ps);

    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        Self(sse2!(_mm_castsi128_ps(_mm_add_epi32(_mm_castps_si128(self.0), _mm_castps_si128(other.0)))))
    }

    #[inline(always)]
    fn add_up(self, other: Self) -> Self {
        rounding::add_up(self, other)
    }

    /// In double precision, where the four bounds fill two registers.
    #[inline(never)]
    fn apply<F: Function<N>, const N: usize>(self) -> [Self; N] {
        vector::apply_by_lane::<F, N, Self>(self)
    }

    #[inline(always)]
    fn pack(first: Interval, second: Interval) -> Self {
        let (first, second) = (first.0.0, second.0.0);
        let (low, high) = sse2!((_mm_cvtpd_ps(first), _mm_cvtpd_ps(second)));
        let is_short = sse2!(_mm_shuffle_ps::<0b10_00_10_00>(
            _mm_castpd_ps(_mm_cmplt_pd(_mm_cvtps_pd(low), first)),
            _mm_castpd_ps(_mm_cmplt_pd(_mm_cvtps_pd(high), second)),
        ));
        rounding::step_up(Self(sse2!(_mm_movelh_ps(low, high))), Self(is_short))
    }

    #[inline(always)]
    fn lane(self, index: usize) -> Interval {
        let bounds = if index == 0 { self.0 } else { sse2!(_mm_movehl_ps(self.0, self.0)) };
        Interval(Single(sse2!(_mm_cvtps_pd(bounds))))
    }

    #[inline(always)]
    fn fill(value: f64) -> Self {
        Self(sse2!(_mm_set1_ps(value as f32)))
    }

    #[inline(always)]
    fn swap(self) -> Self {
        Self(sse2!(_mm_shuffle_ps::<0b10_11_00_01>(self.0, self.0)))
    }

    #[inline(always)]
    fn with_second(self, other: Self) -> Self {
        Self(sse2!(_mm_castsi128_ps(_mm_set_epi32(0, -1, 0, -1)))).select(self, other)
    }

    #[inline(always)]
    fn swap_in_second(self) -> Self {
        Self(sse2!(_mm_shuffle_ps::<0b10_11_01_00>(self.0, self.0)))
    }

    #[inline(always)]
    fn exchange(self) -> Self {
        Self(sse2!(_mm_shuffle_ps::<0b01_00_11_10>(self.0, self.0)))
    }

    #[inline(always)]
    fn firsts(self) -> Self {
        Self(sse2!(_mm_shuffle_ps::<0b10_10_00_00>(self.0, self.0)))
    }

    #[inline(always)]
    fn seconds(self) -> Self {
        Self(sse2!(_mm_shuffle_ps::<0b11_11_01_01>(self.0, self.0)))
    }

    #[inline(always)]
    fn signs(self) -> u8 {
        sse2!(_mm_movemask_ps(self.0)) as u8
    }

    #[inline(always)]
    fn next_up(x: f64) -> f64 {
        let nearest = x as f32;
        f64::from(if f64::from(nearest) > x { nearest } else { nearest.next_up() })
    }
}
