//! A tail with a planted solution is never refuted, and many without one are.

use boxshave_engine::{Model, Propagator};
use boxshave_expr::{Binary, Expr, Node, Unary};
use boxshave_interval::Interval;
use boxshave_tails::tails;
use fastrand::Rng;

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
            let part = match rng.u8(..10) {
                0..5 => Node::Binary(Binary::ALL[rng.usize(..5)], a, b).into(),
                5 => a.powi(rng.i32(-3..=9)),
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
