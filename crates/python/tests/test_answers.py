"""Problems that people have asked, in each form, against the command line and the known roots."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import sympy

import boxshave

ASKED = Path(__file__).parents[3] / "examples/models/asked"
ANSWERS = {it["model"]: it for it in map(json.loads, (ASKED / "answers.jsonl").read_text().splitlines())}


def ellipse(v):
    a, b, h, k = v
    return (np.array([1, 3, 7, 15]) - h) ** 2 / a**2 + (np.array([7, 10, 13, 16]) - k) ** 2 / b**2 - 1


def lagrange(v):
    pull = sum(
        mass * (v - at) / np.sum((v - at) ** 2) ** 1.5 for mass, at in [(0.25, [-0.75, 0]), (0.75, [0.25, 0])]
    )
    return v - pull


def beam(v):
    ec, es, n = v
    return [
        ec / es - n / (160 - n),
        1650 * ec * n - 80000 * es - 165 * (190 - n),
        18e6 - 80000 * es * (160 - n / 3) - 165 * (190 - n) * (95 + n / 6),
    ]


def quartics(v):
    x, y = v
    return (
        x**2 * y**2 - 140 * x**2 * y - (2 * x**2 * y - 210 * x**2 + 6500000) ** 2 / 360000,
        x**2 * (y - 85) ** 2 - 4900 * x**2 - (2 * x**2 * y - 210 * x**2 + 9800000) ** 2 / 360000,
    )


# Each with its bounds, and as a function.
PROBLEMS = {
    "free-beam": (None, beam),
    "free-conic": (None, lambda v: [v @ np.array([[1, -1], [-1, 3]]) @ v - 1, v[1] - v[0]]),
    "free-cubic": (None, lambda x: np.polyval([1, -3, 0, 1], x)),
    "free-double-root": (None, lambda x: x**3 - 3 * x + 2),
    "free-exponential": (None, lambda x: np.exp(x) - 3 * x),
    "free-quartics": (None, quartics),
    "free-reactions": (
        None,
        lambda v: [v[0] ** 2 - 7 * v[1], 14 * v[1] - 1.3 * v[0] - v[0] ** 2 - np.prod(v)],
    ),
    "pole-lagrange": ((-5, 5), lagrange),
    "pole-logarithm": (
        (-100, 100),
        lambda v: [3 - v[1] ** 2 + np.log(v[1] ** 2 / v[0]), 2 * v[0] / v[1] - 2 * v[0] * v[1]],
    ),
    "wide-ellipse": ((-1000, 1000), ellipse),
}


def command_line(path):
    done = subprocess.run(
        [sys.executable, "-m", "boxshave", "solve", path, "--json"], capture_output=True, check=True
    )
    return json.loads(done.stdout)


def in_order(roots):
    return np.array(sorted(np.asarray(roots).tolist(), key=lambda root: np.round(root, 6).tolist()))


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_form_gives_the_command_line_s_answer(name):
    path, (bounds, function) = ASKED / f"{name}.bch", PROBLEMS[name]
    expected = command_line(path)
    kinds = tuple(box["kind"] for box in expected["boxes"])
    roots = [np.mean(box["bounds"], axis=1) for box in expected["boxes"] if box["kind"] == "unique"]
    assert len(roots) >= ANSWERS[path.name]["provable"]

    texts = [
        line.strip(" ;") for line in path.read_text().splitlines() if line.startswith(" ") and " = " in line
    ]
    symbols = {name: sympy.Symbol(name) for name in expected["variables"]}
    trees = [
        sympy.Eq(*(sympy.sympify(side, symbols, rational=True) for side in it.split("="))) for it in texts
    ]
    results = [
        boxshave.solve(path),
        boxshave.solve(texts, bounds=bounds, variables=expected["variables"]),
        boxshave.solve(trees, bounds=bounds, variables=symbols.values()),
        boxshave.solve(function, bounds=bounds),
    ]
    for result in results:
        assert (result.status, result.kinds) == ("complete", kinds), result
        np.testing.assert_allclose(in_order(result.roots), in_order(roots), rtol=1e-9, atol=1e-12)
