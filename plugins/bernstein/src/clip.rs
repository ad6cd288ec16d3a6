//! Where the convex hull of Bernstein coefficients can meet a range.

use boxshave_interval::Interval;

/// The part of [0, 1] on which a polynomial may lie in `range`, given the least and the greatest
/// coefficient at each position.
pub(crate) fn clip(silhouette: &[[f64; 2]], range: Interval) -> Interval {
    let above = silhouette.iter().map(|&[least, _]| (least - range).lo());
    let below = silhouette.iter().map(|&[_, most]| (range - most).lo());
    let start = first_entry(above.clone()).max(first_entry(below.clone()));
    let end = first_entry(above.rev()).max(first_entry(below.rev()));
    if start.max(end) > 1.0 { Interval::EMPTY } else { Interval::new(start, (Interval::ONE - end).hi()) }
}

/// A lower bound on where a polynomial with at least these coefficients first reaches 0. It lies above
/// the line from its first coefficient that passes under all the others.
fn first_entry(mut excesses: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
    let degree = (excesses.len() - 1) as f64;
    if excesses.clone().all(|excess| excess > 0.0) {
        return f64::INFINITY;
    }
    let Some(first) = excesses.next().filter(|&first| first > 0.0) else { return 0.0 };
    let crossings = (1..).zip(excesses).filter(|&(_, excess)| excess < first);
    let least = crossings.map(|(j, excess)| first / (first - excess) * f64::from(j)).fold(degree, f64::min);
    // Five roundings to nearest, and underflow.
    (least / degree * (1.0 - 1e-15) - f64::MIN_POSITIVE).max(0.0)
}
