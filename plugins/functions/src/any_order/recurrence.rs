//! The recurrences that lead from the two lowest orders to any other, each in its stable direction.

use boxshave_interval::Interval;

/// Work grows with the order, so a higher one is only compared with this.
pub(super) const HIGHEST_ORDER: f64 = 10_000.0;
/// A wider interval of orders is not worth a recurrence.
const WIDEST_ORDER: f64 = 0.125;

/// An order to compare a higher one with. Up to `x` its values are beyond the floats, unless it is the highest.
pub(super) fn stand_in_order(x: f64) -> f64 {
    (3.0 * x.ceil() + 300.0).min(HIGHEST_ORDER)
}

/// `J` and `Y`, or `I` and `K`. Their formulas differ by a sign.
#[derive(Clone, Copy)]
pub(super) enum Equation {
    Ordinary,
    Modified,
}

impl Equation {
    pub(super) fn signed(self, term: Interval) -> Interval {
        match self {
            Self::Ordinary => -term,
            Self::Modified => term,
        }
    }
}

/// The orders `base + k`. The one that is wanted has `k = top`.
#[derive(Clone, Copy)]
pub(super) struct Ladder {
    /// It lies in `[0, 1 + WIDEST_ORDER]`.
    pub(super) base: Interval,
    pub(super) top: u32,
}

impl Ladder {
    /// The ladder to an order that is not negative, unless that is too high or too wide.
    pub(super) fn to(order: Interval) -> Option<Self> {
        let top = order.lo().floor();
        (order.hi() <= HIGHEST_ORDER && order.width() <= WIDEST_ORDER)
            .then(|| Self { base: order - top, top: top as u32 })
    }

    pub(super) fn order(self, k: u32) -> Interval {
        self.base + f64::from(k)
    }

    /// `J` or `Y` at rungs `last` and `last + 1`, from rungs 0 and 1. The order of `last` must be under `x`.
    ///
    /// Intervals would widen exponentially here, so the recurrence runs on their middles. With `c = order/x`,
    /// a step keeps `u^2 - 2cuv + v^2` of the errors `u` and `v`, and the rise of `c` at most doubles it
    /// over all the steps. So the roots of that form add up, and each error is at most their sum times
    /// `sqrt(2 / (1 - c^2))`.
    pub(super) fn oscillate(self, seeds: [Interval; 2], last: u32, x: f64) -> [Interval; 2] {
        if last == 0 {
            return seeds;
        }
        let mut errors = Interval::ZERO;
        let mut middle = |value: Interval| {
            errors += Interval::new(0.0, value.radius());
            value.mid()
        };
        let mut pair = seeds.map(&mut middle);
        for k in 1..=last {
            pair = [pair[1], middle(2.0 * self.order(k) / x * pair[1] - pair[0])];
        }
        let error = errors * (2.0 / (1.0 - (self.order(last) / x).sqr())).sqrt();
        pair.map(|value| value + error.hull(-error))
    }

    /// For `Y` or `K`: each rung over the one below, from `first + 1` up to `top + 1`. `pair` holds rungs
    /// `first - 1` and `first`.
    pub(super) fn growths(
        self,
        equation: Equation,
        pair: [Interval; 2],
        first: u32,
        x: f64,
    ) -> impl Iterator<Item = Interval> {
        (first..=self.top).scan(pair[0] / pair[1], move |inverse, k| {
            let growth = 2.0 * self.order(k) / x + equation.signed(*inverse);
            *inverse = growth.recip();
            Some(growth)
        })
    }

    /// For `J` or `I`: each rung over the one below, from `top + 1` down to 1, by their continued fraction.
    /// That starts `lead` rungs higher, from a ratio between 0 and 1. For `J` the order there must exceed `x`.
    pub(super) fn decays(self, equation: Equation, lead: u32, x: f64) -> impl Iterator<Item = Interval> {
        let fraction = (1..=self.top + 1 + lead).rev().scan(Interval::new(0.0, 1.0), move |decay, k| {
            *decay = x / (2.0 * self.order(k) + equation.signed(x * *decay));
            Some(*decay)
        });
        fraction.skip(lead as usize)
    }
}
