//! Boxes as sets.

use boxshave_interval::Interval;

/// One interval for each variable.
pub(crate) type Bounds = Box<[Interval]>;

pub(crate) fn is_inside(inner: &[Interval], outer: &[Interval]) -> bool {
    inner.iter().zip(outer).all(|(x, &y)| x.is_subset(y))
}

pub(crate) fn overlap(a: &[Interval], b: &[Interval]) -> bool {
    a.iter().zip(b).all(|(x, &y)| x.overlaps(y))
}

pub(crate) fn extend(hull: &mut [Interval], other: &[Interval]) {
    hull.iter_mut().zip(other).for_each(|(x, &y)| *x = x.hull(y));
}

pub(crate) fn widened(x: Interval, margin: f64) -> Interval {
    x + Interval::new(-margin, margin)
}

/// The box seen along a direction in general position. Boxes that overlap have shadows that do.
pub(crate) fn shadow(bounds: impl IntoIterator<Item = Interval>) -> Interval {
    let weights = (1_u32..).map(|index| 1.0 + (f64::from(index) * std::f64::consts::E).fract());
    bounds.into_iter().zip(weights).fold(Interval::ZERO, |sum, (x, weight)| sum + x * weight)
}
