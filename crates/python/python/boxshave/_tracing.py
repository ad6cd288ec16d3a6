"""Finds the expressions that a function of a vector computes, by calling it on variables."""

import inspect
import traceback
from collections.abc import Callable, Sequence
from typing import Any

from ._expression import RAISED, Node, TraceError, Variable, as_expr, as_vector
from ._mirror import Mirror
from ._stand_ins import is_library

# Without being told, it tries vectors of up to this length.
LONGEST_GUESS = 100


def trace(
    function: Callable[..., Any], args: Sequence[Any], names: list[str]
) -> tuple[list[Node], list[str]]:
    """The function's values, and the names of its variables.

    Without `names`, the vector is the shortest for which the function returns as many values.
    """
    _check_arguments(function, args)
    if names:
        return _values_somehow(function, args, names), names
    last_error, has_returned = None, False
    for length in range(1, LONGEST_GUESS + 1):
        names = entry_names(length)
        try:
            values = _values_somehow(function, args, names)
        except Exception as error:
            if not _may_be_of_length(error):
                raise
            last_error = error
        else:
            has_returned = True
            if len(values) == length:
                return values, names
    if has_returned or last_error is None:
        raise TraceError(
            "the function returns as many values as it has variables for no length: give that as `variables=3`"
        ) from last_error
    raise TraceError(
        f"the function fails on a vector of each length up to {LONGEST_GUESS}, with {last_error!r}. If it takes a "
        f"longer one, say so as in `variables=300`{_place(last_error)}"
    ) from last_error


def _check_arguments(function: Callable[..., Any], args: Sequence[Any]) -> None:
    """Refuses a function that cannot take a vector and `args`. Its other parameters may be unknowns or data."""
    try:
        signature = inspect.signature(function, follow_wrapped=False)
    except (TypeError, ValueError):
        return
    try:
        signature.bind(None, *args)
    except TypeError as error:
        raise TraceError(
            f"the function takes {signature}, but is called as `fsolve` calls it, on one vector of all the unknowns "
            f"and {len(args)} more from `args`: {error}. If each parameter is an unknown, pass `lambda v: f(*v)`. "
            "Give data as `args=(a, b)`"
        ) from None


def entry_names(length: int) -> list[str]:
    """The names of the entries of the vector."""
    return [f"x[{index}]" for index in range(length)]


def _values_somehow(function: Callable[..., Any], args: Sequence[Any], names: Sequence[str]) -> list[Node]:
    """Calls the function itself, and if that fails, a copy with stand-ins for libraries."""
    try:
        return _values(function, args, names)
    except IndexError:
        raise
    except Exception as error:
        if "values to unpack" in str(error):
            raise
    try:
        function, args = Mirror().of((function, tuple(args)))
        return _values(function, args, names)
    except (TypeError, ValueError) as error:
        if _may_be_of_length(error):
            raise
        raise TraceError(f"{error}{_place(error)}") from error


def _values(function: Callable[..., Any], args: Sequence[Any], names: Sequence[str]) -> list[Node]:
    raised: list[TraceError] = []
    token = RAISED.set(raised)
    try:
        returned = function(as_vector([Variable(name) for name in names]), *args)
    except Exception as error:
        # NumPy wraps some errors, and so may the function.
        if raised and not isinstance(error, TraceError):
            raise raised[-1] from None
        raise
    finally:
        RAISED.reset(token)
    for caught in raised:
        if caught.__traceback__ and not is_library(caught.__traceback__.tb_frame.f_globals.get("__name__")):
            message = f"the function catches the error that says why it cannot be traced: {caught}"
            raise TraceError(message).with_traceback(caught.__traceback__)
    values = flattened(returned)
    if any(value is None for value in values):
        raise TraceError("a value of the function is `None`, or is masked")
    return [value if isinstance(value, Node) else as_expr(value) for value in values]


def _may_be_of_length(error: Exception) -> bool:
    """Whether a vector of another length might do."""
    if isinstance(error, TypeError):
        return not isinstance(error, TraceError) and "positional argument" in str(error)
    return isinstance(error, IndexError | ValueError) and "object" not in str(error)


def _place(error: BaseException) -> str:
    """The innermost line of the user's own code."""
    frames = traceback.walk_tb(error.__traceback__)
    own = [(frame, line) for frame, line in frames if not is_library(frame.f_globals.get("__name__"))]
    return "\n" + "".join(traceback.StackSummary.extract(iter(own[-1:])).format()).rstrip() if own else ""


def flattened(value: Any) -> list[Any]:
    """The entries of nested lists, tuples and arrays, and of SymPy's matrices."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if not isinstance(value, list | tuple):
        return [value]
    return [entry for part in value for entry in flattened(part)]
