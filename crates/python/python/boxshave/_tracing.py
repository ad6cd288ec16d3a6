"""Finds the expressions that a function of a vector computes, by calling it on variables."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ._expression import Node, TraceError, Variable, Vector, as_expr

# Without being told, it tries vectors of up to this length.
LONGEST_GUESS = 100


def trace(
    function: Callable[..., Any], args: Sequence[Any], names: Sequence[str] | None
) -> tuple[list[Node], Sequence[str]]:
    """The function's values, and the names of its variables.

    Without `names`, the vector is the shortest for which the function returns as many values.
    """
    if names is not None:
        return _values(function, args, names), names
    first_error = None
    for length in range(1, LONGEST_GUESS + 1):
        names = entry_names(length)
        try:
            values = _values(function, args, names)
        except (IndexError, ValueError) as error:
            first_error = first_error or error
        else:
            if len(values) == length:
                return values, names
    message = (
        "the function returns as many values as it has variables for no length: give that as `variables=3`"
    )
    raise TraceError(message) from first_error


def entry_names(length: int) -> list[str]:
    """The names of the entries of the vector."""
    return [f"x[{index}]" for index in range(length)]


def _values(function: Callable[..., Any], args: Sequence[Any], names: Sequence[str]) -> list[Node]:
    vector = np.array([Variable(name) for name in names], dtype=object).view(Vector)
    try:
        returned = function(vector, *args)
    except ValueError as error:
        # NumPy wraps the error of storing an expression among floats.
        if isinstance(error.__cause__, TraceError):
            raise error.__cause__ from None
        raise
    except TypeError as error:
        if "not supported for the input types" in str(error):
            raise TraceError(
                "this function takes no `np.array` of expressions: apply it to each entry"
            ) from error
        raise
    return [value if isinstance(value, Node) else as_expr(value) for value in flattened(returned)]


def flattened(value: Any) -> list[Any]:
    """The entries of nested lists, tuples and arrays, and of SymPy's matrices."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        return [value]
    return [entry for part in value for entry in flattened(part)]
