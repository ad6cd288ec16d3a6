//! Scalars and arrays, and their linear algebra.

use std::fmt;
use std::ops::Range;
use std::rc::Rc;

use boxshave_expr::{Binary, Var};

use super::Scalar;
use crate::fault::{Fault, Result};
use crate::limits::{Budget, ENTRIES, too_large};

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Shape {
    pub(crate) rows: usize,
    pub(crate) columns: usize,
}

impl Shape {
    pub(crate) const SCALAR: Self = Self { rows: 1, columns: 1 };

    pub(crate) fn new(rows: usize, columns: usize) -> Result<Self> {
        if rows.saturating_mul(columns) > ENTRIES {
            return Err(too_large(format!("this array has more than {ENTRIES} entries")));
        }
        Ok(Self { rows, columns })
    }

    pub(crate) fn len(self) -> usize {
        self.rows * self.columns
    }

    pub(crate) fn is_vector(self) -> bool {
        self.rows == 1 || self.columns == 1
    }

    fn transposed(self) -> Self {
        Self { rows: self.columns, columns: self.rows }
    }

    /// The fault of an operation, such as "add", on shapes that do not fit.
    pub(crate) fn mismatch(self, verb: &str, other: Self) -> Fault {
        let fault = Fault::new(format!("cannot {verb} {self} and {other}")).suspect_comma();
        fault.hint("`(a, b)` is a row, `(a; b)` and `v[n]` are columns, and `'` transposes")
    }
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.rows, self.columns) {
            (1, 1) => write!(f, "a scalar"),
            (1, columns) => write!(f, "a row of {columns}"),
            (rows, 1) => write!(f, "a column of {rows}"),
            (rows, columns) => write!(f, "a matrix of {rows} by {columns}"),
        }
    }
}

/// An array of one entry is always held as a scalar.
#[derive(Clone)]
pub(crate) enum Value {
    Scalar(Scalar),
    Array(Rc<Array>),
}

pub(crate) struct Array {
    shape: Shape,
    /// Row by row.
    entries: Vec<Scalar>,
    /// Whether it is transposed where it would not fit: Ibex's `cross` of rows is a column, and ours a row.
    may_turn: bool,
}

impl From<Scalar> for Value {
    fn from(scalar: Scalar) -> Self {
        Self::Scalar(scalar)
    }
}

impl Value {
    /// Makes each entry from its row and column.
    pub(crate) fn build(
        shape: Shape,
        budget: &mut Budget,
        mut entry: impl FnMut(usize, usize, &mut Budget) -> Result<Scalar>,
    ) -> Result<Self> {
        if shape == Shape::SCALAR {
            return entry(0, 0, budget).map(Self::Scalar);
        }
        // Four entries take less room than a node.
        budget.terms(1 + shape.len() / 4)?;
        let mut entries = Vec::with_capacity(shape.len());
        for row in 0..shape.rows {
            for column in 0..shape.columns {
                entries.push(entry(row, column, budget)?);
            }
        }
        Ok(Self::Array(Rc::new(Array { shape, entries, may_turn: false })))
    }

    pub(crate) fn shape(&self) -> Shape {
        match self {
            Self::Scalar(_) => Shape::SCALAR,
            Self::Array(array) => array.shape,
        }
    }

    pub(crate) fn entries(&self) -> &[Scalar] {
        match self {
            Self::Scalar(scalar) => std::slice::from_ref(scalar),
            Self::Array(array) => &array.entries,
        }
    }

    pub(crate) fn at(&self, row: usize, column: usize) -> Scalar {
        self.entries()[row * self.shape().columns + column].clone()
    }

    pub(crate) fn into_scalar(self) -> Result<Scalar> {
        match self {
            Self::Scalar(scalar) => Ok(scalar),
            Self::Array(array) => {
                let fault = Fault::new(format!("expected a scalar, found {}", array.shape));
                Err(fault.hint("pick one entry, as in `v(1)`").suspect_comma())
            }
        }
    }

    pub(crate) fn map(
        &self,
        budget: &mut Budget,
        mut entry: impl FnMut(Scalar, &mut Budget) -> Result<Scalar>,
    ) -> Result<Self> {
        let mapped = Self::build(self.shape(), budget, |i, j, budget| entry(self.at(i, j), budget))?;
        Ok(mapped.turnable(self.may_turn()))
    }

    pub(crate) fn transpose(&self, budget: &mut Budget) -> Result<Self> {
        let transposed = Self::build(self.shape().transposed(), budget, |i, j, _| Ok(self.at(j, i)))?;
        Ok(transposed.turnable(self.may_turn()))
    }

    fn may_turn(&self) -> bool {
        matches!(self, Self::Array(array) if array.may_turn)
    }

    /// Marks a value that was just built.
    pub(super) fn turnable(mut self, may_turn: bool) -> Self {
        if let Self::Array(array) = &mut self
            && let Some(array) = Rc::get_mut(array)
        {
            array.may_turn = may_turn;
        }
        self
    }

    /// The two values, with one turned if it may be and only then they fit.
    pub(super) fn aligned(
        self,
        other: Self,
        fit: fn(Shape, Shape) -> bool,
        budget: &mut Budget,
    ) -> Result<(Self, Self)> {
        Ok(match (self.shape(), other.shape()) {
            (a, b) if fit(a, b) => (self, other),
            (a, b) if other.may_turn() && fit(a, b.transposed()) => (self, other.transpose(budget)?),
            (a, b) if self.may_turn() && fit(a.transposed(), b) => (self.transpose(budget)?, other),
            _ => (self, other),
        })
    }

    /// The entries, if each is a variable.
    pub(crate) fn variables(&self) -> Option<Vec<Var>> {
        self.entries().iter().map(|entry| entry.as_expr()?.as_var()).collect()
    }

    pub(crate) fn slice(
        &self,
        rows: Range<usize>,
        columns: Range<usize>,
        budget: &mut Budget,
    ) -> Result<Self> {
        let shape = Shape { rows: rows.len(), columns: columns.len() };
        Self::build(shape, budget, |i, j, _| Ok(self.at(rows.start + i, columns.start + j)))
    }

    /// Stacks the parts from top to bottom.
    pub(crate) fn column(parts: &[Self], budget: &mut Budget) -> Result<Self> {
        let first = parts[0].shape();
        if let Some(part) = parts.iter().find(|part| part.shape().columns != first.columns) {
            return Err(first.mismatch("stack", part.shape()));
        }
        let rows = parts.iter().fold(0usize, |rows, it| rows.saturating_add(it.shape().rows));
        let mut entries = parts.iter().flat_map(Self::entries).cloned();
        Self::build(Shape::new(rows, first.columns)?, budget, |_, _, _| {
            Ok(entries.next().expect("the parts fill the shape"))
        })
    }

    /// Sets the parts side by side.
    pub(crate) fn row(parts: &[Self], budget: &mut Budget) -> Result<Self> {
        let first = parts[0].shape();
        if let Some(part) = parts.iter().find(|part| part.shape().rows != first.rows) {
            return Err(first.mismatch("join", part.shape()));
        }
        let transposed: Result<Vec<_>> = parts.iter().map(|part| part.transpose(budget)).collect();
        Self::column(&transposed?, budget)?.transpose(budget)
    }

    /// `+`, `-`, `*` or `/`.
    pub(crate) fn binary(function: Binary, a: Self, b: Self, budget: &mut Budget) -> Result<Self> {
        let apply = |a, b, budget: &mut Budget| Scalar::binary(function, a, b, budget);
        match (function, a, b) {
            (_, Self::Scalar(a), Self::Scalar(b)) => apply(a, b, budget).map(Self::Scalar),
            (Binary::Mul, Self::Scalar(a), b) => b.map(budget, |b, it| apply(a.clone(), b, it)),
            (Binary::Mul | Binary::Div, a, Self::Scalar(b)) => a.map(budget, |a, it| apply(a, b.clone(), it)),
            (Binary::Mul, a, b) => {
                let (a, b) = a.aligned(b, |a, b| a.columns == b.rows, budget)?;
                a.product(&b, budget)
            }
            (Binary::Add, a, b) => a.entrywise(function, "add", b, budget),
            (Binary::Sub, a, b) => a.entrywise(function, "subtract", b, budget),
            (_, a, b) => Err(a.shape().mismatch("divide", b.shape())),
        }
    }

    pub(super) fn entrywise_product(self, other: Self, budget: &mut Budget) -> Result<Self> {
        match (&self, &other) {
            (Self::Array(_), Self::Array(_)) => self.entrywise(Binary::Mul, "multiply", other, budget),
            _ => Self::binary(Binary::Mul, self, other, budget),
        }
    }

    fn entrywise(self, function: Binary, verb: &str, other: Self, budget: &mut Budget) -> Result<Self> {
        let (a, b) = self.aligned(other, |a, b| a == b, budget)?;
        if a.shape() != b.shape() {
            return Err(a.shape().mismatch(verb, b.shape()));
        }
        let result =
            Self::build(a.shape(), budget, |i, j, it| Scalar::binary(function, a.at(i, j), b.at(i, j), it))?;
        Ok(result.turnable(a.may_turn() && b.may_turn()))
    }

    fn product(&self, other: &Self, budget: &mut Budget) -> Result<Self> {
        let (left, right) = (self.shape(), other.shape());
        // As in Ibex, a column that does not fit stands for its row, so that `v*v` is a dot product.
        if left.columns == 1 && left.rows == right.rows {
            return self.transpose(budget)?.product(other, budget);
        }
        if left.columns != right.rows {
            return Err(left.mismatch("multiply", right));
        }
        let shape = Shape::new(left.rows, right.columns)?;
        budget.steps(shape.len().saturating_mul(2 * left.columns))?;
        Self::build(shape, budget, |i, j, budget| {
            let mut sum = Scalar::binary(Binary::Mul, self.at(i, 0), other.at(0, j), budget)?;
            for k in 1..left.columns {
                let term = Scalar::binary(Binary::Mul, self.at(i, k), other.at(k, j), budget)?;
                sum = Scalar::binary(Binary::Add, sum, term, budget)?;
            }
            Ok(sum)
        })
    }
}
