//! A tail or a corner with a planted solution is never refuted, and many without one are.

use boxshave_engine::{Model, Propagator};
use boxshave_expr::{Binary, Expr, Node, Unary};
use boxshave_interval::Interval;
use boxshave_tails::{corners, tails};
use fastrand::Rng;

/// Applies one of the registered functions that have an asymptote.
fn special(rng: &mut Rng, x: Expr) -> Expr {
    use boxshave_functions::*;
    let order = Expr::from([0.0, 0.25, 1.0, 2.0, 3.5][rng.usize(..5)]);
    let logarithms = [log2::FUNCTION, log10::FUNCTION, log1p::FUNCTION, exp2::FUNCTION, expm1::FUNCTION];
    let gammas = [gamma::FUNCTION, lgamma::FUNCTION, digamma::FUNCTION];
    match rng.u8(..3) {
        0 => logarithms[rng.usize(..5)].of(&[x]),
        1 => gammas[rng.usize(..3)].of(&[x]),
        _ => [jv::FUNCTION, yv::FUNCTION, iv::FUNCTION, kv::FUNCTION][rng.usize(..4)].of(&[order, x]),
    }
}

#[test]
fn no_far_solution_is_lost() {
    let mut refuted = 0;
    for seed in 0..6000 {
        let rng = &mut Rng::with_seed(seed);
        let mut model = Model::new();
        let (x, y) = (model.var("x", ..), model.var("y", -2..=2));
        let start = 10_f64.powf(2.0 * rng.f64()) * if rng.bool() { 1.0 } else { -1.0 };
        let point =
            [start * 10_f64.powf(3.0 * rng.f64().powi(2)), 4.0 * rng.f64() - 2.0].map(Interval::point);
        let value = |expr: &Expr| expr.value_at(&point.map(Into::into)).map(|value| value.enclosure());
        let mut parts: Vec<Expr> = vec![x.into(), x / 7, y.into(), 3.into()];
        while parts.len() < 10 {
            let [a, b] = [(); 2].map(|()| parts[rng.usize(..parts.len())].clone());
            let functions =
                [Unary::Sqrt, Unary::Exp, Unary::Ln, Unary::Sinh, Unary::Cosh, Unary::Floor, Unary::Sin];
            let part = match rng.u8(..12) {
                0..5 => Node::Binary(Binary::ALL[rng.usize(..5)], a, b).into(),
                5 => a.powi(rng.i32(-3..=9)),
                10.. => special(rng, a),
                _ => a.apply(functions[rng.usize(..functions.len())]),
            };
            parts.extend(value(&part).filter(|value| value.is_bounded()).map(|_| part));
        }
        let function = &parts[9] - &parts[rng.usize(..9)];
        let refutes = |mut model: Model, level: Interval| {
            model.add(function.within(level));
            let mut propagator = Propagator::new(&model, &tails()).unwrap();
            let tail = if start > 0.0 { Interval::from(start..) } else { (..=start).into() };
            propagator.narrow(x, tail).propagate().map_or(true, |domains| !point[0].is_subset(domains[x]))
        };
        assert!(!refutes(model.clone(), value(&function).unwrap()), "seed {seed}: {function:?} at {point:?}");
        refuted += usize::from(refutes(model, Interval::ZERO));
    }
    assert!(refuted > 1000, "{refuted}");
}

#[test]
fn no_solution_beside_a_corner_or_an_overflow_is_lost() {
    let mut refuted = 0;
    for seed in 0..6000 {
        let rng = &mut Rng::with_seed(seed);
        let mut model = Model::new();
        let (mut point, mut parts): (Vec<Interval>, Vec<Expr>) = (Vec::new(), vec![3.into()]);
        for name in ["x", "y"] {
            let (centre, reach) = ([0.0, 0.0, 1.0, 700.0][rng.usize(..4)], 10_f64.powi(-rng.i32(0..9)));
            let var = model.var(name, centre - reach * f64::from(rng.bool())..=centre + reach);
            let offset = reach * [0.0, rng.f64(), rng.f64().powi(9)][rng.usize(..3)];
            point.push(Interval::point(centre + offset));
            parts.extend([var.into(), var - centre, centre - var]);
        }
        let numbers: Vec<_> = point.iter().map(|&x| x.into()).collect();
        let value = |expr: &Expr| expr.value_at(&numbers).map(|value| value.enclosure());
        while parts.len() < 15 {
            let [a, b] = [(); 2].map(|()| parts[rng.usize(..parts.len())].clone());
            let functions =
                [Unary::Sqrt, Unary::Exp, Unary::Ln, Unary::Ln, Unary::Cosh, Unary::Abs, Unary::Sin];
            let part = match rng.u8(..12) {
                0..6 => Node::Binary(Binary::ALL[rng.usize(..5)], a, b).into(),
                6 => a.powi([-2, -1, 2, 120][rng.usize(..4)]),
                10.. => special(rng, a),
                _ => a.apply(functions[rng.usize(..functions.len())]),
            };
            parts.extend(value(&part).map(|_| part));
        }
        let functions = [&parts[14] * &parts[rng.usize(..14)], &parts[13] - &parts[rng.usize(..13)]];
        let refutes = |mut model: Model, level: &dyn Fn(&Expr) -> Interval| {
            functions.iter().for_each(|function| model.add(function.within(level(function))));
            Propagator::new(&model, &corners()).unwrap().propagate().is_err()
        };
        assert!(!refutes(model.clone(), &|it| value(it).unwrap()), "seed {seed}: {functions:?} at {point:?}");
        refuted += usize::from(refutes(model, &|_| 12.345.into()));
    }
    assert!(refuted > 1000, "{refuted}");
}

#[test]
fn a_part_that_cannot_vanish_still_has_every_direction() {
    let mut model = Model::new();
    let (x, y) = (model.var("x", 0.5..=3.0), model.var("y", -10..=10));
    model.add((y / (x - 1)).equals(4));
    model.add((1 / (x - 2)).equals(1));
    assert!(Propagator::new(&model, &corners()).unwrap().propagate().is_ok());
}
