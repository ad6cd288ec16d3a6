"""`scipy.stats.norm` on expressions."""

import sys
from collections.abc import Callable
from functools import partial
from typing import Any

from ._arrays import elementwise
from ._expression import PI, UNDEFINED, Expr, Node, as_expr, call, choose


def _scale(scale: Any) -> Expr:
    """SciPy gives NaN unless it is positive."""
    if isinstance(scale, Node):
        return choose(as_expr(scale) > 0, scale, UNDEFINED)
    return as_expr(scale) if scale > 0 else UNDEFINED


def _of_score(formula: Callable[[Expr, Expr], Expr]) -> Callable[..., Any]:
    def scalar(x: Any, loc: Any, scale: Any) -> Expr:
        scale = _scale(scale)
        return formula((as_expr(x) - loc) / scale, scale)

    return lambda x, loc=0, scale=1: elementwise(scalar, x, loc, scale)


def _quantile(sign: int) -> Callable[..., Any]:
    def scalar(q: Any, loc: Any, scale: Any) -> Any:
        return loc + sign * _scale(scale) * call("ndtri", q)

    return lambda q, loc=0, scale=1: elementwise(scalar, q, loc, scale)


_ROOT_OF_TURN = call("sqrt", 2 * PI)

RULES: dict[str, Callable[..., Any]] = {
    "cdf": _of_score(lambda z, _: call("normcdf", z)),
    "sf": _of_score(lambda z, _: call("normcdf", -z)),
    "pdf": _of_score(lambda z, scale: call("exp", -(z**2) / 2) / (_ROOT_OF_TURN * scale)),
    "logcdf": _of_score(lambda z, _: call("log", call("normcdf", z))),
    "logsf": _of_score(lambda z, _: call("log", call("normcdf", -z))),
    "logpdf": _of_score(lambda z, scale: -(z**2) / 2 - call("log", _ROOT_OF_TURN * scale)),
    "ppf": _quantile(1),
    "isf": _quantile(-1),
}


def is_normal(value: Any) -> bool:
    """Whether it is the distribution, before it is frozen."""
    stats = sys.modules.get("scipy.stats")
    return stats is not None and type(value) is type(stats.norm)


def is_frozen(value: Any) -> bool:
    """Whether it is any distribution with its parameters, as `norm(1, 2)` is."""
    stats = sys.modules.get("scipy.stats")
    return stats is not None and isinstance(value, stats.distributions.rv_frozen)


def rule_for(method: Any) -> Callable[..., Any] | None:
    """The rule for a method of the distribution, frozen or not."""
    owner, rule = getattr(method, "__self__", None), RULES.get(getattr(method, "__name__", ""))
    if rule and owner is not None and is_frozen(owner) and is_normal(owner.dist):
        return lambda x: rule(x, *owner.args, **owner.kwds)
    return rule if is_normal(owner) else None


class Frozen:
    """The distribution with parameters that may be expressions. `copy` gives the stand-in for a method."""

    def __init__(self, normal: Any, copy: Callable[[Any], Any], loc: Any = 0, scale: Any = 1) -> None:
        self._normal, self._copy, self._parameters = normal, copy, {"loc": loc, "scale": scale}

    def __getattr__(self, name: str) -> Any:
        return partial(self._copy(getattr(self._normal, name)), **self._parameters)
