//! Taylor series, shared by the circular and hyperbolic functions and the exponential.

use super::{Doubles, Floats};

/// `1/first!`, `1/(first + 2)!` and so on. The factorials are exact, so each is rounded once.
const fn reciprocal_factorials<const N: usize>(first: usize) -> [f64; N] {
    let (mut coefficients, mut factorial, mut n) = ([0.0; N], 1.0, 1);
    while n < first + 2 * N - 1 {
        factorial *= n as f64;
        if n >= first && (n - first).is_multiple_of(2) {
            coefficients[(n - first) / 2] = 1.0 / factorial;
        }
        n += 1;
    }
    coefficients
}

/// `c[0] + c[1] z + ...` by Estrin's scheme, for 6, 8 or 10 coefficients.
#[inline(always)]
pub(super) fn polynomial<R: Doubles>(z: Floats<R>, c: &[f64]) -> Floats<R> {
    let z2 = z * z;
    let z4 = z2 * z2;
    let mut high = z * c[5] + c[4];
    if c.len() > 6 {
        high = high + z2 * (z * c[7] + c[6]);
    }
    if c.len() > 8 {
        high = high + z4 * (z * c[9] + c[8]);
    }
    (z * c[1] + c[0]) + z2 * (z * c[3] + c[2]) + z4 * high
}

/// `cosh r - 1` and `sinh r - r` if `z` is `r * r`, or `cos r - 1` and `sin r - r` if it is `-r * r`.
///
/// The relative errors are under 5.8 u and 7.6 u, for |r| ≤ 0.347 with 6 terms and |r| ≤ 0.786 with 8.
#[inline(always)]
pub(super) fn even_and_odd<const TERMS: usize, R: Doubles>(r: Floats<R>, z: Floats<R>) -> [Floats<R>; 2] {
    [
        z * polynomial(z, &const { reciprocal_factorials::<TERMS>(2) }),
        r * z * polynomial(z, &const { reciprocal_factorials::<TERMS>(3) }),
    ]
}
