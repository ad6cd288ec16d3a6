//! The range of an axis, and its ticks.

use super::SIDE;
use crate::cli::text::number;
use crate::{Interval, Kind, Solution, Var};

/// Bounds beyond this count as infinite, so that no difference overflows.
const FARTHEST: f64 = 1e300;
/// A range narrower than this share of its magnitude is as good as a point, and its labels too long.
const FINEST: f64 = 1e-8;
const MARGIN: f64 = 0.06;
/// The room for a box that has no end, as a share of the range.
const OPEN_MARGIN: f64 = 0.25;
const MOST_STEPS: f64 = 8.0;

/// Maps the values of one variable to positions from 0 to [`SIDE`].
pub struct Scale {
    lo: f64,
    hi: f64,
}

impl Scale {
    /// A range that shows every finite bound of the boxes, or the domain if there is no box.
    pub fn fit(boxes: &[Solution], var: Var, domain: Interval) -> Self {
        let intervals = boxes.iter().map(|solution| solution[var]).chain(boxes.is_empty().then_some(domain));
        let bounds = intervals.filter(|x| !x.is_empty()).flat_map(|x| [x.lo(), x.hi()]);
        let is_open = [-1.0, 1.0].map(|side| bounds.clone().any(|bound| side * bound > FARTHEST));
        let finite = bounds.filter(|bound| bound.abs() <= FARTHEST).map(Interval::point);
        let mut range = finite.reduce(Interval::hull).unwrap_or(Interval::ZERO);

        // The width of a proved root is rounding error, which is not worth zooming in on.
        let roots = boxes.iter().filter(|solution| solution.kind() == Kind::Unique);
        let noise = roots.map(|root| 4.0 * root[var].width()).fold(1.0 / FARTHEST, f64::max);
        if range.width() <= noise.max(FINEST * range.mag()) {
            let radius = if range.mig() > noise { range.mag() / 2.0 } else { range.width().max(1.0) };
            range = Interval::new(range.mid() - radius, range.mid() + radius);
        }
        let [below, above] =
            is_open.map(|is_open| range.width() * if is_open { OPEN_MARGIN } else { MARGIN });
        Self { lo: range.lo() - below, hi: range.hi() + above }
    }

    /// Whether an interval goes on below the range, and above it.
    pub fn cuts(&self, x: Interval) -> [bool; 2] {
        [x.lo() < self.lo, x.hi() > self.hi]
    }

    fn position(&self, value: f64) -> i32 {
        (((value - self.lo) / (self.hi - self.lo)).clamp(0.0, 1.0) * f64::from(SIDE)).round() as i32
    }

    /// Where an interval starts and ends, at least one unit apart.
    pub fn span(&self, x: Interval) -> (i32, i32) {
        let start = self.position(x.lo()).min(SIDE - 1);
        (start, self.position(x.hi()).max(start + 1))
    }

    /// The positions and labels of round numbers.
    pub fn ticks(&self) -> impl Iterator<Item = (i32, String)> {
        let magnitude = self.lo.abs().max(self.hi.abs());
        let has_long_labels = self.hi - self.lo < 1e-3 * magnitude;
        let least_step = (self.hi - self.lo) / if has_long_labels { MOST_STEPS * 0.625 } else { MOST_STEPS };
        let exponent = least_step.log10().floor();
        // Reading decimal text gives the float that prints as that round number.
        let value = move |multiple: i64| format!("{multiple}e{exponent}").parse().unwrap_or(f64::NAN);
        let digit = [1, 2, 5].into_iter().find(|&digit| value(digit) >= least_step).unwrap_or(10);
        let steps = (self.lo / value(digit)).ceil() as i64..=(self.hi / value(digit)).floor() as i64;
        steps.map(move |step| value(step * digit)).map(|tick| (self.position(tick), number(tick)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(lo: f64, hi: f64) -> Vec<String> {
        Scale::fit(&[], Var::from_index(0), Interval::new(lo, hi)).ticks().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_numbers() {
        assert_eq!(labels(0.0, 0.7), ["0", "0.1", "0.2", "0.3", "0.4", "0.5", "0.6", "0.7"]);
        assert_eq!(labels(-3e60, 3e60), ["-3e60", "-2e60", "-1e60", "0", "1e60", "2e60", "3e60"]);
        assert_eq!(labels(1.0, 1.000_002), ["1", "1.0000005", "1.000001", "1.0000015", "1.000002"]);
    }

    #[test]
    fn every_range_has_a_few_ticks() {
        let bounds = [-f64::MAX, -1e300, -1.0, -5e-324, 0.0, 1e-299, 1.0, 1.0 + 1e-15, 1e300, f64::MAX];
        for (i, &lo) in bounds.iter().enumerate() {
            for &hi in bounds[i..].iter().chain([&f64::INFINITY]) {
                assert!((2..=9).contains(&labels(lo, hi).len()), "{lo} to {hi}: {:?}", labels(lo, hi));
            }
        }
    }
}
