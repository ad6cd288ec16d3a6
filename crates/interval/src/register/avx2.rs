//! Two `f64` intervals in an AVX2 register.
//!
//! Only [`Form::dispatch`](crate::Form::dispatch) and [`with_best_simd`](crate::with_best_simd) hand this type
//! out, and only after [`has_avx2`]. Every `unsafe` block here rests on that.

use std::arch::x86_64::*;
use std::sync::LazyLock;

use super::rounding::{self, Fused};
use super::{Register, Single};
use crate::Interval;
use crate::quad::HoldsFour;
use crate::vector::{self, Doubles, Function};

/// Whether the processor has AVX2 and FMA, and the user has not set `BOXSHAVE_NO_AVX2`.
#[inline]
pub(crate) fn has_avx2() -> bool {
    static ANSWER: LazyLock<bool> = LazyLock::new(|| {
        let is_allowed = std::env::var_os("BOXSHAVE_NO_AVX2").is_none_or(|value| value.is_empty());
        is_allowed && is_x86_feature_detected!("avx2") && is_x86_feature_detected!("fma")
    });
    *ANSWER
}

/// Runs `body` compiled for AVX2 and FMA if the processor has them, and plainly if not.
#[inline(always)]
pub(super) fn with_best_instructions<T>(body: impl FnOnce() -> T) -> T {
    // SAFETY: the processor has just been checked.
    if has_avx2() { unsafe { with_avx2(body) } } else { body() }
}

#[target_feature(enable = "avx2,fma")]
fn with_avx2<T>(body: impl FnOnce() -> T) -> T {
    body()
}

#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Avx2(__m256d);

macro_rules! avx2 {
    ($intrinsics:expr) => {
        // SAFETY: this type is used only where the processor has AVX2 and FMA; see the module.
        unsafe { $intrinsics }
    };
}

macro_rules! binary {
    ($($method:ident $intrinsic:expr),*) => {$(
        #[inline(always)]
        fn $method(self, other: Self) -> Self {
            Self(avx2!($intrinsic(self.0, other.0)))
        }
    )*};
}

#[inline(never)]
#[target_feature(enable = "avx2")]
fn apply<F: Function<N>, const N: usize>(x: Avx2) -> [Avx2; N] {
    vector::apply::<F, N, Avx2>(x)
}

impl Register for Avx2 {
    const COUNT: usize = 2;
    const FORM: crate::Form = crate::Form::Avx2;

    binary!(min _mm256_min_pd, max _mm256_max_pd, and _mm256_and_pd, or _mm256_or_pd, xor _mm256_xor_pd);
    binary!(and_not _mm256_andnot_pd, with_second _mm256_blend_pd::<0b1010>, less _mm256_cmp_pd::<_CMP_LT_OQ>);
    binary!(not_at_most _mm256_cmp_pd::<_CMP_NLE_UQ>, either_nan _mm256_cmp_pd::<_CMP_UNORD_Q>);
    binary!(add_nearest _mm256_add_pd, sub_nearest _mm256_sub_pd, mul_nearest _mm256_mul_pd, div_nearest _mm256_div_pd);

    #[inline(always)]
    fn add_bits(self, other: Self) -> Self {
        Self(avx2!(_mm256_castsi256_pd(_mm256_add_epi64(
            _mm256_castpd_si256(self.0),
            _mm256_castpd_si256(other.0)
        ))))
    }

    #[inline(always)]
    fn add_up(self, other: Self) -> Self {
        rounding::add_up(self, other)
    }

    #[inline(always)]
    fn mul_up(self, other: Self) -> Self {
        rounding::mul_up(self, other, ())
    }

    #[inline(always)]
    fn div_up(self, divisor: Self) -> Self {
        rounding::div_up(self, divisor, ())
    }

    #[inline(always)]
    fn sqrt_up(self) -> Self {
        rounding::sqrt_up(self, ())
    }

    #[inline(always)]
    fn pack(first: Interval, second: Interval) -> Self {
        Self(avx2!(_mm256_set_m128d(second.0.raw(), first.0.raw())))
    }

    #[inline(always)]
    fn lane(self, index: usize) -> Interval {
        let half = avx2!(if index == 0 {
            _mm256_castpd256_pd128(self.0)
        } else {
            _mm256_extractf128_pd::<1>(self.0)
        });
        Interval(Single::from_raw(half))
    }

    #[inline(always)]
    fn fill(value: f64) -> Self {
        Self(avx2!(_mm256_set1_pd(value)))
    }

    #[inline(always)]
    fn swap(self) -> Self {
        Self(avx2!(_mm256_permute_pd::<0b0101>(self.0)))
    }

    #[inline(always)]
    fn swap_in_second(self) -> Self {
        Self(avx2!(_mm256_permute_pd::<0b0110>(self.0)))
    }

    #[inline(always)]
    fn exchange(self) -> Self {
        Self(avx2!(_mm256_permute2f128_pd::<1>(self.0, self.0)))
    }

    #[inline(always)]
    fn firsts(self) -> Self {
        Self(avx2!(_mm256_movedup_pd(self.0)))
    }

    #[inline(always)]
    fn seconds(self) -> Self {
        Self(avx2!(_mm256_permute_pd::<0b1111>(self.0)))
    }

    #[inline(always)]
    fn signs(self) -> u8 {
        avx2!(_mm256_movemask_pd(self.0)) as u8
    }

    #[inline(always)]
    fn select(self, then: Self, otherwise: Self) -> Self {
        Self(avx2!(_mm256_blendv_pd(otherwise.0, then.0, self.0)))
    }

    #[inline(always)]
    fn apply<F: Function<N>, const N: usize>(self) -> [Self; N] {
        avx2!(apply::<F, N>(self))
    }

    #[inline(always)]
    fn vectorized<T>(body: impl FnOnce() -> T) -> T {
        avx2!(with_avx2(body))
    }
}

impl Doubles for Avx2 {
    #[inline(always)]
    fn shift_left<const BITS: i32>(self) -> Self {
        Self(avx2!(_mm256_castsi256_pd(_mm256_slli_epi64::<BITS>(_mm256_castpd_si256(self.0)))))
    }

    #[inline(always)]
    fn shift_right<const BITS: i32>(self) -> Self {
        Self(avx2!(_mm256_castsi256_pd(_mm256_srli_epi64::<BITS>(_mm256_castpd_si256(self.0)))))
    }
}

impl Fused for Avx2 {
    #[inline(always)]
    fn sqrt_nearest(self) -> Self {
        Self(avx2!(_mm256_sqrt_pd(self.0)))
    }

    #[inline(always)]
    fn sub_product(self, a: Self, b: Self, (): ()) -> Self {
        Self(avx2!(_mm256_fnmadd_pd(a.0, b.0, self.0)))
    }
}

impl HoldsFour for Avx2 {
    #[inline(always)]
    fn from_array(floats: [f64; 4]) -> Self {
        // SAFETY: both types are 32 bytes, of which every pattern is valid.
        Self(unsafe { std::mem::transmute::<[f64; 4], __m256d>(floats) })
    }

    #[inline(always)]
    fn to_array(self) -> [f64; 4] {
        // SAFETY: as above.
        unsafe { std::mem::transmute::<__m256d, [f64; 4]>(self.0) }
    }

    #[inline(always)]
    fn square_root(self) -> Self {
        self.sqrt_nearest()
    }
}
