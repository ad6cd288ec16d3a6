//! Hash-consing: equal subexpressions become one node, in a form that makes more of them equal.
//!
//! Differences become sums, and constant factors move to the front of products, so that
//! `2*x*y` and `y*3*x` share `x*y`.

use boxshave_interval::Interval;
use rustc_hash::FxHashMap;

use crate::{Arguments, Binary, Expr, Function, Node, Unary, Var};

pub(crate) type Id = u32;

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Number(u64),
    Var(Var),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    Powi(Id, i32),
    Chi(Id, Id, Id),
    Call(Box<(Function, Arguments<Id>)>),
}

/// Nodes in an order where operands come first.
#[derive(Default)]
pub(crate) struct Dag {
    nodes: Vec<Node<Id>>,
    ids: FxHashMap<Key, Id>,
    /// Whether a constant is empty, or two variables of one position have different names.
    pub(crate) is_suspect: bool,
}

/// Whether multiplying through by `value` costs no more than rounding: it has one sign, is thin,
/// and is far from overflow.
fn is_coefficient(value: Interval) -> bool {
    value.mig() >= 1e-100 && value.mag() <= 1e100 && value.width() <= 1e-12 * value.mig()
}

impl Dag {
    pub(crate) fn build<'a>(roots: impl IntoIterator<Item = &'a Expr>) -> (Self, Vec<Id>) {
        let mut dag = Self::default();
        let roots = Expr::fold(roots, |node| dag.normalised(node));
        (dag, roots)
    }

    pub(crate) fn nodes(&self) -> &[Node<Id>] {
        &self.nodes
    }

    pub(crate) fn constant(&self, id: Id) -> Option<Interval> {
        match self.nodes[id as usize] {
            Node::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// The coefficient and the rest, if the node is such a product.
    pub(crate) fn as_scaled(&self, id: Id) -> Option<(Id, Id)> {
        match self.nodes[id as usize] {
            Node::Binary(Binary::Mul, factor, rest) if self.is_coefficient(factor) => Some((factor, rest)),
            _ => None,
        }
    }

    fn is_coefficient(&self, id: Id) -> bool {
        self.constant(id).is_some_and(is_coefficient)
    }

    fn normalised(&mut self, node: Node<Id>) -> Id {
        match node {
            Node::Binary(Binary::Sub, a, b) => {
                let minus_one = self.intern(Node::Constant(-Interval::ONE));
                let negated = self.product(minus_one, b);
                self.intern(Node::Binary(Binary::Add, a, negated))
            }
            Node::Binary(Binary::Mul, a, b) => self.product(a, b),
            Node::Binary(Binary::Div, a, b) if self.is_coefficient(b) && self.constant(a).is_none() => {
                let inverse = self.intern(Node::Powi(b, -1));
                self.product(inverse, a)
            }
            Node::Powi(x, 1) => x,
            Node::Powi(x, 2) => self.intern(Node::Unary(Unary::Sqr, x)),
            _ => self.intern(node),
        }
    }

    fn product(&mut self, a: Id, b: Id) -> Id {
        let split = |id| match self.as_scaled(id) {
            Some((factor, rest)) => (Some(factor), Some(rest)),
            None if self.is_coefficient(id) => (Some(id), None),
            None => (None, Some(id)),
        };
        let ((factor_a, rest_a), (factor_b, rest_b)) = (split(a), split(b));
        let factor = self.plain_product(factor_a, factor_b);
        let id = if factor.is_none_or(|factor| self.is_coefficient(factor)) {
            let rest = self.plain_product(rest_a, rest_b);
            self.plain_product(factor, rest)
        } else {
            self.plain_product(Some(a), Some(b))
        };
        id.expect("a product has a factor")
    }

    fn plain_product(&mut self, a: Option<Id>, b: Option<Id>) -> Option<Id> {
        let (Some(mut a), Some(mut b)) = (a, b) else {
            return a.or(b);
        };
        let rank = |id| (!self.is_coefficient(id), id);
        if rank(b) < rank(a) {
            (a, b) = (b, a);
        }
        Some(if self.constant(a) == Some(Interval::ONE) {
            b
        } else if a == b {
            self.intern(Node::Unary(Unary::Sqr, a))
        } else {
            self.intern(Node::Binary(Binary::Mul, a, b))
        })
    }

    fn intern(&mut self, node: Node<Id>) -> Id {
        let value = node.map(|&operand| self.constant(operand)).fold_constants();
        self.is_suspect |= matches!(node, Node::Constant(value) if value.is_empty());
        let key = match (value, node) {
            (Some(value), _) if value.is_point() => Key::Number(value.lo().to_bits()),
            // Two inexact constants with one enclosure may be different reals.
            (_, Node::Constant(_)) => return self.push(node),
            (_, Node::Var(var)) => Key::Var(var),
            (_, Node::Unary(function, x)) => Key::Unary(function, x),
            (_, Node::Binary(Binary::Add, a, b)) => Key::Binary(Binary::Add, a.min(b), a.max(b)),
            (_, Node::Binary(function, a, b)) => Key::Binary(function, a, b),
            (_, Node::Powi(x, exponent)) => Key::Powi(x, exponent),
            (_, Node::Chi(a, b, c)) => Key::Chi(a, b, c),
            (_, Node::Call(function, operands)) => Key::Call(Box::new((function, operands))),
        };
        let next = self.nodes.len() as Id;
        let id = *self.ids.entry(key).or_insert(next);
        if id == next {
            self.push(value.map_or(node, Node::Constant));
        } else if let (Node::Var(var), Node::Var(first)) = (node, self.nodes[id as usize]) {
            self.is_suspect |= !(var.may_be(first) && first.may_be(var));
        }
        id
    }

    fn push(&mut self, node: Node<Id>) -> Id {
        self.nodes.push(node);
        (self.nodes.len() - 1) as Id
    }
}
