"""Times one search on one local worker and on two, from the split to the merge."""

import argparse
import json
import shlex
import subprocess
import sys
import tempfile
import time
from pathlib import Path


def timed(binary: str, model: Path, search: str, workers: int) -> tuple[float, int]:
    """The seconds that the command takes, and the roots that it proves."""
    with tempfile.TemporaryDirectory() as directory:
        command = [sys.executable, "-m", "boxshave_cluster", str(model), "--binary", binary]
        options = ["--directory", directory, "--workers", str(workers), f"--search={search}", "--", "--json"]
        start = time.perf_counter()
        report = subprocess.run(command + options, stdout=subprocess.PIPE, check=True).stdout
        seconds = time.perf_counter() - start
    return seconds, sum(box["kind"] == "unique" for box in json.loads(report)["boxes"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="a release build of boxshave")
    parser.add_argument("model", type=Path, help="a search of about a minute on one thread")
    parser.add_argument("search", nargs=argparse.REMAINDER, help="options for the search")
    options = parser.parse_args()
    one, two = (timed(options.binary, options.model, shlex.join(options.search), n) for n in (1, 2))
    if one[1] != two[1]:
        sys.exit(f"one worker proved {one[1]} roots, and two proved {two[1]}")
    print(
        f"{one[1]} roots; one worker {one[0]:.1f} s, two {two[0]:.1f} s: {one[0] / two[0]:.2f} times as fast"
    )


if __name__ == "__main__":
    main()
