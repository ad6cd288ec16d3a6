//! Random boxes around a solution.

use boxshave_interval::Interval;
use fastrand::Rng;

use super::tree::{power_of_two, random_number};

/// One variable of a problem.
#[derive(Clone, Copy)]
pub(super) struct Coordinate {
    pub(super) value: Interval,
    /// No box reaches outside this.
    pub(super) domain: Interval,
    pub(super) is_integer: bool,
}

impl Coordinate {
    /// The part of `range` that a search could give to a contractor.
    pub(super) fn clip(self, range: Interval) -> Interval {
        let range = range.intersect(self.domain);
        if self.is_integer { range.integers() } else { range }
    }

    fn around(self, mut reach: impl FnMut() -> f64) -> Interval {
        self.clip(self.value + Interval::new(-reach(), reach()))
    }
}

pub(super) fn random(coordinates: &[Coordinate], rng: &mut Rng) -> Vec<Interval> {
    let (kind, thinness) = (rng.u8(..12), power_of_two(-rng.i32(1..50)));
    let mut reach = |coordinate: &Coordinate| match (kind, rng.u8(..10)) {
        (0, _) | (_, 0) => 0.0,
        (1, _) | (2..4, 1..4) => f64::INFINITY,
        (4..7, _) => rng.f64() * thinness * coordinate.value.mag().max(1.0),
        (_, 4) => random_number(rng).abs(),
        (_, 5..7) => f64::from(rng.u8(1..=10)),
        _ => rng.f64() * 4.0,
    };
    let mut bounds: Vec<Interval> = coordinates.iter().map(|c| c.around(|| reach(c))).collect();
    if bounds.is_empty() {
        return bounds;
    }
    // A box without the solution checks that failing leaves nothing stale for the next box.
    let index = rng.usize(..bounds.len());
    match rng.u8(..16) {
        0 => bounds[index] = Interval::EMPTY,
        1 | 2 => bounds[index] = coordinates[index].clip(bounds[index] + random_number(rng)),
        _ => {}
    }
    bounds
}
