//! vsbc: Algorithm 4 of Goualard and Goldsztejn, "A Data-Parallel Algorithm to Reliably Solve
//! Systems of Nonlinear Equations". The line numbers in comments are the paper's.

mod hybrid;

use std::ops::ControlFlow::{self, Break, Continue};

use boxshave_consistency::{
    Arith, MOST_EVALUATIONS, Rounds, Slicer, box_contractor, lazy_box_contractor, newton_step_from_below,
    peel, try_join,
};
use boxshave_engine::{BuildError, Contractor, Target, register_contractor};
use boxshave_expr::Projection;
use boxshave_interval::{Form, Interval, Lanes};

use hybrid::Hybrid;

register_contractor! {
    /// Box consistency by shaving both bounds at once, on pairs of intervals in SIMD registers.
    name: vsbc,
    options: Vsbc {
        /// The arithmetic: best, f32, hybrid or avx2. Best is avx2 if the processor has it, else hybrid.
        arith: Arith = Arith::Best,
        /// The width at which the hybrid switches from single to double precision.
        switch: f64 = 0.25 => 0.0..,
        /// The thinnest slice worth shaving, as a share of the domain; 0 gives full box consistency.
        slice: f64 = 0.0 => 0.0..1.0,
        /// Whether a constraint is compiled to a kernel only once it has been revised often.
        lazy: bool = false,
    },
    per_constraint: build,
}

fn build(options: &Vsbc, target: &Target<'_>) -> Result<Box<dyn Contractor>, BuildError> {
    let arith = match options.arith {
        Arith::Best if Form::Avx2.is_available() && !target.is_reproducible() => Arith::Avx2,
        arith => arith,
    };
    let algorithm = PairedShaving {
        thinnest: options.slice,
        skips_lines: arith == Arith::Avx2 || !target.is_reproducible(),
    };
    match arith {
        Arith::Best | Arith::Hybrid => Ok(Hybrid::new(algorithm, options.switch, target)?.into()),
        Arith::Avx2 if options.lazy => lazy_box_contractor(algorithm, arith, target),
        Arith::F32 | Arith::Avx2 => box_contractor(algorithm, arith, target),
        _ => Err(BuildError::new("it needs pairs of intervals, so `arith` is best, f32, hybrid or avx2")),
    }
}

#[derive(Clone, Copy, PartialEq)]
struct PairedShaving {
    thinnest: f64,
    skips_lines: bool,
}

impl Rounds for PairedShaving {
    /// The domain, and the choice of its slices.
    type State<L: Lanes> = (L, Slicer<L>);

    #[inline(always)]
    fn start<L: Lanes>(self, domain: L) -> Self::State<L> {
        // The second lane is a mirror image, so that both lanes shave their lower bound.
        (domain.negate_second(), Slicer::new(self.thinnest))
    }

    #[inline(always)]
    fn round<L: Lanes>(self, g: &mut Projection<'_, L>, (x, slicer): &mut Self::State<L>) -> ControlFlow<L> {
        if const { L::COUNT == 1 } {
            unreachable!("`build` chooses an arithmetic of pairs");
        }
        // The slices keep their edges here, so that the slopes hold from the expansion points.
        let (edges, slices) = (peel(*x).0, slicer.slice(*x)); // 3
        let at_edges = g.value_before(edges.negate_second(), slices.negate_second()); // 4
        let inconsistent = at_edges.excludes_zero(); // 5, 9
        if !slicer.should_shave(*x, inconsistent) || g.evaluations() > MOST_EVALUATIONS {
            return Break(*x); // 13, 24, 25
        }

        let (on_slices, slopes) = g.value_and_slope(slices.negate_second()); // 14
        let kept = inconsistent.select(slices.split_at(edges.upper()).1, slices); // 6, 10
        let kept = on_slices.excludes_zero().select(L::splat(Interval::EMPTY), kept); // 15 to 18
        let kept = newton_step_from_below(kept, edges, at_edges, slopes.negate_second()); // 22
        let Some(joined) = try_join([slices, -slices.exchange()], [kept, -kept.exchange()]) else {
            return Break(L::splat(Interval::EMPTY)); // 24, 25
        };
        *x = joined; // 23

        slicer.adapt(slices, kept, slopes);
        if !slicer.should_shave(*x, inconsistent.unless(slicer.has_arrived(slices, kept, slopes))) {
            return Break(*x); // 24, 25
        }
        Continue(())
    }

    fn skips_lines(self) -> bool {
        self.skips_lines
    }
}
