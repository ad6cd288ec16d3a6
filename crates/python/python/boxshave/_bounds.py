"""The forms that `bounds` can take."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

import numpy as np

from ._expression import Node
from ._names import name_of
from ._native import Interval, ModelError

# `None` is no bound.
Pair: TypeAlias = tuple[Any, Any]


class Bounds:
    """The bounds of all variables: one pair, a pair for each in order, or pairs by name."""

    def __init__(self, given: Any, warn: Callable[[str], None]) -> None:
        self.by_name: dict[str, Pair] = {}
        self.in_order: list[Pair] | None = None
        self._for_all: Pair = (None, None)
        if isinstance(given, Mapping):
            self.by_name = {name_of(name): as_pair(pair) for name, pair in given.items()}
        elif hasattr(given, "lb") and hasattr(given, "ub"):
            self._read_sides(given.lb, given.ub)
        elif not is_sequence(given) or not any(is_sequence(it) or isinstance(it, Interval) for it in given):
            self._for_all = as_pair(given)
        elif _is_lower_and_upper(given, warn):
            self._read_sides(*given)
        else:
            self.in_order = list(map(as_pair, given))

    def of(self, names: list[str]) -> list[Pair]:
        """A pair for each of the free variables."""
        if self.in_order is None:
            return [self.by_name.get(name, self._for_all) for name in names]
        if len(self.in_order) != len(names):
            raise ModelError(f"there are {len(self.in_order)} pairs of bounds, but {len(names)} variables")
        return self.in_order

    def _read_sides(self, lower: Any, upper: Any) -> None:
        sides = [list(side) if is_sequence(side) else [side] for side in (lower, upper)]
        count = max(map(len, sides))
        if any(len(side) not in (1, count) for side in sides):
            raise ModelError(f"there are {len(sides[0])} lower bounds, but {len(sides[1])} upper ones")
        pairs = [as_pair([side[index % len(side)] for side in sides]) for index in range(count)]
        if count == 1:
            self._for_all = pairs[0]
        else:
            self.in_order = pairs


def as_pair(given: Any) -> Pair:
    """The bounds of one variable."""
    if given is None:
        return None, None
    if isinstance(given, Interval):
        given = (given.lo, given.hi)
    if not is_sequence(given) or len(given) != 2 or any(map(is_sequence, given)):
        raise TypeError(f"bounds are pairs `(lo, hi)`, not {given!r}; no starting point is needed")
    lo, hi = given
    return None if _size(lo) == -math.inf else lo, None if _size(hi) == math.inf else hi


def is_sequence(value: Any) -> bool:
    return isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim > 0)


def _size(bound: Any, if_none: float = math.nan) -> float:
    """Roughly its value, or NaN if that takes reading."""
    if isinstance(bound, str) and (
        infinity := re.fullmatch(r"\s*([+-]?)\s*(\w+\.)?(oo|inf)\s*", bound, re.I)
    ):
        return float(f"{infinity[1]}inf")
    try:
        size = if_none if bound is None else math.nan if isinstance(bound, Node) else float(bound)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    # A decimal that no float reaches is still a bound.
    return math.nan if math.isinf(size) and bound is not None and bound != size else size


def _is_lower_and_upper(given: Any, warn: Callable[[str], None]) -> bool:
    """Whether it is all the lower bounds and then all the upper ones, as `least_squares` takes them."""
    if len(given) != 2 or any(it is None or isinstance(it, Interval) for it in given):
        return False
    if not all(is_sequence(it) and len(it) == 2 for it in given):
        return True
    (a, b), (c, d) = given
    if not (_may_rise(a, c, is_strict=True) and _may_rise(b, d, is_strict=True)):
        return False
    if not (_may_rise(a, b) and _may_rise(c, d)):
        return True
    is_spelt_so = isinstance(given, tuple) and not any(isinstance(it, tuple) for it in given)
    fixes_a_variable = any(lo is not None and str(lo) == str(hi) for lo, hi in given)
    if is_spelt_so or fixes_a_variable:
        warn(
            f"the bounds are read as a pair for each variable: [{a}, {b}] and [{c}, {d}]. If they are all the "
            f"lower bounds and then all the upper ones, write `[({a}, {c}), ({b}, {d})]`. A dictionary leaves no doubt"
        )
    return False


def _may_rise(lo: Any, hi: Any, is_strict: bool = False) -> bool:
    lo, hi = _size(lo, -math.inf), _size(hi, math.inf)
    return not (lo > hi or (lo == hi and (is_strict or math.isinf(lo))))
