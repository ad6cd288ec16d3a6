"""Solving, resuming and propagating."""

import math
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from typing import Any, ClassVar, NamedTuple, TypeAlias

from . import _native
from ._model import Model, warn
from ._native import Interval
from ._result import Result

Contractor: TypeAlias = Callable[[dict[str, Interval]], Mapping[str, Any] | None]
FileName: TypeAlias = str | PathLike[str]

# A Ctrl-C within so many seconds of one that ended a search is meant for the program.
INSISTENCE_SECONDS = 5


class Progress(NamedTuple):
    """How far a search has come. `share` is of the search tree, from 0 to 1."""

    share: float
    nodes: int
    solutions: int
    seconds: float


@dataclass
class Options:
    """The settings of a search, as the native module reads them."""

    strategy: str | None = None
    contractors: Sequence[Contractor] = ()
    eps: float | None = None
    timeout: float | None = None
    threads: int | None = None
    max_solutions: int | None = None
    max_boxes: int | None = None
    checkpoint: FileName | None = None
    progress: Callable[..., object] | None = None

    def __post_init__(self) -> None:
        for name in ("threads", "max_solutions", "max_boxes"):
            count = getattr(self, name)
            if count is not None and not (hasattr(count, "__index__") and count >= 0):
                raise ValueError(f"{name} must be a whole number of at least 0, not {count!r}")


def solve(
    equations: Any,
    *,
    strategy: str | None = None,
    contractors: Sequence[Contractor] = (),
    eps: float | None = None,
    timeout: float | None = None,
    threads: int | None = None,
    max_solutions: int | None = None,
    max_boxes: int | None = None,
    checkpoint: FileName | None = None,
    progress: bool | Callable[[Progress], object] = False,
    **model: Any,
) -> Result:
    """Finds boxes that cover every real solution, and proves what it can of them.

    It releases the GIL. Ctrl-C ends the search with a warning, and what it has found is returned. A second one
    within five seconds raises `KeyboardInterrupt`, which ends a loop of searches.

    Args:
        equations: A `Model`, or text, SymPy's expressions, boxshave's, a function of a vector or a file.
        strategy: How to narrow each box, as in `"seq(hc4, newton)"`. The default, `"auto"`, needs no tuning.
        contractors: Functions that run after the strategy. Each gets a dictionary from names to `Interval`s,
            and returns one with narrower domains, or `None`. It must keep every solution.
        eps: The width below which a domain is not split. The default suits the variables' sizes.
        timeout: Stop after so many seconds.
        threads: Use at most so many. The default is one for each core.
        max_solutions: Stop at so many proved boxes.
        max_boxes: Stop at so many boxes of any kind. The default is a million.
        checkpoint: Save the search to this file, every minute and at its end, for `resume`.
        progress: `True` for a line on standard error, or a function to call about ten times a second.
        **model: `bounds`, `variables`, `integers`, `constants`, `quantifiers` and `args`, as for `Model`.

    Raises:
        ModelError: If the equations or the strategy cannot be read.
        SolveError: If the search cannot start, as when its checkpoint cannot be written.
    """
    options = Options(strategy, contractors, eps, timeout, threads, max_solutions, max_boxes, checkpoint)
    native = _as_model(equations, model)._native
    return _run(lambda: _native.solve(native, options), options, progress)


def resume(
    path: FileName, *, progress: bool | Callable[[Progress], object] = False, **options: Any
) -> Result:
    """Goes on with a saved search, and saves it back unless `checkpoint` names another file.

    It takes the options of `solve`. A search with `contractors` needs them again, and its `strategy`.
    """
    settings = Options(**{"checkpoint": path, **options})
    return _run(lambda: _native.resume(path, settings), settings, progress)


def propagate(
    equations: Any, *, strategy: str | None = None, contractors: Sequence[Contractor] = (), **model: Any
) -> dict[str, Interval] | None:
    """Narrows the domains without searching, and returns them, or `None` if they hold no solution.

    The arguments are those of `solve`.
    """
    native = _as_model(equations, model)._native
    narrowed = _native.propagate(native, Options(strategy, contractors))
    return None if narrowed is None else dict(zip(native.variables, narrowed, strict=True))


def _as_model(equations: Any, arguments: dict[str, Any]) -> Model:
    if not isinstance(equations, Model):
        return Model(equations, **arguments)
    if arguments:
        raise TypeError(f"`{next(iter(arguments))}` cannot be given beside a `Model`")
    return equations


def _run(
    search: Callable[[], tuple[_native.Outcome, bool]],
    options: Options,
    progress: bool | Callable[[Progress], object],
) -> Result:
    line, start = _ProgressLine(), time.monotonic()
    if progress:
        show = progress if callable(progress) else line.show
        options.progress = lambda *fields: show(Progress(*fields))
    try:
        outcome, is_interrupted = search()
    finally:
        line.clear()
    if is_interrupted:
        _Interrupts.note(time.monotonic() - start)
    for message in outcome.warnings():
        warn(message)
    return Result(outcome)


class _Interrupts:
    """The presses of Ctrl-C that searches have taken, which Python would otherwise never hear of."""

    latest: ClassVar[float] = -math.inf

    @classmethod
    def note(cls, seconds_searched: float) -> None:
        if time.monotonic() - cls.latest <= INSISTENCE_SECONDS:
            cls.latest = -math.inf
            raise KeyboardInterrupt
        cls.latest = time.monotonic()
        # Python shows a warning once for each text, so the text has the time in it.
        warn(
            f"Ctrl-C ended a search after {seconds_searched:.3f} s, so its result may be partial; press it again "
            f"within {INSISTENCE_SECONDS} s to raise KeyboardInterrupt"
        )


class _ProgressLine:
    """One line of standard error, which is written over."""

    width = 0

    def show(self, now: Progress) -> None:
        self._write(f"{now.share:.1%} in {now.seconds:.0f} s, {now.nodes} nodes, {now.solutions} solutions")

    def clear(self) -> None:
        if self.width:
            self._write("")

    def _write(self, text: str) -> None:
        print(f"\r{text:{self.width}}\r", end="", file=sys.stderr, flush=True)
        self.width = len(text)
