//! Symbolic differentiation.

use boxshave_interval::Interval;

use crate::{Expr, Node, Var};

/// A subexpression and its derivative, which is `None` where the variable does not occur.
type Pair = (Expr, Option<Expr>);

impl Expr {
    /// `elsewhere`, with `value` in the gap that it has where `x` is 0, as 1 fills that of `sin(x)/x`.
    /// Unlike a plain [`chi`](Self::chi), it claims nothing of its derivatives there.
    pub fn continued_at_zero(x: &Expr, value: impl Into<Expr>, elsewhere: Expr) -> Expr {
        Expr::chi(x.abs(), value.into() + Interval::ENTIRE * x, elsewhere)
    }

    /// The partial derivative, as an expression that is defined only where this one is. At a kink it
    /// takes one of the two sides or 0. Of a registered function that gives no formula for its
    /// derivative it is no number, which a model refuses.
    pub fn derivative(&self, var: Var) -> Expr {
        let mut is_total = true;
        let mut roots = Expr::fold_with_source([self], |node: Node<Pair>, source| {
            let anywhere = node.map(|(operand, _)| operand.constant_value().or(Some(Interval::ENTIRE)));
            is_total &= source.as_var().is_some() || anywhere.fold_constants().is_some();
            (source.clone(), differentiate(node, source, var))
        });
        let derivative = or_zero(roots.remove(0).1);
        // The formula for a derivative may have values where the function has none, as 1/x for ln(x).
        if is_total { derivative } else { derivative + Interval::ZERO * self }
    }
}

fn or_zero(derivative: Option<Expr>) -> Expr {
    derivative.unwrap_or_else(|| 0.into())
}

fn differentiate(node: Node<Pair>, value: &Expr, var: Var) -> Option<Expr> {
    match node {
        // In a filled gap it stands for an unknown function, whose derivative is another.
        Node::Constant(value) if value == Interval::ENTIRE => Some(value.into()),
        Node::Constant(_) | Node::Powi(_, 0) => None,
        Node::Var(other) => (other == var).then(|| 1.into()),
        Node::Powi((x, dx), n) => dx.map(|dx| match n.checked_sub(1) {
            Some(lower) => n * x.powi(lower) * dx,
            None => n * value / x * dx,
        }),
        Node::Chi(_, (_, None), (_, None)) => None,
        Node::Unary(..) | Node::Binary(..) | Node::Call(..) => {
            let (mut arguments, mut inner) = (Vec::new(), Vec::new());
            node.map(|(argument, derivative)| {
                arguments.push(argument.clone());
                inner.push(derivative.clone());
            });
            if inner.iter().all(Option::is_none) {
                return None;
            }
            let Some(outer) = node.function()?.derivatives(&arguments, value) else {
                return Some(Interval::EMPTY.into());
            };
            Some(outer.into_iter().zip(inner).filter_map(|(outer, inner)| Some(outer * inner?)).sum())
        }
        Node::Chi((condition, _), (_, then), (_, otherwise)) => {
            Some(Expr::chi(condition, or_zero(then), or_zero(otherwise)))
        }
    }
}
