//! sbc: Algorithm 3 of Goualard and Goldsztejn, "A Data-Parallel Algorithm to Reliably Solve
//! Systems of Nonlinear Equations". The line numbers in comments are the paper's.

use boxshave_consistency::{
    Arith, BoxAlgorithm, MOST_EVALUATIONS, Side, Slices, box_contractor, newton_step,
};
use boxshave_engine::register_contractor;
use boxshave_expr::Projection;
use boxshave_interval::{Interval, Lanes};

register_contractor! {
    /// Box consistency by shaving slices off both bounds in turn.
    name: sbc,
    options: Sbc {
        /// The arithmetic: best, scalar, sse2, f32 or avx2.
        arith: Arith = Arith::Best,
        /// The thinnest slice worth shaving, as a share of the domain; 0 gives full box consistency.
        slice: f64 = 0.0 => 0.0..1.0,
    },
    per_constraint: |options, target| box_contractor(Shaving::new(options.slice), options.arith, target),
}

/// The algorithm itself, for vsbc to fall back on. Not part of the API.
#[doc(hidden)]
#[derive(Clone, Copy, Debug)]
pub struct Shaving {
    thinnest: f64,
}

impl Shaving {
    /// Shaving that leaves a bound once its slice is under the share `thinnest` of the domain.
    pub fn new(thinnest: f64) -> Self {
        Self { thinnest }
    }
}

impl BoxAlgorithm for Shaving {
    #[inline(always)]
    fn narrow<L: Lanes>(self, g: &mut Projection<'_, L>, mut domain: Interval) -> Interval {
        let mut slices = Slices::default();
        let mut consistent = [false; 2]; // 1
        loop {
            let halves = slices.split::<L>(domain); // 3
            let mut kept = halves;
            for (index, side) in [Side::Left, Side::Right].into_iter().enumerate() {
                if !consistent[index] {
                    let shaved = shave(g, side, halves[index]); // 4 to 21
                    consistent[index] = shaved.is_none() || slices.is_thin(side, domain, self.thinnest);
                    kept[index] = shaved.unwrap_or(halves[index]);
                }
            }
            domain = slices.join(halves, kept); // 22
            if domain.is_empty() || consistent == [true; 2] || g.evaluations() > MOST_EVALUATIONS {
                return domain; // 23, 24
            }
        }
    }
}

/// What is left of `slice`, or `None` if its outer bound is box consistent.
#[inline(always)]
fn shave<L: Lanes>(g: &mut Projection<'_, L>, side: Side, slice: Interval) -> Option<Interval> {
    let (edge, remainder) = side.peel::<L>(slice); // 6
    if g.may_vanish(edge) {
        return None; // 5, 12
    }
    if !g.may_vanish(remainder) {
        return Some(Interval::EMPTY); // 7, 8
    }
    let slope = g.slope().lane(0);
    let bound = Interval::point(side.bound(remainder));
    Some(newton_step(remainder, bound, g.value(L::splat(bound)).lane(0), slope)) // 10
}
