"""Pictures of results, in the command line's colours. It is imported only when one is asked for."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._names import names_of
from ._result import Result

try:
    from matplotlib import pyplot
    from matplotlib.axes import Axes
    from matplotlib.collections import PolyCollection
except ImportError as error:
    raise ImportError("`plot` needs matplotlib: pip install matplotlib") from error

# From the bottom up: the kind, whether it holds a solution, the label, the fill and the outline.
LAYERS = [
    ("pending", False, "not explored", "#e2e2e2", "#999999"),
    ("unknown", False, "may hold solutions", "#f0a030", "#d55e00"),
    ("unknown", True, "holds a solution", "#cc79a7", "#8e3a68"),
    ("inner", True, "only solutions", "#a6d4f2", "#0072b2"),
    ("unique", True, "proved root", "#009e73", "#00523c"),
]
# Up to so many boxes of a layer get a dot too, or a tiny one would be missed.
MOST_DOTS = 20
# A bound beyond this is drawn as an infinite one.
FARTHEST = 1e300
# An edge of the picture has room for so many arrows.
ARROWS_PER_EDGE = 12


def plot(result: Result, variables: Sequence[Any] | None, ax: Axes | None) -> Axes:
    """See `Result.plot`."""
    names = _default_axes(result.variables) if variables is None else names_of(variables)
    if len(names) not in (1, 2) or not set(names) <= set(result.variables):
        raise ValueError(f"expected one or two of the variables {', '.join(result.variables)}, not {names}")
    boxes = result.boxes[:, [result.variables.index(name) for name in names]]
    if len(names) == 1:
        boxes = np.concatenate([boxes, np.broadcast_to([-0.5, 0.5], boxes.shape)], axis=1)
    # An unbounded box runs off the picture, and gets an arrow where it does.
    sides = np.abs(boxes) > FARTHEST
    views = np.array([_view(boxes[:, axis]) for axis in (0, 1)])
    boxes = boxes.clip(views[:, :1], views[:, 1:])
    ax = ax or pyplot.subplots()[1]
    for kind, has_solution, label, fill, outline in LAYERS:
        is_chosen = (np.array(result.kinds, dtype=str) == kind) & (result.has_solution == has_solution)
        chosen, is_endless = boxes[is_chosen], sides[is_chosen]
        if len(chosen) == 0:
            continue
        corners = np.stack([chosen[:, 0, [0, 1, 1, 0]], chosen[:, 1, [0, 0, 1, 1]]], axis=-1)
        if kind != "unique":
            ax.add_collection(
                PolyCollection(list(corners), facecolor=fill, edgecolor=outline, lw=0.4, label=label)
            )
        if kind == "unique" or (kind == "unknown" and len(chosen) <= MOST_DOTS):
            x, y = chosen[~is_endless.any(axis=(1, 2))].mean(axis=-1).T
            ax.scatter(
                x, y, color=fill, edgecolors=outline, zorder=3, label=label if kind == "unique" else None
            )
        _draw_arrows(ax, chosen, is_endless, views, outline)
    ax.autoscale_view()
    if sides[:, 0].any():
        ax.set_xlim(*views[0])
    if sides[:, 1].any():
        ax.set_ylim(*views[1])
    if sides.any():
        ax.scatter([], [], marker=">", color="#555555", label="unbounded")
    ax.set_xlabel(names[0])
    if len(names) == 2:
        ax.set_ylabel(names[1])
    else:
        ax.set_yticks([])
    if len(boxes):
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    return ax


def _default_axes(names: Sequence[str]) -> list[str]:
    """`x` goes across and `y` up. The first of the other variables stand in for those that are missing."""
    ranks = {"x": 0, "y": 2}
    chosen = sorted(names, key=lambda name: name.lower() not in ranks)[:2]
    return sorted(chosen, key=lambda name: ranks.get(re.sub(r"[^a-z].*", "", name.lower()), 1))


def _view(bounds: NDArray[np.float64]) -> tuple[float, float]:
    """The range to show of one variable, which reaches well beyond every finite bound."""
    finite = bounds[np.abs(bounds) <= FARTHEST]
    lo, hi = (finite.min(), finite.max()) if finite.size else (0.0, 0.0)
    size = max(abs(lo), abs(hi))
    span = hi - lo if hi - lo > 1e-3 * size else max(size, 1.0)
    below, above = (
        0.5 if is_open else 0.05
        for is_open in (bounds.min(initial=0) < -FARTHEST, bounds.max(initial=0) > FARTHEST)
    )
    return lo - below * span, hi + above * span


def _draw_arrows(
    ax: Axes,
    boxes: NDArray[np.float64],
    is_endless: NDArray[np.bool_],
    views: NDArray[np.float64],
    colour: str,
) -> None:
    for axis, side, marker in ((0, 0, "<"), (0, 1, ">"), (1, 0, "v"), (1, 1, "^")):
        leaving = boxes[is_endless[:, axis, side] & (boxes[:, axis, side] == views[axis, side])]
        along, (lo, hi) = leaving[:, 1 - axis].mean(axis=-1), views[1 - axis]
        _, spaced = np.unique(np.floor((along - lo) / (hi - lo) * ARROWS_PER_EDGE), return_index=True)
        if len(spaced):
            across = np.full(len(spaced), views[axis, side])
            x, y = (along[spaced], across) if axis else (across, along[spaced])
            ax.scatter(x, y, marker=marker, s=70, color=colour, zorder=4, clip_on=False)
