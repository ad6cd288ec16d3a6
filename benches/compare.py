#!/usr/bin/env python3
"""Time two builds of boxshave on the same models, taking turns.

  benches/compare.py OLD NEW MODEL...

Each solve is a whole process, on one thread, at precision 1e-6.
"""

import argparse
import statistics
from pathlib import Path

from peerbench.results import Run
from peerbench.solvers import Boxshave

# A shorter solve says more about starting than about searching.
LEAST_SECONDS = 0.1
QUICK_SECONDS = 4.0


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("old", type=Path, help="the binary to compare with")
    parser.add_argument("new", type=Path, help="the binary to measure")
    parser.add_argument("models", nargs="+", type=Path, metavar="MODEL")
    parser.add_argument(
        "--timeout", type=float, default=60.0, help="seconds for each run (default: 60)"
    )
    return parser.parse_args()


def cell(run: Run) -> str:
    return f"{run.seconds:.3f}" if run.status == "finished" else run.status


def main() -> None:
    arguments = parse_arguments()
    builds = [
        Boxshave(arguments.old.resolve(), "old"),
        Boxshave(arguments.new.resolve(), "new"),
    ]
    ratios: list[float] = []
    quick = [0, 0]
    print("| Model | Old seconds | New seconds | Ratio |\n|---|--:|--:|--:|")
    for model in arguments.models:
        old, new = (build.run(model.resolve(), arguments.timeout) for build in builds)
        for side, run in enumerate((old, new)):
            quick[side] += run.status == "finished" and run.seconds <= QUICK_SECONDS
        ratio = ""
        if old.status == "finished" and old.seconds >= LEAST_SECONDS:
            # An unfinished solve counts as if it had ended at the timeout.
            seconds = new.seconds if new.status == "finished" else arguments.timeout
            ratios.append(old.seconds / seconds)
            ratio = f"{ratios[-1]:.2f}"
        print(f"| {model.name} | {cell(old)} | {cell(new)} | {ratio} |", flush=True)
    print(f"\nFinished in {QUICK_SECONDS:g} s: {quick[0]} old, {quick[1]} new")
    if ratios:
        mean = statistics.geometric_mean(ratios)
        print(f"Geometric mean over {len(ratios)}: {mean:.2f}, least {min(ratios):.2f}")


if __name__ == "__main__":
    main()
