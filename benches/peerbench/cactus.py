"""The cactus plot: how many models each solver finishes within a given time each."""

import math
from html import escape

from .results import BOXSHAVE, IBEX, PEERS, REALPAVER, Result, Settings

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = {BOXSHAVE: "#0072b2", IBEX: "#d55e00", REALPAVER: "#009e73"}
WIDTH, HEIGHT = 460, 410
LEFT, RIGHT, TOP, BOTTOM = 72, 440, 64, 334


def plot(settings: Settings, results: list[Result]) -> str:
    """An SVG with a panel for each peer, since each reads its own models."""
    groups = [[result for result in results if result.peer == peer] for peer in PEERS]
    panels = [_panel(group, settings.timeout) for group in groups if group]
    width = WIDTH * max(len(panels), 1)
    lines = [
        (
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" '
            f'height="{HEIGHT}" viewBox="0 0 {width} {HEIGHT}" '
            'font-family="sans-serif" font-size="12">'
        ),
        "<title>Models finished against time per model</title>",
        f'<rect width="{width}" height="{HEIGHT}" fill="white"/>',
    ]
    for index, panel in enumerate(panels):
        lines += [f'<g transform="translate({index * WIDTH})">', *panel, "</g>"]
    return "\n".join([*lines, "</svg>\n"])


def _panel(results: list[Result], timeout: float) -> list[str]:
    peer = results[0].peer
    series = {BOXSHAVE: [r.boxshave.seconds for r in results if r.boxshave.finished]}
    if any(result.peer_runs for result in results):
        series[peer] = [r.best_peer.seconds for r in results if r.best_peer]
    quickest = min([timeout / 10, *(t for times in series.values() for t in times)])
    low, high = math.floor(math.log10(quickest)), math.log10(timeout * 2)

    def x(count: int) -> float:
        return LEFT + (RIGHT - LEFT) * count / len(results)

    def y(seconds: float) -> float:
        return BOTTOM - (BOTTOM - TOP) * (math.log10(seconds) - low) / (high - low)

    parts = []
    for power in range(low, math.floor(high) + 1):
        level = y(10.0**power)
        parts.append(_line(LEFT, level, RIGHT, level, "#e4e4e4"))
        parts.append(_text(LEFT - 6, level + 4, f"{10.0**power:g}", "end"))
    for count in range(0, len(results) + 1, _tick_step(len(results))):
        parts.append(_line(x(count), TOP, x(count), BOTTOM, "#e4e4e4"))
        parts.append(_text(x(count), BOTTOM + 17, str(count)))

    centre, middle = (LEFT + RIGHT) / 2, (TOP + BOTTOM) / 2
    folders = ", ".join(dict.fromkeys(result.folder for result in results))
    parts += [
        _line(LEFT, TOP, LEFT, BOTTOM, "black"),
        _line(LEFT, BOTTOM, RIGHT, BOTTOM, "black"),
        _line(LEFT, y(timeout), RIGHT, y(timeout), "#666", 'stroke-dasharray="4"'),
        _text(LEFT + 6, y(timeout) - 5, f"timeout, {timeout:g} s", "start"),
        _text(centre, 24, f"{folders}: {len(results)} models", extra='font-size="15"'),
        _text(centre, BOTTOM + 38, "Models finished"),
        _text(-middle, 20, "Time per model (s)", extra='transform="rotate(-90)"'),
    ]
    if skipped := sum(result.peer_skipped for result in results):
        note = f"{peer} not run on {skipped} that it did not finish in an earlier run"
        parts.append(_text(centre, BOTTOM + 62, note, extra='font-size="11"'))

    for index, (solver, times) in enumerate(series.items()):
        colour = COLOURS[solver]
        points = [(x(count), y(t)) for count, t in enumerate(sorted(times), start=1)]
        path = " ".join(f"{px:.1f},{py:.1f}" for px, py in points)
        parts.append(f'<polyline points="{path}" fill="none" stroke="{colour}"/>')
        parts += [
            f'<circle cx="{px:.1f}" cy="{py:.1f}" r="2" fill="{colour}"/>'
            for px, py in points
        ]
        key = LEFT + index * (RIGHT - LEFT) / 2
        parts.append(_line(key, 46, key + 20, 46, colour, 'stroke-width="3"'))
        parts.append(_text(key + 26, 50, f"{solver}: {len(times)} finished", "start"))
    return parts


def _tick_step(span: int) -> int:
    """The least of 1, 2, 5, 10, 20... that gives at most ten steps."""
    steps = (digit * int(10**power) for power in range(9) for digit in (1, 2, 5))
    return next(step for step in steps if span <= 10 * step)


def _line(
    x1: float, y1: float, x2: float, y2: float, colour: str, extra: str = ""
) -> str:
    path = f"M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}"
    return f'<path d="{path}" stroke="{colour}" {extra}/>'


def _text(
    x: float, y: float, text: str, anchor: str = "middle", extra: str = ""
) -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f"<text {place} {extra}>{escape(text)}</text>"
