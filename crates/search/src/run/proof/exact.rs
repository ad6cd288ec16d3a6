//! Proves a solution whose coordinates are simple fractions, by exact arithmetic.

use boxshave_engine::{Model, Propagator};
use boxshave_expr::{Constraint, Number};
use boxshave_interval::Interval;

use crate::boxes::Bounds;

/// A fraction this short is no accident in an enclosure a few floats wide.
const SHORT_FRACTION_BITS: usize = 32;

pub(super) fn short_fraction(x: Interval) -> Option<Number> {
    Number::simplest_in(x).filter(|it| it.exact_bits() <= Some(SHORT_FRACTION_BITS))
}

/// Whether a constraint surely holds at a point, whatever its inexact coordinates are.
pub(super) fn holds_at(constraint: &Constraint, point: &[Number]) -> bool {
    constraint
        .expr()
        .value_at(point)
        .is_some_and(|value| value.enclosure().is_subset(constraint.inner_range()))
}

/// The enclosure of the simplest point of a box, if that point is a solution.
pub(crate) fn simple_solution(
    model: &Model,
    bounds: &[Interval],
    propagator: &mut Propagator,
) -> Option<Bounds> {
    let point: Vec<Number> = bounds.iter().map(|&x| Number::simplest_in(x)).collect::<Option<_>>()?;
    let enclosure: Bounds = point.iter().map(Number::enclosure).collect();
    let is_allowed = model.vars().zip(&enclosure).all(|(var, &x)| {
        x.is_subset(model.domain(var)) && (!model.is_integer(var) || (x.is_point() && x.integers() == x))
    });
    let is_solution = is_allowed
        && propagator.open_constraints(&enclosure)?.iter().all(|constraint| holds_at(constraint, &point))
        && propagator.relations_vouch_for(&enclosure);
    is_solution.then_some(enclosure)
}

/// The float of `x` with the shortest mantissa.
pub(super) fn simplest_float(x: Interval) -> f64 {
    let (least, most) = (x.mig().to_bits(), x.mag().to_bits());
    let differing = u64::MAX.checked_shr((least ^ most).leading_zeros()).unwrap_or(0);
    let bits = if least & differing == 0 { least } else { most & !(differing >> 1) };
    f64::from_bits(bits).copysign(x.hi()) + 0.0
}
