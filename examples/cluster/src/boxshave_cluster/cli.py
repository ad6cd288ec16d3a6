"""The `boxshave-cluster` command."""

import argparse
import logging
import math
import os
import shlex
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from distributed import Client

from .binary import BoxshaveError
from .driver import local_cluster, search
from .store import Store


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) == 0:
        raise argparse.ArgumentTypeError("expected a whole number of at least 1")
    return int(text)


def _seconds(text: str) -> float:
    try:
        if 0 < float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError("expected a number of seconds above 0")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="boxshave-cluster",
        description="Spreads a boxshave search over a Dask cluster. Run the same command again to resume.",
        epilog="Arguments after `--` go to `boxshave merge`, as in `-- --json`.",
    )
    add = parser.add_argument
    add("file", type=Path, help="a model or a checkpoint")
    add("-d", "--directory", type=Path, required=True, help="where the units are kept")
    add("--binary", default=os.environ.get("BOXSHAVE", "boxshave"), help="default: $BOXSHAVE, else boxshave")
    add("--units", type=_count, default=32, metavar="N", help="units to start with (default: 32)")
    add("--slice", type=_seconds, default=5.0, metavar="SECONDS", help="length of a task (default: 5)")
    add("--search", type=shlex.split, default=[], metavar="OPTIONS", help="as in --search='--eps 1e-3'")
    where = parser.add_mutually_exclusive_group().add_argument
    where("--workers", type=_count, metavar="N", help="local workers (default: one for each core)")
    where("--scheduler", metavar="ADDRESS", help="a running Dask scheduler, in place of a local cluster")
    return parser


def _run(options: argparse.Namespace, output: Sequence[str]) -> int:
    # Workers may run in another directory.
    binary = str(Path(options.binary).absolute()) if os.sep in options.binary else options.binary
    store = Store(options.directory)
    store.prepare(binary, options.file, options.units, options.search)
    try:
        if store.open_units():
            with Client(options.scheduler) if options.scheduler else local_cluster(options.workers) as client:
                search(client, store, binary, options.slice)
    except KeyboardInterrupt:
        print("Stopped. Run the same command again to resume.", file=sys.stderr)
    return subprocess.run([binary, *store.merge_arguments(), *output], check=False).returncode


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit code of `boxshave merge`, or 1 if the search fails."""
    arguments = sys.argv[1:] if arguments is None else arguments
    end = arguments.index("--") if "--" in arguments else len(arguments)
    options = _parser().parse_args(arguments[:end])
    # Dask would log a lost scheduler with tracebacks, beside the driver's one line.
    logging.disable()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        return _run(options, arguments[end + 1 :])
    except (BoxshaveError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
