"""The elementwise functions of NumPy and `scipy.special`, on expressions, by their names there."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ._expression import (
    PI,
    Expr,
    Formula,
    Linear,
    Node,
    TraceError,
    Vector,
    as_expr,
    as_vector,
    call,
    choose,
    is_symbolic,
)

# Other names for boxshave's functions.
SYNONYMS = {
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "tan2", "sinh", "cosh", "tanh")},
    "absolute": "abs",
    "fabs": "abs",
    "ceiling": "ceil",
    "sgn": "sign",
    "square": "sqr",
    "power": "pow",
    "float_power": "pow",
    "minimum": "min",
    "maximum": "max",
    "gammaln": "lgamma",
    "psi": "digamma",
    "ndtr": "normcdf",
    "sindg": "sind",
    "cosdg": "cosd",
    "tandg": "tand",
}
_ALIKE = (
    "sin cos tan sinh cosh tanh exp exp2 expm1 log log2 log10 log1p sqrt cbrt hypot sign floor ceil "
    "erf erfc erfinv ndtri gamma gammainc j0 j1 y0 y1 i0 i1 k0 k1"
)
_SIGNS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "negative": "-"}
_RELATIONS = {
    "equal": "==",
    "not_equal": "!=",
    "less_equal": "<=",
    "greater_equal": ">=",
    "less": "<",
    "greater": ">",
}


def bessel(kind: str, order: Any, x: Any) -> Expr:
    """The Bessel function `j`, `y`, `i` or `k`."""
    if not isinstance(order, Node) and order in (0, 1):
        return call(f"{kind}{int(order)}", x)
    return call(f"{kind}v", order, x)


def _bessel_of_whole_order(kind: str, order: Any, x: Any) -> Expr:
    if isinstance(order, Node) or order % 1:
        raise TraceError(f"`{kind}n` would cut the order {order} to an integer: use `{kind}v`")
    return bessel(kind, order, x)


def lambert(x: Any, branch: Any = 0) -> Expr:
    """Lambert's W, where it is real."""
    if isinstance(branch, Node) or branch not in (0, -1):
        raise TraceError(f"only the branches 0 and -1 of Lambert's W are real, not {branch}")
    return call("lambertwm1" if branch else "lambertw", x)


def log_of_gamma(x: Any) -> Expr:
    """Unlike `lgamma`, it is not real for any negative number. This takes those to the pole at 0."""
    return call("lgamma", call("max", x, 0))


def _extreme(name: str, neutral: float, *operands: Any) -> Expr:
    first, *others = [it for it in operands if isinstance(it, Node) or it != neutral] or operands
    return call(name, first, *others) if others else as_expr(first)


def as_formula(value: Any) -> Formula:
    """A number is true unless it is 0."""
    return value if isinstance(value, Formula) else Formula("!=", as_expr(value), as_expr(0))


def _node(kind: type[Node], operation: str, *operands: Any) -> Node:
    return kind(operation, *map(as_expr, operands))


def _logical(name: str, join: Callable[..., Formula], *operands: Any) -> Formula:
    if not all(isinstance(it, Formula | bool | np.bool_) for it in operands):
        raise TraceError(f"boxshave has `{name}` only for comparisons")
    return join(*map(as_formula, operands))


_minimum, _maximum = partial(_extreme, "min", math.inf), partial(_extreme, "max", -math.inf)

UFUNCS: dict[str, Callable[..., Any]] = {
    **{name: partial(call, name) for name in (*_ALIKE.split(), *SYNONYMS)},
    **{name: partial(_node, Expr, sign) for name, sign in _SIGNS.items()},
    **{name: partial(_node, Formula, sign) for name, sign in _RELATIONS.items()},
    **{name: partial(bessel, name[0]) for name in ("jv", "yv", "iv", "kv")},
    **{name: partial(_bessel_of_whole_order, name[0]) for name in ("yn", "kn")},
    **{name: partial(_logical, name, Formula.__and__) for name in ("bitwise_and", "logical_and")},
    **{name: partial(_logical, name, Formula.__or__) for name in ("bitwise_or", "logical_or")},
    **{name: partial(_logical, name, Formula.__invert__) for name in ("invert", "logical_not")},
    **dict.fromkeys(("positive", "conjugate"), as_expr),
    **dict.fromkeys(("minimum", "fmin"), _minimum),
    **dict.fromkeys(("maximum", "fmax"), _maximum),
    **dict.fromkeys(("deg2rad", "radians"), lambda x: x * PI / 180),
    **dict.fromkeys(("rad2deg", "degrees"), lambda x: as_expr(x) * 180 / PI),
    "clip": lambda x, lo, hi: _minimum(_maximum(x, lo), hi),
    "reciprocal": lambda x: 1 / as_expr(x),
    "heaviside": lambda x, at_0: choose(as_expr(x) < 0, 0, choose(as_expr(x) > 0, 1, at_0)),
    "logaddexp": lambda a, b: call("log", call("exp", a) + call("exp", b)),
    "exp10": partial(call, "pow", 10),
    "expit": lambda x: 1 / (1 + call("exp", -x)),
    "logit": lambda p: call("log", p) - call("log1p", -p),
    "erfcinv": lambda x: -call("ndtri", as_expr(x) / 2) / call("sqrt", 2),
    "gammaincc": lambda a, x: 1 - call("gammainc", a, x),
    "loggamma": log_of_gamma,
    "_lambertw": lambda x, branch, _tolerance: lambert(x, branch),
}


def apply_ufunc(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """Applies a NumPy function, or a reduction by one, to expressions and arrays of them."""
    name = ufunc.__name__
    if "out" in options:
        options["out"] = tuple(np.asarray(array) for array in options["out"])
    if method != "at" and _are_floats(inputs):
        return _on_floats(getattr(ufunc, method), inputs, options)
    if name == "matmul" and not options and (product := linear_product(*inputs)) is not None:
        return product
    if name in UFUNCS:
        ufunc = np.frompyfunc(UFUNCS[name], ufunc.nin, 1, identity=ufunc.identity)
        options.pop("dtype", None)
    elif ufunc.signature is None:
        raise TraceError(f"boxshave has no function for `{name}`")
    if any(array.dtype != object for array in options.get("out", ())):
        raise TraceError("the code stores a variable in an array of numbers")
    operands = [np.asarray(value, dtype=object) for value in inputs]
    if method in ("at", "reduceat"):
        operands[1] = inputs[1]
    result = getattr(ufunc, method)(*operands, **options)
    return result.view(Vector) if isinstance(result, np.ndarray) else result


def _are_floats(inputs: tuple[Any, ...]) -> bool:
    """Whether these stand for arrays of floats, with no expression stored in them yet."""
    vectors = (it for it in inputs if isinstance(it, Vector))
    return not is_symbolic(inputs) and any(isinstance(entry, float) for it in vectors for entry in it.flat)


def as_floats(value: Any) -> Any:
    """The array of floats that a `Vector` without expressions stands for. Anything else is left as it is."""
    if type(value) in (list, tuple):
        return type(value)(map(as_floats, value))
    return np.asarray(value, dtype=float) if isinstance(value, Vector) and not is_symbolic(value) else value


def _on_floats(function: Callable[..., Any], inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    out = options.pop("out", None)
    result = function(*as_floats(inputs), **options)
    if out is not None:
        np.copyto(out[0], result, where=options.get("where", True))
        return out[0].view(Vector) if out[0].dtype == object else out[0]
    return as_vector(result) if isinstance(result, np.ndarray) and result.dtype == float else result


def linear_product(left: Any, right: Any) -> Any:
    """The product of a matrix of floats and a vector of expressions, in either order, or else `None`."""
    left, right = np.asarray(as_floats(left)), np.asarray(as_floats(right))
    matrix, vector = (left, right) if right.dtype == object else (right.T, left)
    if matrix.ndim != 2 or vector.shape != matrix.shape[1:] or vector.dtype != object or not vector.size:
        return None
    is_exact = matrix.dtype.kind in "biuf" and matrix.dtype.itemsize <= 8
    limit = math.inf if matrix.dtype.kind == "f" else 2.0**53
    if not is_exact or not (np.abs(rows := matrix.astype(float)) < limit).all():
        return None
    operands = tuple(map(as_expr, vector))
    return as_vector([Linear(row, operands) for row in rows.tolist()])
