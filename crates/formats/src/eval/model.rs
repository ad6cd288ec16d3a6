//! From values to the model's constants and variables.

use std::fmt::Write;

use boxshave_expr::Var;
use boxshave_interval::Interval;

use super::scalar::size;
use super::{Machine, Scalar, Shape, Value};
use crate::fault::{Fault, Result};
use crate::limits::{ENTRIES, too_large};

/// An expression of so many nodes costs little however many constraints it is part of.
const SMALL: usize = 16;

/// The brackets after a name in its declaration.
#[derive(Clone, Copy)]
pub(crate) struct Dimensions {
    pub(crate) shape: Shape,
    pub(crate) count: usize,
}

impl Dimensions {
    pub(crate) const NONE: Self = Self { shape: Shape::SCALAR, count: 0 };

    fn entry_name(self, name: &str, row: usize, column: usize) -> String {
        // With room for the indices, which `format!` would have to grow into.
        let mut text = String::with_capacity(name.len() + 8 * self.count);
        text.push_str(name);
        _ = match self.count {
            0 => Ok(()),
            1 => write!(text, "({})", row + 1),
            _ => write!(text, "({},{})", row + 1, column + 1),
        };
        text
    }

    /// A declaration takes a scalar for all its entries, or one for each.
    pub(super) fn check(self, value: &Value) -> Result<()> {
        let (declared, given) = (self.shape, value.shape());
        let is_same_vector = declared.is_vector() && given.is_vector() && declared.len() == given.len();
        if given == Shape::SCALAR || given == declared || is_same_vector {
            return Ok(());
        }
        Err(Fault::new(format!("expected {declared}, found {given}"))
            .hint("dimensions follow the name, as in `v[3]` or `m[2][2]`")
            .suspect_comma())
    }
}

impl Machine {
    /// The value of a named constant.
    pub(crate) fn constant(&mut self, dimensions: Dimensions, value: Value) -> Result<Value> {
        dimensions.check(&value)?;
        self.budget.steps(value.shape().len())?;
        for entry in value.entries() {
            entry.enclosure(&mut self.budget)?;
        }
        match value {
            _ if value.shape() == dimensions.shape => Ok(value),
            Value::Scalar(filler) => {
                Value::build(dimensions.shape, &mut self.budget, |_, _, it| filler.independent(it))
            }
            Value::Array(_) => value.transpose(&mut self.budget),
        }
    }

    /// Declares a variable or an array of them. Without a domain, they range over all reals.
    pub(crate) fn variables(
        &mut self,
        name: &str,
        dimensions: Dimensions,
        domain: Option<Value>,
    ) -> Result<Value> {
        let mut domains = Vec::new();
        match &domain {
            None => domains.push(Interval::ENTIRE),
            Some(domain) => {
                dimensions.check(domain)?;
                for entry in domain.entries() {
                    domains.push(entry.enclosure(&mut self.budget)?);
                }
            }
        }
        let shape = dimensions.shape;
        if self.model.vars().len() + shape.len() > ENTRIES {
            return Err(too_large(format!("the model has more than {ENTRIES} variables")));
        }
        self.budget.terms(shape.len() * (2 + name.len() / 64))?;
        let variables = Value::build(shape, &mut self.budget, |row, column, _| {
            let domain = domains[(row * shape.columns + column) % domains.len()];
            let var = self.model.var(dimensions.entry_name(name, row, column), domain);
            Ok(Scalar::Expr(var.into()))
        })?;
        domain.iter().for_each(|domain| self.note_domains(&variables, domain));
        Ok(variables)
    }

    /// Takes note of a value that can be used again and again.
    pub(crate) fn watch_sharing(&mut self, value: &Value) -> Result<()> {
        for entry in value.entries() {
            if self.is_sharing {
                break;
            }
            let nodes = entry.as_expr().filter(|expr| expr.as_var().is_none()).map_or(1, size);
            self.budget.steps(nodes)?;
            self.is_sharing = nodes > SMALL;
        }
        Ok(())
    }

    /// The variable that was declared last.
    pub(crate) fn last_variable(&self) -> Var {
        Var::from_index(self.model.vars().len() - 1)
    }
}
