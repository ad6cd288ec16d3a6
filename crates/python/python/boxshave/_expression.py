"""Expressions and formulas that are built with operators. Each is an operation and its operands."""

from __future__ import annotations

import math
import numbers
from collections.abc import Callable
from contextvars import ContextVar
from decimal import Decimal
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np

# While a function is traced, every `TraceError`, since the function may catch them.
RAISED: ContextVar[list[TraceError] | None] = ContextVar("raised", default=None)
BRANCHES = (
    "the code branches on a value, as `if`, `and`, `or`, `max`, `min` and `a < x < b` do, but boxshave "
    "needs one expression for all values: use `np.where`, `np.maximum`, `np.minimum`, or `&`, `|` and `~`"
)


class TraceError(TypeError):
    """A function cannot be turned into expressions, or computes something other than they do."""

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        if (raised := RAISED.get()) is not None:
            raised.append(self)


class Symbolic:
    """Takes over NumPy's functions."""

    __slots__ = ()

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        from ._ufuncs import apply_ufunc

        return apply_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        from ._arrays import RULES

        if function in RULES and is_symbolic([args, kwargs]):
            return RULES[function](*args, **kwargs)
        return function._implementation(*args, **kwargs)


class Node(Symbolic):
    """What expressions and formulas have in common."""

    __slots__ = ("operands", "operation")

    def __init__(self, operation: str, *operands: Node) -> None:
        self.operation = operation
        self.operands = operands

    def __bool__(self) -> NoReturn:
        raise TraceError(BRANCHES)

    def __repr__(self) -> str:
        from ._notation import shown

        return shown(self)

    def __reduce__(self) -> tuple[Any, ...]:
        from ._graph import flatten, last_node

        return last_node, (flatten([self])[0],)


def _operator(operation: str, is_reflected: bool = False) -> Callable[..., Any]:
    def method(self: Node, other: Any) -> Any:
        if not isinstance(other, _OPERANDS):
            return NotImplemented
        kind = Formula if operation in COMPARISONS else Expr
        left, right = as_expr(self), as_expr(other)
        return kind(operation, right, left) if is_reflected else kind(operation, left, right)

    return method


class Formula(Node):
    """A comparison of expressions, or several joined by `&`, `|` and `~`. As a factor, it is 1 or 0."""

    __slots__ = ()

    __mul__, __rmul__ = _operator("*"), _operator("*", True)

    def __and__(self, other: Formula) -> Formula:
        return _joined("&", self, other) if isinstance(other, Formula) else NotImplemented

    def __or__(self, other: Formula) -> Formula:
        return _joined("|", self, other) if isinstance(other, Formula) else NotImplemented

    def __invert__(self) -> Formula:
        return Formula("~", self)


def _joined(sign: str, left: Formula, right: Formula) -> Formula:
    """`(f & a) | (f & b)` becomes `f & (a | b)`, since the solver would hold `f` twice."""
    dual = "|" if sign == "&" else "&"
    if left.operation == right.operation == dual and len(left.operands) == len(right.operands) == 2:
        for common, rest in (left.operands, left.operands[::-1]):
            for candidate, other_rest in (right.operands, right.operands[::-1]):
                if candidate is common:
                    return Formula(dual, common, Formula(sign, rest, other_rest))
    return Formula(sign, left, right)


class Expr(Node):
    """A real expression. NumPy's functions, such as `np.sin`, apply to it, and a comparison gives a `Formula`."""

    __slots__ = ()
    __hash__ = object.__hash__

    __add__, __radd__ = _operator("+"), _operator("+", True)
    __sub__, __rsub__ = _operator("-"), _operator("-", True)
    __mul__, __rmul__ = _operator("*"), _operator("*", True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", True)
    __pow__, __rpow__ = _operator("pow"), _operator("pow", True)
    __eq__, __ne__ = _operator("=="), _operator("!=")
    __le__, __ge__ = _operator("<="), _operator(">=")
    __lt__, __gt__ = _operator("<"), _operator(">")

    def __neg__(self) -> Expr:
        return Expr("-", self)

    def __pos__(self) -> Expr:
        return self

    def __abs__(self) -> Expr:
        return Expr("abs", self)

    def __floor__(self) -> Expr:
        return Expr("floor", self)

    def __ceil__(self) -> Expr:
        return Expr("ceil", self)

    def __float__(self) -> NoReturn:
        raise TraceError("the code needs a variable as a plain number, or stores one in an array of floats")

    __int__ = __float__

    def __getattr__(self, name: str) -> Any:
        from ._ufuncs import UFUNCS

        if name == "real":
            return self
        # On a plain array of objects, NumPy looks for a method of the function's name.
        if name not in UFUNCS:
            raise AttributeError(name)
        return lambda *others: UFUNCS[name](self, *others)


class Variable(Expr):
    """An unknown. Two of one name are the same, also beside text and SymPy's symbols."""

    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        super().__init__("#variable")
        self.name = name


class Number(Expr):
    """A float, or the text of a decimal or a fraction."""

    __slots__ = ("value",)

    def __init__(self, value: float | str) -> None:
        super().__init__("#float" if isinstance(value, float) else "#number")
        self.value = value


class Linear(Expr):
    """A sum of multiples of its operands. A row of a matrix product is one node, however long it is."""

    __slots__ = ("coefficients",)

    def __init__(self, coefficients: list[float], operands: tuple[Node, ...]) -> None:
        super().__init__("#linear")
        self.coefficients, self.operands = coefficients, operands


class Vector(Symbolic, np.ndarray[Any, np.dtype[Any]]):
    """An array of expressions and numbers, on which NumPy's functions work entry by entry."""

    def astype(self, dtype: Any, *args: Any, **options: Any) -> Any:
        """An expression is as good as a float."""
        return self.copy() if is_float_type(dtype) else np.asarray(self).astype(dtype, *args, **options)


COMPARISONS = ("==", "!=", "<=", ">=", "<", ">")
FORMULAS = (*COMPARISONS, "&", "|", "~", "#integer")
PI = Expr("#pi")
UNDEFINED = Expr("sqrt", Number(-1.0))
_OPERANDS = (Node, float, int, numbers.Number)


def variables(names: str) -> tuple[Variable, ...]:
    """Variables with these names, as in `x, y = variables("x y")`."""
    return tuple(Variable(name) for name in names.replace(",", " ").split())


def call(name: str, *arguments: Any) -> Expr:
    """A function that the command `boxshave functions` lists, as in `call("erf", x)`."""
    from ._ufuncs import SYNONYMS

    if not name.isidentifier():
        raise ValueError(f"{name!r} is not the name of a function")
    return Expr(SYNONYMS.get(name, name.lower()), *map(as_expr, arguments))


def choose(condition: Node, then: Any, otherwise: Any) -> Expr:
    """One of two values. The one that is not chosen need not be defined."""
    # `chi(a, b, c)` is `b` where `a <= 0`, and `c` elsewhere.
    if condition.operation not in COMPARISONS:
        return call("chi", _truth(condition), otherwise, then)
    left, right = map(as_expr, condition.operands)
    difference = right - left if condition.operation in (">=", "<") else left - right
    test = abs(difference) if condition.operation in ("==", "!=") else difference
    is_closed = condition.operation in ("==", "<=", ">=")
    return call("chi", test, then, otherwise) if is_closed else call("chi", test, otherwise, then)


def _truth(value: Node) -> Expr:
    """It is positive where a formula holds or an expression is not 0, and 0 elsewhere."""
    return abs(value) if isinstance(value, Expr) else Expr("#truth", value)


def as_expr(value: Any) -> Expr:
    """An expression for a number. A float stands for exactly that double."""
    if isinstance(value, Expr):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return Number(float(value))
    if isinstance(value, Formula):
        return _truth(value)
    if isinstance(value, int | np.bool_ | np.integer) and abs(int(value)) <= 2**53:
        return Number(float(value))
    if isinstance(value, numbers.Rational):
        return Number(f"{value.numerator}/{value.denominator}".removesuffix("/1"))
    if isinstance(value, numbers.Real | Decimal):
        if not (value.is_finite() if isinstance(value, Decimal) else math.isfinite(value)):
            raise ValueError(f"{value} is not a real number")
        if hasattr(value, "_mpf_"):
            is_negative, mantissa, exponent, _ = value._mpf_
            return as_expr((-1 if is_negative else 1) * int(mantissa) * Fraction(2) ** exponent)
        return Number(str(value) if isinstance(value, Decimal) else float(value))
    if isinstance(value, numbers.Complex):
        raise TypeError("boxshave solves over the reals: state the real and imaginary parts as two equations")
    raise TypeError(f"expected a number or an expression, not {type(value).__name__}")


def as_vector(value: Any) -> Any:
    """An array that can hold expressions."""
    return np.asarray(value, dtype=object).view(Vector)


def is_symbolic(value: Any) -> bool:
    """Whether it is an expression or a formula, or a collection with one."""
    if isinstance(value, np.ndarray):
        return value.dtype == object and any(isinstance(entry, Node) for entry in value.flat)
    if isinstance(value, list | tuple | dict):
        return any(map(is_symbolic, value.values() if isinstance(value, dict) else value))
    return isinstance(value, Node)


def is_float_type(value: Any) -> bool:
    """Whether it is a way to write `dtype=float`."""
    if isinstance(value, str):
        return value in ("float", "float64", "double", "d", "f8")
    return (isinstance(value, type) and issubclass(value, float)) or (
        isinstance(value, np.dtype) and value == np.float64
    )
