//! The ranges of `J` and `Y`, for orders and arguments that are not negative.

use boxshave_interval::Interval;

use super::recurrence::{Equation, Ladder, stand_in_order};
use super::seeds;
use crate::bounds::{HUGE, monotone};
use crate::{cbrt, j0, j1, y0, y1};

/// `J` or `Y`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    First,
    Second,
}

impl Kind {
    /// For `Y`, some of `x` must be above 0.
    pub(super) fn range(self, order: Interval, x: Interval) -> Interval {
        let range = match (self, Ladder::to(order)) {
            (Self::First, _) if order == Interval::ZERO => return j0(x),
            (Self::First, _) if order == Interval::ONE => return j1(x),
            (Self::Second, _) if order == Interval::ZERO => return y0(x),
            (Self::Second, _) if order == Interval::ONE => return y1(x),
            (_, Some(ladder)) => self.along(ladder, x),
            (_, None) => self.between_orders(order, x),
        };
        range.intersect(self.envelope(order, x))
    }

    /// A bound on the magnitude that takes no recurrence.
    fn envelope(self, order: Interval, x: Interval) -> Interval {
        let mut bound = f64::INFINITY;
        if x.lo() > order.hi() {
            // It bounds `sqrt(J^2 + Y^2)` (Watson, 13.74).
            let (x, order) = (Interval::point(x.lo()), order.hi());
            bound = (2.0 / Interval::PI / ((x - order).sqrt() * (x + order).sqrt())).sqrt().hi();
        }
        if self == Self::First {
            // Landau's bound has the constant 0.67488...
            let landau =
                if order.lo() > 1.0 { (0.675 / cbrt(Interval::point(order.lo()))).hi() } else { 1.0 };
            bound = bound.min(landau);
        }
        Interval::new(-bound, bound)
    }

    /// Where the order is at least `x`, `J` is positive, `Y` is negative, and both fall as the order rises.
    fn between_orders(self, order: Interval, x: Interval) -> Interval {
        let highest = stand_in_order(x.hi());
        let lowest = order.lo().min(highest);
        if x.hi() > lowest {
            return Interval::ENTIRE;
        }
        let least = match self {
            _ if order.hi() <= highest => self.range(order.hi().into(), x).lo(),
            Self::First => 0.0,
            Self::Second => f64::NEG_INFINITY,
        };
        Interval::new(least, self.range(lowest.into(), x).hi())
    }

    fn along(self, ladder: Ladder, x: Interval) -> Interval {
        let order = Interval::point(ladder.order(ladder.top).lo());
        // Both rise at least this far (Watson, 15.3).
        let stretch = (order * (order + 2.0)).sqrt().lo();
        let rising = monotone(x.intersect(Interval::new(0.0, stretch)), |x| match self {
            _ if x > 0.0 => self.pair(ladder, x)[0],
            Self::First if order == Interval::ZERO => Interval::new(0.0, 1.0),
            Self::First => Interval::ZERO,
            Self::Second => -HUGE,
        });
        if x.hi() <= stretch { rising } else { rising.hull(self.waving(ladder, x.lo().max(stretch), x.hi())) }
    }

    /// The range from `a` to `b`, which lie past the first rise.
    fn waving(self, ladder: Ladder, a: f64, b: f64) -> Interval {
        if a == 0.0 {
            return Interval::ENTIRE;
        }
        let order = ladder.order(ladder.top);
        let value_and_slope = |x: f64| {
            let [value, next] = self.pair(ladder, x);
            (value, order / x * value - next)
        };
        let (start, start_slope) = value_and_slope(a);
        if a == b {
            return start;
        }
        // By Bessel's equation, f^2 + f'^2 / (1 - order^2/x^2) never grows (Sonin). It bounds both f^2 and f'^2.
        let stiffness = 1.0 - (order / a).sqr();
        let amplitude = match stiffness.lo() > 0.0 {
            true => (start.sqr() + start_slope.sqr() / stiffness).sqrt().hi(),
            false => f64::INFINITY,
        };
        let swing = Interval::new(-amplitude, amplitude);
        // By Sturm's comparison, extrema are more than π / sqrt(1 - order^2/b^2) apart.
        if (b - a) * (1.0 - (order.lo() / b).powi(2)).sqrt() >= 3.0 {
            return swing;
        }
        let (end, end_slope) = value_and_slope(b);
        let may_dip = start_slope.lo() < 0.0 && end_slope.hi() > 0.0;
        let may_peak = start_slope.hi() > 0.0 && end_slope.lo() < 0.0;
        let ends = start.hull(end);
        Interval::new(
            if may_dip { -amplitude } else { ends.lo() },
            if may_peak { amplitude } else { ends.hi() },
        )
        .intersect(start + swing * (Interval::point(b) - a))
    }

    /// The values at the top of the ladder and at the next order, for `x > 0`.
    fn pair(self, ladder: Ladder, x: f64) -> [Interval; 2] {
        let seeds = match self {
            Self::First => seeds::first_kind(ladder.base, x),
            Self::Second => seeds::second_kind(ladder.base, x),
        };
        // Orders under `x` oscillate. Above it, `J` decays and `Y` grows.
        let turn = ((x - ladder.base.hi() - 1.0) as u32).min(ladder.top);
        let pair = ladder.oscillate(seeds, turn, x);
        match self {
            _ if turn == ladder.top => pair,
            Self::First => {
                let mut decays = ladder.decays(Equation::Ordinary, 12 + (8.0 * pxfm::f_cbrt(x)) as u32, x);
                let last = decays.next().unwrap_or(Interval::ENTIRE);
                let value =
                    decays.take((ladder.top - turn - 1) as usize).fold(pair[1], |value, it| value * it);
                [value, value * last]
            }
            Self::Second => ladder
                .growths(Equation::Ordinary, pair, turn + 1, x)
                .fold(pair, |[_, value], growth| [value, value * growth]),
        }
    }
}
