#!/usr/bin/env python3
"""Writes the values that the tests compare with, by mpmath: reference.py COUNT > suite/reference.txt

Each line is a function's name, a float, and the true value there to 25 digits. The arguments are COUNT
random ones of each size for each function, and the floats round its zeros, extrema and poles.
"""

import math
import random
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from mpmath import mp

Real = Any
Function = Callable[[Real], Real]

FUNCTIONS: dict[str, Function] = {
    "log10": mp.log10,
    "log2": lambda x: mp.log(x, 2),
    "exp2": lambda x: mp.power(2, x),
    "expm1": mp.expm1,
    "log1p": mp.log1p,
    "cbrt": lambda x: mp.sign(x) * mp.cbrt(abs(x)),
    "cot": mp.cot,
    "sec": mp.sec,
    "csc": mp.csc,
    "coth": mp.coth,
    "sind": lambda x: mp.sinpi(x / 180),
    "cosd": lambda x: mp.cospi(x / 180),
    "tand": lambda x: mp.sinpi(x / 180) / mp.cospi(x / 180),
    "erf": mp.erf,
    "erfc": mp.erfc,
    "normcdf": mp.ncdf,
    "gamma": mp.gamma,
    "lgamma": lambda x: mp.loggamma(x).real,
    "digamma": mp.digamma,
    **{
        f"{letter}{order}": partial(getattr(mp, f"bessel{letter}"), order)
        for letter in "jyik"
        for order in (0, 1)
    },
}
POSITIVE = {"log10", "log2", "y0", "y1", "k0", "k1"}


def landmarks(name: str, count: int) -> list[Real]:
    """Where relative accuracy is hard to keep."""
    ranks = [
        *range(1, count + 1),
        *(3**power for power in range(3, 3 + min(count, 15))),
    ]
    if name in ("j0", "j1", "y0", "y1"):
        zero = mp.besseljzero if name[0] == "j" else mp.besselyzero
        return [
            zero(int(name[1]), rank, derivative)
            for rank in ranks
            for derivative in (0, 1)
        ]
    if name in ("gamma", "lgamma", "digamma"):
        dips = [
            mp.findroot(mp.digamma, (-k + 0.01, -k + 0.99), solver="anderson")
            for k in range(1, 5)
        ]
        zeros = [
            mp.findroot(FUNCTIONS["lgamma"], start)
            for start in (-2.457, -2.7477, -3.1436, -3.9553)
        ]
        return [
            1,
            2,
            mp.findroot(mp.digamma, 1.46),
            171.62,
            *dips,
            *zeros,
            *(1 - rank for rank in ranks),
        ]
    if name in ("sind", "cosd", "tand"):
        return [30 * rank for rank in ranks]
    return [1, 10, 26.6, 27.2, 705.3, 713.98, 742.0]


def arguments(name: str, count: int) -> Iterator[float]:
    rng = random.Random(name)
    for low, high in [(-320, -10), (-10, 0), (0, 1), (1, 2), (2, 3), (3, 9), (9, 300)]:
        for _ in range(count):
            yield 10 ** rng.uniform(low, high) * (
                1 if name in POSITIVE else rng.choice([1, -1])
            )
    for landmark in map(float, landmarks(name, count)):
        yield from (
            landmark,
            math.nextafter(landmark, -math.inf),
            landmark + 10 ** rng.uniform(-12, -1),
        )


def main(count: int) -> None:
    for name, function in FUNCTIONS.items():
        mp.dps = 50
        for x in list(arguments(name, count)):
            mp.dps = 50 + max(0, int(math.log10(abs(x) or 1)))
            try:
                value = function(mp.mpf(x))
            except (ValueError, ZeroDivisionError, OverflowError):
                continue
            if (
                mp.isfinite(value)
                and mp.im(value) == 0
                and abs(mp.mag(value or 1)) < 10**6
            ):
                print(name, repr(x), mp.nstr(mp.re(value), 25))


if __name__ == "__main__":
    main(int(sys.argv[1]))
