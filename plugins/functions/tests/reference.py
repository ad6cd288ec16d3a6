#!/usr/bin/env python3
"""Writes the values that the tests compare with, by mpmath: reference.py COUNT > suite/reference.txt

Each line is a function's name, its arguments as floats, and the true value there to 25 digits. The
arguments are COUNT random ones of each size for each function and order, and the floats round its zeros,
extrema, poles, turning points and branch points.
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


def ndtri(p: Real) -> Real:
    if not 0 < p < 1:
        raise ValueError(p)
    if p > 1e-9:
        return mp.sqrt(2) * mp.erfinv(2 * p - 1)
    return mp.findroot(lambda x: mp.log(mp.ncdf(x) / p), -mp.sqrt(-2 * mp.log(p)))


def bessel(letter: str, order: Real, x: Real) -> Real:
    function = getattr(mp, f"bessel{letter}")
    if letter == "i" and mp.isint(order):
        order = abs(order)  # It is the same, and mpmath stalls on the other.
    try:
        return function(order, x)
    except (ValueError, mp.NoConvergence):
        return function(order, x, maxprec=10**5, maxterms=10**6)


def gammainc(a: Real, x: Real) -> Real:
    if x < a + 20 * mp.sqrt(a) + 200:
        series = mp.hyp1f1(1, a + 1, x, maxterms=10**6)
        return mp.exp(a * mp.log(x) - x - mp.loggamma(a + 1)) * series
    return mp.one  # To more than 25 digits.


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
    "erfinv": mp.erfinv,
    "ndtri": ndtri,
    "lambertw": mp.lambertw,
    "lambertwm1": lambda x: mp.lambertw(x, -1),
}
POSITIVE = {"log10", "log2", "y0", "y1", "k0", "k1", "ndtri", "yv", "kv", "gammainc"}

ORDERS = [0, 2, -3, 17, 200, 1001, 0.5, -2.5, 1 / 3, -0.75, 40.9]
SHAPES = [1e-9, 0.1, 0.5, 1, 2.5, 14.9, 15, 200, 12345.6, 1e6]
# The functions of two arguments, each with the values of its first.
FAMILIES: dict[str, tuple[Callable[..., Real], list[float]]] = {
    **{f"{letter}v": (partial(bessel, letter), ORDERS) for letter in "jyik"},
    "gammainc": (gammainc, SHAPES),
}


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
    if name in ("erfinv", "ndtri"):
        return [5e-324, 1e-310, 5e-301, 1e-100, 0.25, 0.5, 0.75, 1 - 1e-9, 1]
    if name in ("lambertw", "lambertwm1"):
        branch = [-1 / mp.e + 10.0**-digits for digits in (3, 9, 16, 20)]
        return [*branch, -0.3, -0.1, -5e-324, 3, sys.float_info.max]
    return [1, 10, 26.6, 27.2, 705.3, 713.98, 742.0]


def family_landmarks(name: str, first: float, count: int) -> list[Real]:
    """The turning point, the first waves, and the places where the method changes."""
    size = abs(first)
    if name == "gammainc":
        return [1, *(size + spread * math.sqrt(size) for spread in (-3, 0, 6))]
    if name in ("iv", "kv"):
        return [0.5, 20, 0.66 * size, 720]
    zero = mp.besseljzero if name == "jv" else mp.besselyzero
    ranks = range(1, count + 1) if size < 50 else []
    waves = [zero(size, rank, derivative) for rank in ranks for derivative in (0, 1)]
    return [11.5, size, size + 0.81 * size ** (1 / 3), *waves]


def arguments(name: str, count: int, *first: float) -> Iterator[float]:
    rng = random.Random(" ".join([name, *map(repr, first)]))
    for low, high in [(-320, -10), (-10, 0), (0, 1), (1, 2), (2, 3), (3, 9), (9, 300)]:
        for _ in range(count):
            yield 10 ** rng.uniform(low, high) * (
                1 if name in POSITIVE else rng.choice([1, -1])
            )
    marks = family_landmarks(name, first[0], count) if first else landmarks(name, count)
    for landmark in map(float, marks):
        yield from (
            landmark,
            math.nextafter(landmark, -math.inf),
            landmark + 10 ** rng.uniform(-12, -1),
        )


def tabulate(
    name: str, function: Callable[..., Real], count: int, *first: float
) -> None:
    mp.dps = 50
    for x in list(arguments(name, count, *first)):
        mp.dps = 50 + max(0, int(math.log10(abs(x) or 1)))
        try:
            value = function(*map(mp.mpf, (*first, x)))
        except (ValueError, ZeroDivisionError, OverflowError):
            continue
        if mp.isfinite(value) and mp.im(value) == 0 and abs(mp.mag(value or 1)) < 10**6:
            print(name, *map(repr, (*first, x)), mp.nstr(mp.re(value), 25))


def main(count: int) -> None:
    for name, function in FUNCTIONS.items():
        tabulate(name, function, count)
    for name, (family, firsts) in FAMILIES.items():
        for first in firsts:
            tabulate(name, family, (count + 2) // 3, first)


if __name__ == "__main__":
    main(int(sys.argv[1]))
