"""The functions of NumPy that are not elementwise ones, and that would need the values of expressions."""

import math
from collections.abc import Callable
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np

from . import _linalg
from ._expression import PI, UNDEFINED, Expr, Node, TraceError, as_expr, as_vector, call, choose, is_symbolic
from ._ufuncs import UFUNCS, linear_product


def elementwise(function: Callable[..., Any], *arguments: Any) -> Any:
    """Applies a function of scalars, with broadcasting."""
    operands = (np.asarray(argument, dtype=object) for argument in arguments)
    result = np.frompyfunc(function, len(arguments), 1)(*operands)
    return as_vector(result) if isinstance(result, np.ndarray) else result


def _branch(value: Any) -> Any:
    return UNDEFINED if isinstance(value, float) and math.isnan(value) else value


def _pick(condition: Any, then: Any, otherwise: Any) -> Any:
    if isinstance(condition, Node):
        return choose(condition, _branch(then), _branch(otherwise))
    return then if condition else otherwise


def _where(condition: Any, *choices: Any) -> Any:
    if len(choices) != 2:
        raise TraceError(
            "the indices that `np.where` finds depend on values: give it two values to choose from"
        )
    return elementwise(_pick, condition, *choices)


def _select(condlist: Any, choicelist: Any, default: Any = 0) -> Any:
    cases = reversed(list(zip(condlist, choicelist, strict=True)))
    return reduce(lambda rest, case: _where(*case, rest), cases, default)


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    lo = next(it for it in (a_min, min, -math.inf) if it is not None)
    hi = next(it for it in (a_max, max, math.inf) if it is not None)
    return elementwise(UFUNCS["clip"], a, lo, hi)


def _interp(x: Any, xp: Any, fp: Any, left: Any = None, right: Any = None, period: Any = None) -> Any:
    if is_symbolic(xp) or period is not None or not (np.diff(np.asarray(xp, dtype=float)) > 0).all():
        raise TraceError("`np.interp` is traced only on a table of rising numbers, and without `period`")
    table = [(as_expr(at), as_expr(value)) for at, value in zip(xp, fp, strict=True)]

    def interpolate(x: Any) -> Expr:
        # The solver knows a sum of ramps to be continuous, which it would not know of branches.
        ramps = (
            (end - start) * UFUNCS["clip"]((x - a) / (b - a), 0, 1)
            for (a, start), (b, end) in pairwise(table)
        )
        value = Expr("+", table[0][1], *ramps)
        value = value if left is None else _pick(x < table[0][0], left, value)
        return value if right is None else _pick(x > table[-1][0], right, value)

    return elementwise(interpolate, x)


def _dot(a: Any, b: Any, out: Any = None) -> Any:
    product = linear_product(a, b) if out is None else None
    if product is None:
        product = np.dot(np.asarray(a, dtype=object), np.asarray(b, dtype=object), out)
    return as_vector(product) if isinstance(product, np.ndarray) else product


RULES: dict[Any, Callable[..., Any]] = {
    np.where: _where,
    np.select: _select,
    np.clip: _clip,
    np.interp: _interp,
    np.dot: _dot,
    **dict.fromkeys((np.max, np.amax), lambda a, *args, **options: as_vector(a).max(*args, **options)),
    **dict.fromkeys((np.min, np.amin), lambda a, *args, **options: as_vector(a).min(*args, **options)),
    np.sinc: lambda x: elementwise(lambda it: call("sinc", PI * it), x),
    np.i0: lambda x: elementwise(UFUNCS["i0"], x),
    np.linalg.det: _linalg.det,
    np.linalg.solve: _linalg.solve,
    np.linalg.inv: _linalg.inv,
    np.linalg.norm: _linalg.norm,
}
