"""Linear algebra on expressions. Nothing here pivots, so each formula holds for all values."""

import math
from typing import Any

import numpy as np

from ._expression import Expr, Node, TraceError, as_expr, as_vector

# A dense matrix of 14 rows has this many minors of 7. A banded one may be of any size.
MOST_MINORS = 3432


def det(a: Any) -> Expr:
    """Expands row by row. Each minor is made once, and is known by the bits of its columns."""
    rows = _square(a).tolist()
    entries = [
        [(j, as_expr(it)) for j, it in enumerate(row) if isinstance(it, Node) or it != 0] for row in rows
    ]
    last_rows = {j: i for i, row in enumerate(entries) for j, _ in row}
    minors, finished = {0: as_expr(1)}, 0
    for i, row in enumerate(entries):
        # A minor must have every column that no later row can fill.
        finished |= sum(1 << j for j, _ in row if last_rows[j] == i)
        terms: dict[int, list[Expr]] = {}
        for columns, minor in minors.items():
            for j, entry in row:
                wider = columns | 1 << j
                if wider != columns and wider & finished == finished:
                    term = minor * entry if i else entry
                    terms.setdefault(wider, []).append(-term if (columns >> j).bit_count() % 2 else term)
        if len(terms) > MOST_MINORS:
            raise TraceError(
                f"a matrix of {len(rows)} rows is too large and dense to write out its determinant"
            )
        minors = {columns: Expr("+", *parts) for columns, parts in terms.items()}
    # The mark is for the check of a trace.
    return Expr("#determinant", next(iter(minors.values()), as_expr(0)))


def solve(a: Any, b: Any) -> Any:
    """By Cramer's rule."""
    matrix, sides = _square(a), np.asarray(b, dtype=object)
    if sides.shape[:1] != matrix.shape[:1] or sides.ndim > 2:
        raise ValueError(f"cannot solve a system of shape {matrix.shape} for one of {sides.shape}")
    divisor, solution = det(matrix), np.empty_like(sides)
    for i, *column in np.ndindex(sides.shape):
        replaced = matrix.copy()
        replaced[:, i] = sides[:, *column]
        solution[i, *column] = det(replaced) / divisor
    return as_vector(solution)


def inv(a: Any) -> Any:
    """As `np.linalg.inv`."""
    return solve(a, np.eye(len(a)))


def norm(x: Any, ord: Any = None, axis: Any = None, keepdims: bool = False) -> Any:
    """As `np.linalg.norm`, but for the norms of matrices other than Frobenius's."""
    x, along = as_vector(x), {"axis": axis, "keepdims": keepdims}
    is_of_vectors = isinstance(axis, int) or x.ndim == 1
    if ord in (None, "fro") or (ord == 2 and is_of_vectors):
        return np.sqrt(np.sum(x**2, **along))
    if not is_of_vectors or not ord >= 1:
        raise TraceError(f"boxshave has no norm of order {ord} for an array of shape {x.shape}")
    if ord == math.inf:
        return np.max(abs(x), **along)
    return np.sum(abs(x), **along) if ord == 1 else np.sum(abs(x) ** ord, **along) ** (1 / as_expr(ord))


def _square(a: Any) -> Any:
    matrix = np.asarray(a, dtype=object)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise np.linalg.LinAlgError(f"expected one square matrix, not an array of shape {matrix.shape}")
    return matrix
