"""What a search gives back."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._native import Outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes

ROWS_SHOWN = 20
COLUMNS_SHOWN = 12


class Piece(NamedTuple):
    """Boxes that touch each other and no others. `volume` bounds the length, area or volume of its solutions."""

    bounds: NDArray[np.float64]
    volume: tuple[float, float]
    has_solution: bool


class Result:
    """Boxes that cover every solution, however the search ended. It prints as the command line's result does."""

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome

    @cached_property
    def roots(self) -> NDArray[np.float64]:
        """One row for each proved root, which is the middle of its box, and one column for each variable."""
        unique = self.boxes[: self.kinds.count("unique")]
        return unique[..., 0] + (unique[..., 1] - unique[..., 0]) / 2

    @property
    def complete(self) -> bool:
        """Whether it is proved that there is no solution but the `roots`."""
        return self.status == "complete" and len(self.roots) == len(self.boxes)

    @property
    def verdict(self) -> str:
        """What is proved and what is not, in a sentence or two."""
        return self._outcome.verdict()

    @property
    def status(self) -> str:
        """Why the search ended: `complete`, `timeout`, `limit` or `interrupted`."""
        return self._outcome.status()

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The name of each column."""
        return tuple(self._outcome.variables())

    @cached_property
    def boxes(self) -> NDArray[np.float64]:
        """The exact bounds, indexed by box, by variable, and by lower or upper. The roots' boxes come first."""
        return np.frombuffer(self._outcome.bounds()).reshape(-1, len(self.variables), 2)

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        """For each box: `unique` (one solution), `inner` (only solutions), `unknown`, or `pending` (unexplored)."""
        return tuple(kind for kind, _, _ in self._labels)

    @cached_property
    def reasons(self) -> tuple[str | None, ...]:
        """For each `unknown` box, why it is, such as `singular` or `continuum`. It is `None` for the others."""
        return tuple(reason for _, reason, _ in self._labels)

    @cached_property
    def has_solution(self) -> NDArray[np.bool_]:
        """For each box, whether it is proved to hold at least one solution."""
        return np.array([is_so for _, _, is_so in self._labels], dtype=bool)

    @cached_property
    def pieces(self) -> tuple[Piece, ...]:
        """The connected pieces of a region, a curve or a surface, largest first."""
        return tuple(
            Piece(np.array(bounds), volume, is_so) for bounds, volume, is_so in self._outcome.pieces()
        )

    @cached_property
    def _labels(self) -> list[tuple[str, str | None, bool]]:
        return self._outcome.labels()

    def to_json(self) -> str:
        """The result as the command line's `--json` prints it."""
        return self._outcome.json()

    def to_text(self) -> str:
        """The result as it prints, with every box and every variable."""
        return self._outcome.report(True)

    def plot(self, variables: Sequence[Any] | None = None, ax: Axes | None = None) -> Axes:
        """Draws the boxes with matplotlib, on one or two variables. The default is `x` and `y`, or the first two."""
        from ._plot import plot

        return plot(self, variables, ax)

    def __repr__(self) -> str:
        return self._outcome.report(False)

    def __reduce__(self) -> tuple[type[Result], tuple[Outcome]]:
        return Result, (self._outcome,)

    def _repr_html_(self) -> str:
        names = self.variables[:COLUMNS_SHOWN]
        rows = [_row("th", ["kind", *names])]
        for (kind, reason, _), box in zip(self._labels[:ROWS_SHOWN], self.boxes, strict=False):
            rows.append(
                _row("td", [f"{kind} ({reason})" if reason else kind, *map(_cell, box[:COLUMNS_SHOWN])])
            )
        more = [(len(self.boxes) - ROWS_SHOWN, "boxes"), (len(self.variables) - COLUMNS_SHOWN, "variables")]
        rest = "".join(f"<p>… and {count} more {what}</p>" for count, what in more if count > 0)
        return f"<p>{escape(self.verdict)}</p><table>{''.join(rows)}</table>{rest}"


def _row(tag: str, cells: Sequence[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"


def _cell(bounds: NDArray[np.float64]) -> str:
    lo, hi = (f"{bound:.10g}" for bound in bounds)
    return lo if lo == hi else f"{lo} to {hi}"
