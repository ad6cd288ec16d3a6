//! Vectors and matrices of expressions, on nalgebra. It needs the feature `nalgebra`.
//!
//! ```
//! use boxshave::linalg;
//! use boxshave::prelude::*;
//!
//! // The unit eigenvectors of a matrix.
//! let a = linalg::matrix([[2, 1], [1, 3]]);
//! let mut model = Model::new();
//! let v = linalg::vector(model.vector("v", 2, ..));
//! let eigenvalue = model.var("eigenvalue", ..);
//! model.add(linalg::equal(&(&a * &v), &(&v * Expr::from(eigenvalue))));
//! model.add(v.dot(&v).equals(1));
//!
//! assert_eq!(Solver::new(&model).solve()?.of_kind(Kind::Unique).len(), 4);
//! # Ok::<(), boxshave::SolveError>(())
//! ```

pub use nalgebra;
use nalgebra::{DMatrix, DVector, Dim, Matrix, RawStorage};

use crate::{Expr, Formula};

/// A column of variables, expressions or numbers.
pub fn vector(entries: impl IntoIterator<Item = impl Into<Expr>>) -> DVector<Expr> {
    DVector::from_vec(entries.into_iter().map(Into::into).collect())
}

/// A matrix from its rows, such as those of [`Model::matrix`](crate::Model::matrix).
///
/// # Panics
/// If the rows differ in length.
pub fn matrix(rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Expr>>>) -> DMatrix<Expr> {
    let rows: Vec<DVector<Expr>> = rows.into_iter().map(vector).collect();
    let columns = rows.first().map_or(0, DVector::len);
    assert!(rows.iter().all(|row| row.len() == columns), "the rows of a matrix differ in length");
    DMatrix::from_fn(rows.len(), columns, |row, column| rows[row][column].clone())
}

/// One equation for each entry.
///
/// # Panics
/// If the shapes differ, as nalgebra's own operations do.
pub fn equal<R: Dim, C: Dim, R2: Dim, C2: Dim>(
    left: &Matrix<Expr, R, C, impl RawStorage<Expr, R, C>>,
    right: &Matrix<Expr, R2, C2, impl RawStorage<Expr, R2, C2>>,
) -> Formula {
    assert_eq!(left.shape(), right.shape(), "the two sides of an equation differ in shape");
    Formula::all(left.iter().zip(right.iter()).map(|(left, right)| left.equals(right)))
}
