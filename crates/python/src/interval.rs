//! Intervals, for contractors that are written in Python.

use boxshave::expr::Unary;
use boxshave::{Function, Interval};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

/// All the real numbers from `lo` to `hi`. Its arithmetic rounds outward, so a result holds every possible value.
///
/// `a & b` is the intersection, which may be empty, and `a | b` the smallest interval that holds both.
#[pyclass(name = "Interval", module = "boxshave", frozen, eq)]
#[derive(Clone, Copy, PartialEq)]
pub struct PyInterval(pub Interval);

/// An interval, a number, or a pair of bounds.
pub struct Operand(pub Interval);

impl FromPyObject<'_, '_> for Operand {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        if let Ok(interval) = value.cast::<PyInterval>() {
            return Ok(Self(interval.get().0));
        }
        let (lo, hi) = value.extract().or_else(|_| value.extract().map(|x: Number| (x, x)))?;
        Ok(Self(PyInterval::new(lo, Some(hi))?.0))
    }
}

/// The floats on either side of a number. A fraction, a decimal or a large integer may be none itself.
#[derive(Clone, Copy)]
struct Number {
    below: f64,
    above: f64,
}

impl FromPyObject<'_, '_> for Number {
    type Error = PyErr;

    fn extract(value: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let x: f64 = value.extract()?;
        // Python compares exactly, but NumPy first rounds an integer beyond 2^53.
        let is_exact = value.is_instance_of::<PyFloat>() || (x.abs() < 9e15 && value.eq(x)?);
        Ok(if is_exact {
            Self { below: x, above: x }
        } else {
            Self { below: x.next_down(), above: x.next_up() }
        })
    }
}

#[pymethods]
impl PyInterval {
    #[new]
    #[pyo3(signature = (lo, hi=None))]
    fn new(lo: Number, hi: Option<Number>) -> PyResult<Self> {
        let (lo, hi) = (lo.below, hi.unwrap_or(lo).above);
        if lo.is_nan() || hi.is_nan() {
            return Err(PyValueError::new_err("a bound of an interval is NaN"));
        }
        Ok(Self(Interval::new(lo, hi)))
    }

    /// The lower bound.
    #[getter]
    fn lo(&self) -> f64 {
        self.0.lo()
    }

    /// The upper bound.
    #[getter]
    fn hi(&self) -> f64 {
        self.0.hi()
    }

    /// Whether it holds no number, as when its bounds are reversed.
    #[getter]
    fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Encloses the function of this name, such as `"sin"`, on the part of the interval where that is defined.
    fn apply(&self, name: &str) -> PyResult<Self> {
        let built_in = Unary::from_name(if name == "log" { "ln" } else { name }).map(Unary::function);
        let function = built_in.map_or_else(|| Function::find(name, 1), Ok).map_err(PyValueError::new_err)?;
        Ok(Self(function.value(&[self.0])))
    }

    fn __add__(&self, other: Operand) -> Self {
        Self(self.0 + other.0)
    }

    fn __radd__(&self, other: Operand) -> Self {
        Self(other.0 + self.0)
    }

    fn __sub__(&self, other: Operand) -> Self {
        Self(self.0 - other.0)
    }

    fn __rsub__(&self, other: Operand) -> Self {
        Self(other.0 - self.0)
    }

    fn __mul__(&self, other: Operand) -> Self {
        Self(self.0 * other.0)
    }

    fn __rmul__(&self, other: Operand) -> Self {
        Self(other.0 * self.0)
    }

    fn __truediv__(&self, other: Operand) -> Self {
        Self(self.0 / other.0)
    }

    fn __rtruediv__(&self, other: Operand) -> Self {
        Self(other.0 / self.0)
    }

    fn __pow__(&self, exponent: i32, modulus: Option<i32>) -> PyResult<Self> {
        modulus.map_or(Ok(Self(self.0.powi(exponent))), |_| {
            Err(PyValueError::new_err("an interval has no modulus"))
        })
    }

    fn __neg__(&self) -> Self {
        Self(-self.0)
    }

    fn __abs__(&self) -> Self {
        Self(self.0.abs())
    }

    fn __and__(&self, other: Operand) -> Self {
        Self(self.0.intersect(other.0))
    }

    fn __rand__(&self, other: Operand) -> Self {
        self.__and__(other)
    }

    fn __ror__(&self, other: Operand) -> Self {
        self.__or__(other)
    }

    fn __or__(&self, other: Operand) -> Self {
        Self(self.0.hull(other.0))
    }

    fn __contains__(&self, other: Operand) -> bool {
        other.0.is_subset(self.0)
    }

    fn __getnewargs__(&self) -> (f64, f64) {
        (self.lo(), self.hi())
    }

    fn __repr__(&self) -> String {
        format!("Interval({:?}, {:?})", self.lo(), self.hi())
    }
}
