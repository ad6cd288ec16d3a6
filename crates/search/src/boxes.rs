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

pub(crate) fn is_bounded(bounds: &[Interval]) -> bool {
    bounds.iter().all(|x| x.is_bounded())
}

pub(crate) fn hull_of<'a>(boxes: impl IntoIterator<Item = &'a Bounds>) -> Option<Bounds> {
    let mut boxes = boxes.into_iter();
    let mut hull = boxes.next()?.clone();
    boxes.for_each(|bounds| extend(&mut hull, bounds));
    Some(hull)
}

/// The greatest width, relative to the variable's scale or to its magnitude if that is more.
pub(crate) fn relative_size(bounds: &[Interval], scales: &[f64]) -> f64 {
    let sizes = bounds.iter().zip(scales).map(|(x, &scale)| {
        let (lo, hi) = (x.lo(), x.hi());
        (hi - lo) / scale.max(lo).max(-hi)
    });
    sizes.fold(0.0, f64::max)
}
