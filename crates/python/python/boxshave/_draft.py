"""Writes a model as the texts that the command line reads, and reads those."""

import math
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from . import _native
from ._expression import Node, Variable, as_expr
from ._native import Interval, ModelError
from ._writer import Writer


@dataclass(frozen=True)
class Quantifier:
    """What `exists` and `forall` return."""

    is_exists: bool
    name: str
    bounds: Any


class Additions(NamedTuple):
    """The texts that go beside a model."""

    constants: list[str]
    aliases: list[str]
    quantifiers: list[tuple[bool, str]]


class Draft:
    """The texts of one model."""

    def __init__(
        self, constants: Mapping[Any, Any], quantifiers: Sequence[Quantifier], integers: list[str]
    ) -> None:
        self.constants = {name_of(name): value for name, value in constants.items()}
        self.quantifiers = quantifiers
        self.integers = integers
        self.warnings: list[str] = []
        # Each name that is known to be meant, and how text spells it.
        self.spellings: dict[str, str] = {}
        self.writer = Writer(self.spell)

    def spell(self, name: str) -> str:
        return self.spellings.setdefault(name, name if _is_name(name) else f"_name{len(self.spellings)}_")

    def read_file(self, path: Path) -> _native.Model:
        constants = [f"{name} = {self.number(value)}" for name, value in self.constants.items()]
        quantifiers = [(it.is_exists, it.name + self.domain(it.bounds)) for it in self.quantifiers]
        model = _native.read_file(path, Additions(constants, [], quantifiers))
        self.warnings = [whole for _, whole in model.warnings]
        return model

    def read(self, equations: list[Any], order: list[str], bounds: Any) -> _native.Model:
        """Text names variables of its own, which a first reading finds."""
        bound = {it.name for it in self.quantifiers}
        texts = self.texts(equations, bound)
        given = {name_of(name): pair for name, pair in bounds.items()} if isinstance(bounds, Mapping) else {}
        additions = Additions(
            [f"{self.spell(name)} = {self.number(value)}" for name, value in self.constants.items()],
            self.writer.aliases,
            [
                (it.is_exists, self.declaration(it.name, _either(it.bounds, given.get(it.name))))
                for it in self.quantifiers
            ],
        )
        order = [name for name in order if name not in bound]
        meant = {*self.spellings, *order, *given, *self.integers} - bound - set(self.constants)
        first = _native.read_equations(texts, [self.spell(name) for name in meant], additions)
        names = {spelling: name for name, spelling in self.spellings.items()}
        for name in (names.get(spelling, spelling) for spelling in first.unread):
            if name not in order and (name in given or name in self.integers):
                raise ModelError(f"no equation has the variable `{name}`")
        found = {names.get(spelling, spelling) for spelling in first.variables}
        if order and (missing := sorted(found - set(order))):
            raise ModelError(f"`variables` lacks `{missing[0]}`: list it, or give its value in `constants`")
        order = order or sorted(found, key=_natural_order)
        pairs = (
            [given.get(name) for name in order] if isinstance(bounds, Mapping) else _pairs(bounds, len(order))
        )
        model = _native.read_equations(texts, list(map(self.declaration, order, pairs)), additions)
        # Only the first reading meets undeclared names, and only the second knows the domains.
        undeclared = [it for it in first.warnings if it[0].endswith("is read as a variable")]
        self.warnings = [whole for _, whole in undeclared + model.warnings]
        return model.renamed(names) if any(map(str.__ne__, names, names.values())) else model

    def texts(self, equations: list[Any], bound: set[str]) -> list[str]:
        if any(map(is_sympy, equations)):
            from ._sympy import Converter

            converter = Converter()
            equations = [converter.convert(it) if is_sympy(it) else it for it in equations]
            equations += [
                fact for name, facts in converter.assumptions().items() if name not in bound for fact in facts
            ]
        for equation in equations:
            if isinstance(equation, bool | np.bool_):
                raise TypeError(
                    f"an equation is {equation}, as SymPy's `==` gives: write `Eq(a, b)` or `a - b`"
                )
            if not isinstance(equation, str | Node):
                raise TypeError(f"an equation must be text or an expression, not {type(equation).__name__}")
        written = iter(self.writer.texts([it for it in equations if isinstance(it, Node)]))
        return [it if isinstance(it, str) else next(written) for it in equations]

    def declaration(self, name: str, pair: Any) -> str:
        return self.spell(name) + (" integer" if name in self.integers else "") + self.domain(pair)

    def domain(self, pair: Any) -> str:
        if pair is None:
            return ""
        if isinstance(pair, Interval):
            pair = (pair.lo, pair.hi)
        if not _is_sequence(pair) or len(pair) != 2:
            raise TypeError(f"bounds are pairs `(lo, hi)`, not {pair!r}; no starting point is needed")
        lo, hi = (
            endless
            if value is None or (not isinstance(value, str) and value == infinity)
            else self.number(value)
            for value, infinity, endless in zip(pair, (-math.inf, math.inf), ("-oo", "oo"), strict=True)
        )
        return f" in [{lo}, {hi}]"

    def number(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        if is_sympy(value):
            from ._sympy import Converter

            value = Converter().convert(value)
        elif _is_sequence(value):
            separator = ", " if all(np.ndim(entry) == 0 for entry in value) else "; "
            return f"({separator.join(map(self.number, value))})"
        return _inline(as_expr(value))


def _inline(node: Node) -> str:
    return node.name if isinstance(node, Variable) else node.template.format(*map(_inline, node.operands))


def _either(first: Any, second: Any) -> Any:
    return second if first is None else first


def _pairs(bounds: Any, count: int) -> list[Any]:
    if not is_list_of_pairs(bounds):
        return [bounds] * count
    if len(bounds) != count:
        raise ModelError(f"there are {len(bounds)} pairs of bounds, but {count} variables")
    return list(bounds)


def is_list_of_pairs(bounds: Any) -> bool:
    return _is_sequence(bounds) and any(_is_sequence(it) or isinstance(it, Interval) for it in bounds)


def _is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def is_sympy(value: Any) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


@lru_cache(maxsize=4096)
def _is_name(name: str) -> bool:
    return name.isidentifier() and name.lower() != "not" and _native.is_name(name)


def name_of(variable: Any) -> str:
    return variable.name if isinstance(variable, Variable) else str(variable)


def names_of(variables: Iterable[Any]) -> list[str]:
    return (
        variables.replace(",", " ").split() if isinstance(variables, str) else list(map(name_of, variables))
    )


def _natural_order(name: str) -> list[str | int]:
    return [int(part) if index % 2 else part for index, part in enumerate(re.split("([0-9]+)", name))]
