"""The Markdown report: a summary, the cases to look into, and every model."""

import re
from statistics import geometric_mean

from .results import ANSWERS_TIMEOUT, IBEX, PEERS, PRECISION, Result, Run, Settings

# Quicker solves mostly measure the start of a process.
RATIO_THRESHOLD = 0.1
# A solver's own clock can read zero, which no ratio survives.
SEARCH_FLOOR = 1e-4


def summary(settings: Settings, results: list[Result]) -> str:
    """Everything but the table of all models."""
    sections = [
        "# boxshave against Ibex and RealPaver",
        *_conditions(settings, results),
        "## Models finished",
        _finished(results),
        "## Speed",
        *_speed(results, settings.timeout),
        "## Where boxshave is slower or does not finish",
        *_losses(results, settings.timeout),
        "## Count disagreements",
        *_disagreements(results),
        "## Runs that ended without an answer",
        _errors(results),
    ]
    return "\n\n".join(sections) + "\n"


def all_models(results: list[Result], timeout: float) -> str:
    """The table with a row for each model."""
    header = ["Model", "boxshave (s)", "Boxes", "Peer", "Peer (s)", "Peer's boxes"]
    rows = []
    for result in results:
        ours, best = result.boxshave, result.best_peer
        peer = best.binary if best else result.peer
        ratios = _ratio(result, timeout), _search_ratio(result, timeout)
        rows.append(
            [result.name, _time(ours), _boxes(ours), peer, _peer_time(result)]
            + [_boxes(best), *map(_times, ratios)]
        )
    table = _table([*header, "Ratio", "Search ratio"], rows)
    return f"## All models\n\n{table}\n"


def _conditions(settings: Settings, results: list[Result]) -> list[str]:
    paragraphs = [
        (
            f"{settings.date}, {settings.processor}. One run of each solver on each "
            f"model, one at a time, on one thread, at precision {PRECISION}. Finished "
            f"means a complete search within {settings.timeout:g} s of wall-clock "
            "time for the whole process."
        )
    ]
    for peer in PEERS:
        binaries = {r.binary for x in results if x.peer == peer for r in x.peer_runs}
        if len(binaries) > 1:
            names = ", ".join(map(_escape, sorted(binaries)))
            paragraphs.append(
                f"{peer} ran as {names}. On each model its least time counts, for the "
                "whole process and for the search alike."
            )
    if len(results) < settings.models:
        paragraphs.append(
            f"**The benchmark stopped after {len(results)} of "
            f"{settings.models} models.**"
        )
    if failed := sum(r.status == "error" for x in results for r in x.peer_runs):
        paragraphs.append(
            f"Peer runs that ended in an error, and so give no time: {failed}. "
            "They are listed below."
        )
    if skipped := sum(result.peer_skipped for result in results):
        paragraphs.append(
            f"**The peer was not run on {skipped} of these {len(results)} models**, "
            f"because `answers.jsonl` says that it did not finish them in "
            f"{ANSWERS_TIMEOUT:g} s in an earlier run. They count as unfinished by "
            "the peer and enter no ratio. It might finish some of them here, so its "
            "totals are lower bounds."
        )
    return paragraphs


def _finished(results: list[Result]) -> str:
    groups: dict[tuple[str, str], list[Result]] = {}
    for result in results:
        groups.setdefault((result.folder, result.peer), []).append(result)
    rows = []
    for (folder, peer), group in groups.items():
        ours = sum(result.boxshave.finished for result in group)
        theirs = sum(result.best_peer is not None for result in group)
        not_run = sum(not result.peer_runs for result in group)
        shown = "–" if not_run == len(group) else str(theirs)
        rows.append([folder, str(len(group)), str(ours), peer, shown, str(not_run)])
    header = ["Folder", "Models", "By boxshave", "Peer", "By the peer", "Peer not run"]
    return _table(header, rows)


def _ratio(result: Result, timeout: float) -> float | None:
    ours, best = result.boxshave, result.best_peer
    if best is None:
        return None
    return best.seconds / (ours.seconds if ours.finished else timeout)


def _search_ratio(result: Result, timeout: float) -> float | None:
    ours = result.boxshave.search_seconds
    theirs = [
        r.search_seconds for r in result.peer_runs if r.search_seconds is not None
    ]
    if not theirs:
        return None
    ours = timeout if ours is None else ours
    return max(min(theirs), SEARCH_FLOOR) / max(ours, SEARCH_FLOOR)


def _speed(results: list[Result], timeout: float) -> list[str]:
    measures = [(peer, "whole process", _ratio) for peer in PEERS]
    measures.append((IBEX, "search only", _search_ratio))
    timed = [
        r for r in results if r.best_peer and r.best_peer.seconds >= RATIO_THRESHOLD
    ]
    rows = []
    for peer, measure, ratio in measures:
        group = [result for result in timed if result.peer == peer]
        ratios = [x for result in group if (x := ratio(result, timeout)) is not None]
        if ratios:
            slower = sum(x < 1 for x in ratios)
            unfinished = sum(not result.boxshave.finished for result in group)
            rows.append(
                [peer, measure, str(len(ratios)), _times(geometric_mean(ratios))]
                + [_times(min(ratios)), str(slower), str(unfinished)]
            )
    method = (
        "The peer's time over boxshave's, on the models that the peer finishes in "
        f"{RATIO_THRESHOLD:g} s or more. A model that boxshave does not finish is "
        "counted at the timeout, which favours boxshave. Search times are those the "
        f"solvers print (CPU time for Ibex), taken as at least {SEARCH_FLOOR:g} s."
    )
    header = ["Peer", "Time", "Models", "Geometric mean", "Worst", "boxshave slower"]
    return [method, _table([*header, "Of which unfinished"], rows)]


def _losses(results: list[Result], timeout: float) -> list[str]:
    losses = [
        (x, r) for r in results if (x := _ratio(r, timeout)) is not None and x < 1
    ]
    rows = [
        [result.name, _time(result.boxshave), _peer_time(result), _times(ratio)]
        for ratio, result in sorted(losses, key=lambda loss: loss[0])
    ]
    paragraphs = [
        "Among all the models that the peer finishes, however quickly:",
        _table(["Model", "boxshave (s)", "Peer (s)", "Ratio"], rows),
    ]
    rest = [r.name for r in results if not r.boxshave.finished and not r.best_peer]
    if rest:
        paragraphs.append(
            f"Not finished by boxshave, and no time for the peer ({len(rest)}): "
            f"{_escape(', '.join(rest))}."
        )
    return paragraphs


def _disagreements(results: list[Result]) -> list[str]:
    rows, compared = [], 0
    for result in results:
        ours = result.boxshave
        runs = [run for run in result.peer_runs if run.finished and ours.finished]
        compared += bool(runs)
        for run in runs:
            if run.boxes != ours.boxes:
                conflict = run.proved > ours.boxes or ours.proved > run.boxes
                verdict = "**yes**" if conflict else "no"
                rows.append(
                    [result.name, _boxes(ours), run.binary, _boxes(run), verdict]
                )
    method = (
        f"Models that both finished: {compared}. `3+2?` is three proved boxes and two "
        "unproved. Solvers may well differ in unproved boxes; a conflict is when one "
        "proves more boxes than the other returns in all."
    )
    header = ["Model", "boxshave", "Peer", "Peer's boxes", "Conflict"]
    return [method, _table(header, rows)]


def _errors(results: list[Result]) -> str:
    rows = [
        [result.name, run.binary, run.error]
        for result in results
        for run in (result.boxshave, *result.peer_runs)
        if run.status == "error"
    ]
    return _table(["Model", "Binary", "Ending"], rows)


def _time(run: Run) -> str:
    return f"{run.seconds:.3f}" if run.finished else run.status


def _peer_time(result: Result) -> str:
    if result.best_peer:
        return _time(result.best_peer)
    if result.peer_runs:
        return ", ".join(sorted({run.status for run in result.peer_runs}))
    return "skipped" if result.peer_skipped else "not run"


def _boxes(run: Run | None) -> str:
    if run is None or not run.finished:
        return "–"
    return f"{run.proved}+{run.unproved}?" if run.unproved else str(run.proved)


def _times(ratio: float | None) -> str:
    if ratio is None:
        return "–"
    return f"{ratio:.0f}×" if ratio >= 100 else f"{ratio:.3g}×"


def _escape(text: str) -> str:
    return re.sub(r"([\\`*<\[])", r"\\\1", text)


def _table(header: list[str], rows: list[list[str]]) -> str:
    if not rows:
        return "None."
    lines = [header, ["---"] * len(header), *rows]
    cells = ([cell.replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)
