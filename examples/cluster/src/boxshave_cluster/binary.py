"""Calls to a boxshave binary. Units travel as bytes, so workers need no shared file system."""

import json
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from distributed import get_worker

STOPPED_EARLY = 3


class BoxshaveError(Exception):
    """The binary failed, or the directory of a run cannot be used."""


@dataclass(frozen=True)
class Slice:
    """What became of a unit in one time slice."""

    units: list[bytes]
    is_finished: bool


def call(binary: str, *arguments: str | Path) -> bytes:
    """Runs a command that may stop early, and returns its output."""
    try:
        done = subprocess.run(
            [binary, *arguments], stdin=subprocess.DEVNULL, capture_output=True, check=False
        )
    except OSError as error:
        raise BoxshaveError(f"cannot run {binary}: {error.strerror}") from error
    if done.returncode not in (0, STOPPED_EARLY):
        reason = done.stderr.decode(errors="replace").strip()
        raise BoxshaveError(f"`{binary} {arguments[0]}` ended with code {done.returncode}: {reason}")
    return done.stdout


def split(
    binary: str, source: Path, count: int, options: Sequence[str] = (), within: Path | None = None
) -> list[bytes]:
    """Cuts a model or a checkpoint into units, in a temporary folder `within` another."""
    with tempfile.TemporaryDirectory(prefix="boxshave-", dir=within) as scratch:
        call(binary, "split", source.absolute(), "--units", str(count), "--directory", scratch, *options)
        return [Path(scratch, f"unit-{index}.ckpt").read_bytes() for index in range(count)]


def _worker_directory() -> str | None:
    """Dask removes a worker's directory, also after the worker was killed."""
    try:
        return str(get_worker().local_directory)
    except ValueError:
        return None


def run_slice(binary: str, unit: bytes, seconds: float, parts: int) -> Slice:
    """Searches a unit on one thread, and cuts what is left into `parts`."""
    with tempfile.TemporaryDirectory(prefix="boxshave-", dir=_worker_directory()) as scratch:
        path = Path(scratch, "unit.ckpt")
        path.write_bytes(unit)
        report = call(binary, "resume", path, "--timeout", str(seconds), "--threads", "1", "--json")
        # A unit at the limit on boxes would get no further in another slice.
        is_finished = json.loads(report)["status"] in ("complete", "limit")
        if is_finished or parts == 1:
            return Slice([path.read_bytes()], is_finished)
        return Slice(split(binary, path, parts, within=Path(scratch)), is_finished=False)
