//! Symbolic differentiation.

use boxshave_interval::Interval;

use crate::{Binary, Expr, Node, Unary, Var};

/// A subexpression and its derivative, which is `None` where the variable does not occur.
type Pair = (Expr, Option<Expr>);

impl Expr {
    /// The partial derivative, as an expression that is defined only where this one is. At a kink it
    /// takes one of the two sides or 0.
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
        Node::Constant(_) | Node::Powi(_, 0) => None,
        Node::Var(other) => (other == var).then(|| 1.into()),
        Node::Unary(function, (x, dx)) => dx.map(|dx| unary(function, &x, value) * dx),
        Node::Powi((x, dx), n) => dx.map(|dx| match n.checked_sub(1) {
            Some(lower) => n * x.powi(lower) * dx,
            None => n * value / x * dx,
        }),
        Node::Binary(_, (_, None), (_, None)) | Node::Chi(_, (_, None), (_, None)) => None,
        Node::Binary(function, (a, da), (b, db)) => {
            let [by_a, by_b] = binary(function, &a, &b, value);
            Some([da.map(|da| by_a * da), db.map(|db| by_b * db)].into_iter().flatten().sum())
        }
        Node::Chi((condition, _), (_, then), (_, otherwise)) => {
            Some(Expr::chi(condition, or_zero(then), or_zero(otherwise)))
        }
    }
}

fn unary(function: Unary, x: &Expr, value: &Expr) -> Expr {
    let one = || Expr::from(1);
    let even_at_zero = |elsewhere: Expr| Expr::chi(x.abs(), 0, elsewhere);
    match function {
        Unary::Sqr => 2 * x,
        Unary::Sqrt => 0.5 / value,
        Unary::Exp => value.clone(),
        Unary::Ln => one() / x,
        Unary::Sin => x.cos(),
        Unary::Cos => -x.sin(),
        Unary::Tan => one() + value.sqr(),
        Unary::Asin => one() / (one() - x.sqr()).sqrt(),
        Unary::Acos => -one() / (one() - x.sqr()).sqrt(),
        Unary::Atan => one() / (one() + x.sqr()),
        Unary::Sinh => x.cosh(),
        Unary::Cosh => x.sinh(),
        Unary::Tanh => one() - value.sqr(),
        Unary::Asinh => one() / (one() + x.sqr()).sqrt(),
        Unary::Acosh => one() / (x.sqr() - 1).sqrt(),
        Unary::Atanh => one() / (one() - x.sqr()),
        Unary::Abs => x.sign(),
        Unary::Sign | Unary::Floor | Unary::Ceil => 0.into(),
        Unary::Sinc => even_at_zero((x.cos() - value) / x),
        Unary::Atanhc => even_at_zero((one() / (one() - x.sqr()) - value) / x),
        Unary::Atanhccc => even_at_zero((one() / (one() - x.sqr()) - value * 3) / x),
    }
}

fn binary(function: Binary, a: &Expr, b: &Expr, value: &Expr) -> [Expr; 2] {
    match function {
        Binary::Add => [1.into(), 1.into()],
        Binary::Sub => [1.into(), (-1).into()],
        Binary::Mul => [b.clone(), a.clone()],
        Binary::Div => [1 / b, -value / b],
        Binary::Pow => [b * a.pow(b - 1), value * a.ln()],
        Binary::Pown => {
            let lower = Expr::from(Node::Binary(Binary::Pown, a.clone(), b - 1));
            [Expr::chi(b.abs(), 0, b * lower), value * a.ln()]
        }
        Binary::Min => [Expr::chi(a - b, 1, 0), Expr::chi(a - b, 0, 1)],
        Binary::Max => [Expr::chi(a - b, 0, 1), Expr::chi(a - b, 1, 0)],
        Binary::Atan2 => {
            let squared_radius = a.sqr() + b.sqr();
            [b / &squared_radius, -a / squared_radius]
        }
    }
}
