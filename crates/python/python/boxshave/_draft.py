"""Gathers the arguments of a model into its parts."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from . import _native
from ._bounds import Bounds, Pair, as_pair
from ._constants import Constants
from ._expression import Formula, Node
from ._graph import flatten
from ._names import is_sympy, natural_order
from ._native import ModelError
from ._parts import Declaration, File, Parts, Text

MOST_QUANTIFIERS = 32
# More than the reader takes, so that it is the one to refuse an endless file.
MOST_FILE_BYTES = 64 << 20


@dataclass(frozen=True)
class Quantifier:
    """What `exists` and `forall` return."""

    is_exists: bool
    name: str
    bounds: Any
    _symbol: Any = field(default=None, compare=False, repr=False)


class Draft:
    """What is known of one model so far."""

    def __init__(
        self, constants: Mapping[Any, Any], quantifiers: Sequence[Quantifier], integers: list[str]
    ) -> None:
        self.constants = Constants(constants)
        self.quantifiers = quantifiers
        self.integers = set(integers)
        self.warnings: list[str] = []
        self._symbols = [it._symbol for it in quantifiers if it._symbol is not None]
        # Of each text, among all the equations, counting from 1.
        self._positions: list[int] = []

    def file(self, path: Path) -> File:
        """Its constants are all handed on, since the reader knows which the file has."""
        for name, facts in self._converted([])[1].items():
            if facts:
                raise ModelError(f"a file declares its own variables, so `{name}` can have no assumptions")
        try:
            with path.open("rb") as file:
                content = file.read(MOST_FILE_BYTES)
        except (OSError, ValueError) as error:
            raise ModelError(f"cannot read `{path}`: {getattr(error, 'strerror', error)}") from None
        constants = [f"{name} = {text}" for name, text in self.constants.texts.items()]
        quantifiers = [(it.is_exists, it.name + self._domain_text(it.bounds)) for it in self.quantifiers]
        return File(str(path).encode(errors="replace").decode(), content, constants, quantifiers)

    def parts(self, equations: list[Any], order: list[str], bounds: Bounds) -> Parts:
        """`order` lists the variables, or is empty."""
        if not equations:
            raise ModelError("there is no equation: write for example `x^2 = 2`")
        equations, facts = self._converted(equations)
        nodes = [it for it in equations if isinstance(it, Node)]
        graph, roots = flatten([*nodes, *(fact for of_one in facts.values() for fact in of_one)])
        fact_roots = iter(roots[len(nodes) :])
        assumptions = {name: [next(fact_roots) for _ in of_one] for name, of_one in facts.items()}

        bound = [it.name for it in self.quantifiers]
        in_graph = graph.names()
        text = self._text(equations, {*in_graph, *order, *bound, *bounds.by_name, *self.integers})
        constants = {name: self.constants.named(name) for name in in_graph if name in self.constants}
        found = {*in_graph, *text.variables} - constants.keys()
        self._check_names(order, bound)
        free = self._free_variables(found, order, bound, [*bounds.by_name, *self.integers])
        pairs = bounds.of(free) + [
            bounds.by_name.get(it.name, (None, None)) if it.bounds is None else as_pair(it.bounds)
            for it in self.quantifiers
        ]
        variables = [
            self._declaration(name, pair, assumptions.get(name, []))
            for name, pair in zip(free + bound, pairs, strict=True)
        ]
        self.warnings += [
            f"no equation has the quantified variable `{it}`" for it in bound if it not in found
        ]
        self.warnings += [f"no equation has the constant `{name}`" for name in self.constants.unused()]
        of_constants = [root for name in constants for root in assumptions.get(name, [])]
        kinds = [it.is_exists for it in self.quantifiers]
        return Parts(graph, roots[: len(nodes)] + of_constants, text, constants, variables, kinds)

    def build(self, source: Parts | File) -> _native.Model:
        """Adds the model's warnings to the draft's."""
        with self._numbering_all_equations():
            model = source.build()
        self.warnings += map(self._renumbered, model.warnings)
        return model

    def _converted(self, equations: list[Any]) -> tuple[list[str | Node], dict[str, list[Formula]]]:
        """The equations without SymPy, and the assumptions on its symbols."""
        facts: dict[str, list[Formula]] = {}
        if self._symbols or any(map(is_sympy, equations)):
            from ._sympy import Converter

            converter = Converter()
            equations = [converter.convert(it) if is_sympy(it) else it for it in equations]
            facts = converter.assumptions(self._symbols, self.warnings.append)
        for equation in equations:
            if isinstance(equation, bool | np.bool_):
                raise TypeError(
                    f"an equation is {equation}, as SymPy's `==` gives: write `Eq(a, b)` or `a - b`"
                )
            if not isinstance(equation, str | Node):
                raise TypeError(f"an equation must be text or an expression, not {type(equation).__name__}")
        return equations, facts

    def _text(self, equations: list[str | Node], known: set[str]) -> Text:
        """Text names variables of its own, which a first reading finds."""
        texts = [it for it in equations if isinstance(it, str)]
        if not texts:
            return Text([], [], [])
        self._positions = [position for position, it in enumerate(equations, 1) if isinstance(it, str)]
        words = self.constants.in_text(texts)
        declared = sorted(name for name in words & known if name not in self.constants)
        text = Text(texts, self.constants.definitions(words), declared)
        # The reader doubts more names if there are too few equations, which it cannot tell from a part of a model.
        is_whole = len(texts) == len(equations) and not self.quantifiers
        with self._numbering_all_equations():
            variables, warnings = _native.variables_in(text, 0 if is_whole else len(words) + 1)
        self.warnings += map(self._renumbered, warnings)
        return text._replace(variables=variables)

    def _check_names(self, order: list[str], bound: list[str]) -> None:
        for names, fault in ((order, "is listed twice in `variables`"), (bound, "is quantified twice")):
            for name, count in Counter(names).items():
                if count > 1:
                    raise ModelError(f"`{name}` {fault}")
                if name in self.constants:
                    raise ModelError(f"`{name}` is both a variable and a constant")
        if len(bound) > MOST_QUANTIFIERS:
            raise ModelError(f"more than {MOST_QUANTIFIERS} variables are quantified")

    def _free_variables(
        self, found: set[str], order: list[str], bound: list[str], described: Iterable[str]
    ) -> list[str]:
        known = {*found, *order, *bound}
        for name in described:
            if name not in known and name not in self.constants:
                raise ModelError(f"no equation has the variable `{name}`")
        order = [name for name in order if name not in bound]
        if order and (missing := sorted(found - {*order, *bound})):
            raise ModelError(f"`variables` lacks `{missing[0]}`: list it, or give its value in `constants`")
        free = order or sorted(found.difference(bound), key=natural_order)
        if not free and bound:
            raise ModelError("every variable is quantified, so there is nothing to solve for: leave one free")
        if not free:
            raise ModelError("the equations have no variable: write for example `x^2 = 2`")
        return free

    def _declaration(self, name: str, pair: Pair, assumptions: list[int]) -> Declaration:
        lo, hi = (None if it is None else self.constants.bound(it) for it in pair)
        return Declaration(name, name in self.integers, lo, hi, assumptions)

    def _domain_text(self, bounds: Any) -> str:
        if bounds is None:
            return ""
        lo, hi = (None if it is None else self.constants.written(it)[0] for it in as_pair(bounds))
        return f" in [{lo or '-oo'}, {hi or 'oo'}]"

    def _renumbered(self, message: str) -> str:
        """The reader counts only the equations that are text."""
        positions = {str(count): position for count, position in enumerate(self._positions, 1)}
        return re.sub(r"<equation (\d+)>", lambda it: f"<equation {positions.get(it[1], it[1])}>", message)

    @contextmanager
    def _numbering_all_equations(self) -> Iterator[None]:
        try:
            yield
        except ModelError as error:
            raise ModelError(self._renumbered(str(error))) from None
