//! Random expressions, as trees that can be taken apart and printed exactly.

use std::fmt;

use boxshave_expr::{Binary, Expr, Node, Unary, Var};
use boxshave_interval::Interval;
use fastrand::Rng;

pub(super) const NAMES: [&str; 4] = ["x", "y", "z", "w"];

#[derive(Clone)]
pub(super) struct Tree(Box<Node<Tree>>);

/// Mostly small and plain, so that poles, kinks and ties are hit exactly; sometimes extreme.
pub(super) fn random_number(rng: &mut Rng) -> f64 {
    let sign = if rng.bool() { 1.0 } else { -1.0 };
    0.0 + match rng.u8(..20) {
        0..6 => f64::from(rng.i32(-3..=3)),
        6..10 => f64::from(rng.i32(-40..=40)) / 8.0,
        10..14 => sign * rng.f64(),
        14..17 => sign * rng.f64() * 10.0,
        17..19 => sign * (1.0 + rng.f64()) * power_of_two(rng.i32(-30..30)),
        _ => sign * (1.0 + rng.f64()) * power_of_two(rng.i32(-1022..1023)),
    }
}

/// Exact on every platform, which `powi` need not be.
pub(super) fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(u64::from((1023 + exponent).unsigned_abs()) << 52)
}

/// A number, or its two bounds, as decimals that read back as the same floats.
pub(super) fn exactly(value: Interval) -> String {
    let text = if value.is_point() { format!("{:?}", value.lo()) } else { format!("{value:?}") };
    text.replace(".0,", ",").replace(".0]", "]").trim_end_matches(".0").to_owned()
}

impl From<Node<Tree>> for Tree {
    fn from(node: Node<Tree>) -> Self {
        Self(Box::new(node))
    }
}

impl Tree {
    pub(super) fn var(index: usize) -> Self {
        Node::Var(Var::from_index(index)).into()
    }

    pub(super) fn constant(value: impl Into<Interval>) -> Self {
        Node::Constant(value.into()).into()
    }

    /// A tree over the first `variables`, which is a polynomial if `is_smooth`.
    pub(super) fn random(rng: &mut Rng, variables: usize, depth: u32, is_smooth: bool) -> Self {
        if depth == 0 || rng.u8(..8) == 0 {
            return match rng.u8(..16) {
                0..12 => Self::var(rng.usize(..variables)),
                12..15 => Self::constant(random_number(rng)),
                _ => Self::constant(Interval::from(rng.i32(-30..=30)) / 10.0),
            };
        }
        let operand = |rng: &mut Rng| Self::random(rng, variables, depth - 1, is_smooth);
        let ring = [Binary::Add, Binary::Sub, Binary::Mul];
        let a = operand(rng);
        Self::from(match rng.u8(..if is_smooth { 10 } else { 22 }) {
            0..7 => Node::Binary(ring[rng.usize(..3)], a, operand(rng)),
            7 => Node::Unary(Unary::Sqr, a),
            8 => Node::Powi(a, rng.i32(0..=5)),
            // The two copies become one shared node on the tape.
            9 => Node::Binary(
                ring[rng.usize(..3)],
                a.clone(),
                Node::Binary(Binary::Mul, operand(rng), a).into(),
            ),
            10..16 => Node::Unary(Unary::ALL[rng.usize(..Unary::ALL.len())], a),
            16..19 => Node::Binary(Binary::ALL[rng.usize(..Binary::ALL.len())], a, operand(rng)),
            19 => Node::Binary(Binary::Div, a, operand(rng)),
            20 => Node::Powi(a, rng.i32(-4..0)),
            _ => Node::Chi(a, operand(rng), operand(rng)),
        })
    }

    pub(super) fn expr(&self) -> Expr {
        self.0.map(Self::expr).into()
    }

    /// Encloses the value at a point if it is surely defined, without going through a tape.
    pub(super) fn value(&self, point: &[Interval]) -> Option<Interval> {
        self.substitute(&|index| Self::constant(point[index])).expr().constant_value()
    }

    pub(super) fn substitute(&self, tree_of: &impl Fn(usize) -> Self) -> Self {
        match *self.0 {
            Node::Var(var) => tree_of(var.index()),
            _ => self.0.map(|operand| operand.substitute(tree_of)).into(),
        }
    }

    fn operands(&self) -> Vec<&Self> {
        let mut operands = Vec::new();
        self.0.map(|operand| operands.push(operand));
        operands
    }

    pub(super) fn size(&self) -> usize {
        1 + self.operands().into_iter().map(Self::size).sum::<usize>()
    }

    pub(super) fn uses(&self, index: usize) -> bool {
        matches!(*self.0, Node::Var(var) if var.index() == index)
            || self.operands().iter().any(|o| o.uses(index))
    }

    /// The trees that have one node replaced by an operand or a plain number.
    pub(super) fn simpler(&self) -> Vec<Self> {
        let mut trees: Vec<Self> = self.operands().into_iter().cloned().collect();
        if !matches!(*self.0, Node::Var(_)) {
            trees.extend([1, 2, -1].map(Self::constant));
        }
        for operand in self.operands() {
            trees.extend(operand.simpler().iter().map(|simpler| {
                Self::from(self.0.map(|old| if std::ptr::eq(old, operand) { simpler } else { old }.clone()))
            }));
        }
        trees
    }

    fn bracketed(&self) -> String {
        match *self.0 {
            Node::Binary(Binary::Add | Binary::Sub | Binary::Mul | Binary::Div, ..) | Node::Powi(..) => {
                format!("({self})")
            }
            Node::Constant(value) if value.hi() < 0.0 => format!("({self})"),
            _ => self.to_string(),
        }
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0 {
            Node::Constant(value) => f.write_str(&exactly(*value)),
            Node::Var(var) => f.write_str(NAMES[var.index()]),
            Node::Unary(function, x) => write!(f, "{}({x})", function.name()),
            Node::Binary(sign @ (Binary::Add | Binary::Sub | Binary::Mul | Binary::Div), a, b) => {
                write!(f, "{} {} {}", a.bracketed(), sign.name(), b.bracketed())
            }
            Node::Binary(function, a, b) => write!(f, "{}({a}, {b})", function.name()),
            Node::Powi(x, exponent) => write!(f, "{}^{exponent}", x.bracketed()),
            Node::Chi(a, b, c) => write!(f, "chi({a}, {b}, {c})"),
            _ => unreachable!("`random` makes no other node"),
        }
    }
}
