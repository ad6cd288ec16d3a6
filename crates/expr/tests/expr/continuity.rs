//! The flag that guards every Newton step and proof.

use boxshave_expr::Expr;
use boxshave_interval::Interval;

use crate::random::{Sample, float, samples};
use crate::{evaluator, iv, vars};

#[derive(Debug, PartialEq)]
enum Verdict {
    Partial,
    Jumps,
    Continuous,
}

#[test]
fn poles_jumps_and_edges_of_domains_are_reported() {
    use Verdict::{Continuous, Jumps, Partial};
    let [x, ..] = vars();
    let cases = [
        (1 / x, iv(-1, 1), Partial),
        (1 / x, iv(0, 1), Partial),
        (1 / x, iv(1e-9, 1), Continuous),
        (x.powi(-2), iv(-1, 0), Partial),
        (x.sqrt(), iv(-1e-300, 1), Partial),
        (x.sqrt(), iv(0, 1), Continuous),
        (x.ln(), iv(0, 1), Partial),
        (x.pow(0.5), iv(-1, 1), Partial),
        (x.tan(), iv(1, 2), Partial),
        (x.tan().atan(), iv(1, 2), Partial),
        (x.tan(), iv(-1.5, 1.5), Continuous),
        (x.asin(), iv(-1, 1), Continuous),
        (x.acos(), iv(0, 1.5), Partial),
        (x.acosh(), iv(0.5, 2), Partial),
        (x.atanh(), iv(0, 1), Partial),
        (x.abs().max(0.5), iv(-1, 1), Continuous),
        (x.sign(), iv(0, 1), Jumps),
        (x.floor(), iv(0.5, 1), Jumps),
        (x.floor(), iv(1, 1.5), Continuous),
        (x.ceil(), iv(1, 1.5), Jumps),
        (x.atan2(-1), iv(-1, 0), Jumps),
        (x.atan2(-1), iv(0, 1), Continuous),
        (x.atan2(0), iv(0, 1), Partial),
        (Expr::chi(x, 1, 2), iv(0, 1), Jumps),
        (Expr::chi(x, 1, x.ln()), iv(-1, 0), Continuous),
        (Expr::chi(x, x.ln(), 1), iv(-1, 0), Partial),
        (0.0 * (1 / x), iv(-1, 1), Partial),
        (x.sqrt() - x.sqrt(), iv(-1, 1), Partial),
        (x.sqrt().powi(0), iv(-1, 1), Partial),
        (x + Expr::from(1) / 0, iv(0, 1), Partial),
        (x + Interval::EMPTY, iv(0, 1), Partial),
        (x.exp().sin() * x, Interval::ENTIRE, Continuous),
    ];
    for (expr, domain, expected) in cases {
        let mut f = evaluator(&expr);
        f.evaluate(&[domain]);
        let verdict = match (f.is_defined(), f.is_continuous()) {
            (false, false) => Partial,
            (true, false) => Jumps,
            (true, true) => Continuous,
            (false, true) => panic!("{expr:?} is continuous but not defined"),
        };
        assert_eq!(verdict, expected, "{expr:?} on {domain:?}");
    }
}

#[test]
fn what_is_called_defined_has_a_value_at_every_point() {
    let mut defined = 0;
    for Sample { expr, bounds, points } in samples(4, 20_000) {
        let mut f = evaluator(&expr);
        if f.evaluate(&bounds).is_bounded()
            && f.is_defined()
            && f.values().iter().all(|value| value.is_bounded())
        {
            assert!(points.iter().all(|&point| !float(&expr, point).is_nan()), "{expr:?} on {bounds:?}");
            defined += 1;
        }
    }
    assert!(defined > 10_000, "{defined}");
}
