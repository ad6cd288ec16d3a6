"""Measures what checkpoints cost at their default period.

The cost is too small to tell from noise directly. So the search also runs with a very short period,
which gives the time of one save, and that is set against the default period.
"""

import argparse
import subprocess
import tempfile
import time
from pathlib import Path

DEFAULT_PERIOD = 60.0
SHORT_PERIOD = 0.1


def timed(*command: str) -> float:
    start = time.perf_counter()
    subprocess.run(command, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="the best of so many runs counts")
    parser.add_argument("binary", help="a release build of boxshave")
    parser.add_argument("solve", nargs=argparse.REMAINDER, help="a model, and options for `solve`")
    options = parser.parse_args()
    # The temporary directory is often in memory, where saving costs less than on a disk.
    with tempfile.TemporaryDirectory(dir=".") as directory:
        path = Path(directory, "search.ckpt")
        plain = [options.binary, "solve", *options.solve]
        saving = [*plain, "--checkpoint", str(path)]
        commands = [plain, saving, [*saving, "--checkpoint-every", str(SHORT_PERIOD)]]
        rounds = [[timed(*command) for command in commands] for _ in range(options.repeats)]
        size = path.stat().st_size
    none, default, often = (min(times) for times in zip(*rounds, strict=True))
    save = (often - none) / (none / SHORT_PERIOD)
    print(f"no checkpoint   {none:8.3f} s")
    print(f"default period  {default:8.3f} s  {default / none - 1:+.2%}")
    print(f"every {SHORT_PERIOD} s     {often:8.3f} s  {often / none - 1:+.2%}")
    print(
        f"a save of up to {size} bytes takes {1e3 * save:.1f} ms, {save / DEFAULT_PERIOD:.4%} of the period"
    )


if __name__ == "__main__":
    main()
