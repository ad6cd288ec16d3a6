//! The ranges of `I` and `K`, for orders and arguments that are not negative. `I` rises with the argument
//! and falls with the order, and `K` does the opposite.

use boxshave_interval::Interval;

use super::recurrence::{Equation, HIGHEST_ORDER, Ladder, stand_in_order};
use super::seeds;
use crate::asymptotes::scaled_i;
use crate::bounds::{HUGE, between_corners};

/// The logarithm of every float is less than this.
const BEYOND_FLOATS: f64 = 709.79;

/// The range of `I`.
pub(super) fn first_kind(order: Interval, x: Interval) -> Interval {
    between_corners((order.hi(), x.lo()), (order.lo(), x.hi()), first_kind_at)
        .intersect(Interval::NON_NEGATIVE)
}

/// The range of `K`. Some of `x` must be above 0.
pub(super) fn second_kind(order: Interval, x: Interval) -> Interval {
    between_corners((order.lo(), x.hi()), (order.hi(), x.lo()), second_kind_at)
        .intersect(Interval::NON_NEGATIVE)
}

fn ladder_to(order: f64) -> Option<Ladder> {
    if order.is_finite() { Ladder::to(order.into()) } else { None }
}

fn first_kind_at(order: f64, x: f64) -> Interval {
    let Some(ladder) = ladder_to(order) else {
        return first_kind_at(stand_in_order(x), x).hull(Interval::ZERO);
    };
    match x {
        0.0 if order == 0.0 => Interval::ONE,
        0.0 => Interval::ZERO,
        // Even the highest order has overflowed by then.
        HIGHEST_ORDER.. => HUGE,
        _ if overflows(order, x) => HUGE,
        _ => {
            // Enough for the continued fraction to forget its start, which it does as `exp(-k^2/x)`.
            let lead = 12 + (40.0 * x).sqrt() as u32;
            let (mut product, mut lowest) = (Scaled::new(Interval::ONE), Interval::ENTIRE);
            for (index, decay) in ladder.decays(Equation::Modified, lead, x).enumerate() {
                // The first leads past the top.
                product = if index == 0 { product } else { product.times(decay) };
                lowest = decay;
            }
            let (seed, power) = seeds::modified_first_kind(ladder.base, x, lowest);
            product.times(seed).times_exp(power)
        }
    }
}

/// Whether `I` is surely beyond the floats, which saves a recurrence of hundreds of steps.
fn overflows(order: f64, x: f64) -> bool {
    let logarithm = |scaled: Interval| (scaled / Interval::point(x).sqrt()).ln() + x;
    x > BEYOND_FLOATS && scaled_i(order.into(), x).is_some_and(|it| logarithm(it).lo() > BEYOND_FLOATS)
}

fn second_kind_at(order: f64, x: f64) -> Interval {
    let Some(ladder) = ladder_to(order) else {
        return second_kind_at(stand_in_order(x), x).hull(HUGE);
    };
    match x {
        0.0 => HUGE,
        f64::INFINITY => Interval::ZERO,
        _ => {
            let (pair, power) = seeds::modified_second_kind(ladder.base, x);
            let growths = ladder.growths(Equation::Modified, pair, 1, x);
            let start = Scaled::new(pair[usize::from(ladder.top > 0)]);
            growths.take(ladder.top.saturating_sub(1) as usize).fold(start, Scaled::times).times_exp(power)
        }
    }
}

/// `factor * exp(power)`: a product that may pass beyond the floats on its way.
#[derive(Clone, Copy)]
struct Scaled {
    factor: Interval,
    power: f64,
}

impl Scaled {
    fn new(factor: Interval) -> Self {
        Self { factor, power: 0.0 }
    }

    fn times(self, other: Interval) -> Self {
        let factor = self.factor * other;
        let shift = match factor.mag() {
            ..1e-60 => -256.0,
            1e60.. => 256.0,
            _ => return Self { factor, ..self },
        };
        Self { factor: factor * Interval::point(-shift).exp(), power: self.power + shift }
    }

    fn times_exp(self, power: f64) -> Interval {
        let half = ((Interval::point(self.power) + power) / 2.0).exp();
        self.factor * half * half
    }
}
