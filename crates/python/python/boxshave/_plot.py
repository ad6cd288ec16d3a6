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


def plot(result: Result, variables: Sequence[Any] | None, ax: Axes | None) -> Axes:
    """See `Result.plot`."""
    names = list(result.variables[:2]) if variables is None else names_of(variables)
    if len(names) not in (1, 2) or not set(names) <= set(result.variables):
        raise ValueError(f"expected one or two of the variables {', '.join(result.variables)}, not {names}")
    boxes = result.boxes[:, [result.variables.index(name) for name in names]]
    if len(names) == 1:
        boxes = np.concatenate([boxes, np.broadcast_to([-0.5, 0.5], boxes.shape)], axis=1)
    # An unbounded box is drawn as far as a little beyond the others.
    reach = 1.5 * np.abs(boxes[np.isfinite(boxes)]).max(initial=1e-300)
    boxes = boxes.clip(-reach, reach)
    ax = ax or pyplot.subplots()[1]
    for kind, has_solution, label, fill, outline in LAYERS:
        chosen = boxes[(np.array(result.kinds, dtype=str) == kind) & (result.has_solution == has_solution)]
        if len(chosen) == 0:
            continue
        corners = np.stack([chosen[:, 0, [0, 1, 1, 0]], chosen[:, 1, [0, 0, 1, 1]]], axis=-1)
        if kind != "unique":
            ax.add_collection(
                PolyCollection(list(corners), facecolor=fill, edgecolor=outline, lw=0.4, label=label)
            )
        if kind == "unique" or (kind == "unknown" and len(chosen) <= MOST_DOTS):
            x, y = chosen.mean(axis=-1).T
            ax.scatter(
                x, y, color=fill, edgecolors=outline, zorder=3, label=label if kind == "unique" else None
            )
    ax.autoscale_view()
    ax.set_xlabel(names[0])
    if len(names) == 2:
        ax.set_ylabel(names[1])
    else:
        ax.set_yticks([])
    if len(boxes):
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, frameon=False)
    return ax
