//! What the box-consistency contractors share: the loop over a constraint's variables, the choice
//! of arithmetic, the Newton step and the safeguard against crawling.
//!
//! Each plugin then holds only its algorithm, written once for every arithmetic. One that is written as [`Rounds`] is also
//! compiled, with the rest of a constraint's revision, into one kernel.

mod arith;
mod contractor;
mod kernel;
mod rounds;
mod slices;

pub use arith::Arith;
pub use contractor::{BoxAlgorithm, box_contractor, lazy_box_contractor};
pub use rounds::Rounds;
pub use slices::{Slicer, join, newton_step_from_below, peel, try_join};

use boxshave_interval::{Interval, Lanes};

/// After so many passes over the tape an algorithm returns what it has, so that no call is endless.
/// Closing in on a double root at 0, through every binade, takes under half of it.
pub const MOST_EVALUATIONS: u64 = 30_000;

/// One interval Newton step on `x`, expanded at `center`, where the function has `value`.
/// `slope` must enclose its slopes on the hull of `x` and `center`.
///
/// The division is relational, so 0/0 keeps everything. So does an expansion point without a value.
#[inline(always)]
pub fn newton_step(x: Interval, center: Interval, value: Interval, slope: Interval) -> Interval {
    if value.is_empty() || center.is_empty() {
        return x;
    }
    if slope.zero_mask() == 0 {
        return x.intersect(center - value / slope);
    }
    x.intersect(center - value.mul_rev(slope, center - x))
}
