"""What a benchmark records, and its file: a line of settings, then one per model."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal

BOXSHAVE = "boxshave"
IBEX = "Ibex"
REALPAVER = "RealPaver"
PEERS = (IBEX, REALPAVER)
PRECISION = "1e-6"
# The time limit under which an answers.jsonl file marks a model as unfinished.
ANSWERS_TIMEOUT = 4.0


class BenchError(Exception):
    """A fault in the input, worded for the user."""


@dataclass(frozen=True)
class Settings:
    """The conditions of a benchmark, and how many models it set out to run."""

    timeout: float
    models: int
    processor: str
    date: str


@dataclass(frozen=True)
class Run:
    """One process on one model. Only a finished run has counts and a search time."""

    binary: str
    status: Literal["finished", "timeout", "error"]
    seconds: float
    search_seconds: float | None = None
    proved: int = 0
    unproved: int = 0
    error: str = ""

    @property
    def finished(self) -> bool:
        return self.status == "finished"

    @property
    def boxes(self) -> int:
        return self.proved + self.unproved


@dataclass(frozen=True)
class Result:
    """All runs on one model. `peer` is the solver whose language it is written in."""

    folder: str
    model: str
    boxshave: Run
    peer: str
    peer_runs: list[Run]
    peer_skipped: bool

    @property
    def name(self) -> str:
        return f"{self.folder}/{self.model}"

    @property
    def best_peer(self) -> Run | None:
        """The fastest of the peer's binaries that finished."""
        finished = (run for run in self.peer_runs if run.finished)
        return min(finished, key=lambda run: run.seconds, default=None)


def to_line(record: Settings | Result) -> str:
    return json.dumps(asdict(record)) + "\n"


def load(path: Path) -> tuple[Settings, list[Result]]:
    """Read a results file, which a killed benchmark may have cut in mid-line."""
    lines = path.read_text(encoding="utf-8", errors="replace").splitlines(keepends=True)
    if not lines:
        raise BenchError(f"{path} is empty")
    number, results = 1, []
    try:
        settings = Settings(**json.loads(lines[0]))
        for line in lines[1:]:
            number += 1
            try:
                fields = json.loads(line)
            except ValueError:
                if line.endswith("\n"):
                    raise
                break
            fields["boxshave"] = Run(**fields["boxshave"])
            fields["peer_runs"] = [Run(**run) for run in fields["peer_runs"]]
            results.append(Result(**fields))
    except (ValueError, TypeError, KeyError) as error:
        raise BenchError(f"{path}:{number}: not a benchmark record: {error}") from error
    return settings, results
