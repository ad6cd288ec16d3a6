//! What lets one function serve as both `left_narrow` and `right_narrow`.

use boxshave_interval::{Interval, Lanes};

/// One end of a domain.
#[derive(Clone, Copy)]
pub(crate) enum Side {
    /// The lower bound.
    Left,
    /// The upper bound.
    Right,
}

impl Side {
    /// Splits `x` into the canonical interval at this end, on the grid of `L`, and the remainder,
    /// which is empty if `x` is itself canonical.
    #[inline(always)]
    pub(crate) fn peel<L: Lanes>(self, x: Interval) -> (Interval, Interval) {
        let inner = match self {
            Self::Left => L::next_up(x.lo()),
            Self::Right => L::next_down(x.hi()),
        };
        if !(x.lo() < inner && inner < x.hi()) {
            return (x, Interval::EMPTY);
        }
        let (below, above) = (Interval::new(x.lo(), inner), Interval::new(inner, x.hi()));
        self.ordered(below, above)
    }

    /// The one at this end first.
    #[inline(always)]
    pub(crate) fn ordered<T>(self, left: T, right: T) -> (T, T) {
        match self {
            Self::Left => (left, right),
            Self::Right => (right, left),
        }
    }
}
