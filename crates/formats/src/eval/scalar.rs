//! Numbers, intervals and expressions, and their arithmetic.

use std::cmp::Ordering;
use std::rc::Rc;

use boxshave_expr::{Binary, Evaluator, Expr, Node, Tape, Unary};
use boxshave_interval::Interval;

use crate::fault::{Fault, Result};
use crate::limits::Budget;

#[derive(Clone)]
pub(crate) enum Scalar {
    /// A finite number that a double holds. Indices and counters thus allocate nothing.
    Exact(f64),
    Expr(Expr),
    Range(Rc<Range>),
}

/// An interval constant: a set after `in`, and elsewhere one unknown member of that set.
pub(crate) struct Range {
    /// Enclosures of the two bounds, where they are known. An empty one is infinite.
    bounds: Option<[Interval; 2]>,
    /// Each bound as it is written, if no double equals it.
    written: [Option<Expr>; 2],
    member: Expr,
}

impl From<Expr> for Scalar {
    #[inline]
    fn from(expr: Expr) -> Self {
        match expr.constant_value() {
            Some(value) if value.is_point() => Self::Exact(value.lo()),
            _ => Self::Expr(expr),
        }
    }
}

impl Scalar {
    /// `[lo, hi]`, where a bound that is missing is infinite.
    pub(super) fn between(bounds: [Option<Self>; 2], budget: &mut Budget) -> Result<Self> {
        let [lo, hi] =
            bounds.each_ref().map(|it| it.as_ref().map_or(Ok(Interval::EMPTY), |it| it.enclosure(budget)));
        Self::written_range(lo?, hi?, bounds.map(|it| it?.as_expr().cloned()), budget)
    }

    pub(super) fn range(lo: Interval, hi: Interval, budget: &mut Budget) -> Result<Self> {
        Self::written_range(lo, hi, [None, None], budget)
    }

    fn written_range(
        lo: Interval,
        hi: Interval,
        written: [Option<Expr>; 2],
        budget: &mut Budget,
    ) -> Result<Self> {
        budget.terms(2)?;
        let from = if lo.is_empty() { f64::NEG_INFINITY } else { lo.lo() };
        let to = if hi.is_empty() { f64::INFINITY } else { hi.hi() };
        let exact_order = || written[0].as_ref()?.number()?.compare(&written[1].as_ref()?.number()?);
        if from > to || (lo.overlaps(hi) && exact_order() == Some(Ordering::Greater)) {
            let fault = Fault::new("the bounds of this interval are reversed");
            return Err(fault.hint("write the lower bound first"));
        }
        if from == to {
            return Ok(Self::Exact(from));
        }
        let member = Interval::new(from, to).into();
        Ok(Self::Range(Rc::new(Range { bounds: Some([lo, hi]), written, member })))
    }

    /// The result of an operation. A constant that is made from an interval is an interval.
    #[inline]
    pub(super) fn result(expr: Expr, has_range: bool, bounds: Option<[Interval; 2]>) -> Self {
        match Self::from(expr) {
            Self::Expr(member) if has_range && !member.has_variables() => {
                Self::Range(Rc::new(Range { bounds, written: [None, None], member }))
            }
            other => other,
        }
    }

    pub(crate) fn is_range(&self) -> bool {
        matches!(self, Self::Range(_))
    }

    pub(super) fn known_bounds(&self) -> Option<[Interval; 2]> {
        match self {
            Self::Exact(value) => Some([Interval::point(*value); 2]),
            Self::Expr(expr) => expr.constant_value().map(|value| [value; 2]),
            Self::Range(range) => range.bounds,
        }
    }

    #[inline(always)]
    pub(crate) fn into_expr(self, budget: &mut Budget) -> Result<Expr> {
        match self {
            Self::Exact(value) => budget.terms(1).map(|()| value.into()),
            Self::Expr(expr) => Ok(expr),
            Self::Range(range) => Ok(range.member.clone()),
        }
    }

    pub(super) fn as_expr(&self) -> Option<&Expr> {
        match self {
            Self::Exact(_) => None,
            Self::Expr(expr) => Some(expr),
            Self::Range(range) => Some(&range.member),
        }
    }

    pub(crate) fn has_variables(&self) -> bool {
        matches!(self, Self::Expr(expr) if expr.has_variables())
    }

    /// Encloses a constant, and refuses anything else.
    pub(crate) fn enclosure(&self, budget: &mut Budget) -> Result<Interval> {
        let expr = match self {
            Self::Exact(value) => return Ok(Interval::point(*value)),
            Self::Expr(expr) => expr,
            Self::Range(range) => &range.member,
        };
        if expr.has_variables() {
            return Err(Fault::new("expected a constant, but this depends on a variable")
                .hint("only numbers, constants and loop counters can be used here"));
        }
        if let Some(value) = expr.constant_value() {
            return Ok(value);
        }
        // It is not surely defined, like `asin(0.1*10)`.
        budget.terms(size(expr))?;
        let value = Evaluator::new(Tape::compile([expr])).evaluate(&[]);
        if value.is_empty() {
            return Err(Fault::new("this constant has no value")
                .hint("look for a division by 0, or a function applied outside its domain"));
        }
        Ok(value)
    }

    /// Encloses each bound of the set that a constant stands for after `in`.
    pub(crate) fn bounds(&self, budget: &mut Budget) -> Result<[Interval; 2]> {
        // Unknown bounds, like those of `exp([0, 1])`, are somewhere in the enclosure.
        self.known_bounds().map_or_else(|| Ok([self.enclosure(budget)?; 2]), Ok)
    }

    /// As [`bounds`](Self::bounds), for the least and the greatest integer of the set. Fractions are rounded exactly.
    pub(super) fn integer_bounds(&self, budget: &mut Budget) -> Result<[Interval; 2]> {
        let [lo, hi] = self.bounds(budget)?;
        let written = match self {
            Self::Range(range) => range.written.each_ref().map(Option::as_ref),
            _ => [self.as_expr(); 2],
        };
        let round = |direction: Unary, written: Option<&Expr>, enclosure| {
            written.and_then(|it| it.apply(direction).constant_value()).unwrap_or(direction.value(enclosure))
        };
        Ok([round(Unary::Ceil, written[0], lo), round(Unary::Floor, written[1], hi)])
    }

    /// The same number, or another member of the same interval.
    pub(crate) fn independent(&self, budget: &mut Budget) -> Result<Self> {
        if !self.is_range() {
            return Ok(self.clone());
        }
        budget.terms(2)?;
        Ok(Self::result(self.enclosure(budget)?.into(), true, self.known_bounds()))
    }

    pub(crate) fn integer(&self, what: &str) -> Result<i64> {
        const LARGEST: f64 = (1u64 << 53) as f64;
        match *self {
            Self::Exact(value) if value.abs() > LARGEST => {
                Err(Fault::new(format!("{what} is too large: {value:e}")))
            }
            Self::Exact(value) if value as i64 as f64 == value => Ok(value as i64),
            _ if self.has_variables() => Err(Fault::new(format!("{what} must be constant"))
                .hint("if this is a product, write `*` between its factors")),
            _ => Err(Fault::new(format!("{what} must be exactly an integer"))
                .hint("round it with `floor` or `ceil`")),
        }
    }

    pub(crate) fn binary(function: Binary, a: Self, b: Self, budget: &mut Budget) -> Result<Self> {
        Self::exact_result(function, &a, &b).map_or_else(|| Self::operation(function, a, b, budget), Ok)
    }

    /// Whether it has variables, and no operation on it can be constant.
    #[inline]
    pub(super) fn varies(&self) -> bool {
        matches!(self, Self::Expr(expr) if expr.has_variables() && expr.constant_value().is_none())
    }

    /// The result of arithmetic on doubles, if it is a double too.
    #[inline]
    pub(super) fn exact_result(function: Binary, a: &Self, b: &Self) -> Option<Self> {
        let (&Self::Exact(a), &Self::Exact(b)) = (a, b) else { return None };
        let (a, b) = (Interval::point(a), Interval::point(b));
        let value = match function {
            Binary::Add => a + b,
            Binary::Sub => a - b,
            Binary::Mul => a * b,
            Binary::Div => a / b,
            _ => return None,
        };
        value.is_point().then(|| Self::Exact(value.lo()))
    }

    /// As [`binary`](Self::binary), by way of an expression.
    pub(super) fn operation(function: Binary, a: Self, b: Self, budget: &mut Budget) -> Result<Self> {
        let has_range = a.is_range() || b.is_range();
        let bounds = if has_range { combined_bounds(function, &a, &b) } else { None };
        budget.terms(1 + usize::from(has_range))?;
        let expr = Expr::from(Node::Binary(function, a.into_expr(budget)?, b.into_expr(budget)?));
        charge_fraction(&expr, budget)?;
        Ok(Self::result(expr, has_range, bounds))
    }

    pub(crate) fn negate(self, budget: &mut Budget) -> Result<Self> {
        match self {
            Self::Exact(value) => Ok(Self::Exact(0.0 - value)),
            Self::Range(range) => {
                budget.terms(3)?;
                Ok(Self::result(-&range.member, true, range.bounds.map(|[lo, hi]| [-hi, -lo])))
            }
            other => Self::binary(Binary::Mul, Self::Exact(-1.0), other, budget),
        }
    }
}

/// An exact constant takes memory and time by its length.
#[inline]
pub(super) fn charge_fraction(expr: &Expr, budget: &mut Budget) -> Result<()> {
    let bits = expr.constant_value().and_then(|_| expr.number()?.exact_bits());
    bits.map_or(Ok(()), |bits| budget.terms(1 + bits / 128))
}

fn is_arithmetic(function: Binary) -> bool {
    matches!(function, Binary::Add | Binary::Sub | Binary::Mul | Binary::Div)
}

/// The bounds of a set such as `2*[a, b] + 1`. They are reached at bounds of the operands.
fn combined_bounds(function: Binary, a: &Scalar, b: &Scalar) -> Option<[Interval; 2]> {
    let bounds = |operand: &Scalar| operand.known_bounds().filter(|it| !it.iter().any(|b| b.is_empty()));
    let (a, b) = (bounds(a)?, bounds(b)?);
    if !is_arithmetic(function) || (function == Binary::Div && b[0].hull(b[1]).contains(0.0)) {
        return None;
    }
    let corners = [(0, 0), (0, 1), (1, 0), (1, 1)].map(|(i, j)| function.value(a[i], b[j]));
    let extreme = |pick: Binary| corners.into_iter().reduce(|x, y| pick.value(x, y));
    Some([extreme(Binary::Min)?, extreme(Binary::Max)?])
}

/// The number of distinct nodes.
pub(super) fn size(expr: &Expr) -> usize {
    let mut nodes = 0;
    Expr::fold([expr], |_: Node<()>| nodes += 1);
    nodes
}
