//! Records the value and the slope of a program.
//!
//! The kernel gives up where a step may be undefined, so every slope that it computes is valid.

use boxshave_expr::Unary;
use boxshave_interval::record::{Whole, give_up_where};
use boxshave_interval::{Interval, Lanes, Mask, Numbers};

use super::piece::{Step, Value};
use Computed::{Fixed, Varying};

/// A step that does not depend on the argument is computed on one interval, and has no slope.
enum Computed<L> {
    Fixed(Whole),
    Varying(L, Slope<L>),
}

/// The value of the program, whose links start at 0.
pub(super) fn value(program: &[Step]) -> Whole {
    evaluate(program, |x| x, Whole::splat(Interval::EMPTY), false).0
}

/// The value on `argument` and, if wanted, the slope there. `spread` puts an interval in every lane.
pub(super) fn evaluate<L: Lanes>(
    program: &[Step],
    spread: fn(Whole) -> L,
    argument: L,
    wants_slope: bool,
) -> (L, L) {
    let mut links = 0..;
    let mut steps: Vec<Computed<L>> = Vec::with_capacity(program.len());
    for &step in program {
        let mut link = || links.next().unwrap_or(0);
        let fixed = |at: Value| if let Fixed(value) = steps[usize::from(at)] { Some(value) } else { None };
        let at = |at: Value| match steps[usize::from(at)] {
            Varying(value, _) => value,
            Fixed(value) => spread(value),
        };
        let next = match step {
            Step::Argument => {
                link();
                Varying(argument, Slope::ONE)
            }
            Step::Cell => Fixed(Whole::cell(link())),
            Step::Point => Fixed(Whole::point(link())),
            _ if let Some(value) = apply(step, fixed) => Fixed(value),
            _ => {
                let value = apply(step, |it| Some(at(it))).expect("every operand has a value");
                let slopes = |at: Value| {
                    if let Varying(_, slope) = steps[usize::from(at)] { Some(slope) } else { None }
                };
                let slope = wants_slope.then(|| chain_rule(step, value, at, slopes)).flatten();
                Varying(value, slope.unwrap_or(Slope::ONE))
            }
        };
        steps.push(next);
    }
    match steps[steps.len() - 1] {
        Varying(value, slope) => (value, slope.whole()),
        Fixed(value) => (spread(value), L::splat(Interval::ZERO)),
    }
}

/// The value of an operation, if each operand has one.
fn apply<L: Lanes>(step: Step, at: impl Fn(Value) -> Option<L>) -> Option<L> {
    let nonzero = |x: L| {
        give_up_where(Mask::splat(true).unless(x.excludes_zero()));
        x
    };
    Some(match step {
        Step::Argument | Step::Cell | Step::Point => return None,
        Step::Add(a, b) => at(a)? + at(b)?,
        Step::Sub(a, b) => at(a)? - at(b)?,
        Step::Neg(x) => -at(x)?,
        Step::Scale(x, factor) => at(x)?.scale(at(factor)?),
        Step::Mul(a, b) => at(a)? * at(b)?,
        Step::Div(a, b) => at(a)? / nonzero(at(b)?),
        Step::Power(x, n @ 1..) => at(x)?.powi(n.into()),
        Step::Power(x, n) => nonzero(at(x)?).powi(n.into()),
        Step::Function(function, x) => {
            let x = at(x)?;
            match function {
                Unary::Sqrt => {
                    give_up_where(x.lower().is_below(Numbers::splat(f64::MIN_POSITIVE)));
                    x.sqrt()
                }
                Unary::Exp => x.exp(),
                Unary::Ln => x.ln(),
                Unary::Sin => x.sin(),
                Unary::Cos => x.cos(),
                Unary::Sinh => x.sinh(),
                Unary::Cosh => x.cosh(),
                _ => unreachable!("an outline has no other function"),
            }
        }
    })
}

fn chain_rule<L: Lanes>(
    step: Step,
    value: L,
    at: impl Fn(Value) -> L,
    slope: impl Fn(Value) -> Option<Slope<L>>,
) -> Option<Slope<L>> {
    let sum = |a: Option<Slope<L>>, b: Option<Slope<L>>| match (a, b) {
        (Some(a), Some(b)) => Some(Slope::ONE.times(a.whole() + b.whole())),
        _ => a.or(b),
    };
    let number = |x: f64| L::splat(Interval::point(x));
    match step {
        Step::Argument | Step::Cell | Step::Point => None,
        Step::Add(a, b) => sum(slope(a), slope(b)),
        Step::Sub(a, b) => sum(slope(a), slope(b).map(Slope::negated)),
        Step::Neg(x) => slope(x).map(Slope::negated),
        Step::Scale(x, factor) => Some(slope(x)?.scaled(at(factor))),
        Step::Mul(a, b) => sum(slope(a).map(|it| it.times(at(b))), slope(b).map(|it| it.times(at(a)))),
        Step::Div(a, b) => Some(sum(slope(a), slope(b).map(|it| it.times(value).negated()))?.over(at(b))),
        Step::Power(x, 1) => slope(x),
        Step::Power(x, n) => {
            let slope = slope(x)?.scaled(number(n.unsigned_abs().into())).times(at(x).powi(i32::from(n) - 1));
            Some(if n < 0 { slope.negated() } else { slope })
        }
        Step::Function(function, x) => Some(match (function, slope(x)?, at(x)) {
            (Unary::Sqrt, inner, _) => inner.scaled(number(0.5)).over(value),
            (Unary::Exp, inner, _) => inner.times(value),
            (Unary::Ln, inner, x) => inner.over(x),
            (Unary::Sin, inner, x) => inner.times(x.cos()),
            (Unary::Cos, inner, x) => inner.times(x.sin()).negated(),
            (Unary::Sinh, inner, x) => inner.times(x.cosh()),
            (Unary::Cosh, inner, x) => inner.times(x.sinh()),
            _ => unreachable!("an outline has no other function"),
        }),
    }
}

/// A sign, times a constant factor that is positive and bounded, times the rest. `None` stands for 1. The factors
/// of a chain of steps are thus multiplied once, before the loop.
#[derive(Clone, Copy)]
struct Slope<L> {
    is_negative: bool,
    factor: Option<L>,
    rest: Option<L>,
}

impl<L: Lanes> Slope<L> {
    const ONE: Self = Self { is_negative: false, factor: None, rest: None };

    fn negated(self) -> Self {
        Self { is_negative: !self.is_negative, ..self }
    }

    fn scaled(self, by: L) -> Self {
        let factor = self.factor.map_or(by, |factor| {
            let product = factor.scale(by);
            give_up_where(Numbers::splat(f64::MAX).is_below(product.upper()));
            give_up_where(product.lower().is_below(Numbers::splat(f64::MIN_POSITIVE)));
            product
        });
        Self { factor: Some(factor), ..self }
    }

    fn times(self, by: L) -> Self {
        Self { rest: Some(self.rest.map_or(by, |rest| rest * by)), ..self }
    }

    fn over(self, by: L) -> Self {
        Self { rest: Some(self.rest.unwrap_or(L::splat(Interval::ONE)) / by), ..self }
    }

    fn whole(self) -> L {
        let magnitude = match (self.rest, self.factor) {
            (Some(rest), Some(factor)) => rest.scale(factor),
            (rest, factor) => rest.or(factor).unwrap_or(L::splat(Interval::ONE)),
        };
        if self.is_negative { -magnitude } else { magnitude }
    }
}
