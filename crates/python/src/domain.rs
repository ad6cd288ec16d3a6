//! Variables, and their domains exactly as they are written.

use std::cmp::Ordering;

use boxshave::expr::{Evaluator, Tape};
use boxshave::{Constraint, Expr, Formula, Interval, Model, Var};
use pyo3::prelude::*;

use crate::model_error;
use crate::text::Value;

/// `boxshave._parts.Declaration`
#[derive(FromPyObject)]
pub struct Declaration {
    name: String,
    is_integer: bool,
    lo: Option<Value>,
    hi: Option<Value>,
    /// Formulas of the graph that hold of it by definition.
    pub assumptions: Vec<usize>,
}

impl Declaration {
    pub fn declare(&self, model: &mut Model) -> PyResult<Domain> {
        let bound = |value: &Option<Value>| value.as_ref().map(Value::to_expr).transpose();
        let (name, domain) = (&self.name, Domain { lo: bound(&self.lo)?, hi: bound(&self.hi)? });
        if domain.is_reversed() {
            return Err(model_error(format!(
                "the bounds of `{name}` are reversed: write the lower bound first"
            )));
        }
        let range = domain.ranges(false).outer;
        if self.is_integer && range.integers().is_empty() {
            return Err(no_integer(name));
        }
        let var = model.var(name, range);
        if self.is_integer {
            model.require_integer(var);
        }
        Ok(domain)
    }
}

pub fn no_integer(name: &str) -> PyErr {
    model_error(format!("the domain of `{name}` holds no integer: widen it, or make the variable real"))
}

pub struct Domain {
    lo: Option<Expr>,
    hi: Option<Expr>,
}

/// A domain lies inside `outer`, and holds `inner`.
pub struct Ranges {
    pub outer: Interval,
    pub inner: Interval,
}

impl Ranges {
    /// Keeps a value that may be just outside the domain from being proved to lie in it.
    pub fn guard(&self, var: Var) -> Option<Formula> {
        (self.outer != self.inner).then(|| Constraint::new(var.into(), self.outer, self.inner).into())
    }
}

impl Domain {
    /// The bounds of an integer are rounded before they are enclosed, so 1.00000000000000000001 leaves 1 out.
    pub fn ranges(&self, is_integer: bool) -> Ranges {
        let ends = |bound: &Option<Expr>, round: fn(&Expr) -> Expr, none: f64| {
            let value =
                bound.as_ref().map(|it| if is_integer { enclosure(&round(it)) } else { enclosure(it) });
            value.map_or((none, none), |it| (it.lo(), it.hi()))
        };
        let (lo, hi) =
            (ends(&self.lo, Expr::ceil, f64::NEG_INFINITY), ends(&self.hi, Expr::floor, f64::INFINITY));
        Ranges { outer: Interval::new(lo.0, hi.1), inner: Interval::new(lo.1, hi.0) }
    }

    fn is_reversed(&self) -> bool {
        let [lo, hi] = [&self.lo, &self.hi].map(|bound| bound.as_ref().and_then(Expr::number));
        self.ranges(false).outer.is_empty()
            || lo.zip(hi).is_some_and(|(lo, hi)| lo.compare(&hi) == Some(Ordering::Greater))
    }
}

fn enclosure(constant: &Expr) -> Interval {
    constant.constant_value().unwrap_or_else(|| Evaluator::new(Tape::compile([constant])).evaluate(&[]))
}

/// The model's domains, narrowed by those of the constraints that are as simple as `x >= 0`. It is `None` if they
/// cannot hold.
pub fn narrowed(model: &Model, constraints: &[Constraint]) -> Option<Vec<Interval>> {
    let mut domains = declared(model);
    for constraint in constraints.iter().filter(|it| it.variables().len() == 1 && it.tape().is_linear()) {
        for (var, to) in constraint.evaluator().revise(&domains, constraint.range())? {
            domains[var.index()] = to;
        }
    }
    Some(domains)
}

pub fn declared(model: &Model) -> Vec<Interval> {
    model.vars().map(|var| model.domain(var)).collect()
}
