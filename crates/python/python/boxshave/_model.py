"""Models, from equations in any form."""

import os
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ._bounds import Bounds
from ._check import Check
from ._draft import Draft, Quantifier
from ._names import is_sympy, name_of, names_of
from ._parts import File, Parts
from ._tracing import entry_names, flattened, trace


class ModelWarning(UserWarning):
    """A model or a search may not be what was meant."""


def exists(variable: Any, bounds: Any = None) -> Quantifier:
    """Asks only that the equations hold for some value of a variable, which the result then leaves out."""
    return Quantifier(True, name_of(variable), bounds, variable if is_sympy(variable) else None)


def forall(variable: Any, bounds: Any = None) -> Quantifier:
    """Asks that the equations hold for every value of a variable, which the result then leaves out."""
    return Quantifier(False, name_of(variable), bounds, variable if is_sympy(variable) else None)


class Model:
    """Variables, and what must hold of them. `solve` and `propagate` take one, or else its arguments. It pickles.

    Args:
        equations: Text, SymPy's expressions and relations, or boxshave's, alone or in a list. A bare
            expression means `== 0`. Or a function of a vector, or the `Path` of a model file.
        bounds: One pair `(lo, hi)` for all the variables, a list with a pair for each, or a dictionary from
            some of them to pairs. Or SciPy's `Bounds`, or its `(lower, upper)` with a list on each side.
            `None` is no bound. Text such as `"0.1"` or `"2*pi"` is that real number.
        variables: The variables in the order of the results, which is otherwise alphabetical. For a
            function, it may be their number, and is otherwise as many as it returns values.
        integers: The variables that take whole values only.
        constants: Numbers by name. In a file, they replace the values of its constants.
        quantifiers: From `exists` and `forall`, outermost first.
        args: Further arguments for a function, as `fsolve` takes them.

    Raises:
        ModelError: If text cannot be read. The message underlines the place.
        TraceError: If a function cannot be traced, or on floats does not compute what its trace does.
    """

    def __init__(
        self,
        equations: Any,
        *,
        bounds: Any = None,
        variables: int | Iterable[Any] | None = None,
        integers: Iterable[Any] = (),
        constants: Mapping[Any, Any] | None = None,
        quantifiers: Sequence[Quantifier] = (),
        args: Any = (),
    ) -> None:
        draft = Draft(constants or {}, quantifiers, names_of(integers))
        self._source: File | Parts
        if isinstance(equations, os.PathLike) or _is_file_name(equations):
            if bounds is not None or variables is not None or draft.integers:
                raise TypeError("a file declares its own variables: give only `constants` and `quantifiers`")
            self._source = draft.file(Path(equations))
            self._native = draft.build(self._source)
        else:
            order = entry_names(variables) if isinstance(variables, int) else names_of(variables or ())
            domains = Bounds(bounds, draft.warnings.append)
            function = equations if callable(equations) and not is_sympy(equations) else None
            args = args if isinstance(args, tuple) else (args,)
            if function is not None:
                equations, order = trace(function, args, order or entry_names(len(domains.in_order or ())))
            self._source = draft.parts(flattened(equations), order, domains)
            self._native = draft.build(self._source)
            if function is not None:
                draft.warnings += Check(function, args, order, self._source).run()
        for warning in draft.warnings:
            warn(warning.removeprefix("warning: "))

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the variables, in the order of the results."""
        return tuple(self._native.variables)

    def __repr__(self) -> str:
        return str(self._native)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_native"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self._native = self._source.build()


def warn(message: str) -> None:
    """Warns at the line of the user's own code."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, ModelWarning, stacklevel=level)


def _is_file_name(value: Any) -> bool:
    return isinstance(value, str) and value.endswith((".bch", ".mbx", ".rp"))
