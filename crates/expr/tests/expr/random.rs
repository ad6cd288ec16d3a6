//! Random expressions and boxes, and two ways to evaluate them that use no tape.

use boxshave_expr::{Binary, Expr, Node, Unary};
use boxshave_interval::Interval;
use fastrand::Rng;

use crate::vars;

pub type Point = [f64; 3];

pub struct Sample {
    pub expr: Expr,
    pub bounds: [Interval; 3],
    /// Two points of the box.
    pub points: [Point; 2],
}

pub fn samples(seed: u64, count: usize) -> impl Iterator<Item = Sample> {
    let mut rng = Rng::with_seed(seed);
    (0..count).map(move |_| {
        let points: [Point; 2] = {
            let first = [(); 3].map(|()| number(&mut rng));
            let reach = [0.01, 0.3, 1.0][rng.usize(..3)];
            [first, first.map(|x| x + reach * number(&mut rng))]
        };
        let bounds = [0, 1, 2].map(|i| Interval::point(points[0][i]).hull(points[1][i].into()));
        Sample { expr: expr(&mut rng), bounds, points }
    })
}

fn number(rng: &mut Rng) -> f64 {
    if rng.u8(..4) == 0 { f64::from(rng.i32(-4..=4)) / 2.0 } else { 4.0 * rng.f64() - 2.0 }
}

/// Each node takes its operands from the earlier ones, so that many are shared.
fn expr(rng: &mut Rng) -> Expr {
    let mut nodes: Vec<Expr> = vars().map(Expr::from).into();
    for _ in 0..rng.usize(1..9) {
        let last = nodes[nodes.len() - 1].clone();
        let [b, c] = [(); 2].map(|()| match rng.u8(..5) {
            0 => number(rng).into(),
            _ => nodes[rng.usize(..nodes.len())].clone(),
        });
        let (a, b) = if rng.bool() { (last, b) } else { (b, last) };
        nodes.push(Expr::from(match rng.u8(..16) {
            0..7 => Node::Binary(Binary::ALL[rng.usize(..4)], a, b),
            7..9 => Node::Binary(Binary::ALL[rng.usize(..Binary::ALL.len())], a, b),
            9..13 => Node::Unary(Unary::ALL[rng.usize(..Unary::ALL.len())], a),
            13..15 => Node::Powi(a, rng.i32(-3..=5)),
            _ => Node::Chi(a, b, c),
        }));
    }
    nodes.remove(nodes.len() - 1)
}

/// Encloses the value node by node, if it is surely defined and finite.
pub fn enclosure(expr: &Expr, point: Point) -> Option<Interval> {
    let at_point = |node: Node<Expr>| match node {
        Node::Var(var) => point[var.index()].into(),
        node => Expr::from(node),
    };
    Expr::fold([expr], at_point)[0].constant_value().filter(|value| value.is_bounded())
}

/// The value by the standard library's functions.
pub fn float(expr: &Expr, point: Point) -> f64 {
    Expr::fold([expr], |node: Node<f64>| match node {
        Node::Constant(value) => value.mid(),
        Node::Var(var) => point[var.index()],
        Node::Unary(function, x) => unary(function, x),
        Node::Binary(function, a, b) => binary(function, a, b),
        Node::Powi(x, exponent) => x.powi(exponent),
        Node::Chi(condition, then, _) if condition <= 0.0 => then,
        Node::Chi(_, _, otherwise) => otherwise,
        _ => unimplemented!("{node:?}"),
    })[0]
}

fn unary(function: Unary, x: f64) -> f64 {
    match function {
        Unary::Sqr => x * x,
        Unary::Sqrt => x.sqrt(),
        Unary::Exp => x.exp(),
        Unary::Ln => x.ln(),
        Unary::Sin => x.sin(),
        Unary::Cos => x.cos(),
        Unary::Tan => x.tan(),
        Unary::Asin => x.asin(),
        Unary::Acos => x.acos(),
        Unary::Atan => x.atan(),
        Unary::Sinh => x.sinh(),
        Unary::Cosh => x.cosh(),
        Unary::Tanh => x.tanh(),
        Unary::Asinh => x.asinh(),
        Unary::Acosh => x.acosh(),
        Unary::Atanh => x.atanh(),
        Unary::Abs => x.abs(),
        Unary::Sign => f64::from(i8::from(x > 0.0) - i8::from(x < 0.0)),
        Unary::Floor => x.floor(),
        Unary::Ceil => x.ceil(),
        Unary::Sinc | Unary::Atanhc if x == 0.0 => 1.0,
        Unary::Sinc => x.sin() / x,
        Unary::Atanhc => x.atanh() / x,
        Unary::Atanhccc if x.abs() < 0.1 => (0..10).map(|k| x.powi(2 * k) / f64::from(2 * k + 3)).sum(),
        Unary::Atanhccc => (x.atanh() - x) / x.powi(3),
        _ => unimplemented!("{function:?}"),
    }
}

fn binary(function: Binary, a: f64, b: f64) -> f64 {
    match function {
        Binary::Add => a + b,
        Binary::Sub => a - b,
        Binary::Mul => a * b,
        Binary::Div => a / b,
        Binary::Pow => a.powf(b),
        Binary::Min => a.min(b),
        Binary::Max => a.max(b),
        Binary::Atan2 => (a + 0.0).atan2(b),
        _ => unimplemented!("{function:?}"),
    }
}

/// Whether an enclosure is as good as a number.
pub fn is_thin(value: Interval) -> bool {
    value.width() <= 1e-10 * value.mag().max(1.0)
}

pub fn is_near(value: Interval, expected: f64, tolerance: f64) -> bool {
    (value - expected).mig() <= tolerance * expected.abs().max(1.0)
}
