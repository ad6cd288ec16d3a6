//! The forward-backward sweep.

use boxshave_expr::Expr;
use boxshave_interval::Interval;

use crate::random::{Sample, enclosure, samples};
use crate::{evaluator, iv, vars};

fn revised<const N: usize>(expr: &Expr, range: Interval, mut bounds: [Interval; N]) -> Option<[Interval; N]> {
    evaluator(expr).revise(&bounds, range)?.for_each(|(var, to)| bounds[var.index()] = to);
    Some(bounds)
}

#[test]
fn no_solution_is_lost() {
    let mut narrowed = 0;
    for Sample { expr, bounds, points: [point, _] } in samples(6, 30_000) {
        let Some(value) = enclosure(&expr, point) else { continue };
        let bounds = bounds.map(|x| x + iv(-0.5, 0.5));
        let after = revised(&expr, value, bounds);
        let keeps = |after: [Interval; 3]| {
            (0..3).all(|i| after[i].contains(point[i]) && after[i].is_subset(bounds[i]))
        };
        assert!(after.is_some_and(keeps), "{expr:?} at {point:?}: {after:?}");
        narrowed += usize::from(after != Some(bounds));
    }
    assert!(narrowed > 8000, "{narrowed}");
}

#[test]
fn known_reductions() {
    let [x, y, _] = vars();
    let all = Interval::ENTIRE;
    let cases = [
        (x + 2 * y, iv(10, 10), [iv(0, 4), iv(0, 4)], Some([iv(2, 4), iv(3, 4)])),
        (x * y, iv(4, 8), [iv(-1, 8), iv(-2, 2)], Some([iv(2, 8), iv(0.5, 2)])),
        (x * y, iv(0, 0), [all, iv(0, 1)], Some([all, iv(0, 1)])),
        (x.sqr() + y.sqr(), iv(0, 4), [all, all], Some([iv(-2, 2), iv(-2, 2)])),
        (x.sqr() + y, iv(4, 4), [iv(-9, 1), iv(0, 0)], Some([iv(-2, -2), iv(0, 0)])),
        (x.sqrt() + y, all, [iv(-1, 1), iv(0, 1)], Some([iv(0, 1), iv(0, 1)])),
        (x.min(y), iv(1, 2), [iv(0, 5), iv(3, 4)], Some([iv(1, 2), iv(3, 4)])),
        (Expr::chi(x, y, 9), iv(1, 2), [iv(-1, 1), iv(0, 5)], Some([iv(-1, 0), iv(1, 2)])),
        (Expr::chi(x, 1, y.ln()), iv(1, 1), [iv(-1, 1), iv(-2, -1)], Some([iv(-1, 0), iv(-2, -1)])),
        (x.exp() + y, iv(-1, 0), [all, iv(1, 2)], None),
    ];
    for (expr, range, before, after) in cases {
        assert_eq!(revised(&expr, range, before), after, "{expr:?}");
    }
}
