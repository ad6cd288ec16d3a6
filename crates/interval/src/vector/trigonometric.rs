//! The sine and cosine, from `x = k π/2 + r`.

use std::f64::consts::FRAC_2_PI;

use super::series::even_and_odd;
use super::{Doubles, Estimate, Floats, Function, ROUNDER, U, is_moderate};
use crate::Interval;

/// The quarter turns by which the wave leads the sine.
pub(crate) const SINE: u8 = 0;
pub(crate) const COSINE: u8 = 1;

/// π/2 to within 2⁻¹²². The first two parts have 33 bits, so their products with `k` are exact.
pub(super) const HALF_PI_PARTS: [f64; 3] = [
    f64::from_bits(0x3ff9_21fb_5440_0000),
    f64::from_bits(0x3dd0_b461_1a60_0000),
    f64::from_bits(0x3ba3_198a_2e03_7073),
];
/// Times |x|, this covers every error that comes from the last part.
const HALF_PI_SLACK: f64 = 1e-33;
/// Up to here, `k` has 20 bits.
const LARGEST: f64 = 1e6;
/// A float whose lowest bit counts 1.
const UNITS: f64 = 1.0 / f64::EPSILON;

/// `n mod m`, for an integer `n` and a power of two `m`.
#[inline(always)]
fn modulo<R: Doubles>(n: Floats<R>, m: f64) -> Floats<R> {
    ((n + ROUNDER) & (UNITS + m - 1.0)) - UNITS
}

/// Angles, reduced to the nearest quarter turn.
#[derive(Clone, Copy)]
pub(super) struct Angles<R> {
    k: Floats<R>,
    sin_r: Estimate<R>,
    cos_r: Estimate<R>,
    /// Given `lo` and `hi`: the first quarter turn that may lie between them, and the last.
    turns: Floats<R>,
}

impl<R: Doubles> Angles<R> {
    #[inline(always)]
    pub(super) fn new(x: Floats<R>) -> Self {
        let k = (x * FRAC_2_PI).round();
        let (rough, second) = (x - k * HALF_PI_PARTS[0], k * HALF_PI_PARTS[1]);
        // The remainder is `r + low`, to within the slack.
        let r = rough - second;
        let low = (rough - r - second) - k * HALF_PI_PARTS[2];
        let slack = x.abs() * HALF_PI_SLACK;

        let z = r * r;
        let [even, odd] = even_and_odd::<8, R>(r, z ^ -0.0);
        // The tails take `low` to first order in r. Two sums add 2 u to the error of each series.
        let error = low.abs() * z + slack;
        let sin_r = Estimate { head: r, tail: odd + low, error: odd.abs() * (10.0 * U) + error };
        let cos_r =
            Estimate { head: Floats::fill(1.0), tail: even - low * r, error: even.abs() * (8.0 * U) + error };

        let inward = Floats::pairs(1.0, -1.0);
        let misses_k = Floats(slack.0.less(((r + low) * inward).0));
        Self { k, sin_r, cos_r, turns: k + (misses_k & inward) }
    }

    #[inline(always)]
    fn at_ends(x: R) -> Option<Self> {
        if is_moderate(Floats(x), LARGEST) { Some(Self::new(Floats::ends(x))) } else { None }
    }

    #[inline(always)]
    pub(super) fn values(self, lead: u8) -> Estimate<R> {
        let (sin, cos) = (self.sin_r, self.cos_r);
        let is_odd = modulo(self.k, 2.0).above(0.0);
        let (if_odd, if_even) = if lead == SINE { (cos, sin) } else { (sin, cos) };
        let values = Estimate {
            head: is_odd.select(if_odd.head, if_even.head),
            tail: is_odd.select(if_odd.tail, if_even.tail),
            error: is_odd.select(if_odd.error, if_even.error),
        };
        // Every second half turn is negative.
        values.flip(Floats((self.k + (ROUNDER + f64::from(lead))).0.shift_left::<62>()) & -0.0)
    }

    #[inline(always)]
    fn image(self, lead: u8) -> R {
        let (first, last) = (Floats(self.turns.0.firsts()), Floats(self.turns.0.seconds()));
        // The sine has a trough at quarter turn 3, and a peak at 1.
        let extremes = Floats::pairs(3.0, 1.0) - f64::from(lead);
        let is_missed = (last - first).0.less(modulo(last - extremes, 4.0).0);
        let one = R::fill(1.0);
        is_missed.select(self.values(lead).hull().min(one), one)
    }
}

pub(crate) struct Wave<const LEAD: u8>;

impl<const LEAD: u8> Function<1> for Wave<LEAD> {
    #[inline(always)]
    fn vector<R: Doubles>(x: R) -> Option<[R; 1]> {
        Some([Angles::at_ends(x)?.image(LEAD)])
    }

    fn fallback(x: Interval) -> [Interval; 1] {
        [if LEAD == SINE { x.wave(pxfm::f_sin, 1) } else { x.wave(pxfm::f_cos, 0) }]
    }
}

pub(crate) struct SinCos;

impl Function<2> for SinCos {
    #[inline(always)]
    fn vector<R: Doubles>(x: R) -> Option<[R; 2]> {
        let angles = Angles::at_ends(x)?;
        Some([angles.image(SINE), angles.image(COSINE)])
    }

    fn fallback(x: Interval) -> [Interval; 2] {
        [Wave::<SINE>::fallback(x)[0], Wave::<COSINE>::fallback(x)[0]]
    }
}

/// The value at each bound, which is empty at an infinite one.
pub(crate) struct WaveAtEnds<const LEAD: u8>;

impl<const LEAD: u8> Function<2> for WaveAtEnds<LEAD> {
    #[inline(always)]
    fn vector<R: Doubles>(x: R) -> Option<[R; 2]> {
        Some(Angles::at_ends(x)?.values(LEAD).ends())
    }

    fn fallback(x: Interval) -> [Interval; 2] {
        [x.lo(), x.hi()].map(|bound| Wave::<LEAD>::fallback(bound.into())[0])
    }
}
