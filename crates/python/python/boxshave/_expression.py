"""Expressions and formulas that are built with operators. Each is a template of text, and its operands."""

from __future__ import annotations

import math
import numbers
import struct
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, NoReturn

import numpy as np

from ._ufuncs import TEMPLATES


class TraceError(TypeError):
    """Python code asked for the value of an expression, which has none."""


class Node:
    """What expressions and formulas have in common."""

    __slots__ = ("operands", "template")

    def __init__(self, template: str, *operands: Node) -> None:
        self.template = template
        self.operands = operands

    def __bool__(self) -> NoReturn:
        raise TraceError(
            "the code branches on a value, as `if`, `and`, `or`, `max`, `min` and `a < x < b` do, but boxshave "
            "needs one expression for all values: use `abs`, `np.maximum`, `np.minimum`, or `&`, `|` and `~`"
        )

    def __repr__(self) -> str:
        from ._writer import Writer

        writer = Writer(lambda name: name)
        text = writer.texts([self])[0]
        return f"{text} where {'; '.join(writer.aliases)}" if writer.aliases else text


class Formula(Node):
    """A comparison of expressions, or several joined by `&`, `|` and `~`."""

    __slots__ = ()

    def __and__(self, other: Formula) -> Formula:
        return joined("and", [self, other]) if isinstance(other, Formula) else NotImplemented

    def __or__(self, other: Formula) -> Formula:
        return joined("or", [self, other]) if isinstance(other, Formula) else NotImplemented

    def __invert__(self) -> Formula:
        return Formula("not ({})", self)


def joined(word: str, parts: list[Any]) -> Formula:
    """A chain of one operator stays flat, however long it is."""
    chains = [part.operands if part.template.startswith(f"({{}}) {word} ") else [part] for part in parts]
    flat = [part for chain in chains for part in chain]
    return Formula(f" {word} ".join(["({})"] * len(flat)), *flat)


def _operator(name: str, is_reflected: bool = False) -> Callable[..., Any]:
    def method(self: Expr, *others: Any) -> Any:
        if not all(isinstance(other, Expr | numbers.Number) for other in others):
            return NotImplemented
        return apply(name, *others, self) if is_reflected else apply(name, self, *others)

    return method


class Expr(Node):
    """A real expression. NumPy's functions, such as `np.sin`, apply to it, and a comparison gives a `Formula`."""

    __slots__ = ()
    __hash__ = object.__hash__

    __add__, __radd__ = _operator("add"), _operator("add", True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", True)
    __pow__, __rpow__ = _operator("power"), _operator("power", True)
    __neg__, __pos__, __abs__ = _operator("negative"), _operator("positive"), _operator("absolute")
    __floor__, __ceil__ = _operator("floor"), _operator("ceil")
    __eq__, __ne__ = _operator("equal"), _operator("not_equal")
    __le__, __ge__ = _operator("less_equal"), _operator("greater_equal")
    __lt__, __gt__ = _operator("less"), _operator("greater")

    def __float__(self) -> NoReturn:
        raise TraceError(
            "the code turns a variable into a float: use `np.sin` and the like in place of `math.sin`, and "
            "collect results in a list or in `np.zeros_like(x)`, not in `np.zeros(n)`"
        )

    __int__ = __float__

    def __getattr__(self, name: str) -> Callable[..., Any]:
        # On a plain array of objects, NumPy looks for a method of the function's name.
        if name not in TEMPLATES:
            raise AttributeError(name)
        return lambda *others: apply(name, self, *others)

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(ufunc, method, inputs, options)


class Variable(Expr):
    """An unknown. Two of one name are the same, also beside text and SymPy's symbols."""

    __slots__ = ("name",)

    def __init__(self, name: str) -> None:
        super().__init__("")
        self.name = name


class Vector(np.ndarray[Any, np.dtype[Any]]):
    """An array of expressions, on which NumPy's functions work entry by entry."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return apply_ufunc(ufunc, method, inputs, options)


def variables(names: str) -> tuple[Variable, ...]:
    """Variables with these names, as in `x, y = variables("x y")`."""
    return tuple(Variable(name) for name in names.replace(",", " ").split())


def call(name: str, *arguments: Any) -> Expr:
    """A function that the command `boxshave functions` lists, as in `call("erf", x)`."""
    if not name.isidentifier():
        raise ValueError(f"{name!r} is not the name of a function")
    return Expr(f"{name}({', '.join(['{}'] * len(arguments))})", *map(as_expr, arguments))


def apply(name: str, *operands: Any) -> Any:
    """The NumPy function of this name, on expressions."""
    template = TEMPLATES[name]
    is_comparison = any(sign in template for sign in "<=>")
    return (Formula if is_comparison else Expr)(template, *map(as_expr, operands))


def apply_ufunc(ufunc: np.ufunc, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any:
    """Applies a NumPy function, or a reduction by one, to expressions and arrays of them."""
    name = ufunc.__name__
    if name in TEMPLATES:
        ufunc = np.frompyfunc(lambda *operands: apply(name, *operands), ufunc.nin, 1, identity=ufunc.identity)
        options = {option: value for option, value in options.items() if option != "dtype"}
    elif ufunc.signature is None:
        raise TraceError(f"boxshave has no function for `{name}`")
    if "out" in options:
        options["out"] = tuple(np.asarray(array) for array in options["out"])
        if any(array.dtype != object for array in options["out"]):
            float(Expr(""))
    result = getattr(ufunc, method)(*(np.asarray(value, dtype=object) for value in inputs), **options)
    return result.view(Vector) if isinstance(result, np.ndarray) else result


def as_expr(value: Any) -> Expr:
    """An expression for a number. A float stands for exactly that double."""
    if isinstance(value, Expr):
        return value
    if isinstance(value, Formula):
        bool(value)
    if isinstance(value, numbers.Rational):
        text = f"{value.numerator}/{value.denominator}".removesuffix("/1")
    elif isinstance(value, numbers.Real | Decimal):
        if not math.isfinite(value):
            raise ValueError(f"{value} is not a real number")
        text = str(value) if isinstance(value, Decimal) else _exact_text(float(value))
    elif isinstance(value, numbers.Complex):
        raise TypeError("boxshave solves over the reals: state the real and imaginary parts as two equations")
    else:
        raise TypeError(f"expected a number or an expression, not {type(value).__name__}")
    return Expr(text if text.isdigit() else f"({text})")


def _exact_text(value: float) -> str:
    """Decimal text would mean the decimal, so most floats are written as their bits."""
    if Fraction(repr(value)) == value:
        return repr(value).removesuffix(".0")
    return f"{'-' if value < 0 else ''}#{struct.pack('>d', abs(value)).hex()}"
