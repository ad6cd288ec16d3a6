//! Gradients and symbolic derivatives.

use boxshave_expr::{Binary, Expr, Node, Unary};
use boxshave_interval::Interval;

use crate::random::{Sample, enclosure, float, is_near, samples};
use crate::{evaluator, iv, vars};

#[test]
fn the_gradient_encloses_every_slope_where_continuous() {
    let mut compared = 0;
    for Sample { expr, bounds, points: [p, q] } in samples(2, 20_000) {
        let mut f = evaluator(&expr);
        f.evaluate(&bounds);
        let (Some(at_p), Some(at_q), true) = (enclosure(&expr, p), enclosure(&expr, q), f.is_continuous())
        else {
            continue;
        };
        let steps = f
            .tape()
            .clone()
            .variables()
            .iter()
            .map(|v| Interval::point(q[v.index()]) - p[v.index()])
            .collect::<Vec<_>>();
        let rise =
            f.gradient().iter().zip(steps).fold(Interval::ZERO, |sum, (&slope, step)| sum + slope * step);
        assert!(rise.overlaps(at_q - at_p), "{expr:?} from {p:?} to {q:?}: {rise:?}");
        compared += 1;
    }
    assert!(compared > 10_000, "{compared}");
}

#[test]
fn symbolic_derivatives_agree_with_the_gradient() {
    let mut compared = 0;
    for Sample { expr, points: [point, _], .. } in samples(3, 10_000) {
        let mut f = evaluator(&expr);
        f.evaluate(&point.map(|x| x + iv(-1e-12, 1e-12)));
        if !f.is_continuous() {
            continue;
        }
        let tape = f.tape().clone();
        for (&var, &slope) in tape.variables().iter().zip(f.gradient()) {
            if let Some(symbolic) = enclosure(&expr.derivative(var), point) {
                assert!(
                    symbolic.overlaps(slope),
                    "{expr:?} by {var:?} at {point:?}: {symbolic:?}, {slope:?}"
                );
                compared += 1;
            }
        }
    }
    assert!(compared > 10_000, "{compared}");
}

#[test]
fn every_function_has_the_slope_of_its_difference_quotient() {
    let [x, y, _] = vars();
    let unary = Unary::ALL.iter().map(|&function| x.apply(function));
    let binary = Binary::ALL.iter().map(|&function| Expr::from(Node::Binary(function, x.into(), y.into())));
    for expr in unary.chain(binary).chain([x.powi(5), x.powi(-3), Expr::chi(x, y.sqr(), x * y)]) {
        let points = [[0.6, 1.3, 0.0], [-0.4, 0.7, 0.0], [1.7, -0.2, 0.0]];
        let mut compared = 0;
        for point in points.into_iter().filter(|&point| enclosure(&expr, point).is_some()) {
            let mut f = evaluator(&expr);
            f.evaluate(&point.map(Interval::point));
            for (var, &slope) in [x, y].into_iter().zip(f.gradient()) {
                let moved = |by: f64| {
                    let mut point = point;
                    point[var.index()] += by;
                    float(&expr, point)
                };
                let quotient = (moved(1e-6) - moved(-1e-6)) / 2e-6;
                for slope in [slope, enclosure(&expr.derivative(var), point).unwrap()] {
                    assert!(
                        is_near(slope, quotient, 1e-6) && slope.width() < 1e-9,
                        "{expr:?} at {point:?}: {slope:?}"
                    );
                }
                compared += 1;
            }
        }
        assert!(compared > 0, "{expr:?}");
    }
}

#[test]
fn a_branch_not_taken_leaves_the_gradient_alone() {
    let [x, ..] = vars();
    let mut f = evaluator(&Expr::chi(x, 3 * x, x.ln()));
    assert_eq!(f.evaluate(&[iv(-2, -1)]), iv(-6, -3));
    assert_eq!(f.gradient(), [iv(3, 3)]);
}
