//! Bounds one at a time in safe Rust: round to nearest, find the error's sign exactly, and step up.
//!
//! Few functions here are `#[inline(always)]`, which would copy their loops into every caller before
//! they are unrolled, and make a tape interpreter take minutes to compile.

use std::array::from_fn;

use super::{Register, Single};
use crate::Interval;
use crate::quad::HoldsFour;
use crate::vector::{self, Doubles, Function};

/// `N` bounds, so `N / 2` intervals.
#[derive(Clone, Copy)]
pub struct Portable<const N: usize>([f64; N]);

#[cfg(not(target_arch = "x86_64"))]
impl Portable<2> {
    pub(crate) const fn from_bounds(bounds: [f64; 2]) -> Self {
        Self(bounds)
    }

    pub(crate) const fn bounds(self) -> [f64; 2] {
        self.0
    }
}

/// `nearest`, or the float above. This does not branch, as which one is a toss-up.
#[inline]
fn step_up(nearest: f64, is_short: bool) -> f64 {
    let bits = nearest.to_bits() as i64;
    f64::from_bits((bits + ((bits >> 63 | 1) & -i64::from(is_short))) as u64)
}

/// Steps up if the `excess` of `nearest` over the true result is negative. An excess that underflows
/// keeps its sign, and an exact zero is positive.
#[inline]
fn correct(nearest: f64, excess: f64) -> f64 {
    step_up(nearest, excess.is_sign_negative() & !excess.is_nan())
}

#[inline]
fn add_up(a: f64, b: f64) -> f64 {
    let sum = a + b;
    step_up(sum, (sum - a < b) | (sum - b < a))
}

#[inline]
fn mul_up(a: f64, b: f64) -> f64 {
    correct(a * b, (-a).mul_add(b, a * b))
}

/// The product of two nonempty intervals by cases of sign, which takes two products but for one case.
#[inline(always)]
fn product(x: [f64; 2], y: [f64; 2]) -> [f64; 2] {
    let swap = |[first, second]: [f64; 2]| [second, first];
    let (x, y) = if x[0] > 0.0 && x[1] > 0.0 { (y, x) } else { (x, y) };
    if x[0] > 0.0 && x[1] > 0.0 {
        let larger = |y: [f64; 2]| mul_up(x[0], y[1]).max(mul_up(x[1], y[0]));
        return [larger(y), larger(swap(y))];
    }
    // Negating both factors makes the first one non-negative.
    let (x, y) = if x[0] > 0.0 { (swap(x), swap(y)) } else { (x, y) };
    let times_x = |bound: f64| {
        let factor = if bound > 0.0 { x[1] } else { -x[0] };
        if factor == 0.0 { 0.0 } else { mul_up(bound, factor) }
    };
    [times_x(y[0]), times_x(y[1])]
}

impl<const N: usize> Portable<N> {
    #[inline]
    fn zip(self, other: Self, f: impl Fn(f64, f64) -> f64) -> Self {
        Self(from_fn(|i| f(self.0[i], other.0[i])))
    }

    #[inline]
    fn bitwise(self, other: Self, f: impl Fn(u64, u64) -> u64) -> Self {
        self.zip(other, |a, b| f64::from_bits(f(a.to_bits(), b.to_bits())))
    }

    #[inline]
    fn mask(self, other: Self, f: impl Fn(f64, f64) -> bool) -> Self {
        self.zip(other, |a, b| f64::from_bits(if f(a, b) { u64::MAX } else { 0 }))
    }
}

macro_rules! binary {
    ($($method:ident: $how:ident $f:expr;)*) => {$(
        #[inline]
        fn $method(self, other: Self) -> Self {
            self.$how(other, $f)
        }
    )*};
}

impl<const N: usize> Register for Portable<N> {
    const COUNT: usize = N / 2;

    binary! {
        min: zip |a, b| if a < b { a } else { b };
        max: zip |a, b| if a > b { a } else { b };
        and: bitwise |a, b| a & b;
        or: bitwise |a, b| a | b;
        xor: bitwise |a, b| a ^ b;
        and_not: bitwise |a, b| !a & b;
        less: mask |a, b| a < b;
        not_at_most: mask |a, b| a.partial_cmp(&b).is_none_or(|order| order.is_gt());
        either_nan: mask |a, b| a.is_nan() || b.is_nan();
        add_nearest: zip |a, b| a + b;
        sub_nearest: zip |a, b| a - b;
        mul_nearest: zip |a, b| a * b;
        div_nearest: zip |a, b| a / b;
        add_bits: bitwise u64::wrapping_add;
        add_up: zip add_up;
        mul_up: zip mul_up;
        div_up: zip |a, b| correct(a / b, (a / b).mul_add(b, -a));
    }

    #[inline]
    fn pack(first: Interval, second: Interval) -> Self {
        Self(from_fn(|i| [first, second][i / 2].0.bounds()[i % 2]))
    }

    #[inline]
    fn lane(self, index: usize) -> Interval {
        let start = if index == 0 { 0 } else { N - 2 };
        Interval(Single::from_bounds([self.0[start], self.0[start + 1]]))
    }

    #[inline]
    fn fill(value: f64) -> Self {
        Self([value; N])
    }

    #[inline]
    fn swap(self) -> Self {
        Self(from_fn(|i| self.0[i ^ 1]))
    }

    #[inline]
    fn with_second(self, other: Self) -> Self {
        Self(from_fn(|i| if i % 2 == 0 { self.0[i] } else { other.0[i] }))
    }

    #[inline]
    fn swap_in_second(self) -> Self {
        Self(from_fn(|i| self.0[if i < 2 { i } else { i ^ 1 }]))
    }

    #[inline]
    fn exchange(self) -> Self {
        Self(from_fn(|i| self.0[(i + 2) % N]))
    }

    #[inline]
    fn firsts(self) -> Self {
        Self(from_fn(|i| self.0[i & !1]))
    }

    #[inline]
    fn seconds(self) -> Self {
        Self(from_fn(|i| self.0[i | 1]))
    }

    #[inline]
    fn signs(self) -> u8 {
        (0..N).fold(0, |signs, i| signs | u8::from(self.0[i].is_sign_negative()) << i)
    }

    #[inline]
    fn sqrt_up(self) -> Self {
        Self(self.0.map(|a| correct(a.sqrt(), a.sqrt().mul_add(a.sqrt(), -a))))
    }

    #[inline(always)]
    fn mul(mut self, other: Self) -> Self {
        for (x, &y) in self.0.as_chunks_mut().0.iter_mut().zip(other.0.as_chunks().0) {
            *x = if x[0].is_nan() || y[0].is_nan() { [f64::NAN; 2] } else { product(*x, y) };
        }
        self
    }

    #[inline(never)]
    fn apply<F: Function<M>, const M: usize>(self) -> [Self; M] {
        vector::apply::<F, M, Self>(self)
    }

    /// A fused multiply-add is then one instruction, not a call.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn vectorized<T>(body: impl FnOnce() -> T) -> T {
        super::avx2::with_best_instructions(body)
    }
}

impl<const N: usize> Doubles for Portable<N> {
    #[inline]
    fn shift_left<const BITS: i32>(self) -> Self {
        self.bitwise(self, |a, _| a << BITS)
    }

    #[inline]
    fn shift_right<const BITS: i32>(self) -> Self {
        self.bitwise(self, |a, _| a >> BITS)
    }
}

impl HoldsFour for Portable<4> {
    #[inline]
    fn from_array(floats: [f64; 4]) -> Self {
        Self(floats)
    }

    #[inline]
    fn to_array(self) -> [f64; 4] {
        self.0
    }

    #[inline]
    fn square_root(self) -> Self {
        Self(self.0.map(f64::sqrt))
    }
}
