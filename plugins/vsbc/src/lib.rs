//! vsbc: Algorithm 4 of Goualard and Goldsztejn, "A Data-Parallel Algorithm to Reliably Solve
//! Systems of Nonlinear Equations". The line numbers in comments are the paper's.

mod hybrid;

use boxshave_consistency::{
    Arith, BoxAlgorithm, MOST_EVALUATIONS, Slicer, box_contractor, join, newton_step_from_below, peel,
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
    },
    per_constraint: build,
}

fn build(options: &Vsbc, target: &Target<'_>) -> Result<Box<dyn Contractor>, BuildError> {
    let algorithm = PairedShaving { thinnest: options.slice };
    match options.arith {
        Arith::Best if Form::Avx2.is_available() && !target.is_reproducible() => {
            box_contractor(algorithm, Arith::Avx2, target)
        }
        Arith::Best | Arith::Hybrid => Ok(Hybrid::new(algorithm, options.switch, target)?.into()),
        Arith::F32 | Arith::Avx2 => box_contractor(algorithm, options.arith, target),
        _ => Err(BuildError::new("it needs pairs of intervals, so `arith` is best, f32, hybrid or avx2")),
    }
}

#[derive(Clone, Copy)]
struct PairedShaving {
    thinnest: f64,
}

impl BoxAlgorithm for PairedShaving {
    #[inline(always)]
    fn narrow<L: Lanes>(self, g: &mut Projection<'_, L>, domain: Interval) -> Interval {
        if const { L::COUNT == 1 } {
            unreachable!("`build` chooses an arithmetic of pairs");
        }
        if L::FORM == Form::Avx2 && g.is_line() {
            // Beyond the paper's forms: one Newton step from 0 takes both bounds to where shaving would end.
            let (at_zero, slope) = g.value_and_slope(L::splat(Interval::ZERO));
            return domain.intersect((-at_zero / slope).lane(0));
        }
        // The second lane is a mirror image, so that both lanes shave their lower bound.
        let mut x = L::pack(domain, -domain);
        let mut slicer = Slicer::new(self.thinnest);
        loop {
            let edges = peel(x).0;
            let at_edges = g.value(edges.negate_second()); // 4
            let inconsistent = at_edges.excludes_zero(); // 5, 9
            if !slicer.should_shave(x, inconsistent) || g.evaluations() > MOST_EVALUATIONS {
                return x.lane(0); // 13, 24, 25
            }

            // The slices keep their edges here, so that the slopes hold from the expansion points.
            let slices = slicer.slice(x); // 3
            let (on_slices, slopes) = g.value_and_slope(slices.negate_second()); // 14
            let kept = inconsistent.select(slices.split_at(edges.upper()).1, slices); // 6, 10
            let kept = on_slices.excludes_zero().select(L::splat(Interval::EMPTY), kept); // 15 to 18
            let kept = newton_step_from_below(kept, edges, at_edges, slopes.negate_second()); // 22
            x = join([slices, -slices.exchange()], [kept, -kept.exchange()]); // 23

            slicer.adapt(slices, kept, slopes);
            if x.lane(0).is_empty() || !slicer.should_shave(x, inconsistent) {
                return x.lane(0); // 24, 25
            }
        }
    }
}
