"""Times a solve of two variables from Python, in each form: `python benchmark.py`."""

import statistics
import timeit
from functools import partial

import sympy

import boxshave

CALLS = 300


def main() -> None:
    """Prints the median time of a whole call, with its array of roots."""
    x, y = sympy.symbols("x y")
    forms = {
        "text": ["x**2 + y**2 == 25", "x*y == 12"],
        "SymPy": [x**2 + y**2 - 25, x * y - 12],
        "function": lambda v: [v[0] ** 2 + v[1] ** 2 - 25, v[0] * v[1] - 12],
    }
    for name, equations in forms.items():
        for bounds in (None, (-10, 10)):
            call = partial(lambda *given: boxshave.solve(given[0], bounds=given[1]).roots, equations, bounds)
            seconds = statistics.median(timeit.repeat(call, number=1, repeat=CALLS))
            print(f"{name:9} bounds {bounds!s:10} {1e3 * seconds:.2f} ms")


if __name__ == "__main__":
    main()
