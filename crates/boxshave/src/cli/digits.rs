//! Intervals with only the digits that are known, rounded outward.

use crate::Interval;

/// Enough to tell any two floats apart.
const ALL_DIGITS: usize = 17;
/// More than these are shown only if the precision asks for them.
const USUAL_DIGITS: usize = 12;

/// How many significant digits to show.
#[derive(Clone, Copy)]
pub struct Digits {
    fewest: usize,
    eps: f64,
}

impl Digits {
    /// For the boxes of a search that stopped splitting at the width `eps`.
    pub fn of_solutions(eps: f64) -> Self {
        Self { fewest: 3, eps }
    }

    /// For domains, where a small step of a wide interval is of interest.
    pub fn of_domains() -> Self {
        Self { fewest: 6, eps: 0.0 }
    }

    /// `[lo, hi]`, up to the first digit or two in which the bounds differ.
    pub fn interval(self, x: Interval) -> String {
        if let Some(value) = exact(x) {
            return format!("[{value}, {value}]");
        }
        let to_resolve =
            |width: f64| ((x.mag() / width).log10().ceil() + 1.0).min(ALL_DIGITS as f64) as usize;
        let known = if x.is_bounded() { to_resolve(x.width()) } else { 0 };
        let digits = known.clamp(self.fewest, to_resolve(self.eps).max(USUAL_DIGITS));
        format!("{x:.digits$}")
    }

    /// `= value` if that is exact, and else `in [lo, hi]`.
    pub fn membership(self, x: Interval) -> String {
        exact(x).map_or_else(|| format!("in {}", self.interval(x)), |value| format!("= {value}"))
    }
}

fn exact(x: Interval) -> Option<String> {
    let lo = x.is_point().then(|| x.lo_text(ALL_DIGITS))?;
    (lo == x.hi_text(ALL_DIGITS)).then_some(lo)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_known_digits_are_shown() {
        let shown = |lo, hi| Digits::of_solutions(1e-6).membership(Interval::new(lo, hi));
        assert_eq!(shown(1.234_561_1, 1.234_568_9), "in [1.234561, 1.234569]");
        assert_eq!(shown(-0.123_456, 9.876_54), "in [-0.124, 9.88]");
        assert_eq!(shown(0.1, 0.1), "in [0.1, 0.100000000001]");
        assert_eq!(shown(-1.234_5e-17, 0.0), "in [-1.24e-17, 0]");
        assert_eq!(shown(1.234_56, f64::INFINITY), "in [1.23, inf]");
        assert_eq!(shown(123_456_789_012_345.0, 123_456_789_012_345.0), "= 123456789012345");
        assert_eq!(shown(0.0, 0.0), "= 0");
    }

    #[test]
    fn a_fine_precision_shows_more() {
        assert_eq!(Digits::of_solutions(1e-6).interval(Interval::PI), "[3.14159265358, 3.14159265359]");
        assert_eq!(
            Digits::of_solutions(0.0).interval(Interval::PI),
            "[3.1415926535897931, 3.1415926535897936]"
        );
    }

    #[test]
    fn the_text_encloses_the_interval() {
        let bounds = [-f64::MAX, -1e22, -0.3, -5e-324, 0.0, 1e-300, 0.999_999_999_999_999_9, 1.0, f64::MAX];
        for (i, &lo) in bounds.iter().enumerate() {
            for &hi in &bounds[i..] {
                let text = Digits::of_solutions(f64::INFINITY).interval(Interval::new(lo, hi));
                assert!(Interval::new(lo, hi).is_subset(text.parse().unwrap()), "{text}");
            }
        }
    }
}
