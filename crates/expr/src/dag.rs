//! Hash-consing: equal subexpressions become one node, in a form that makes more of them equal.
//!
//! Differences become sums, and constant factors move to the front of products, so that
//! `2*x*y` and `y*3*x` share `x*y`.

use boxshave_interval::Interval;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::expr::Visited;
use crate::{Arguments, Binary, Expr, Function, Node, Unary, Var};

pub(crate) type Id = u32;

#[derive(PartialEq, Eq, Hash)]
enum Key {
    /// The bytes of a float, reversed: a round one varies only in its top bits, which the hash mixes poorly.
    Number(u64),
    Var(Var),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    Powi(Id, i32),
    Chi(Id, Id, Id),
    Call(Box<(Function, Arguments<Id>)>),
}

/// Nodes in an order where operands come first.
pub(crate) struct Dag {
    nodes: Vec<Node<Id>>,
    is_coefficient: Vec<bool>,
    /// For each node, the first operation of which it is the latest operand. Most have no second, and so are
    /// never hashed.
    first_uses: Vec<Option<(Key, Id)>>,
    ids: FxHashMap<Key, Id>,
    /// In declaration order.
    pub(crate) variables: Vec<(Var, Id)>,
    pub(crate) roots: Vec<Id>,
    /// Whether a constant is empty, or two variables of one position have different names.
    pub(crate) is_suspect: bool,
}

/// The size of an expression with shared parts may be far more than its nodes.
const MOST_ROOM_AHEAD: usize = 4096;

/// Whether multiplying through by `value` costs no more than rounding: it has one sign, is thin,
/// and is far from overflow.
fn is_coefficient(value: Interval) -> bool {
    value.mig() >= 1e-100 && value.mag() <= 1e100 && value.width() <= 1e-12 * value.mig()
}

impl Dag {
    pub(crate) fn of_expressions(expressions: &[&Expr]) -> Self {
        let size = expressions.iter().fold(0_usize, |sum, expr| sum.saturating_add(expr.size()));
        let (mut dag, mut roots) = (Self::with_room(size.min(MOST_ROOM_AHEAD)), Vec::with_capacity(32));
        Expr::walk(
            expressions.iter().copied(),
            Expr::is_known_by_value,
            &mut Visited::default(),
            &mut roots,
            #[inline(always)]
            |node, _| dag.normalised(node),
        );
        dag.finished(roots)
    }

    /// The graph of a [`Listing`](crate::listing::Listing)'s nodes.
    pub(crate) fn of_list(nodes: &[Node<Id>]) -> Self {
        let (mut dag, mut ids) = (Self::with_room(nodes.len()), Vec::<Id>::with_capacity(nodes.len()));
        for node in nodes {
            ids.push(dag.normalised(node.map(|&operand| ids[operand as usize])));
        }
        dag.finished(ids.pop().into_iter().collect())
    }

    fn with_room(nodes: usize) -> Self {
        let room = nodes + nodes / 4 + 4;
        Self {
            nodes: Vec::with_capacity(room),
            is_coefficient: Vec::with_capacity(room),
            first_uses: Vec::with_capacity(room),
            ids: FxHashMap::with_capacity_and_hasher(room / 3, FxBuildHasher),
            variables: Vec::with_capacity(room / 4),
            roots: Vec::new(),
            is_suspect: false,
        }
    }

    fn finished(mut self, roots: Vec<Id>) -> Self {
        self.variables.sort_unstable();
        // Lowering can use their memory.
        Self { roots, first_uses: Vec::new(), ids: FxHashMap::default(), ..self }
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
        self.is_coefficient[id as usize]
    }

    #[inline(always)]
    fn normalised(&mut self, node: Node<Id>) -> Id {
        match node {
            Node::Constant(value) => self.number(value),
            Node::Var(var) => self.variable(var),
            Node::Binary(Binary::Sub, a, b) => {
                let minus_one = self.number(-Interval::ONE);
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

    fn variable(&mut self, var: Var) -> Id {
        let id = self.id_of(Key::Var(var));
        match self.nodes.get(id as usize) {
            Some(&Node::Var(first)) => self.is_suspect |= !(var.may_be(first) && first.may_be(var)),
            _ => {
                self.variables.push((var, id));
                self.push(Node::Var(var));
            }
        }
        id
    }

    fn number(&mut self, value: Interval) -> Id {
        self.is_suspect |= value.is_empty();
        let next = self.nodes.len() as Id;
        // Two inexact constants with one enclosure may be different reals.
        let id =
            if value.is_point() { self.id_of(Key::Number(value.lo().to_bits().swap_bytes())) } else { next };
        if id == next { self.push(Node::Constant(value)) } else { id }
    }

    #[inline(always)]
    fn intern(&mut self, node: Node<Id>) -> Id {
        let may_fold =
            matches!(node, Node::Chi(..)) || !node.any(|&operand| self.constant(operand).is_none());
        let value = may_fold.then(|| node.map(|&operand| self.constant(operand)).fold_constants()).flatten();
        if let Some(value) = value.filter(|value| value.is_point()) {
            return self.number(value);
        }
        let key = match node {
            Node::Constant(_) | Node::Var(_) => unreachable!("`normalised` handles leaves"),
            Node::Unary(function, x) => Key::Unary(function, x),
            Node::Binary(Binary::Add, a, b) => Key::Binary(Binary::Add, a.min(b), a.max(b)),
            Node::Binary(function, a, b) => Key::Binary(function, a, b),
            Node::Powi(x, exponent) => Key::Powi(x, exponent),
            Node::Chi(a, b, c) => Key::Chi(a, b, c),
            Node::Call(function, operands) => Key::Call(Box::new((function, operands))),
        };
        let (mut latest, next) = (0, self.nodes.len() as Id);
        node.map(|&operand| latest = latest.max(operand));
        let id = match &mut self.first_uses[latest as usize] {
            unused @ None => unused.insert((key, next)).1,
            Some((first, id)) if *first == key => *id,
            Some(_) => self.id_of(key),
        };
        if id == next { self.push(value.map_or(node, Node::Constant)) } else { id }
    }

    /// A new key gets the id of the next node.
    fn id_of(&mut self, key: Key) -> Id {
        *self.ids.entry(key).or_insert(self.nodes.len() as Id)
    }

    #[inline(always)]
    fn push(&mut self, node: Node<Id>) -> Id {
        self.is_coefficient.push(matches!(node, Node::Constant(value) if is_coefficient(value)));
        self.first_uses.push(None);
        self.nodes.push(node);
        (self.nodes.len() - 1) as Id
    }
}
