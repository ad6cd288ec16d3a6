//! Arithmetic on how fast expressions grow.
//!
//! Along a tail that starts at `a`, write `x = a s` with `s >= 1`, and `L = 1 + ln s`. Each value is
//! held as a factor times `exp(k + q s) s^p L^r`. A sum is divided by its dominant term, which leaves
//! bounded ratios where plain evaluation has infinities. Toward 0, `x = a / s` does the same.

use std::ops::{Add, Mul, Sub};

use boxshave_expr::{Binary, Call, Slot, Step, Tape, Unary, Var};
use boxshave_interval::Interval;

/// A factor whose logarithm is beyond this moves into the exponent `k`, before a product of two can overflow.
const LARGEST_LOGARITHM: f64 = 300.0;

/// The exponents `[k, q, p, r]`.
#[derive(Clone, Copy)]
struct Order([Interval; 4]);

impl Order {
    const CONSTANT: Self = Self([Interval::ZERO; 4]);
    const LINEAR: Self = Self([Interval::ZERO, Interval::ZERO, Interval::ONE, Interval::ZERO]);
    const LOGARITHMIC: Self = Self([Interval::ZERO, Interval::ZERO, Interval::ZERO, Interval::ONE]);

    /// The constant `exp(k)`.
    fn of_logarithm(k: Interval) -> Self {
        Self([k, Interval::ZERO, Interval::ZERO, Interval::ZERO])
    }

    fn is_constant(self) -> bool {
        self.0[1..] == [Interval::ZERO; 3]
    }

    /// Encloses `exp(k + q s) s^p L^r` for all `s >= 1`.
    fn range(self) -> Interval {
        Interval::new(-(self * -Interval::ONE).greatest_logarithm(), self.greatest_logarithm()).exp()
    }

    fn greatest_logarithm(self) -> f64 {
        let [k, q, p, r] = self.0;
        // ln L <= ln s, and with ln s in place of s - 1 the last two exponents act as the first two.
        let rise = match (q.hi(), p.hi()) {
            (..0.0, _) => peak(q.hi(), (p + r.max(Interval::ZERO)).hi()),
            (0.0, ..0.0) => peak(p.hi(), r.hi()),
            (0.0, 0.0) if r.hi() <= 0.0 => 0.0,
            _ => f64::INFINITY,
        };
        (k + q + Interval::new(0.0, rise)).hi()
    }

    /// Sorts by the least growth that is sure.
    fn rank(self) -> [f64; 4] {
        [1, 2, 3, 0].map(|index| self.0[index].lo())
    }
}

/// A bound on `decay (s - 1) + power ln s` for `s >= 1`, where `decay` is negative.
fn peak(decay: f64, power: f64) -> f64 {
    if power <= -decay || power == f64::INFINITY {
        return if power <= -decay { 0.0 } else { power };
    }
    let (decay, power) = (Interval::point(decay), Interval::point(power));
    (power * (power / -decay).ln() - power - decay).hi()
}

impl Add for Order {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self(std::array::from_fn(|index| self.0[index] + other.0[index]))
    }
}

impl Sub for Order {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + other * -Interval::ONE
    }
}

impl Mul<Interval> for Order {
    type Output = Self;
    fn mul(self, factor: Interval) -> Self {
        Self(self.0.map(|exponent| exponent * factor))
    }
}

/// At each point of the box where it is defined, the value has this form for some numbers in these
/// intervals.
#[derive(Clone, Copy)]
pub(crate) struct Growth {
    factor: Interval,
    order: Order,
}

impl Growth {
    /// The growth of a tape's expression along `tail`, whose domain excludes 0.
    pub(crate) fn of(tape: &Tape, tail: Var, bounds: &[Interval]) -> Option<Self> {
        let of_variable = |&var: &Var| match bounds[var.index()] {
            // As a logarithm, the start cannot overflow.
            x if var == tail => Self {
                factor: x.sign(),
                order: Order::of_logarithm(Interval::point(x.mig()).ln()) + Order::LINEAR,
            },
            x => Self::plain(x),
        };
        let mut slots: Vec<Self> = tape.variables().iter().map(of_variable).collect();
        for step in tape.steps() {
            let next = Self::of_step(tape, step, |slot| slots[slot as usize]);
            slots.push(next.is_known().then_some(next)?);
        }
        Some(slots[*tape.outputs().first()? as usize])
    }

    /// `direction * reach / s`, which is every such value on the way to 0.
    pub(crate) fn vanishing(direction: Interval, reach: f64) -> Self {
        Self { factor: direction, order: Order::of_logarithm(Interval::point(reach).ln()) - Order::LINEAR }
    }

    pub(crate) fn is_known(self) -> bool {
        self.order.0.iter().chain([&self.factor]).all(|it| !it.is_empty())
    }

    pub(crate) fn is_undefined(self) -> bool {
        self.factor.is_empty()
    }

    pub(crate) fn is_zero(self) -> bool {
        self.factor == Interval::ZERO
    }

    /// Whether the value lies nowhere in `range`.
    pub(crate) fn misses(self, range: Interval) -> bool {
        // The value has the sign of its factor, even where it underflows.
        !self.range().overlaps(range) || !self.factor.sign().overlaps(range.sign())
    }

    pub(crate) fn plain(factor: Interval) -> Self {
        Self { factor, order: Order::CONSTANT }
    }

    pub(crate) fn range(self) -> Interval {
        self.factor * self.order.range()
    }

    pub(crate) fn scaled(self, by: Interval) -> Self {
        let Self { factor, order } = self.safe_for(1.0);
        Self { factor: factor * by, order }
    }

    pub(crate) fn times(self, other: Self) -> Self {
        let (a, b) = (self.safe_for(1.0), other.safe_for(1.0));
        Self { factor: a.factor * b.factor, order: a.order + b.order }
    }

    pub(crate) fn powi(self, exponent: i32) -> Self {
        self.power(exponent.into(), |factor| factor.powi(exponent))
    }

    fn power(self, exponent: Interval, of_factor: impl Fn(Interval) -> Interval) -> Self {
        let Self { factor, order } = self.safe_for(exponent.mag());
        Self { factor: of_factor(factor), order: order * exponent }
    }

    /// The same value, with a factor whose power to this exponent neither overflows nor underflows, if it can be.
    fn safe_for(self, exponent: f64) -> Self {
        let (least, most) = (self.factor.mig(), self.factor.mag());
        if least > 0.0 && most.is_finite() && exponent * most.max(1.0 / least).ln() > LARGEST_LOGARITHM {
            Self {
                factor: self.factor.sign(),
                order: self.order + Order::of_logarithm(self.factor.abs().ln()),
            }
        } else {
            self
        }
    }

    pub(crate) fn of_step(tape: &Tape, step: &Step, at: impl Fn(Slot) -> Self) -> Self {
        match *step {
            Step::Sum(sum) => {
                let terms = tape.terms(&sum).iter().map(|term| at(term.slot()).scaled(term.coefficient()));
                Self::sum(&terms.chain([Self::plain(sum.offset())]).collect::<Vec<_>>())
            }
            Step::Mul(a, b) => at(a).times(at(b)),
            Step::Binary(Binary::Div, a, b) => at(a).times(at(b).powi(-1)),
            Step::Sqr(x) => at(x).powi(2),
            Step::Powi(x, n) => at(x).powi(n),
            Step::Unary(Unary::Sqrt, x) => at(x).power(0.5.into(), Interval::sqrt),
            Step::Unary(Unary::Abs, x) => at(x).power(1.into(), Interval::abs),
            Step::Binary(Binary::Pow, a, b) => {
                let (base, exponent, range) = (at(a), at(b), at(b).range());
                if base.factor.lo() > 0.0 && !(range.is_bounded() && exponent.order.is_constant()) {
                    base.ln().times(exponent).exp()
                } else if range.is_bounded() {
                    base.power(range, |factor| factor.pow(range))
                } else {
                    Self::plain(Interval::NON_NEGATIVE)
                }
            }
            Step::Unary(Unary::Floor | Unary::Ceil, x) => {
                Self::sum(&[at(x), Self::plain(Interval::new(-1.0, 1.0))])
            }
            Step::Unary(Unary::Exp, x) => at(x).exp(),
            Step::Unary(Unary::Ln, x) => at(x).ln(),
            Step::Unary(function @ (Unary::Sinh | Unary::Cosh), x)
                if at(x).range().mag() > LARGEST_LOGARITHM =>
            {
                let sign = if function == Unary::Sinh { -1 } else { 1 };
                Self::sum(&[at(x).exp(), at(x).scaled(-Interval::ONE).exp().scaled(sign.into())])
                    .scaled(0.5.into())
            }
            _ => step.call().map_or(Self::plain(Interval::ENTIRE), |call| {
                Self::of_call(call, |x| at(x).range(), |x, centre| Self::sum(&[at(x), Self::plain(-centre)]))
            }),
        }
    }

    /// A function's range, or its asymptote if the range reaches 0 or infinity. `less` subtracts a number from a slot.
    pub(crate) fn of_call(
        call: Call,
        range: impl Fn(Slot) -> Interval,
        less: impl Fn(Slot, Interval) -> Self,
    ) -> Self {
        let arguments: Vec<Interval> = call.operands().iter().map(|&x| range(x)).collect();
        let value = call.function().value(&arguments);
        let has_size = value.is_bounded() && value.mig() >= f64::MIN_POSITIVE;
        let form = if has_size { None } else { call.function().asymptote(&arguments, value) };
        let (Some(form), Some(&last)) = (form.filter(|it| it.power.is_bounded()), call.operands().last())
        else {
            return Self::plain(value);
        };
        let distance = less(last, form.centre.into()).power(1.into(), Interval::abs);
        let mut first = Self::plain(form.factor);
        if form.power != Interval::ZERO {
            first = first.times(distance.power(form.power, |factor| factor.pow(form.power)));
        }
        if form.rate != Interval::ZERO {
            first = first.times(distance.scaled(form.rate).exp());
        }
        let mut terms = vec![Self::plain(form.constant)];
        terms.extend((form.factor != Interval::ZERO).then_some(first));
        terms.extend((form.logarithm != Interval::ZERO).then(|| distance.ln().scaled(form.logarithm)));
        Self::sum(&terms)
    }

    pub(crate) fn sum(terms: &[Self]) -> Self {
        let present = terms.iter().enumerate().filter(|(_, term)| term.factor != Interval::ZERO);
        let fastest = present.clone().reduce(|a, b| if b.1.order.rank() > a.1.order.rank() { b } else { a });
        let Some((dominant, &Self { factor, order })) = fastest else { return Self::plain(Interval::ZERO) };
        let others = present.filter(|&(index, _)| index != dominant);
        let ratios = others.map(|(_, term)| Self { order: term.order - order, ..*term }.range());
        Self { factor: ratios.fold(factor, Add::add), order }
    }

    fn exp(self) -> Self {
        match self.range() {
            x if x.mag() <= LARGEST_LOGARITHM || x.is_empty() => return Self::plain(x.exp()),
            x if x.is_bounded() => return Self { factor: Interval::ONE, order: Order::of_logarithm(x) },
            _ => {}
        }
        let rate = Self { order: self.order - Order::LINEAR, ..self }.range();
        Self { factor: Interval::ONE, order: Order([Interval::ZERO, rate, Interval::ZERO, Interval::ZERO]) }
    }

    /// `ln factor + k + q s + p (L - 1) + r ln L`, where `ln L` is from 0 to `L`.
    fn ln(self) -> Self {
        let [k, q, p, r] = self.order.0;
        Self::sum(&[
            Self::plain(self.factor.ln() + k - p),
            Self { factor: q, order: Order::LINEAR },
            Self { factor: p + r * Interval::new(0.0, 1.0), order: Order::LOGARITHMIC },
        ])
    }
}
