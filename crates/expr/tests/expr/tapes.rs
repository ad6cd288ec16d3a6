//! A tape computes what its expression says, in few steps.

use boxshave_expr::{Evaluator, Expr, Tape};
use boxshave_interval::Interval;

use crate::random::{Sample, enclosure, float, is_near, is_thin, samples};
use crate::{evaluator, iv, vars};

#[test]
fn a_tape_agrees_with_direct_evaluation() {
    let (mut compared, mut thin) = (0, 0);
    for Sample { expr, bounds, points: [point, _] } in samples(1, 20_000) {
        let Some(direct) = enclosure(&expr, point) else { continue };
        let mut f = evaluator(&expr);
        let value = f.evaluate(&point.map(Interval::point));
        assert!(value.overlaps(direct), "{expr:?} at {point:?}: {value:?} and {direct:?}");
        assert!(value.is_subset(f.evaluate(&bounds)) || f.evaluate(&bounds).overlaps(direct), "{expr:?}");
        if is_thin(direct) {
            assert!(is_near(value, float(&expr, point), 1e-8), "{expr:?} at {point:?}: {value:?}");
            compared += 1;
            thin += usize::from(value.width() < 1e-8 * value.mag().max(1.0));
        }
    }
    assert!(compared > 12_000 && thin > compared * 99 / 100, "{thin} of {compared}");
}

#[test]
fn equal_subexpressions_are_computed_once() {
    let [x, y, _] = vars();
    let steps = |expr: Expr| Tape::compile([&expr]).steps().len();
    assert_eq!(steps((x + y).sin() * (y + x).sin().exp()), 4);
    assert_eq!(steps(2 * x * y + y * 3 * x), 2);
    let doubled = (0..200).fold(x.sin(), |expr, _| (&expr * &expr).cos() + &expr);
    assert_eq!(steps(doubled), 601);
}

#[test]
fn like_terms_are_collected_but_undefined_ones_stay() {
    let [x, y, _] = vars();
    let mut linear = evaluator(&(3 * (x + y) - 2 * x - y * 3));
    assert_eq!(linear.evaluate(&[iv(1, 2), iv(-9, 9)]), iv(1, 2));
    assert_eq!(linear.tape().variables(), [x]);
    assert!(linear.tape().is_linear());
    assert!(evaluator(&(x.ln() - x.ln())).evaluate(&[iv(-2, -1)]).is_empty());
    assert!(evaluator(&(0.0 * x.sqrt())).evaluate(&[iv(-2, -1)]).is_empty());
}

#[test]
fn two_interval_constants_are_two_numbers() {
    let [x, ..] = vars();
    let (a, b) = (Expr::from(iv(0, 1)), Expr::from(iv(0, 1)));
    assert_eq!(evaluator(&(&a * x - &b * x)).evaluate(&[iv(1, 1)]), iv(-1, 1));
    assert_eq!(evaluator(&((&a - 0.5) * (&b - 0.5))).evaluate(&[]), iv(-0.25, 0.25));
}

#[test]
fn constants_fold_outward_and_only_where_defined() {
    let third = (Expr::from(1) / 3).constant_value().unwrap();
    assert_eq!(third, iv(1.0 / 3.0, (1.0_f64 / 3.0).next_up()));
    assert_eq!((Expr::from(1) / 0).constant_value(), None);
    assert_eq!(Expr::from(iv(-1, 1)).sqrt().constant_value(), None);
}

#[test]
fn several_outputs_share_one_tape() {
    let [x, _, z] = vars();
    let tape = Tape::compile([&(z.sqr() + x), &z.sqr(), &x.into()]);
    assert_eq!((tape.variables(), tape.steps().len()), (&[x, z][..], 2));
    let mut f = Evaluator::new(tape.clone());
    f.evaluate(&[iv(1, 1), Interval::EMPTY, iv(2, 3)]);
    let outputs: Vec<Interval> = tape.outputs().iter().map(|&slot| f.values()[slot as usize]).collect();
    assert_eq!(outputs, [iv(5, 10), iv(4, 9), iv(1, 1)]);
}

#[test]
fn repeated_variables_are_those_reached_twice() {
    let [x, y, z] = vars();
    let repeated = |expr: Expr| Tape::compile([&expr]).repeated_variables();
    assert_eq!(repeated(x * y + z.sin() + x), [x]);
    assert_eq!(repeated(x * x + y + y), []);
    let shared = x + y;
    assert_eq!(repeated(shared.sin() * shared.cos() + z), [x, y]);
}

#[test]
fn a_range_with_inexact_bounds_has_an_outside_and_an_inside() {
    let [x, ..] = vars();
    let tenth: Interval = "0.1".parse().unwrap();
    let constraint = x.between(tenth, Interval::EMPTY);
    assert_eq!(constraint.range(), iv(tenth.lo(), f64::INFINITY));
    assert_eq!(constraint.inner_range(), iv(tenth.hi(), f64::INFINITY));
}

#[test]
fn descriptions_keep_the_brackets_that_matter() {
    let [x, y, z] = vars();
    assert_eq!(format!("{:?}", (x - (y - z)) / (x * y)), "(v0 - (v1 - v2))/(v0*v1)");
    assert_eq!(format!("{:?}", -(x + 1).powi(3) + (-y).powi(2)), "-(v0 + 1)^3 + (-v1)^2");
}
