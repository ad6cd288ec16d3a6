#!/usr/bin/env python3
"""Pave five sets with Codac and with boxshave, and compare their times at equal undecided area.

  pip install codac
  benches/sets.py target/release/boxshave

Codac's time is that of its call to `pave`. boxshave runs on one thread, at the coarsest precision that
leaves no more undecided. Its time is that of the search, and then that of the whole process, which also
finds the pieces. Each is the best of a few runs.
"""

import argparse
import json
import math
import statistics
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import codac

REPEATS = 3
# boxshave's precisions are tried from this many times Codac's, each this share of the last.
COARSEST, STEP = 2.0, 0.96


@dataclass(frozen=True)
class Problem:
    name: str
    half_widths: tuple[float, float]
    eps: float
    arguments: list[str]
    separator: Callable[[float], Any]


def at_most_zero(size: int, function: Callable[[Any], Any]) -> Any:
    v = codac.VectorVar(size)
    analytic = codac.AnalyticFunction([v], function(v))
    return codac.SepInverse(analytic, codac.Interval(-math.inf, 0))


def exists(separator: Any, lo: float, hi: float, eps: float) -> Any:
    return codac.SepProj(separator, [0, 1], codac.IntervalVector([[lo, hi]]), eps)


def norm2(x: Any, y: Any) -> Any:
    return codac.sqr(x) + codac.sqr(y)


def disc() -> Any:
    return at_most_zero(3, lambda v: norm2(v[0] - v[2], v[1]) - 1)


def near_curve(v: Any) -> Any:
    return norm2(v[0] - 2 * codac.cos(v[2]), v[1] - codac.sin(2 * v[2])) - 0.25


def ripples(v: Any) -> Any:
    return codac.sqr(v[1]) - codac.sqr(v[0]) * codac.sin(norm2(v[0], v[1]))


def cut_oval(_: float) -> Any:
    oval = at_most_zero(
        2, lambda v: norm2(v[0] - 1, v[1]) * norm2(v[0] + 1, v[1]) - 1.25
    )
    hole = at_most_zero(2, lambda v: norm2(v[0], v[1]) + v[0] * v[1] - 0.75)
    return oval & codac.SepNot(hole)


PROBLEMS = [
    Problem(
        "Ripples",
        (5, 4),
        0.005,
        ["-e", "x^2*sin(x^2 + y^2) >= y^2"],
        lambda _: at_most_zero(2, ripples),
    ),
    Problem(
        "An oval less an ellipse",
        (3, 3),
        0.001,
        [
            "-e",
            "((x - 1)^2 + y^2)*((x + 1)^2 + y^2) <= 1.25 and not x^2 + y^2 + x*y <= 0.75",
        ],
        cut_oval,
    ),
    Problem(
        "Near a curve",
        (3, 2),
        0.02,
        [
            "-e",
            "(x - 2*cos(t))^2 + (y - sin(2*t))^2 <= 0.25",
            "--exists",
            "t in [0, 2*pi]",
        ],
        lambda eps: exists(at_most_zero(3, near_curve), 0, 2 * math.pi, eps),
    ),
    Problem(
        "A swept disc",
        (3, 3),
        0.01,
        ["-e", "(x - p)^2 + y^2 <= 1", "--exists", "p in [-1, 1]"],
        lambda eps: exists(disc(), -1, 1, eps),
    ),
    Problem(
        "A lens",
        (3, 3),
        0.01,
        ["-e", "(x - p)^2 + y^2 <= 1", "--forall", "p in [-0.5, 0.5]"],
        lambda eps: codac.SepNot(exists(codac.SepNot(disc()), -0.5, 0.5, eps)),
    ),
]


def best_seconds(work: Callable[[], object]) -> float:
    def seconds() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(seconds() for _ in range(REPEATS))


def with_codac(problem: Problem) -> tuple[float, float]:
    """The undecided area, and the time."""
    domain = codac.IntervalVector([[-half, half] for half in problem.half_widths])
    separator, pavings = problem.separator(problem.eps), []
    seconds = best_seconds(
        lambda: pavings.append(codac.pave(domain, separator, problem.eps))
    )
    return sum(
        box.volume() for box in pavings[0].boxes(codac.PavingInOut.bound)
    ), seconds


def with_boxshave(
    binary: Path, problem: Problem, most_area: float
) -> tuple[float, float, float, float]:
    """The precision, the undecided area, and the times of the search and of the process."""
    domains = [
        f"--var={name} in [-{half}, {half}]"
        for name, half in zip("xy", problem.half_widths)
    ]

    def solve(eps: float, *options: str) -> bytes:
        command = [
            str(binary),
            "solve",
            *problem.arguments,
            *domains,
            "-j1",
            f"--eps={eps}",
            *options,
        ]
        return subprocess.run(command, capture_output=True, check=True).stdout

    eps, area = COARSEST * problem.eps / STEP, math.inf
    while area > most_area:
        eps *= STEP
        volumes = [
            piece["volume"] for piece in json.loads(solve(eps, "--json"))["pieces"]
        ]
        area = sum(hi - lo for lo, hi in volumes)
    search = min(
        json.loads(solve(eps, "--json"))["stats"]["seconds"] for _ in range(REPEATS)
    )
    return eps, area, search, best_seconds(lambda: solve(eps))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("binary", type=Path, help="a release build of boxshave")
    binary = parser.parse_args().binary.resolve()
    print(
        "| Set | Codac: eps | undecided | seconds | boxshave: eps | undecided | seconds | Ratio | Whole process |"
    )
    print("|---|" + "--:|" * 8)
    ratios = []
    for problem in PROBLEMS:
        their_area, theirs = with_codac(problem)
        eps, area, ours, whole = with_boxshave(binary, problem, their_area)
        ratios.append(theirs / ours)
        cells = [
            problem.eps,
            their_area,
            theirs,
            eps,
            area,
            ours,
            ratios[-1],
            theirs / whole,
        ]
        print(
            f"| {problem.name} | {' | '.join(f'{cell:.3g}' for cell in cells)} |",
            flush=True,
        )
    print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.1f}")


if __name__ == "__main__":
    main()
