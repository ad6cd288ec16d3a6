//! Box algorithms that are one loop, which a kernel can run.

use std::ops::ControlFlow;

use boxshave_expr::Projection;
use boxshave_interval::{Carried, Form, Interval, Lanes};

use crate::BoxAlgorithm;
use crate::kernel::Library;

/// A [`BoxAlgorithm`] that repeats one round until it is done. With AVX2, [`box_contractor`](crate::box_contractor)
/// runs the round on intervals that record what is done to them, and compiles the record.
///
/// This algorithm drops the lower half of the domain for as long as it can.
///
/// ```
/// use std::ops::ControlFlow::{self, Break, Continue};
///
/// use boxshave_consistency::{MOST_EVALUATIONS, Rounds, Slicer};
/// use boxshave_expr::Projection;
/// use boxshave_interval::Lanes;
///
/// #[derive(Clone, Copy, PartialEq)]
/// struct Halving;
///
/// impl Rounds for Halving {
///     type State<L: Lanes> = L;
///
///     fn start<L: Lanes>(self, domain: L) -> L {
///         domain
///     }
///
///     #[inline(always)]
///     fn round<L: Lanes>(self, g: &mut Projection<'_, L>, x: &mut L) -> ControlFlow<L> {
///         let (lower, upper) = x.split_at(Slicer::new(0.0).slice(*x).upper());
///         if !g.value(lower).excludes_zero().any() || g.evaluations() > MOST_EVALUATIONS {
///             return Break(*x);
///         }
///         *x = upper;
///         Continue(())
///     }
/// }
/// ```
///
/// A round may branch on [`Mask::any`](boxshave_interval::Mask::any) and `all`, and must depend on nothing but `self`,
/// `g` and its state. Where it takes a value out of the lanes, as [`Lanes::lane`] does, the kernel gives up, and that
/// revision runs as Rust code. Algorithms that are equal share their code.
pub trait Rounds: Copy + PartialEq + Send + Sync + 'static {
    /// What one round leaves for the next.
    type State<L: Lanes>: Carried<L>;

    /// The state before the first round, given the domain in every lane.
    fn start<L: Lanes>(self, domain: L) -> Self::State<L>;

    /// One round. It breaks with the result of [`BoxAlgorithm::narrow`] in the first lane.
    fn round<L: Lanes>(self, g: &mut Projection<'_, L>, state: &mut Self::State<L>) -> ControlFlow<L>;

    /// As [`BoxAlgorithm::skips_lines`]. A kernel always does.
    fn skips_lines(self) -> bool {
        true
    }
}

impl<A: Rounds> BoxAlgorithm for A {
    #[inline(always)]
    fn narrow<L: Lanes>(self, g: &mut Projection<'_, L>, domain: Interval) -> Interval {
        let mut state = self.start(L::splat(domain));
        loop {
            if let ControlFlow::Break(narrowed) = self.round(g, &mut state) {
                return narrowed.lane(0);
            }
        }
    }

    fn skips_lines(self) -> bool {
        Rounds::skips_lines(self)
    }

    fn library(self, form: Form) -> Option<std::sync::Arc<Library>> {
        Library::of(self, form)
    }
}
