//! Seeded floats and intervals that favour the awkward ones.

use std::f64::consts::{FRAC_PI_2, LN_2, SQRT_2};

use boxshave_interval::Interval;

pub const SPECIAL: [f64; 16] = [
    0.0,
    5e-324,
    1e-310,
    f64::MIN_POSITIVE,
    f32::MIN_POSITIVE as f64,
    0.25,
    0.5,
    1.0,
    SQRT_2,
    2.0,
    3.0,
    709.782712893384,
    710.4758600739439,
    745.1332191019411,
    f32::MAX as f64,
    f64::MAX,
];

/// The number of cases to draw, given the number for a quick run.
pub fn cases(quick: usize) -> usize {
    quick * std::env::var("BOXSHAVE_TEST_EFFORT").map_or(1, |effort| effort.parse().expect("a whole number"))
}

/// The number of floats from the lower bound to the upper.
pub fn ulps(x: Interval) -> u64 {
    let rank = |x: f64| x.abs().to_bits() as i64 * x.signum() as i64;
    rank(x.hi()).abs_diff(rank(x.lo()))
}

pub struct Random(pub fastrand::Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(fastrand::Rng::with_seed(seed))
    }

    /// A finite float.
    pub fn float(&mut self) -> f64 {
        let rng = &mut self.0;
        let scaled = |rng: &mut fastrand::Rng, exponents| (1.0 + rng.f64()) * 2_f64.powi(rng.i32(exponents));
        let magnitude = match rng.u8(..12) {
            0 | 1 => SPECIAL[rng.usize(..SPECIAL.len())],
            2 => f64::from_bits(rng.u64(..f64::MAX.to_bits())),
            3 => f64::from_bits(rng.u64(..1 << 52) >> rng.u8(..52)),
            4 => f64::from(rng.u32(..1 << 22) >> rng.u8(..22)) * FRAC_PI_2 / 2.0,
            5 => f64::from(rng.u32(..2048) >> rng.u8(..11)) * LN_2 / 2.0,
            6 => 1.0 + scaled(rng, -54..-1) * if rng.bool() { 1.0 } else { -1.0 },
            7 => scaled(rng, -130..60),
            8 => f64::from(rng.u8(..8)),
            _ => scaled(rng, -5..4),
        };
        let nudge = if rng.u8(..3) == 0 { rng.i64(-2..=2) } else { 0 };
        let bits = magnitude.to_bits().saturating_add_signed(nudge).min(f64::MAX.to_bits());
        f64::from_bits(bits) * if rng.bool() { 1.0 } else { -1.0 }
    }

    /// An interval that holds `x`, often as a bound.
    pub fn around(&mut self, x: f64) -> Interval {
        let mut reach = || match self.0.u8(..10) {
            0..4 => 0.0,
            4 => f64::INFINITY,
            5 | 6 => x.abs() * 2_f64.powi(self.0.i32(-53..2)),
            7 => 4.0 * self.0.f64(),
            _ => self.float().abs(),
        };
        Interval::new(x - reach(), x + reach())
    }

    /// Any interval, the empty one included.
    pub fn interval(&mut self) -> Interval {
        let x = self.float();
        if self.0.u8(..20) == 0 { Interval::EMPTY } else { self.around(x) }
    }
}
