"""Compares a trace with its function on floats, since code can treat expressions and numbers differently."""

import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np

from ._expression import FORMULAS, Node, TraceError
from ._graph import flatten
from ._native import Sampler
from ._parts import Parts
from ._tracing import flattened

# The relative error that each operation may have in double precision, and in single.
SLACK, LOOSE_SLACK = 1e-12, 1e-6
# Elimination in a badly scaled matrix loses digits at a few points, and single precision at all.
MOST_IMPRECISE_POINTS = 3
ENTRIES_SHOWN = 6
CAUSES = (
    "Expressions are not aligned by label as in pandas, nor masked, nor changed by `nan_to_num`; they raise no "
    "error for an `except` to catch; and one trace cannot follow state or random numbers"
)

# Bounds on a value, unless it is unsure or undefined, and the function that makes it undefined.
Expected: TypeAlias = tuple[tuple[float, float] | None, str | None]
# It is `None` where nothing can be told from it.
Found: TypeAlias = complex | None


class Check:
    """One function, and the parts that were made of its trace. `names` are those of its vector."""

    def __init__(
        self, function: Callable[..., Any], args: Sequence[Any], names: Sequence[str], parts: Parts
    ) -> None:
        self._function, self._args, self._parts = function, args, parts
        positions = {variable.name: position for position, variable in enumerate(parts.variables)}
        self._positions = [positions[name] for name in names]
        self._sampler = Sampler(parts)
        self._has_determinant = "#determinant" in parts.graph.operations
        self._imprecisions: dict[str, str] = {}
        self._warnings: set[str] = set()

    def run(self) -> list[str]:
        """Raises `TraceError` on a mismatch, and returns warnings."""
        failure, is_checked = None, False
        for point in map(list, dict.fromkeys(map(tuple, self._sampler.points()))):
            expected, may_overflow = self._sampler.expect(point, SLACK)
            if may_overflow:
                continue
            try:
                found = self._values(point)
            except Exception as error:
                # Floats overflow, underflow and leave domains where the reals do not.
                is_honest = isinstance(error, ArithmeticError | ValueError | Warning)
                failure = error if not is_honest and all(bounds for bounds, _ in expected) else failure
                continue
            self._compare(point, expected, found)
            is_checked = True
        if failure is not None and not is_checked:
            return [f"the trace of the function cannot be checked, since on floats it raises {failure!r}"]
        if len(self._imprecisions) > MOST_IMPRECISE_POINTS:
            place, fault = next(iter(self._imprecisions.items()))
            self._warnings.add(
                f"the function is less precise than its trace, which is what is solved: {place}, {fault}"
            )
        return sorted(self._warnings)

    def _values(self, point: list[float]) -> list[Found]:
        vector = np.array(point)[self._positions]
        with np.errstate(all="ignore"):
            try:
                values = flattened(self._function(vector, *self._args))
            except TypeError:
                # The functions of `math` and mpmath take no vector of one.
                if len(vector) != 1:
                    raise
                values = flattened(self._function(vector[0], *self._args))
        nodes = [value for value in values if isinstance(value, Node)]
        of_nodes = iter(self._values_of(nodes, point) if nodes else ())
        return [
            next(of_nodes) if isinstance(it, Node) else math.nan if it is None else complex(it)
            for it in values
        ]

    def _values_of(self, nodes: list[Node], point: list[float]) -> list[Found]:
        """A function gives expressions even on floats if it uses `call`, or a `Variable` of its own."""
        graph, roots = flatten(nodes)
        expected, _ = Sampler(self._parts._replace(graph=graph, equations=roots)).expect(point, 0)
        return [sum(bounds) / 2 if bounds else math.nan if cause else None for bounds, cause in expected]

    def _compare(self, point: list[float], expected: list[Expected], found: list[Found]) -> None:
        if len(found) != len(expected):
            raise self._refusal(point, f"it returns {len(found)} values, and its trace {len(expected)}")
        loosely: list[Expected] = []
        for index, value in enumerate(found):
            if value is None or self._agrees(index, expected[index], value):
                continue
            bounds, cause = expected[index]
            traced = f"{sum(bounds) / 2:.12g}" if bounds else f"undefined, because of `{cause}`"
            which = f"its value {index}" if len(found) > 1 else "it"
            fault = f"{which} is {value if value.imag else value.real:.12g}, but its trace is {traced}"
            if cause in ("lambertw", "lambertwm1"):
                self._warnings.add("no solution is sought where Lambert's W is not real: bound its argument")
                continue
            # At a pivot of 0, NumPy gives 0 without looking at the rest of the matrix.
            if cause and self._has_determinant and (value == 0 or not any(point)):
                continue
            loosely = loosely or self._sampler.expect(point, LOOSE_SLACK)[0]
            if not self._agrees(index, loosely[index], value) or self._values(point)[index] != value:
                raise self._refusal(point, fault)
            self._imprecisions[self._at(point)] = fault

    def _agrees(self, index: int, expected: Expected, value: complex) -> bool:
        bounds, cause = expected
        if bounds is not None:
            lo, hi = bounds
            return lo <= value.real <= hi and abs(value.imag) <= hi - lo
        # A comparison with NaN is false, as one of an undefined expression is.
        is_formula = self._parts.graph.operations[self._parts.equations[index]] in FORMULAS
        return cause is None or is_formula or not math.isfinite(value.real) or value.imag != 0

    def _at(self, point: list[float]) -> str:
        entries = [f"{point[position]:.6g}" for position in self._positions[:ENTRIES_SHOWN]]
        return f"at [{', '.join(entries)}{', …' * (len(self._positions) > ENTRIES_SHOWN)}]"

    def _refusal(self, point: list[float], fault: str) -> TraceError:
        return TraceError(
            f"the function does not compute on floats what it does on expressions: {self._at(point)}, {fault}. "
            f"{CAUSES}. If the point is of no interest, give bounds that leave it out"
        )
