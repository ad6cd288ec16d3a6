//! An outcome as text, with one line for each box.

use std::fmt;

use super::{Kind, Outcome};

const BOXES_SHOWN: usize = 10;
const DIGITS: usize = 9;

/// A precision, as in `{:.4}`, is the number of significant digits. Bounds are rounded outward.
impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (most, digits) =
            (if f.alternate() { usize::MAX } else { BOXES_SHOWN }, f.precision().unwrap_or(DIGITS));
        f.write_str(&self.verdict())?;
        for kind in [Kind::Unique, Kind::Inner, Kind::Unknown, Kind::Pending] {
            let boxes = self.of_kind(kind);
            for solution in boxes.iter().take(most) {
                let reason = solution.reason.map_or_else(String::new, |reason| format!(" ({reason})"));
                let bounds = self
                    .variables
                    .iter()
                    .zip(&solution.bounds)
                    .map(|(name, x)| format!("{name} in {x:.digits$}"));
                write!(f, "\n{kind}{reason}: {}", bounds.collect::<Vec<_>>().join(", "))?;
            }
            if boxes.len() > most {
                write!(f, "\n{kind}: {} more", boxes.len() - most)?;
            }
        }
        Ok(())
    }
}
