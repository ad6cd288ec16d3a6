//! The value of a step near a point: a constant, and a rest that may vanish or grow there.

use boxshave_expr::{Binary, Slot, Step, Tape, Unary};
use boxshave_interval::Interval;

use crate::growth::Growth;

/// At each point where it is defined, the value is some number of `base` plus one of `rest`. Keeping them apart lets
/// the constants cancel in `exp(x) - 1`.
#[derive(Clone, Copy)]
pub(super) struct Expansion {
    pub(super) base: Interval,
    pub(super) rest: Growth,
}

impl Expansion {
    pub(super) fn constant(base: Interval) -> Self {
        Self { base, rest: Growth::plain(Interval::ZERO) }
    }

    pub(super) fn of_rest(rest: Growth) -> Self {
        Self { base: Interval::ZERO, rest }
    }

    pub(super) fn whole(self) -> Growth {
        Growth::sum(&[Growth::plain(self.base), self.rest])
    }

    pub(super) fn of_step(tape: &Tape, step: &Step, at: impl Fn(Slot) -> Self) -> Self {
        let apart = match *step {
            Step::Sum(sum) => {
                let terms = tape.terms(&sum).iter().map(|term| (at(term.slot()), term.coefficient()));
                let rests: Vec<Growth> = terms.clone().map(|(x, factor)| x.rest.scaled(factor)).collect();
                let base = terms.fold(sum.offset(), |total, (x, factor)| total + factor * x.base);
                Some(Self { base, rest: Growth::sum(&rests) })
            }
            Step::Mul(a, b) => Some(at(a).times(at(b))),
            Step::Binary(Binary::Div, a, b) => Some(at(a).times(at(b).powi(-1))),
            Step::Sqr(x) => Some(at(x).powi(2)),
            Step::Powi(x, n) => Some(at(x).powi(n)),
            // At 0 these keep the order of their argument, which a slope would lose.
            Step::Unary(Unary::Sqrt | Unary::Abs, x) if at(x).base == Interval::ZERO => None,
            _ => step.call().and_then(|call| {
                let (&[x], function) = (call.operands(), call.function()) else { return None };
                at(x).through(
                    |x| function.value(&[x]),
                    |x, value| function.is_continuous(&[x], value).then(|| function.slopes(&[x], value)[0]),
                )
            }),
        };
        let apart = apart.filter(|it| !is_lost(it.base));
        let less = |slot: Slot, centre: Interval| Self { base: at(slot).base - centre, ..at(slot) }.whole();
        apart.unwrap_or_else(|| {
            Self::of_rest(match (step, step.call()) {
                (Step::Call(..), Some(call)) => Growth::of_call(call, |slot| at(slot).whole().range(), less),
                _ => Growth::of_step(tape, step, |slot| at(slot).whole()),
            })
        })
    }

    fn times(self, other: Self) -> Self {
        let parts = [self.rest.times(other.whole()), other.rest.times(Growth::plain(self.base))];
        Self { base: self.base * other.base, rest: Growth::sum(&parts) }
    }

    fn powi(self, n: i32) -> Self {
        let slope = |x: Interval, _| (!x.contains(0.0)).then(|| Interval::from(n) * x.powi(n) / x);
        self.through(|x| x.powi(n), slope).unwrap_or_else(|| Self::of_rest(self.whole().powi(n)))
    }

    /// A function of it by the mean value theorem, where `slope` is given the argument and the function's value.
    fn through(
        self,
        value: impl Fn(Interval) -> Interval,
        slope: impl Fn(Interval, Interval) -> Option<Interval>,
    ) -> Option<Self> {
        let between = self.base + self.rest.range().hull(Interval::ZERO);
        let (base, values) = (value(self.base), value(between));
        let slope =
            slope(between, values).filter(|_| !is_lost(between) && !is_lost(values) && !is_lost(base))?;
        (slope.is_bounded() && !slope.is_empty() && !base.is_empty())
            .then(|| Self { base, rest: self.rest.scaled(slope) })
    }
}

/// Whether a pole, an overflow or an underflow has left nothing of the value's size.
pub(super) fn is_lost(x: Interval) -> bool {
    !x.is_bounded() || (x != Interval::ZERO && x.mag() < 1e-290)
}
