//! bc3revise (Benhamou, McAllester and Van Hentenryck), as Algorithms 1 and 2 of Goualard and
//! Goldsztejn, "A Data-Parallel Algorithm to Reliably Solve Systems of Nonlinear Equations".

mod side;

use boxshave_consistency::{Arith, BoxAlgorithm, MOST_EVALUATIONS, box_contractor, newton_step};
use boxshave_engine::{register_contractor, shrinkage};
use boxshave_expr::Projection;
use boxshave_interval::{Interval, Lanes};
use smallvec::{SmallVec, smallvec};

use side::Side;

register_contractor! {
    /// Box consistency by bisection and Newton steps, one bound after the other.
    name: bc3revise,
    options: Bc3Revise {
        /// The arithmetic: best, scalar, sse2, f32 or avx2.
        arith: Arith = Arith::Best,
    },
    per_constraint: |options, target| {
        box_contractor(Bisection { skips_lines: !target.is_reproducible() }, options.arith, target)
    },
}

/// Newton steps end once one gains less than this share, for bisection then gains more.
const NEWTON_RATIO: f64 = 0.1;

#[derive(Clone, Copy)]
struct Bisection {
    skips_lines: bool,
}

impl BoxAlgorithm for Bisection {
    #[inline(always)]
    fn narrow<L: Lanes>(self, g: &mut Projection<'_, L>, domain: Interval) -> Interval {
        let left = narrow_side(g, Side::Left, domain);
        if left.is_empty() {
            return left;
        }
        let right = narrow_side(g, Side::Right, Interval::new(left.lo(), domain.hi()));
        Interval::new(left.lo(), right.hi())
    }

    fn skips_lines(self) -> bool {
        self.skips_lines
    }
}

/// The paper's `left_narrow` and `right_narrow`: a part of `x` that starts, seen from `side`, at
/// the first quasi-zero. The paper recurses, but 2,000 halvings would overflow a thread's stack.
#[inline(always)]
fn narrow_side<L: Lanes>(g: &mut Projection<'_, L>, side: Side, domain: Interval) -> Interval {
    let mut pending: SmallVec<[Interval; 64]> = smallvec![domain];
    while let Some(x) = pending.pop() {
        if !g.may_vanish(x) {
            continue;
        }
        if side.peel::<L>(x).1.is_empty() || g.evaluations() > MOST_EVALUATIONS {
            return x;
        }
        let x = newton(g, x);
        if g.may_vanish(side.peel::<L>(x).0) {
            return x;
        }
        if let Some(middle) = x.split_point() {
            let (near, far) = side.ordered(Interval::new(x.lo(), middle), Interval::new(middle, x.hi()));
            pending.extend([far, near]);
        }
    }
    Interval::EMPTY
}

/// Newton steps from the midpoint. `g` must have been evaluated on `x` last.
#[inline(always)]
fn newton<L: Lanes>(g: &mut Projection<'_, L>, mut x: Interval) -> Interval {
    let mut slope = g.slope();
    loop {
        let center = Interval::point(x.mid());
        let narrowed = newton_step(x, center, g.value(L::splat(center)).lane(0), slope.lane(0));
        if narrowed.is_empty() || shrinkage(x, narrowed) < NEWTON_RATIO {
            return narrowed;
        }
        x = narrowed;
        slope = g.value_and_slope(L::splat(x)).1;
    }
}
