#!/usr/bin/env python3
"""Time boxshave against Ibex and RealPaver on folders of models.

  benches/peers.py FOLDER...                 run, then write the report
  benches/peers.py --report results.jsonl    write the report of an earlier run

Minibex models (.bch, .mbx) also go to the binaries named by IBEXSOLVE, and
RealPaver models (.rp) to those named by RP_SOLVER. Separate several builds of a
peer as in PATH; the fastest counts on each model. Solvers run one at a time, on
one thread, at precision 1e-6, taking turns model by model.

The output folder gets results.jsonl (written as the run goes), report.md and
cactus.svg. After Ctrl-C the report covers the models done so far.
"""

import argparse
import json
import math
import os
import platform
import re
import shutil
import sys
from collections.abc import Iterator
from datetime import UTC, datetime
from pathlib import Path

from peerbench import cactus, report
from peerbench.results import (
    ANSWERS_TIMEOUT,
    BOXSHAVE,
    IBEX,
    REALPAVER,
    BenchError,
    Result,
    Settings,
    load,
    to_line,
)
from peerbench.solvers import Boxshave, Ibex, RealPaver, Solver

TARGET = Path(__file__).resolve().parent.parent / "target"
PEER_OF_SUFFIX = {".bch": IBEX, ".mbx": IBEX, ".rp": REALPAVER}
VARIABLE_OF_PEER = {IBEX: "IBEXSOLVE", REALPAVER: "RP_SOLVER"}
SOLVER_OF_PEER: dict[str, type[Solver]] = {IBEX: Ibex, REALPAVER: RealPaver}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("folders", nargs="*", type=Path, metavar="FOLDER", help="a folder of models")
    add(
        "--boxshave",
        default=str(TARGET / "release" / "boxshave"),
        metavar="BINARY",
        help="default: target/release/boxshave",
    )
    add("--timeout", type=float, default=4.0, help="seconds for each run (default: 4)")
    add(
        "--only",
        default="",
        metavar="REGEX",
        help="keep the matching FOLDER/MODEL names",
    )
    add(
        "--skip-unfinished",
        action="store_true",
        help="do not run the peer on models that the folder's answers.jsonl marks as "
        "unfinished by it; the report says so",
    )
    add(
        "--out",
        type=Path,
        metavar="FOLDER",
        help="default: target/peers, or with --report the folder of that file",
    )
    add("--report", type=Path, metavar="FILE", help="run nothing, and report on FILE")
    args = parser.parse_args()
    if bool(args.folders) == bool(args.report):
        parser.error("give either folders of models or --report")
    if not (math.isfinite(args.timeout) and args.timeout > 0):
        parser.error("--timeout must be a positive number of seconds")
    if args.skip_unfinished and args.timeout > ANSWERS_TIMEOUT:
        parser.error(
            f"--skip-unfinished needs a timeout of at most {ANSWERS_TIMEOUT:g} s: "
            "answers.jsonl does not say what a peer finishes given longer"
        )
    try:
        args.only = re.compile(args.only)
    except re.error as error:
        parser.error(f"--only: {error}")
    return args


def executable(name: str, source: str) -> Path:
    found = shutil.which(name)
    if found is None:
        raise BenchError(f"{name} (from {source}) is not an executable file")
    return Path(found).absolute()


def peer_solvers(peer: str) -> list[Solver]:
    variable = VARIABLE_OF_PEER[peer]
    names = os.environ.get(variable, "").split(os.pathsep)
    binaries = [executable(name, variable) for name in names if name]
    if not binaries:
        print(f"{variable} is not set, so {peer} will not run", file=sys.stderr)
    labels = [binary.name for binary in binaries]
    if len(set(labels)) < len(labels):
        labels = [f"{label} ({n})" for n, label in enumerate(labels, start=1)]
    return list(map(SOLVER_OF_PEER[peer], binaries, labels))


def find_models(folders: list[Path], only: re.Pattern[str]) -> list[Path]:
    models = [
        path
        for folder in dict.fromkeys(folder.resolve() for folder in folders)
        for path in sorted(folder.iterdir())
        if path.suffix in PEER_OF_SUFFIX and only.search(f"{folder.name}/{path.name}")
    ]
    if not models:
        raise BenchError(
            f"no {', '.join(PEER_OF_SUFFIX)} model matches in these folders"
        )
    return models


def marked_unfinished(folder: Path) -> Iterator[Path]:
    """The models whose line in answers.jsonl has a name and nothing else."""
    path = folder / "answers.jsonl"
    lines = path.read_bytes().splitlines() if path.exists() else []
    for number, line in enumerate(lines, start=1):
        try:
            if line.strip() and list(answer := json.loads(line)) == ["model"]:
                yield folder / answer["model"]
        except (ValueError, TypeError) as error:
            raise BenchError(f"{path}:{number}: not an answer: {error}") from error


def processor() -> str:
    info = Path("/proc/cpuinfo")
    text = info.read_text() if info.exists() else ""
    match = re.search(r"^model name\s*: (.+)$", text, re.MULTILINE)
    return match[1] if match else platform.machine()


def benchmark(args: argparse.Namespace, raw: Path) -> None:
    """Run every model, adding its line to `raw` as soon as it is done."""
    models = find_models(args.folders, args.only)
    ours = Boxshave(executable(args.boxshave, "--boxshave"), BOXSHAVE)
    needed = dict.fromkeys(PEER_OF_SUFFIX[model.suffix] for model in models)
    peers = {peer: peer_solvers(peer) for peer in needed}
    folders = {model.parent for model in models if args.skip_unfinished}
    unfinished = {model for folder in folders for model in marked_unfinished(folder)}
    if raw.exists():
        raise BenchError(f"{raw} holds an earlier run: remove it or give another --out")
    raw.parent.mkdir(parents=True, exist_ok=True)
    today = datetime.now(UTC).date().isoformat()

    with raw.open("x", encoding="utf-8", buffering=1) as file:
        file.write(to_line(Settings(args.timeout, len(models), processor(), today)))
        for index, model in enumerate(models):
            peer = PEER_OF_SUFFIX[model.suffix]
            skip = model in unfinished and bool(peers[peer])
            solvers = [ours] if skip else [ours, *peers[peer]]
            # Take turns at going first, so that no solver always meets a cold cache.
            first = index % len(solvers)
            order = solvers[first:] + solvers[:first]
            done = {solver: solver.run(model, args.timeout) for solver in order}
            runs = [done[solver] for solver in solvers]
            result = Result(
                model.parent.name, model.name, runs[0], peer, runs[1:], skip
            )
            file.write(to_line(result))
            times = ", ".join(
                f"{run.binary} {f'{run.seconds:.3f} s' if run.finished else run.status}"
                for run in runs
            )
            print(
                f"[{index + 1}/{len(models)}] {result.name}: {times}", file=sys.stderr
            )


def write_report(raw: Path, out: Path) -> None:
    settings, results = load(raw)
    summary = report.summary(settings, results)
    picture = "![Models finished against time per model](cactus.svg)\n"
    text = "\n".join([summary, picture, report.all_models(results, settings.timeout)])
    out.mkdir(parents=True, exist_ok=True)
    (out / "report.md").write_text(text, encoding="utf-8")
    (out / "cactus.svg").write_text(cactus.plot(settings, results), encoding="utf-8")
    print(summary)
    print(f"Wrote report.md and cactus.svg in {out}", file=sys.stderr)


def main() -> int:
    args = parse_arguments()
    out = args.out or (args.report.parent if args.report else TARGET / "peers")
    raw = args.report or out / "results.jsonl"
    status = 0
    try:
        if not args.report:
            try:
                benchmark(args, raw)
            except KeyboardInterrupt:
                status = 130
        write_report(raw, out)
    except (BenchError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 1
    return status


if __name__ == "__main__":
    sys.exit(main())
