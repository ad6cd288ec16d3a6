"""Run one solver on one model, time it, and read its counts."""

import contextlib
import json
import os
import re
import signal
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from .results import PRECISION, Run


class Answer(NamedTuple):
    """What a complete search found."""

    proved: int
    unproved: int
    search_seconds: float | None


@dataclass(frozen=True)
class Solver:
    """A binary, and the label it goes by in the results."""

    binary: Path
    label: str

    def arguments(self, model: Path, timeout: float, scratch: Path) -> list[str]:
        """The command line, with any file it needs written in `scratch`."""
        raise NotImplementedError

    def read(self, output: str, scratch: Path) -> Answer | None:
        """The answer, or None if the search stopped early. Raises on other output."""
        raise NotImplementedError

    def run(self, model: Path, timeout: float) -> Run:
        """Solve in a temporary folder, since the peers write files as they go."""
        with tempfile.TemporaryDirectory(prefix="peers-") as folder:
            scratch = Path(folder)
            command = [str(self.binary), *self.arguments(model, timeout, scratch)]
            seconds, code = _time_process(command, timeout, scratch)
            if seconds >= timeout:
                return Run(self.label, "timeout", seconds)
            output = (scratch / "stdout").read_text("utf-8", "replace")
            try:
                answer = self.read(output, scratch)
            except (ValueError, TypeError, KeyError, OSError):
                pass
            else:
                if answer is None:
                    return Run(self.label, "timeout", seconds)
                if code == 0:
                    proved, unproved, search = answer
                    return Run(
                        self.label, "finished", seconds, search, proved, unproved
                    )
            errors = (scratch / "stderr").read_text("utf-8", "replace")
        ending = f"signal {-code}" if code < 0 else f"exit {code}"
        # Results get published, so output that may name local paths stays out of them.
        said = (errors.strip() or output.strip() or "no output")[-400:]
        print(f"{self.label} on {model.name}, {ending}: {said}", file=sys.stderr)
        return Run(self.label, "error", seconds, error=ending)


class Boxshave(Solver):
    def arguments(self, model: Path, timeout: float, scratch: Path) -> list[str]:
        options = ["--threads", "1", "--eps", PRECISION, "--timeout", f"{timeout:g}"]
        return ["solve", str(model), "--json", *options]

    def read(self, output: str, scratch: Path) -> Answer | None:
        result = json.loads(output)
        if result["status"] != "complete":
            return None
        kinds = [box["kind"] for box in result["boxes"]]
        proved = kinds.count("unique") + kinds.count("inner")
        return Answer(proved, len(kinds) - proved, float(result["stats"]["seconds"]))


class Ibex(Solver):
    def arguments(self, model: Path, timeout: float, scratch: Path) -> list[str]:
        return [str(model), "-e", PRECISION, "-t", f"{timeout:g}", "-o", "boxes.cov"]

    def read(self, output: str, scratch: Path) -> Answer | None:
        def count(kind: str) -> int:
            return int(_find(rf"{kind} boxes:\s*(\d+|--)", output).replace("--", "0"))

        if count("pending"):
            return None
        search = float(_find(r"time used:\s*([\d.e+-]+)s", output))
        return Answer(count("solution"), count("boundary") + count("unknown"), search)


class RealPaver(Solver):
    def arguments(self, model: Path, timeout: float, scratch: Path) -> list[str]:
        # Lift its other limits, so that only time stops it, as for the others.
        lifted = [f"{kind}_LIMIT = {10**9}" for kind in ("NODE", "DEPTH", "SOLUTION")]
        settings = [f"VAR_ABS_TOL = {PRECISION}", f"TIME_LIMIT = {timeout:f}", *lifted]
        (scratch / "settings.txt").write_text("\n".join(settings) + "\n")
        return [str(model), "-p", "settings.txt"]

    def read(self, output: str, scratch: Path) -> Answer | None:
        (file,) = scratch.glob("*.sol")
        text = file.read_text("utf-8", "replace")
        # A model that preprocessing settles has no search to report on.
        if settled := re.search(r"Status\.+ solved (un)?feasible", text):
            return Answer(0, 0 if settled[1] else 1, None)
        if _find(r"Search status\.+ (\w+)", text) != "complete":
            return None
        boxes = re.findall(r"^SOLUTION \d+ .*\[(\w+)\]$", text, re.MULTILINE)
        proved = boxes.count("feasible") + boxes.count("exact")
        return Answer(proved, len(boxes) - proved, None)


def _find(pattern: str, text: str) -> str:
    match = re.search(pattern, text)
    if match is None:
        raise ValueError(f"no match for {pattern}")
    return match[1]


def _time_process(
    command: list[str], timeout: float, scratch: Path
) -> tuple[float, int]:
    """Wall-clock seconds and exit code of a process that is killed at the timeout."""
    with (scratch / "stdout").open("wb") as out, (scratch / "stderr").open("wb") as err:
        start = time.perf_counter()
        process = subprocess.Popen(
            command,
            cwd=scratch,
            stdin=subprocess.DEVNULL,
            stdout=out,
            stderr=err,
            process_group=0,
        )

    def kill() -> None:
        # The whole group, in case the binary is a wrapper script.
        with contextlib.suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)

    # `wait(timeout)` polls, which would add up to 50 ms to a time.
    timer = threading.Timer(timeout, kill)
    try:
        timer.start()
        code = process.wait()
        return time.perf_counter() - start, code
    finally:
        timer.cancel()
        if process.returncode is None:
            kill()
            process.wait()
