//! Upward rounding from rounding to nearest: find the sign of the error exactly, and step up.
//!
//! Switching the rounding mode around each operation gives the same results, and is as fast in a
//! small loop. In a solver it is far slower; `docs/arithmetic.md` says why.

use super::Register;

/// A register with a fused multiply-add, given a `Proof` that the processor has one.
pub(super) trait Fused<Proof = ()>: Register {
    fn sqrt_nearest(self) -> Self;
    /// `self - a * b`, rounded once.
    fn sub_product(self, a: Self, b: Self, proof: Proof) -> Self;
}

/// The float above `nearest` where `mask` is set. That is never at `-0`, `+∞` or NaN.
#[inline(always)]
pub(super) fn step_up<R: Register>(nearest: R, mask: R) -> R {
    let one_or_minus_one = nearest.less(R::fill(0.0)).or(R::fill(R::LEAST));
    nearest.add_bits(one_or_minus_one.and(mask))
}

/// Steps up where the `excess` of `nearest` over the true result is negative. An excess that
/// underflows keeps its sign, an exact one is `+0`, and an infinite operand makes it NaN.
#[inline(always)]
fn correct<R: Register>(nearest: R, excess: R) -> R {
    // Setting the lowest bit of the exponent makes `-0` negative. No finite excess is large enough
    // to become NaN by it.
    step_up(nearest, excess.or(R::fill(R::TINY)).less(R::fill(0.0)))
}

/// Taking the larger operand from the sum is exact, so one test is exact. The other can only miss.
#[inline(always)]
pub(super) fn add_up<R: Register>(a: R, b: R) -> R {
    let sum = a.add_nearest(b);
    step_up(sum, sum.sub_nearest(a).less(b).or(sum.sub_nearest(b).less(a)))
}

#[inline(always)]
pub(super) fn mul_up<R: Fused<P>, P>(a: R, b: R, proof: P) -> R {
    let product = a.mul_nearest(b);
    correct(product, product.sub_product(a, b, proof))
}

#[inline(always)]
pub(super) fn div_up<R: Fused<P>, P>(a: R, b: R, proof: P) -> R {
    let quotient = a.div_nearest(b);
    correct(quotient, a.flip_signs().sub_product(quotient, b.flip_signs(), proof))
}

#[inline(always)]
pub(super) fn sqrt_up<R: Fused<P>, P>(a: R, proof: P) -> R {
    let root = a.sqrt_nearest();
    correct(root, a.flip_signs().sub_product(root, root.flip_signs(), proof))
}
