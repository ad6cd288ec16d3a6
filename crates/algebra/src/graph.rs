//! Expressions as one list of nodes, in which equal parts are the same node.

use boxshave_expr::{Arguments, Binary, Expr, Function, Node, Unary, Var};
use rustc_hash::FxHashMap;

/// A position in a [`Graph`].
pub(crate) type Id = usize;

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Exact(String),
    Var(Var),
    Unary(Unary, Id),
    Binary(Binary, Id, Id),
    Powi(Id, i32),
    Call(Function, Arguments<Id>),
}

/// Unlike a tape it keeps the expressions, and with them the exact values of constants.
pub(crate) struct Graph {
    /// Each operation and its expression. Operands come first.
    pub(crate) nodes: Vec<(Node<Id>, Expr)>,
    pub(crate) roots: Vec<Id>,
}

impl Graph {
    pub(crate) fn new<'a>(roots: impl IntoIterator<Item = &'a Expr>) -> Self {
        let (mut nodes, mut ids) = (Vec::new(), FxHashMap::default());
        let roots = Expr::fold_with_source(roots, |node, source| {
            let next = nodes.len();
            let id = key(node, source).map_or(next, |key| *ids.entry(key).or_insert(next));
            if id == next {
                nodes.push((node, source.clone()));
            }
            id
        });
        Self { nodes, roots }
    }

    pub(crate) fn has_branches(&self) -> bool {
        self.nodes.iter().any(|(node, _)| matches!(node, Node::Chi(..)))
    }

    /// The roots as expressions again. `replace` gets each node that has variables, with its operands replaced.
    pub(crate) fn rewritten(&self, mut replace: impl FnMut(Id, Expr) -> Expr) -> Vec<Expr> {
        let mut written: Vec<Expr> = Vec::with_capacity(self.nodes.len());
        for (id, (node, source)) in self.nodes.iter().enumerate() {
            written.push(if source.has_variables() {
                replace(id, node.map(|&operand| written[operand].clone()).into())
            } else {
                source.clone()
            });
        }
        self.roots.iter().map(|&root| written[root].clone()).collect()
    }

    /// Which nodes have a value at every point where the roots have. A branch need not.
    pub(crate) fn surely_defined(&self) -> Vec<bool> {
        let mut is_defined = vec![false; self.nodes.len()];
        self.roots.iter().for_each(|&root| is_defined[root] = true);
        for (id, (node, _)) in self.nodes.iter().enumerate().rev() {
            if is_defined[id] && !matches!(node, Node::Chi(..)) {
                node.map(|&operand| is_defined[operand] = true);
            }
        }
        is_defined
    }
}

/// The same expressions with equal parts shared, even where they hold a decimal that was written twice.
pub fn with_shared_parts<'a>(expressions: impl IntoIterator<Item = &'a Expr>) -> Vec<Expr> {
    Graph::new(expressions).rewritten(|_, expr| expr)
}

/// Two inexact constants with one enclosure may be different numbers, so they have no key.
fn key(node: Node<Id>, source: &Expr) -> Option<Key> {
    if let Some(exact) = source.number().filter(|number| number.exact_bits().is_some()) {
        return Some(Key::Exact(exact.to_string()));
    }
    match node {
        Node::Var(var) => Some(Key::Var(var)),
        Node::Unary(function, x) => Some(Key::Unary(function, x)),
        Node::Binary(function @ (Binary::Add | Binary::Mul), a, b) => {
            Some(Key::Binary(function, a.min(b), a.max(b)))
        }
        Node::Binary(function, a, b) => Some(Key::Binary(function, a, b)),
        Node::Powi(x, exponent) => Some(Key::Powi(x, exponent)),
        Node::Call(function, operands) => Some(Key::Call(function, operands)),
        _ => None,
    }
}
