//! Identities that make a variable occur once, so that one evaluation gives the exact range.

use boxshave_expr::{Binary, Expr, Node, Step, Tape, Unary};
use boxshave_interval::Interval;

/// Completing a square further than this from 0 would cancel too many digits.
const FARTHEST_VERTEX: f64 = 1e3;

/// An equal expression in which the only variable of `curve` occurs once, if one is known.
pub(super) fn with_single_occurrence(curve: &Expr, tape: &Tape) -> Option<Expr> {
    let &[x] = tape.variables() else { return None };
    if let Some([c, b, a]) = quadratic(curve) {
        let shift = Some(b / (a + a)).filter(|shift| !a.contains(0.0) && shift.mag() < FARTHEST_VERTEX)?;
        return Some(a * (x + shift).sqr() + (c - a * shift.sqr()));
    }
    let (cosine, sine, constant) = wave(tape)?;
    // With a positive sine coefficient the phase is far from the cut of `atan2`.
    let sign = Interval::point(1_f64.copysign(sine.hi()));
    let (amplitude, phase) = ((cosine.sqr() + sine.sqr()).sqrt(), (sign * sine).atan2(sign * cosine));
    Some(sign * amplitude * (x - phase).cos() + constant)
}

/// The coefficients, lowest first, of a polynomial of degree at most 2.
fn quadratic(curve: &Expr) -> Option<[Interval; 3]> {
    const ZERO: Interval = Interval::ZERO;
    let product = |[a, b, c]: [Interval; 3], [d, e, f]: [Interval; 3]| {
        (b * f == ZERO && c * e == ZERO && c * f == ZERO)
            .then(|| [a * d, a * e + b * d, a * f + b * e + c * d])
    };
    let coefficients = |node: Node<Option<[Interval; 3]>>| match node {
        Node::Constant(value) => Some([value, ZERO, ZERO]),
        Node::Var(_) => Some([ZERO, Interval::ONE, ZERO]),
        Node::Binary(Binary::Add, Some(p), Some(q)) => Some([0, 1, 2].map(|degree| p[degree] + q[degree])),
        Node::Binary(Binary::Mul, Some(p), Some(q)) => product(p, q),
        Node::Unary(Unary::Sqr, Some(p)) => product(p, p),
        _ => None,
    };
    Expr::fold([curve], coefficients)[0]
}

/// `(a, b, c)` if the tape is `a cos(x) + b sin(x) + c`.
fn wave(tape: &Tape) -> Option<(Interval, Interval, Interval)> {
    let &[Step::Unary(first, 0), Step::Unary(second, 0), Step::Sum(sum)] = tape.steps() else { return None };
    let [p, q] = tape.terms(&sum) else { return None };
    match (first, second, p.slot(), q.slot()) {
        (Unary::Cos, Unary::Sin, 1, 2) => Some((p.coefficient(), q.coefficient(), sum.offset())),
        (Unary::Sin, Unary::Cos, 1, 2) => Some((q.coefficient(), p.coefficient(), sum.offset())),
        _ => None,
    }
}
