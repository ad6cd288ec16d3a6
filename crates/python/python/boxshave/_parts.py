"""A model as plain data, which the native module builds it from. It is also how a model is pickled."""

from typing import NamedTuple, TypeAlias

from . import _native
from ._graph import Graph

# A float, or the name of a constant with the definitions that it needs, its own last.
Value: TypeAlias = float | tuple[str, list[str]]


class Declaration(NamedTuple):
    """A variable. Its assumptions are the positions of formulas in the graph."""

    name: str
    is_integer: bool
    lo: Value | None
    hi: Value | None
    assumptions: list[int]


class Text(NamedTuple):
    """Equations in text, with the definitions of the constants and the names of the variables that they mention."""

    equations: list[str]
    constants: list[str]
    variables: list[str]


class Parts(NamedTuple):
    """A model that is not from a file."""

    graph: Graph
    # Positions in the graph.
    equations: list[int]
    text: Text
    # Those that the graph uses.
    constants: dict[str, Value]
    # The free ones, and then the quantified ones, outermost first.
    variables: list[Declaration]
    # For each quantified variable, whether it is by `exists`.
    quantifiers: list[bool]

    def build(self) -> _native.Model:
        """Raises `ModelError` if the parts make no model."""
        return _native.build(self)


class File(NamedTuple):
    """A model file. A quantifier is whether it is `exists`, and its text."""

    name: str
    content: bytes
    constants: list[str]
    quantifiers: list[tuple[bool, str]]

    def build(self) -> _native.Model:
        """Raises `ModelError` if the file cannot be read."""
        return _native.read_file(*self)
