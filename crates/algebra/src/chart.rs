//! Projective coordinates, in which the far field is a bounded box.
//!
//! Put `x = scale * u / t` with `t > 0`. Multiplied by the right power of `t`, an expression stays
//! finite as `t` goes to 0, and there only its dominant terms are left.

use std::cmp::Ordering;

use boxshave_expr::{Binary, Expr, Node, Number, Unary, Var};

/// For each expression, one in projective coordinates that has the same sign.
///
/// `scale` says which variables are far, and in what unit; such a variable then stands for its `u`.
pub fn homogenised<'a>(
    expressions: impl IntoIterator<Item = &'a Expr>,
    scale: impl Fn(Var) -> Option<f64>,
    t: Var,
) -> Vec<Expr> {
    let forms = Expr::fold_with_source(expressions, |node: Node<Form>, source| match node {
        _ if !source.has_variables() => Form::of_degree_0(source.clone()),
        Node::Var(var) => match scale(var) {
            Some(scale) => Form { expr: scale * var, degree: 1.into() },
            None => Form::of_degree_0(source.clone()),
        },
        node => (keeping_degree(&node, t).filter(Form::is_exact))
            .unwrap_or_else(|| Form::of_degree_0(node.map(|form| form.at(&0.into(), t)).into())),
    });
    forms.into_iter().map(|form| form.expr).collect()
}

/// The value `expr / t^degree`.
#[derive(Clone)]
struct Form {
    expr: Expr,
    degree: Number,
}

impl Form {
    fn of_degree_0(expr: Expr) -> Self {
        Self { expr, degree: 0.into() }
    }

    fn is_exact(&self) -> bool {
        self.degree.exact_bits().is_some_and(|bits| bits < 200)
    }

    /// The value times `t^degree`.
    fn at(&self, degree: &Number, t: Var) -> Expr {
        let excess = degree - &self.degree;
        match excess.compare(&0.into()) {
            Some(Ordering::Equal) => self.expr.clone(),
            Some(Ordering::Less) => &self.expr / t.pow(-&excess),
            _ => &self.expr * t.pow(excess),
        }
    }
}

/// The form of an operation that a positive factor passes through.
fn keeping_degree(node: &Node<Form>, t: Var) -> Option<Form> {
    let unchanged = || Expr::from(node.map(|form| form.expr.clone()));
    let degree = match node {
        Node::Binary(function @ (Binary::Add | Binary::Sub | Binary::Min | Binary::Max), a, b) => {
            let is_zero = |form: &Form| form.expr.number().is_some_and(|value| value.is_zero());
            let is_second = is_zero(a) || (!is_zero(b) && a.degree.compare(&b.degree)? == Ordering::Less);
            let degree = if is_second { &b.degree } else { &a.degree };
            let expr = Node::Binary(*function, a.at(degree, t), b.at(degree, t)).into();
            return Some(Form { expr, degree: degree.clone() });
        }
        Node::Binary(Binary::Mul, a, b) => &a.degree + &b.degree,
        Node::Binary(Binary::Div, a, b) => &a.degree - &b.degree,
        Node::Binary(Binary::Pow, a, b) if b.degree.is_zero() => &a.degree * &b.expr.number()?,
        Node::Powi(x, n) => &x.degree * &(*n).into(),
        Node::Unary(Unary::Sqr, x) => &x.degree + &x.degree,
        Node::Unary(Unary::Sqrt, x) => x.degree.over(&2.into())?,
        Node::Unary(Unary::Abs, x) => x.degree.clone(),
        _ => return None,
    };
    Some(Form { expr: unchanged(), degree })
}
