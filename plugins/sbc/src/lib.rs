//! sbc: Algorithm 3 of Goualard and Goldsztejn, "A Data-Parallel Algorithm to Reliably Solve
//! Systems of Nonlinear Equations". The line numbers in comments are the paper's.

use std::ops::ControlFlow::{self, Break, Continue};

use boxshave_consistency::{
    Arith, MOST_EVALUATIONS, Rounds, Slicer, box_contractor, newton_step_from_below, peel, try_join,
};
use boxshave_engine::register_contractor;
use boxshave_expr::Projection;
use boxshave_interval::{Interval, Lanes, Mask};

register_contractor! {
    /// Box consistency by shaving slices off both bounds in turn.
    name: sbc,
    options: Sbc {
        /// The arithmetic: best, scalar, sse2, f32 or avx2.
        arith: Arith = Arith::Best,
        /// The thinnest slice worth shaving, as a share of the domain; 0 gives full box consistency.
        slice: f64 = 0.0 => 0.0..1.0,
    },
    per_constraint: |options, target| {
        let algorithm = Shaving { thinnest: options.slice, skips_lines: !target.is_reproducible() };
        box_contractor(algorithm, options.arith, target)
    },
}

/// The algorithm itself, for a contractor that falls back on it as `vsbc` does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shaving {
    thinnest: f64,
    skips_lines: bool,
}

impl Shaving {
    /// Shaving that leaves a bound once its slice is under the share `thinnest` of the domain.
    pub fn new(thinnest: f64) -> Self {
        Self { thinnest, skips_lines: false }
    }
}

impl Rounds for Shaving {
    /// The domain, and for each end the choice of its slices and whether it is done.
    type State<L: Lanes> = (L, [(Slicer<L>, Mask<L>); 2]);

    #[inline(always)]
    fn start<L: Lanes>(self, domain: L) -> Self::State<L> {
        (domain, [(Slicer::new(self.thinnest), Mask::splat(false)); 2]) // 1
    }

    #[inline(always)]
    fn round<L: Lanes>(self, g: &mut Projection<'_, L>, (x, ends): &mut Self::State<L>) -> ControlFlow<L> {
        let mut left = Side::<L, false> { slicer: ends[0].0, is_done: ends[0].1 };
        let mut right = Side::<L, true> { slicer: ends[1].0, is_done: ends[1].1 };
        left.test(g, *x);
        right.test(g, *x);
        if (left.is_done.any() && right.is_done.any()) || g.evaluations() > MOST_EVALUATIONS {
            return Break(*x); // 23, 24
        }
        let (left_slice, left_kept) = left.shave(g, *x);
        let (right_slice, right_kept) = right.shave(g, *x);
        let Some(joined) = try_join([left_slice, right_slice], [left_kept, right_kept]) else {
            return Break(L::splat(Interval::EMPTY)); // 23, 24
        };
        *x = joined; // 22
        *ends = [(left.slicer, left.is_done), (right.slicer, right.is_done)];
        Continue(())
    }

    fn skips_lines(self) -> bool {
        self.skips_lines
    }
}

/// One end of the domain. The right end works on a mirror image, so the line numbers are the left's.
struct Side<L: Lanes, const IS_RIGHT: bool> {
    slicer: Slicer<L>,
    is_done: Mask<L>,
}

impl<L: Lanes, const IS_RIGHT: bool> Side<L, IS_RIGHT> {
    #[inline(always)]
    fn mirror(x: L) -> L {
        if IS_RIGHT { -x } else { x }
    }

    /// Finds out whether this bound of `x` is box consistent.
    #[inline(always)]
    fn test(&mut self, g: &mut Projection<'_, L>, x: L) {
        if !self.is_done.any() {
            let at_edge = g.value(Self::mirror(peel(Self::mirror(x)).0));
            self.is_done = Mask::splat(!self.slicer.should_shave(x, at_edge.excludes_zero())); // 5, 12
        }
    }

    /// The slice at this end of `x`, and what is kept of it.
    #[inline(always)]
    fn shave(&mut self, g: &mut Projection<'_, L>, x: L) -> (L, L) {
        let slice = self.slicer.slice(Self::mirror(x)); // 3
        if self.is_done.any() {
            return (Self::mirror(slice), Self::mirror(slice)); // 4
        }
        let remainder = peel(slice).1; // 6
        let (kept, slope) = if g.value(Self::mirror(remainder)).excludes_zero().any() {
            (L::splat(Interval::EMPTY), L::splat(Interval::EMPTY)) // 7, 8
        } else {
            let slope = Self::mirror(g.slope());
            let bound = remainder.split_at(remainder.lower()).0;
            (newton_step_from_below(remainder, bound, g.value(Self::mirror(bound)), slope), slope) // 10
        };
        self.slicer.adapt(slice, kept, slope);
        self.is_done = self.slicer.has_arrived(slice, kept, slope);
        (Self::mirror(slice), Self::mirror(kept))
    }
}
