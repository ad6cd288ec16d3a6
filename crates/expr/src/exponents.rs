//! A real power needs a base that is not negative. One whose exponent is always an integer does not.

use crate::{Binary, Expr, Function, Node, Unary, Var};

impl Expr {
    /// The expressions with such powers taking any base. A part without one stays the same node.
    #[doc(hidden)] // For `Model` and the readers.
    pub fn with_integer_powers<'a>(
        roots: impl IntoIterator<Item = &'a Expr>,
        is_integer: impl Fn(Var) -> bool,
    ) -> Vec<Expr> {
        let rewritten = Self::fold_with_source(roots, |node: Node<Rewritten>, source| {
            let is_whole = source
                .number()
                .map_or_else(|| is_whole(node.map(|it| it.is_whole), &is_integer), |it| it.is_integer());
            let expr = match &node {
                Node::Binary(Binary::Pow, base, exponent)
                    if exponent.is_whole && may_be_other_than_positive(&base.expr) =>
                {
                    Node::Binary(Binary::Pown, base.expr.clone(), exponent.expr.clone()).into()
                }
                _ if node.any(|operand| operand.is_new) => node.map(|operand| operand.expr.clone()).into(),
                _ => source.clone(),
            };
            Rewritten { is_new: expr != *source, expr, is_whole }
        });
        rewritten.into_iter().map(|root| root.expr).collect()
    }
}

#[derive(Clone)]
struct Rewritten {
    expr: Expr,
    is_new: bool,
    /// Whether its value is always an integer.
    is_whole: bool,
}

/// For a positive base the two powers agree, and the real one is smooth in its exponent.
fn may_be_other_than_positive(base: &Expr) -> bool {
    base.constant_value().is_none_or(|value| value.lo() <= 0.0)
}

/// Whether an operation surely gives an integer, given which of its operands do.
fn is_whole(node: Node<bool>, is_integer: impl Fn(Var) -> bool) -> bool {
    use Binary::{Add, Max, Min, Mul, Sub};
    match node {
        Node::Var(var) => is_integer(var),
        _ if node.function().is_some_and(Function::is_whole) => true,
        Node::Unary(Unary::Abs | Unary::Sqr, x) | Node::Powi(x, 0..) => x,
        Node::Binary(Add | Sub | Mul | Min | Max, a, b) | Node::Chi(_, a, b) => a && b,
        _ => false,
    }
}
