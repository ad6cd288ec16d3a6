"""The names of variables and constants, in Python and in text."""

import re
import sys
from collections.abc import Container, Iterable
from functools import lru_cache
from typing import Any

from . import _native
from ._expression import Variable

_LETTER = r"[^\x00-/:-@\[-^`{-\x7f\s−×≤≥≠πℯ]"  # noqa: RUF001
# A word that is no part of a number or of `np.pi`, and the bracket after it, if there is one.
_WORD = re.compile(rf"(?<!{_LETTER})(?<!\.)(?![0-9])({_LETTER}+)\s*(\(?)")


def is_sympy(value: Any) -> bool:
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Basic)


def name_of(variable: Any) -> str:
    return variable.name if isinstance(variable, Variable) else str(variable)


def names_of(variables: Iterable[Any]) -> list[str]:
    return (
        variables.replace(",", " ").split() if isinstance(variables, str) else list(map(name_of, variables))
    )


def natural_order(name: str) -> list[str | int]:
    """A key that puts `x2` before `x10`."""
    return [int(part) if index % 2 else part for index, part in enumerate(re.split("([0-9]+)", name))]


@lru_cache(maxsize=4096)
def is_name(name: str) -> bool:
    """Whether text can use it for a variable or a constant."""
    return name.isidentifier() and name.lower() != "not" and _native.is_name(name)


is_function = lru_cache(maxsize=4096)(_native.is_function)


def mentioned(texts: Iterable[str], arrays: Container[str] = ()) -> set[str]:
    """The words of the texts, but for calls of functions. An array of the same name hides a function."""
    words = {word for text in texts for word in _WORD.findall(text)}
    return {name for name, bracket in words if not bracket or name in arrays or not is_function(name)}
