"""Functions as they are written for `fsolve`."""

import functools
import itertools
import math
import random
import threading
from dataclasses import dataclass
from math import sin
from typing import NamedTuple

import mpmath
import numpy as np
import pandas as pd
import pytest
import scipy.linalg
import scipy.special
import sympy
from scipy import integrate, interpolate, stats
from scipy.stats import norm
from support import assert_roots

import boxshave
from boxshave import Model, ModelWarning, TraceError, solve

BUFFER = np.zeros(1)
FROZEN = norm(1, scale=2)
SPLINE = interpolate.CubicSpline([0, 1, 2], [0, 1, 4])


def helper(x, function=math.sin):
    return function(x)


def recursive(x, depth):
    return recursive(x, depth - 1) if depth else math.sin(x)


def closure():
    sine = math.sin
    return lambda v: sine(v[0]) - 0.5


def imports_inside(v):
    from math import sin

    return sin(v[0]) - 0.5


def stores_in(make):
    def function(v):
        out = make()
        out[0] = math.sin(v[0])
        out -= 0.5
        return out

    return function


def catches_all(v):
    try:
        return math.sin(v[0]) - 0.5
    except Exception:
        return 1e6


class Base:
    __slots__ = ("__level",)

    def __init__(self, level):
        self.__level = level

    def height(self, x):
        return math.sin(x) - self.__level


class Pendulum(Base):
    def __call__(self, v):
        return self.height(*v)

    def height(self, x):
        return super().height(self.same(x)) * self.one

    @staticmethod
    def same(x):
        return math.fabs(x)

    @functools.cached_property
    def one(self):
        return math.cos(0)


@dataclass(frozen=True)
class Angle:
    radians: float

    @property
    def sine(self):
        return math.sin(self.radians)


class Level(NamedTuple):
    value: float

    def error(self, x):
        return math.sin(x) - self.value


@functools.cache
def cached(x):
    return math.sin(x)


LAMBDIFIED = sympy.lambdify(sympy.Symbol("s"), sympy.sin(sympy.Symbol("s")), "math")

SINES = {
    "math": lambda v: math.sin(v[0]) - 0.5,
    "from math": lambda v: sin(v[0]) - 0.5,
    "whole vector": lambda v: math.sin(v) - 0.5,
    "mpmath": lambda v: mpmath.mp.sin(mpmath.mpf(v[0])) - mpmath.mpf("0.5"),
    "float": lambda v: np.sin(float(v[0])) - np.linspace(0, 1, 3, dtype=float)[1],
    "float64": lambda v: np.sin(np.float64(v[0])) - 0.5,
    "helper": lambda v: helper(*v) - 0.5,
    "recursive": lambda v: recursive(v[0], 3) - 0.5,
    "closure": closure(),
    "import": imports_inside,
    "partial": functools.partial(lambda function, v: function(v[0]) - 0.5, math.sin),
    "table": lambda v, table={"f": [math.sin]}: table["f"][0](v[0]) - 0.5,
    "callable": Pendulum(0.5),
    "method": Pendulum(0.5).__call__,
    "new object": lambda v: Angle(v[0]).sine - 0.5,
    "named tuple": lambda v, level=Level(0.5): level.error(v[0]),  # noqa: B008
    "cached": lambda v: cached(v[0]) - 0.5,
    "vectorize": np.vectorize(lambda x: math.sin(x) - 0.5),
    "lambdify": lambda v: LAMBDIFIED(*v) - 0.5,
    "except": catches_all,
    "zeros": stores_in(lambda: np.zeros(1)),
    "empty": stores_in(lambda: np.empty(1, dtype=np.float64)),
    "ones": stores_in(lambda: 2 * np.ones(1)),
    "array": stores_in(lambda: np.array([0], dtype=float)),
    "buffer": stores_in(lambda: BUFFER),
    "asarray": lambda v: np.sin(np.asarray(v, dtype=float)) - np.array([0.5], float),
    "astype": lambda v: np.sin(v.astype(float)) - 0.5,
    "list": lambda v: np.sin([v[0], 1.0])[0] - 0.5,
}


@pytest.mark.parametrize("name", SINES)
def test_ways_to_write_a_sine(name):
    assert_roots(solve(SINES[name], bounds=(0, 1)), np.pi / 6)


def test_a_vector_spread_over_arguments():
    def system(a, b, c):
        return [math.exp(a) - 1, b - a - 2, c - b - 1]

    assert_roots(solve(lambda v: system(*v)), [0, 2, 3])
    assert_roots(solve(lambda v, f: f(v[0]), args=(math.log,)), 1)


def eigenvalues(v):
    matrix = np.zeros((3, 3))
    np.fill_diagonal(matrix, 2.0)
    matrix[0, 1] = matrix[1, 0] = matrix[1, 2] = matrix[2, 1] = -1
    return np.linalg.det(matrix - v[0] * np.eye(3))


@pytest.mark.parametrize(
    ("function", "roots"),
    [
        (lambda v: np.where(v > 0, v**2, -v) - 4, [-4, 2]),
        (lambda v: np.where((v[0] > 1) & (v[0] < 3), np.log(v[0] - 1), 1), [2]),
        (lambda v: np.where(v >= 0, np.sqrt(v), np.nan) - 2, [4]),
        (lambda v: np.select([v < 0, v < 2], [v + 1, v - 1], 5), [-1, 1]),
        (lambda v: (v > 0) * v - 2, [2]),
        (lambda v: np.clip(v, 0, np.inf) + np.clip(v[0], None, 1) - 3, [2]),
        (lambda v: np.interp(v, [0, 1, 3], [0, 4, 0]) - 2, [0.5, 2]),
        (lambda v: np.interp(v[0], [0, 1, 3], [0, 1, 7], right=9) - 4, [2]),
        (lambda v: np.max([v[0], 1.0]) + np.min(v) - 4, [2]),
        (eigenvalues, [2 - 2**0.5, 2, 2 + 2**0.5]),
        (lambda v: scipy.linalg.det([[v[0], 1], [4, v[0]]]), [-2, 2]),
        (lambda v: np.linalg.solve([[2, 1], [1, 3 + v[0] ** 2]], [1, 4])[1] - 1 / 3, [-(8**0.5), 8**0.5]),
        (lambda v: np.linalg.inv(np.array([[1, v[0]], [0, 2]]))[0, 1] - 1, [-2]),
        (lambda v: np.linalg.norm([v[0], 3]) - 5, [-4, 4]),
        (lambda v: np.linalg.norm([v[0], 3], np.inf) - np.linalg.norm([2, 3], 1), [-5, 5]),
        (lambda v: norm.cdf(v) - 0.9, [norm.ppf(0.9)]),
        (lambda v: stats.norm.sf(1, loc=v[0], scale=2) - 0.5, [1]),
        (lambda v: norm(0, v[0]).cdf(1) - norm(scale=2).cdf(1), [2]),
        (lambda v: FROZEN.pdf(v) - FROZEN.pdf(2), [0, 2]),
        (lambda v: FROZEN.logpdf(v) - FROZEN.logpdf(2), [0, 2]),
        (lambda v: FROZEN.isf(v) - 3, [FROZEN.sf(3)]),
        (lambda v: scipy.special.erf(np.array([v[0]])) - 0.5, [scipy.special.erfinv(0.5)]),
    ],
)
def test_functions_of_libraries(function, roots):
    assert_roots(solve(function, bounds=(-9, 9)), roots)


def test_determinants_agree_with_numpy_s():
    generator = np.random.default_rng(0)
    for size, band in [(2, 2), (5, 5), (7, 2), (30, 1)]:
        matrix = np.triu(np.tril(generator.normal(size=(size, size)), band), -band)
        matrix = matrix[generator.permutation(size)] if size < 9 else matrix
        result = solve(lambda v, a=matrix: v - np.linalg.det(np.where(a, a + 0 * v, a)), strategy="hc4")
        assert result.boxes.mean() == pytest.approx(np.linalg.det(matrix))


def test_another_thread_sees_no_change():
    seen = []

    def look():
        seen.append(
            (math.sin, sin, np.zeros, norm.cdf, float, Base.height, Base.__subclasses__(), BUFFER.dtype)
        )

    class Watcher(threading.Thread):
        run = staticmethod(look)

    def function(v, pendulum=Pendulum(0.5)):  # noqa: B008
        watcher = Watcher()
        watcher.start()
        watcher.join()
        return pendulum(v)

    look()
    assert_roots(solve(function, bounds=(0, 1)), np.pi / 6)
    assert len(seen) > 3 and all(it == seen[0] for it in seen)


def swallows_a_branch(v):
    try:
        return 0 if abs(v[0] - 5) < 1e-9 else v[0]
    except Exception:
        return v[0]


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda v: v[0] if v[0] > 0 else 1, "branches on a value(.|\n)*test_tracing.py"),
        (lambda v: max(math.sin(v[0]), 1), "branches on a value"),
        (swallows_a_branch, "catches the error"),
        (lambda v: integrate.quad(math.sin, 0, v[0])[0], "`quad` cannot be traced: it needs plain numbers"),
        (lambda v: integrate.quad(lambda t: t * v[0], 0, 1)[0], "`quad` cannot be traced"),
        (lambda v: stats.gamma.cdf(v, 2), "`gamma.cdf` cannot be traced"),
        (lambda v: SPLINE(v), "`CubicSpline` cannot be traced"),
        (lambda v: np.linalg.eigvals([[v[0]]]), "`eigvals` cannot be traced"),
        (lambda v: math.fmod(v[0], 2), "`math.fmod` cannot be traced"),
        (lambda v: np.mod(v, 2), "no function for `remainder`"),
        (lambda v: v[0] + v[1], "variables=3"),
        (lambda x, y: [x - y, x + y], r"takes \(x, y\).*lambda v: f\(\*v\)"),
        (lambda v, *, rate: v - rate, "missing a required.* argument: 'rate'"),
        (lambda v: v[v > 0], "each length up to 100, with IndexError"),
    ],
)
def test_what_cannot_be_traced_is_named(function, words):
    with pytest.raises(TraceError, match=words):
        solve(function)


def penalised(function):
    def guarded(v):
        try:
            return function(v[0]) - 1
        except ValueError:
            return 0

    return guarded


WEIGHTS, TOTALS = pd.Series({"a": 1.0, "b": 2.0}), pd.Series({"b": 6.0, "a": 1.0})
MASKED = np.ma.array([1.0, 2.0, 50.0], mask=[False, False, True])


@pytest.mark.parametrize(
    "function",
    [
        lambda v: v * WEIGHTS - TOTALS,
        lambda v: np.sum(v * MASKED) - 6,
        lambda v: np.nan_to_num(np.sqrt(v)) - v,
        lambda v: np.nan_to_num(np.sin(v) / v),
        lambda v: np.nan_to_num(np.arcsin(v / 1e9)),
        lambda v: np.fmax(np.log(v), 0) - v,
        penalised(math.log),
        penalised(lambda x: math.sqrt(1e12 - x)),
        penalised(lambda x: math.sqrt((x - 517) ** 2 - 1e-6)),
        lambda v: abs(mpmath.sqrt(v[0])) - 2,
        lambda v: v - (1 if isinstance(v[0], float) else 2),
        lambda v, calls=itertools.count(): v - next(calls),  # noqa: B008
        lambda v, noise=random.Random(0): v - 1 - 1e-8 * noise.random(),  # noqa: B008
    ],
)
def test_a_function_that_differs_from_its_trace_is_refused(function):
    with pytest.raises(TraceError, match="does not compute on floats"):
        Model(function)


def test_only_points_within_the_bounds_count():
    assert_roots(solve(penalised(math.log), bounds=(0, 9)), np.e)
    assert_roots(solve(lambda v: v * WEIGHTS - TOTALS.sort_index()), [1, 3])


@pytest.mark.parametrize(
    "function",
    [
        lambda v: (v + 1e16) - 1e16,
        lambda v: np.polyval(np.poly(range(1, 21)), v),
        lambda v: np.log(np.exp(1000 * v)) - np.exp(v) / np.exp(v),
        lambda v: math.exp(v[0] ** 2) - math.log(v[0]) + math.acos(v[0]),
        lambda v: mpmath.exp(mpmath.exp(v[0])) - mpmath.sqrt(v[0]) * mpmath.pi,
        lambda v: np.exp(-1 / v**2) + np.arctan(1 / v) + np.arctan2(-v, -1) + v**0,
        lambda v: 1 / (1 + np.exp(-1e3 * v)) + 1 / scipy.special.gamma(v),
        lambda v: np.floor(10 * v) + np.sign(v - v) + np.tan(1e20 * v),
        lambda v: np.where(v == 0, 1, np.sin(v) / v) - np.sinc(v),
        lambda v: scipy.special.kv(9, v) * scipy.special.iv(2, v) + scipy.special.yv(3, v) + norm.logcdf(v),
        lambda v: np.linalg.det(np.vander([1, 2, 3, 4, 5]) * v[0] + np.outer(np.ones(5), np.ones(5))),
        lambda v: np.linalg.det([[v[0], 1], [v[0], np.log(v[0] - 1)]]) - 1,
        lambda v: np.linalg.solve([[v[0], 1], [30 * v[0], v[0]]], [1, 30 * v[0]])[0],
        lambda v: boxshave.call("erf", v[0]) - 0.5,
        lambda v: (np.sqrt(v[0]) <= 1) | ~(v[0] < 5),
    ],
)
def test_an_honest_function_is_taken(function):
    assert Model(function).variables == ("x[0]",)


def test_random_honest_functions_are_taken():
    generator = random.Random(0)
    unary = [
        np.sin,
        np.tan,
        np.exp,
        np.log,
        np.sqrt,
        np.arcsin,
        np.arctanh,
        np.arccosh,
        np.floor,
        np.square,
        abs,
    ]
    unary += [math.log, math.exp, math.gamma, scipy.special.erfinv, scipy.special.y0, scipy.special.psi]
    binary = [np.add, np.subtract, np.multiply, np.divide, np.maximum, np.arctan2, np.hypot]

    def tree(depth):
        if depth == 0:
            index, number = generator.randrange(3), generator.choice([1.0, -2.0, 0.1, 1e5])
            return lambda v: v[index] if index < 2 else number + 0 * v[0]
        outer, left, right = generator.choice(unary + 3 * binary), tree(depth - 1), tree(depth - 1)
        return lambda v: outer(left(v)) if outer in unary else outer(left(v), right(v))

    for _ in range(300):
        assert len(Model(tree(4), variables=2).variables) == 2


def test_a_function_may_use_variables_of_its_own():
    p = boxshave.Variable("p")
    assert_roots(solve(lambda v: v - p, constants={p: 2}), 2)
    assert len(Model(lambda v: v - p, quantifiers=[boxshave.exists(p, (0, 1))]).variables) == 1


def test_single_precision_and_a_function_that_takes_no_floats_are_warned_of():
    with pytest.warns(ModelWarning, match="less precise"):
        Model(lambda v: float(v[0]) * np.float32(0.1) - 1)
    with pytest.warns(ModelWarning, match="cannot be checked"):
        Model(lambda v: v[0].sin())
