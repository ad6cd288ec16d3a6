//! The steps of shaving, for the lower bound of each lane. Shaving the upper bound of `x` for `g` is
//! shaving the lower bound of `-x` for `g(-t)`.
//!
//! The paper always takes the two halves of the domain. Where a half cannot be refuted and the
//! derivative on it is loose, a bound then crawls by a few floats a turn. So a slice shrinks after
//! a step that gains little of it or leaves little to gain, and grows again after it is refuted.

use boxshave_interval::{Carried, Carrier, Interval, Lanes, Mask, Numbers};

/// Splits `x` into the canonical interval at its lower bound and the remainder.
#[inline(always)]
pub fn peel<L: Lanes>(x: L) -> (L, L) {
    let point = x.lower().next_up().min(x.upper());
    (x.up_to(point), x.split_at(point).1)
}

/// One Newton step on `x`, expanded at a `center` that lies below it, where the function has `value`.
/// `slope` must enclose its slopes on the hull of both. A value that is empty or holds 0 keeps all of `x`.
#[inline(always)]
pub fn newton_step_from_below<L: Lanes>(x: L, center: L, value: L, slope: L) -> L {
    x.newton_from_below(center, value, slope)
}

/// The domain that is left when its lower and upper slice have been narrowed to `kept`.
#[inline(always)]
pub fn join<L: Lanes>(slices: [L; 2], kept: [L; 2]) -> L {
    kept[0].hull(slices[0].gap_to(slices[1])).hull(kept[1])
}

/// As [`join`], where all lanes hold the same domain or its mirror image. It is `None` if nothing is left.
#[inline(always)]
pub fn try_join<L: Lanes>(slices: [L; 2], kept: [L; 2]) -> Option<L> {
    L::hull_of([slices[0].gap_to(slices[1]), kept[0], kept[1]])
}

/// Chooses the slice at the lower bound of each lane.
#[derive(Clone, Copy)]
pub struct Slicer<L: Lanes> {
    /// How far into the domain the next slice may reach.
    reach: Numbers<L>,
    thinnest: f64,
}

impl<L: Lanes> Slicer<L> {
    /// Starts with the lower half, and gives up on slices under the share `thinnest` of the domain.
    #[inline(always)]
    pub fn new(thinnest: f64) -> Self {
        Self { reach: Numbers::splat(f64::INFINITY), thinnest }
    }

    /// The next slice of `x`: at least a canonical interval, and otherwise at most a half.
    #[inline(always)]
    pub fn slice(&self, x: L) -> L {
        let (lo, hi) = (x.lower(), x.upper());
        let middle = if is_finite(hi - lo).all() { lo * 0.5 + hi * 0.5 } else { split_points(x) };
        // At an infinite bound the sum is not a number, which `min` passes over.
        x.up_to((lo + self.reach).min(middle.min(hi)).max(lo.next_up().min(hi)))
    }

    /// Learns from a `slice` that was narrowed to `kept`, with the function's `slope` on it.
    #[inline(always)]
    pub fn adapt(&mut self, slice: L, kept: L, slope: L) {
        let (width, gain) = (slice.upper() - slice.lower(), kept.lower() - slice.lower());
        let by_gain = (gain * 2.0).max(width * 0.125).if_else(gain.is_below(width * 0.25), width);

        // The floor leaves room for rounding errors.
        let by_slope = (width * (1.0 / 4096.0)).max(remaining(slice, kept, slope) * 2.0);

        self.reach = by_slope.min(by_gain).if_else(is_finite(gain), width * 4.0);
    }

    /// Where the step from `slice` to `kept` has come within a few floats of a quasi-zero. A kernel may stop there,
    /// which saves the round that would confirm it. Other code goes on to the very float.
    #[inline(always)]
    pub fn has_arrived(&self, slice: L, kept: L, slope: L) -> Mask<L> {
        if !L::IS_RECORDED {
            return Mask::splat(false);
        }
        // A long step may have fallen short by a value that was rounded, or had overflowed.
        let doubt = (kept.lower() - slice.lower()) * 1e-12;
        doubt.max(remaining(slice, kept, slope)).is_below(kept.lower().max(-kept.lower()) * f64::EPSILON)
    }

    /// Whether some lane of `x` is worth another slice, of those that are `inconsistent`.
    #[inline(always)]
    pub fn should_shave(&self, x: L, inconsistent: Mask<L>) -> bool {
        if self.thinnest == 0.0 {
            return inconsistent.any();
        }
        let least = (x.upper() - x.lower()) * self.thinnest;
        inconsistent.unless(self.reach.is_below(least.if_else(is_finite(least), Numbers::splat(0.0)))).any()
    }
}

impl<L: Lanes> Carried<L> for Slicer<L> {
    fn carried(self, carrier: &mut Carrier<'_, L>) -> Self {
        Self { reach: self.reach.carried(carrier), ..self }
    }
}

/// How much further a quasi-zero is at most. The step took the steepest slope, and the flattest may be the true one.
#[inline(always)]
fn remaining<L: Lanes>(slice: L, kept: L, slope: L) -> Numbers<L> {
    let steepest = slope.upper().max(-slope.lower());
    let flattest = slope.lower().max(-slope.upper()).max(Numbers::splat(0.0));
    (kept.lower() - slice.lower()) * ((steepest - flattest) / flattest)
}

#[inline(always)]
fn is_finite<L: Lanes>(length: Numbers<L>) -> Mask<L> {
    length.is_below(Numbers::splat(f64::INFINITY))
}

#[cold]
fn split_points<L: Lanes>(x: L) -> Numbers<L> {
    let points = x.map(|x| x.split_point().map_or(x, Interval::point));
    // In single precision a point may overflow, but this bound is finite.
    x.split_at(points.upper()).1.lower()
}
