"""What a copy of a function calls in place of `math`, mpmath, NumPy and SciPy."""

import sys
import traceback
from collections.abc import Callable
from functools import cache, partial, reduce
from typing import Any

import numpy as np

from . import _linalg, _normal
from ._arrays import RULES
from ._expression import (
    BRANCHES,
    RAISED,
    Node,
    TraceError,
    as_expr,
    as_vector,
    call,
    is_float_type,
    is_symbolic,
)
from ._ufuncs import UFUNCS, as_floats, bessel, lambert

NUMERICAL = ("math", "cmath", "mpmath", "numpy", "scipy")
# Their code is never copied.
LIBRARIES = {*NUMERICAL, *sys.stdlib_module_names, "boxshave", "pandas", "sympy"}

_IN_BOTH = (
    "sin cos tan asin acos atan atan2 sinh cosh tanh asinh acosh atanh exp expm1 log log10 log1p sqrt fabs "
    "floor ceil erf erfc gamma"
)
_IN_MPMATH = "ln power cot sec csc coth sinc sign erfinv digamma"
_SHARED: dict[str, Callable[..., Any]] = {
    **{name: partial(call, name) for name in _IN_BOTH.split()},
    **{name: UFUNCS[name] for name in ("degrees", "radians")},
    "hypot": lambda first, *others: reduce(UFUNCS["hypot"], others, abs(first)),
    "fsum": lambda terms: sum(map(as_expr, terms)),
}
# The functions of scalars, by module and name.
SCALAR_RULES: dict[str, dict[str, Callable[..., Any]]] = {
    "math": {
        **_SHARED,
        **{name: partial(call, name) for name in ("pow", "log2", "exp2", "cbrt", "lgamma")},
        "dist": lambda p, q: _linalg.norm(as_vector(p) - as_vector(q)),
    },
    "mpmath": {
        **_SHARED,
        **{name: partial(call, name) for name in _IN_MPMATH.split()},
        **{f"bessel{kind}": partial(bessel, kind) for kind in "jyik"},
        **{name: UFUNCS[name] for name in ("j0", "j1", "loggamma")},
        **dict.fromkeys(("mpf", "mpmathify", "re"), as_expr),
        "cbrt": lambda x: x ** (1 / as_expr(3)),
        "sech": lambda x: 1 / call("cosh", x),
        "csch": lambda x: 1 / call("sinh", x),
        "factorial": lambda x: call("gamma", x + 1),
        "lambertw": lambda z, k=0: lambert(z, k),
        "ncdf": lambda x, mu=0, sigma=1: _normal.RULES["cdf"](x, mu, sigma),
        "npdf": lambda x, mu=0, sigma=1: _normal.RULES["pdf"](x, mu, sigma),
        "gammainc": lambda z, a=0, b=None, regularized=False: _gamma_integral(z, a, b, regularized),
    },
}


def _gamma_integral(z: Any, start: Any, end: Any, is_regularized: bool) -> Any:
    is_endless = end is None or (not isinstance(end, Node) and end == float("inf"))
    share = as_expr(1) if is_endless else call("gammainc", z, end)
    if isinstance(start, Node) or start != 0:
        share -= call("gammainc", z, start)
    return share if is_regularized else share * call("gamma", z)


class _TypeStandIn(type):
    """A type of numbers whose conversion lets an expression pass."""

    real: type

    def __call__(cls, *args: Any, **options: Any) -> Any:
        if len(args) == 1 and is_symbolic(args[0]):
            return _scalar(args[0]) if np.size(args[0]) == 1 else as_vector(args[0])
        return cls.real(*args, **options)

    def __instancecheck__(cls, value: Any) -> bool:
        return isinstance(value, cls.real)


@cache
def _type_stand_in(real: type) -> type:
    # NumPy takes a type with a `dtype` for that.
    return _TypeStandIn(real.__name__, (float,), {"real": real, "dtype": np.dtype(float)})


Float = _type_stand_in(float)


def stand_in(value: Any, copy: Callable[[Any], Any]) -> Any:
    """What stands in for a function or an object of a numerical library, or else `None`.

    `copy` is applied to its attributes.
    """
    mpmath = sys.modules.get("mpmath")
    if value is float or value is np.float64 or (mpmath and value is mpmath.mpf):
        return _type_stand_in(value)
    if isinstance(value, type | np.vectorize):
        return None
    if _normal.is_frozen(value) or (mpmath and value is mpmath.mp):
        return _Routine(value, copy)
    if isinstance(value, np.ufunc) or (callable(value) and _is_routine(value)):
        return _Routine(value, copy)
    return None


def _is_routine(value: Any) -> bool:
    """Polynomials and mpmath's constants can be called too, but they are operands."""
    module = getattr(value, "__module__", None)
    is_numerical = isinstance(module, str) and module.partition(".")[0] in NUMERICAL
    return is_numerical and not hasattr(type(value), "__add__")


class _Routine:
    """A library's function, which takes expressions if it can, and is named in the error if it cannot."""

    def __init__(self, real: Any, copy: Callable[[Any], Any]) -> None:
        vars(self).update(_real=real, _copy=copy)

    def __getattr__(self, name: str) -> Any:
        return self._copy(getattr(self._real, name))

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(self._real, name, value)

    def __call__(self, *args: Any, **options: Any) -> Any:
        if _normal.is_normal(self._real):
            return _normal.Frozen(self._real, self._copy, *args, **options)
        earlier = len(RAISED.get() or [])
        try:
            on = _on_expressions if is_symbolic([args, options]) else _on_numbers
            result = on(self._real, args, options)
        except Exception as error:
            causes = (RAISED.get() or [])[earlier:]
            if not causes and not (on is _on_expressions and _is_of_type(error)):
                raise
            cause = str(causes[-1] if causes else error)
            # Advice on how to write a branch is of no use for one in a library.
            if cause == BRANCHES and causes and _is_raised_by_library(causes[-1]):
                cause = "it needs plain numbers to choose its steps, so write what it computes as a formula"
            raise TraceError(f"`{_name(self._real)}` cannot be traced: {cause}") from error
        # The function may go on to store expressions in it.
        is_storage = type(result) is np.ndarray and result.ndim and result.dtype in (float, object)
        return as_vector(result) if is_storage else result


def is_library(module: str | None) -> bool:
    """Whether a module of this name is Python's own, or a library that is known."""
    return isinstance(module, str) and module.partition(".")[0] in LIBRARIES


def _is_raised_by_library(error: BaseException) -> bool:
    """Whether no code of the user's own lies between the stand-in and the error."""
    frames = traceback.walk_tb(error.__traceback__)
    return all(is_library(frame.f_globals.get("__name__")) for frame, _ in frames)


def _on_numbers(function: Any, args: tuple[Any, ...], options: dict[str, Any]) -> Any:
    # Making floats of a `Vector` copies it, which a function that changes it or gives a view of it must not get.
    if (
        function in (np.fill_diagonal, np.copyto, np.put, np.reshape, np.transpose, np.ravel)
        or "out" in options
    ):
        return function(*args, **options)
    return function(*as_floats(args), **{name: as_floats(value) for name, value in options.items()})


def _on_expressions(function: Any, args: tuple[Any, ...], options: dict[str, Any]) -> Any:
    if rule := _scalar_rule(function):
        return rule(*map(_scalar, args), **options)
    if rule := _array_rule(function):
        return rule(*args, **options)
    if isinstance(function, np.ufunc):
        return function(*(as_vector(it) if is_symbolic(it) else it for it in args), **options)
    if function in (np.full, np.fromiter) and len(args) == 2:
        options = {"dtype": float} | options
    args = tuple(object if is_float_type(it) else it for it in args)
    return function(*args, **{name: object if is_float_type(it) else it for name, it in options.items()})


def _scalar_rule(function: Any) -> Callable[..., Any] | None:
    for module, rules in SCALAR_RULES.items():
        for name, rule in rules.items():
            if getattr(sys.modules.get(module), name, None) == function:
                return rule
    return None


def _array_rule(function: Any) -> Callable[..., Any] | None:
    for name in ("det", "solve", "inv", "norm"):
        if getattr(sys.modules.get("scipy.linalg"), name, None) is function:
            return RULES[getattr(np.linalg, name)]
    return RULES.get(function) or _normal.rule_for(function)


def _scalar(value: Any) -> Any:
    """A function of one variable gets a vector of one, and often takes it for a number."""
    return value.item() if isinstance(value, np.ndarray) and value.size == 1 else value


def _is_of_type(error: Exception) -> bool:
    return isinstance(error, TypeError | AttributeError) or "object" in str(error)


def _name(function: Any) -> str:
    name = getattr(function, "__name__", type(function).__name__)
    owner = getattr(function, "__self__", None)
    label = getattr(owner, "name", None) or getattr(owner, "__name__", None)
    return f"{label}.{name}" if isinstance(label, str) else name
