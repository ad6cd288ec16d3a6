"""The constants of a model, and other values that may use them. Text equations need them as text."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ._bounds import is_sequence
from ._expression import Node, Number, Variable, as_expr
from ._graph import flatten
from ._names import is_function, is_name, is_sympy, mentioned, name_of
from ._native import ModelError
from ._notation import exact_text
from ._parts import Value


class Constants:
    """Each may use those before it."""

    def __init__(self, given: Mapping[Any, Any]) -> None:
        self.texts: dict[str, str] = {}
        self.arrays: set[str] = set()
        self._given = {name_of(name): value for name, value in given.items()}
        self._needs: dict[str, set[str]] = {}
        self._used: set[str] = set()
        for name, value in self._given.items():
            self.texts[name], self._needs[name] = self.written(value)
            if is_sequence(value) or (isinstance(value, str) and {",", ";"} & set(value)):
                self.arrays.add(name)

    def __contains__(self, name: str) -> bool:
        return name in self._given

    def unused(self) -> list[str]:
        """Those that nothing has asked for."""
        return [name for name in self.texts if name not in self._used]

    def named(self, name: str) -> Value:
        """The value of a constant that an expression uses."""
        if is_sequence(self._given[name]):
            raise ModelError(f"the constant `{name}` is an array, which only text can index")
        self._used.add(name)
        number = _as_float(self._given[name])
        return self._defined(name, self.texts[name], self._needs[name]) if number is None else number

    def bound(self, value: Any) -> Value:
        """The value of a bound."""
        number = _as_float(value)
        return self._defined("bound", *self.written(value)) if number is None else number

    def _defined(self, label: str, text: str, needs: set[str]) -> Value:
        definitions = self.definitions(needs)
        label = label if is_name(label) else "value"
        while any(it.startswith(f"{label} = ") for it in definitions):
            label += "_"
        return label, [*definitions, f"{label} = {text}"]

    def in_text(self, texts: Iterable[str]) -> set[str]:
        """The words of the texts that may be variables or constants."""
        words = mentioned(texts, self.arrays)
        if "pi" in words and "pi" in self:
            raise ModelError("in text, `pi` is always π, so no constant can have that name: give it another")
        return set(filter(is_name, words))

    def definitions(self, names: Iterable[str]) -> list[str]:
        """The texts that define those of the names that are constants, and what they need."""
        needed = set(names)
        for name in reversed(self._needs):
            if name in needed:
                needed |= self._needs[name]
        self._used |= needed
        return [f"{name} = {text}" for name, text in self.texts.items() if name in needed and is_name(name)]

    def written(self, value: Any) -> tuple[str, set[str]]:
        """The text of a value, and the earlier constants in it."""
        if isinstance(value, str):
            return value, self.in_text([value]) & self.texts.keys()
        if is_sequence(value):
            separator = ", " if all(np.ndim(entry) == 0 for entry in value) else "; "
            entries = [self.written(entry) for entry in value]
            return f"({separator.join(text for text, _ in entries)})", {
                it for _, needs in entries for it in needs
            }
        if is_sympy(value):
            from ._sympy import Converter

            value = Converter().convert(value)
        expr = as_expr(value)
        return exact_text(expr, self._spell), flatten([expr])[0].names() & self.texts.keys()

    def _spell(self, node: Node) -> str | None:
        if not isinstance(node, Variable):
            # No constant hides a function that has a prefix.
            is_hidden = node.operation in self and is_function(node.operation)
            return f"sympy.{node.operation}" if is_hidden else None
        if is_name(node.name):
            return None
        if node.name not in self.texts:
            raise ModelError(f"expected a constant, but `{node.name}` is a variable")
        return f"({self.texts[node.name]})"


def _as_float(value: Any) -> float | None:
    """The float that a plain number is, if it is one."""
    number = as_expr(value) if isinstance(value, int | float | np.number) else None
    return number.value if isinstance(number, Number) and isinstance(number.value, float) else None
