//! Writes `sin(b - a)` as `-sin(a - b)`, and so on, so that the two become one term.

use boxshave_expr::{Binary, Constraint, Expr, Node, Slot, Step, Tape, Unary, Var};

/// Whether `f(-x)` is `-f(x)` or `f(x)`, if it is either.
fn is_odd(function: Unary) -> Option<bool> {
    match function {
        Unary::Sin | Unary::Tan | Unary::Atan | Unary::Sinh | Unary::Tanh => Some(true),
        Unary::Cos | Unary::Cosh | Unary::Abs => Some(false),
        _ => None,
    }
}

/// An expression, its first variable, and its negation if that is a difference in better order.
#[derive(Clone)]
struct Written {
    expr: Expr,
    first: Option<Var>,
    turned: Option<Expr>,
}

fn may_have_such_a_term(tape: &Tape) -> bool {
    let is_difference = |slot: Slot| {
        let step = super::step_of(tape, slot);
        matches!(step, Some(Step::Sum(sum)) if tape.terms(sum).iter().any(|term| term.coefficient().lo() < 0.0))
    };
    tape.steps()
        .iter()
        .any(|step| matches!(*step, Step::Unary(f, x) if is_odd(f).is_some() && is_difference(x)))
}

/// The expressions of the constraints, unless none has such a term.
pub(super) fn with_ordered_differences(constraints: &[Constraint]) -> Option<Vec<Expr>> {
    if !constraints.iter().any(|constraint| may_have_such_a_term(constraint.tape())) {
        return None;
    }
    let mut has_changed = false;
    let written =
        Expr::fold_with_source(constraints.iter().map(Constraint::expr), |node: Node<Written>, source| {
            let mut first = source.as_var();
            node.map(|operand| first = first.into_iter().chain(operand.first).min());
            let (expr, turned) = match node {
                // A constant stays the very node that it is, and so one number.
                _ if first.is_none() => (source.clone(), None),
                Node::Binary(Binary::Sub, a, b) if b.first.is_some() && a.first > b.first => {
                    (&a.expr - &b.expr, Some(b.expr - a.expr))
                }
                Node::Unary(function, Written { turned: Some(turned), .. })
                    if let Some(is_odd) = is_odd(function) =>
                {
                    has_changed = true;
                    (if is_odd { -turned.apply(function) } else { turned.apply(function) }, None)
                }
                node => (node.map(|operand| operand.expr.clone()).into(), None),
            };
            Written { expr, first, turned }
        });
    has_changed.then(|| written.into_iter().map(|it| it.expr).collect())
}
