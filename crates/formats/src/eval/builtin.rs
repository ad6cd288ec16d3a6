//! The built-in functions.

use boxshave_expr::{Binary, Expr, Function, Node, Unary};
use boxshave_interval::Interval;

use super::scalar::{charge_fraction, size};
use super::{Scalar, Shape, Value};
use crate::Format;
use crate::fault::{Fault, Result};
use crate::limits::Budget;

/// The most nodes that differentiation makes of one.
const DERIVATIVE_GROWTH: usize = 12;
/// The nodes that a call counts for, as a registered function may stand for a formula.
const CALL_GROWTH: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Builtin {
    Unary(Unary),
    Registered(Function),
    Pow,
    Atan2,
    Min,
    Max,
    Chi,
    Trace,
    Cross,
    Diff,
    Inf,
    Mid,
    Sup,
}

const IN_BOTH: &[(&str, Builtin)] = &[
    ("log", Builtin::Unary(Unary::Ln)),
    ("sgn", Builtin::Unary(Unary::Sign)),
    ("pow", Builtin::Pow),
    ("atan2", Builtin::Atan2),
    ("min", Builtin::Min),
    ("max", Builtin::Max),
    ("chi", Builtin::Chi),
];

const IN_MINIBEX: &[(&str, Builtin)] = &[
    ("trace", Builtin::Trace),
    ("cross", Builtin::Cross),
    ("diff", Builtin::Diff),
    ("inf", Builtin::Inf),
    ("mid", Builtin::Mid),
    ("sup", Builtin::Sup),
];

impl Builtin {
    pub(crate) fn all(format: Format) -> impl Iterator<Item = (&'static str, Self)> {
        let unary = Unary::ALL.iter().map(|&function| (function.name(), Self::Unary(function)));
        let own = if format == Format::Minibex { IN_MINIBEX } else { &[] };
        unary.chain(IN_BOTH.iter().chain(own).copied())
    }

    pub(crate) fn find(name: &str, format: Format) -> Option<Self> {
        Self::all(format).find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, it)| it)
    }

    /// The least number of arguments, and whether there may be more.
    pub(crate) fn arity(self) -> (usize, bool) {
        match self {
            Self::Unary(_) | Self::Trace | Self::Inf | Self::Mid | Self::Sup => (1, false),
            Self::Pow | Self::Atan2 | Self::Cross => (2, false),
            Self::Min | Self::Max | Self::Diff => (2, true),
            Self::Chi => (3, false),
            Self::Registered(function) => (function.arity(), false),
        }
    }

    /// The parser has checked the number of arguments.
    pub(super) fn apply(self, values: &[Value], format: Format, budget: &mut Budget) -> Result<Value> {
        let scalar = |index: usize| values[index].clone().into_scalar();
        let mut fold = |function| {
            let rest = 1..values.len();
            rest.into_iter().try_fold(scalar(0)?, |a, i| Scalar::binary(function, a, scalar(i)?, budget))
        };
        let result = match self {
            Self::Atan2 => fold(Binary::Atan2),
            Self::Min => fold(Binary::Min),
            Self::Max => fold(Binary::Max),
            Self::Unary(function) => unary(function, scalar(0)?, budget),
            Self::Pow => power(scalar(0)?, scalar(1)?, format, budget),
            Self::Chi => {
                budget.terms(1)?;
                let mut operand = |index| scalar(index)?.into_expr(budget);
                Ok(Expr::chi(operand(0)?, operand(1)?, operand(2)?).into())
            }
            Self::Registered(function) => {
                let arguments = (0..values.len()).map(|index| scalar(index)?.into_expr(budget));
                let arguments = arguments.collect::<Result<Vec<Expr>>>()?;
                budget.terms(CALL_GROWTH)?;
                Ok(function.of(&arguments).into())
            }
            Self::Trace => trace(&values[0], budget),
            Self::Cross => return cross(&values[0], &values[1], budget),
            Self::Diff => return differentiate(&values[0], &values[1..], budget),
            Self::Inf | Self::Mid | Self::Sup => {
                budget.steps(values[0].shape().len())?;
                return values[0].map(budget, |entry, budget| self.landmark(&entry, budget));
            }
        };
        let has_range = values.iter().any(|it| matches!(it, Value::Scalar(Scalar::Range(_))));
        let result = result?;
        result.as_expr().map_or(Ok(()), |expr| charge_fraction(expr, budget))?;
        Ok(match result {
            Scalar::Expr(expr) if has_range => budget.terms(1).map(|()| Scalar::result(expr, true, None))?,
            other => other,
        }
        .into())
    }

    /// The lower bound, the midpoint or the upper bound of a constant.
    fn landmark(self, constant: &Scalar, budget: &mut Budget) -> Result<Scalar> {
        let [lo, hi] = match constant.known_bounds() {
            Some(bounds) if constant.is_range() => bounds,
            _ => {
                let value = constant.enclosure(budget)?;
                let point = |x: f64| if x.is_finite() { Interval::point(x) } else { Interval::EMPTY };
                [point(value.lo()), point(value.hi())]
            }
        };
        let value = match self {
            Self::Inf => lo,
            Self::Sup => hi,
            _ => lo * 0.5 + hi * 0.5,
        };
        if value.is_empty() {
            return Err(Fault::new("this is not a real number, as the interval is unbounded")
                .hint("give the interval finite bounds"));
        }
        budget.terms(1)?;
        Ok(Expr::from(value).into())
    }
}

fn unary(function: Unary, x: Scalar, budget: &mut Budget) -> Result<Scalar> {
    budget.terms(1)?;
    Ok(x.into_expr(budget)?.apply(function).into())
}

fn power(base: Scalar, exponent: Scalar, format: Format, budget: &mut Budget) -> Result<Scalar> {
    match exponent {
        Scalar::Exact(n) if f64::from(n as i32) == n => {
            budget.terms(1)?;
            Ok(Expr::from(Node::Powi(base.into_expr(budget)?, n as i32)).into())
        }
        // As a real power, it would lose the negative bases.
        Scalar::Exact(n) if n.fract() == 0.0 => {
            Err(Fault::new("this exponent is too large").hint("an integer exponent must fit in 32 bits"))
        }
        Scalar::Exact(0.5) if format == Format::RealPaver => unary(Unary::Sqrt, base, budget),
        Scalar::Exact(-0.5) if format == Format::RealPaver => {
            let root = unary(Unary::Sqrt, base, budget)?;
            Scalar::binary(Binary::Div, Scalar::Exact(1.0), root, budget)
        }
        _ => Scalar::binary(Binary::Pow, base, exponent, budget),
    }
}

fn trace(matrix: &Value, budget: &mut Budget) -> Result<Scalar> {
    let shape = matrix.shape();
    if shape.rows != shape.columns {
        return Err(Fault::new(format!("`trace` needs a square matrix, not {shape}")));
    }
    budget.steps(shape.rows)?;
    (1..shape.rows)
        .try_fold(matrix.at(0, 0), |sum, i| Scalar::binary(Binary::Add, sum, matrix.at(i, i), budget))
}

fn cross(a: &Value, b: &Value, budget: &mut Budget) -> Result<Value> {
    if let Some(shape) = [a.shape(), b.shape()].into_iter().find(|shape| shape.len() != 3) {
        return Err(Fault::new(format!("`cross` needs vectors of 3 entries, not {shape}")));
    }
    let product = Value::build(a.shape(), budget, |row, column, budget| {
        let (i, j) = ((row + column + 1) % 3, (row + column + 2) % 3);
        let mut product = |i: usize, j: usize| {
            Scalar::binary(Binary::Mul, a.entries()[i].clone(), b.entries()[j].clone(), budget)
        };
        Scalar::binary(Binary::Sub, product(i, j)?, product(j, i)?, budget)
    })?;
    Ok(product.turnable(a.shape().rows == 1))
}

#[cold]
pub(crate) fn not_a_variable() -> Fault {
    Fault::new("`diff` differentiates with respect to variables and parameters only")
        .hint("write `diff(expression, variable, ...)`")
}

/// The Jacobian: a row for each entry of `function`, and a column for each variable.
fn differentiate(function: &Value, variables: &[Value], budget: &mut Budget) -> Result<Value> {
    if !function.shape().is_vector() {
        let message = format!("`diff` needs a scalar or a vector, not {}", function.shape());
        return Err(Fault::new(message));
    }
    let columns = variables.iter().fold(0usize, |sum, it| sum.saturating_add(it.shape().len()));
    let shape = Shape::new(function.shape().len(), columns)?;
    let variables: Option<Vec<_>> = variables.iter().map(Value::variables).collect();
    let variables = variables.ok_or_else(not_a_variable)?.concat();
    Value::build(shape, budget, |row, column, budget| {
        let expr = function.entries()[row].clone().into_expr(budget)?;
        let nodes = size(&expr);
        budget.steps(4 * nodes)?;
        budget.check_room(DERIVATIVE_GROWTH * nodes)?;
        let derivative = expr.derivative(variables[column]);
        budget.terms(size(&derivative))?;
        check_derivative(&expr, &derivative)?;
        Ok(derivative.into())
    })
}

/// A derivative that needs a rule which a function lacks has a constant that is no number.
fn check_derivative(expr: &Expr, derivative: &Expr) -> Result<()> {
    let is_lacking = |derivative: &Expr| {
        let mut is_lacking = false;
        Expr::fold([derivative], |node: Node<()>| {
            is_lacking |= matches!(node, Node::Constant(it) if it.is_empty())
        });
        is_lacking
    };
    if !is_lacking(derivative) {
        return Ok(());
    }
    let mut name = "a function";
    Expr::fold([expr], |node: Node<()>| {
        let Node::Call(it, _) = node else { return };
        let any = Expr::from(boxshave_expr::Var::from_index(0));
        if it.derivatives(&vec![any.clone(); it.arity()], &any).is_none_or(|each| each.iter().any(is_lacking))
        {
            name = it.name();
        }
    });
    Err(Fault::new(format!("`diff` cannot differentiate `{name}`"))
        .hint("its definition gives no formula for that"))
}
