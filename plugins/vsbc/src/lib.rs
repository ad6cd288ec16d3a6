//! vsbc: Algorithm 4 of Goualard and Goldsztejn, "A Data-Parallel Algorithm to Reliably Solve
//! Systems of Nonlinear Equations". The line numbers in comments are the paper's.

mod hybrid;

use boxshave_consistency::{
    Arith, BoxAlgorithm, MOST_EVALUATIONS, Side, Slices, box_contractor, newton_step,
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

const SIDES: [Side; 2] = [Side::Left, Side::Right];
/// A mask has bit 0 for the left lane and bit 1 for the right.
const BOTH: u8 = 0b11;

impl BoxAlgorithm for PairedShaving {
    #[inline(always)]
    fn narrow<L: Lanes>(self, g: &mut Projection<'_, L>, mut domain: Interval) -> Interval {
        let mut slices = Slices::default();
        let mut consistent = 0; // 1
        loop {
            let edges = L::pack(Side::Left.peel::<L>(domain).0, Side::Right.peel::<L>(domain).0);
            let at_edges = g.value(edges); // 4
            consistent |= at_edges.zero_mask(); // 5 to 12
            if consistent == BOTH || g.evaluations() > MOST_EVALUATIONS {
                return domain; // 13, 24, 25
            }

            // The slices keep their edges here, so that the slopes hold from the expansion points.
            let halves = slices.split::<L>(domain); // 3
            let pair = L::pack(halves[0], halves[1]);
            let (on_slices, slopes) = g.value_and_slope(pair); // 14
            let stepped = pair.intersect(edges - at_edges / slopes); // 22
            let unusual = slopes.zero_mask() | at_edges.empty_mask();

            let mut kept = halves;
            for (lane, side) in SIDES.into_iter().enumerate() {
                let is_in = |mask: u8| mask >> lane & 1 == 1;
                if is_in(consistent) {
                    continue;
                }
                let remainder = side.peel::<L>(halves[lane]).1; // 6, 10
                kept[lane] = if !is_in(on_slices.zero_mask()) {
                    Interval::EMPTY // 15 to 18
                } else if is_in(unusual) {
                    newton_step(remainder, edges.lane(lane), at_edges.lane(lane), slopes.lane(lane))
                } else {
                    remainder.intersect(stepped.lane(lane))
                };
            }
            domain = slices.join(halves, kept); // 23
            for (lane, side) in SIDES.into_iter().enumerate() {
                slices.limit(side, halves[lane], kept[lane], slopes.lane(lane));
                consistent |= u8::from(slices.is_thin(side, domain, self.thinnest)) << lane;
            }
            if domain.is_empty() || consistent == BOTH {
                return domain;
            }
        }
    }
}
