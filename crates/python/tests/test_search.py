"""Running a search, and what it returns."""

import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from types import SimpleNamespace

import matplotlib
import numpy as np
import pytest

import boxshave
from boxshave import Interval, solve

matplotlib.use("agg")

# One root at the start of the search, then more work than any test waits for.
ENDLESS = {
    "equations": "x * (sin(1e5*x)^2 + cos(1e5*x)^2 - 0.999)",
    "bounds": (0, 1e9),
    "eps": 1e-12,
    "strategy": "hc4",
    "threads": 1,
}


def command(*arguments):
    program = Path(sys.executable).with_name("boxshave")
    return subprocess.run([program, *arguments], capture_output=True, text=True, check=False)


@pytest.mark.parametrize("equation", ["x^2 = 2", "x^3 - 3*x + 2", "x^2 = -1"])
def test_a_result_prints_as_the_command_line_s(equation):
    printed = command("solve", "-e", equation).stdout
    assert str(solve(equation)).splitlines()[:-1] == printed.splitlines()[:-1]


def test_the_command_has_the_exit_codes_of_the_binary():
    arguments = [["-e", "x = 1"], ["missing.bch"], ["--eps"], ["-e", "sin(x)", "--max-nodes", "1"]]
    assert [command("solve", *it).returncode for it in arguments] == [0, 1, 2, 3]


def test_a_list_with_an_unknown_box_is_not_complete():
    result = solve("x^3 - 3*x + 2")
    assert (result.roots.tolist(), result.complete, result.status) == ([[-2.0]], False, "complete")
    assert (result.kinds, result.reasons) == (("unique", "unknown"), (None, "singular"))
    assert result.boxes.shape == (2, 1, 2)
    none = solve(["x^2 = -1", "y = x"])
    assert (none.roots.shape, none.complete) == ((0, 2), True)


def test_a_result_pickles():
    result = solve(["sin(x)*x = 1"], max_solutions=3)
    copy = pickle.loads(pickle.dumps(result))
    assert (str(copy), copy.kinds, json.loads(copy.to_json())["status"]) == (
        str(result),
        result.kinds,
        "limit",
    )
    np.testing.assert_array_equal(copy.boxes, result.boxes)
    assert pickle.loads(pickle.dumps(Interval(1, 2))) == Interval(1, 2)


def test_a_notebook_gets_a_table():
    table = solve(boxshave.Variable("<b>") ** 2 - 4)._repr_html_()
    assert "<th>&lt;b&gt;</th></tr><tr><td>unique</td><td>-2</td></tr><tr><td>unique</td><td>2</td>" in table


def test_plots():
    roots = solve(["x^2 + y^2 = 25", "x*y = 12"]).plot()
    assert roots.collections[0].get_offsets().tolist() == [[-4, -3], [-3, -4], [3, 4], [4, 3]]
    region = solve("x^2 + 4*y^2 <= 1", eps=0.1).plot("y x")
    assert (region.get_xlabel(), round(region.get_ylim()[1])) == ("y", 1)
    assert [text.get_text() for text in region.get_legend().get_texts()] == [
        "may hold solutions",
        "only solutions",
    ]


@pytest.mark.parametrize(
    ("names", "axes"), [("y x", "x y"), ("a y x", "x y"), ("t x1", "x1 t"), ("y z", "z y"), ("b a", "b a")]
)
def test_x_goes_across(names, axes):
    picture = solve([f"{name} = 1" for name in names.split()], variables=names).plot()
    assert [picture.get_xlabel(), picture.get_ylabel()] == axes.split()


def test_an_unbounded_box_runs_off_the_picture():
    picture = solve("x >= 1").plot()
    lo, hi = picture.get_xlim()
    arrows = [it.get_offsets().tolist() for it in picture.collections if not it.get_clip_on()]
    assert lo < 1 < hi < np.inf and arrows == [[[hi, 0]]]
    assert "unbounded" in [text.get_text() for text in picture.get_legend().get_texts()]


def test_propagation():
    assert boxshave.propagate("x + y = 5", bounds=[(0, 10), (0, 3)], strategy="hc4")["x"] == Interval(2, 5)
    assert boxshave.propagate("x^2 = -1") is None


def test_a_timeout_keeps_what_was_found_and_progress_is_shown(capsys):
    result = solve(**ENDLESS, timeout=0.5, progress=True)
    assert (result.status, result.roots.tolist(), result.kinds[-1]) == ("timeout", [[0.0]], "pending")
    assert "nodes, 1 solutions" in capsys.readouterr().err


def solve_until_ctrl_c():
    is_running = threading.Event()

    def press_ctrl_c():
        is_running.wait()
        os.kill(os.getpid(), signal.SIGINT)

    presser = threading.Thread(target=press_ctrl_c)
    presser.start()
    try:
        return solve(**ENDLESS, timeout=60, progress=lambda _: is_running.set())
    finally:
        presser.join()


def test_other_threads_run_during_a_search_and_ctrl_c_ends_it_and_then_a_loop(monkeypatch):
    # A job in the background starts with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    now = 0
    monkeypatch.setattr(boxshave._search, "time", SimpleNamespace(monotonic=lambda: now))
    for now in (0, 100):  # noqa: B007
        with pytest.warns(boxshave.ModelWarning, match="Ctrl-C ended a search"):
            result = solve_until_ctrl_c()
        assert (result.status, result.roots.tolist()) == ("interrupted", [[0.0]])
    now = 102
    with pytest.raises(KeyboardInterrupt):
        solve_until_ctrl_c()


def test_a_checkpoint_resumes(tmp_path):
    path = tmp_path / "search.ckpt"
    assert solve("sin(x)", bounds=(1, 100), max_solutions=2, threads=1, checkpoint=path).status == "limit"
    assert len(boxshave.resume(path).roots) == 31
    assert json.loads(command("resume", str(path), "--json").stdout)["status"] == "complete"
    with pytest.raises(boxshave.SolveError, match="cannot save"):
        solve("x = 1", checkpoint=tmp_path / "no/such/folder")


def test_a_contractor_in_python():
    def fixed_point(box):
        return {"x": box["x"].apply("cos")}

    narrowed = boxshave.propagate(
        "x = cos(x)", bounds=(0, 9), strategy="newton", contractors=[fixed_point] * 2
    )
    assert narrowed["x"].lo > 0.54 and narrowed["x"].hi <= 1
    assert solve("x = cos(x)", contractors=[fixed_point, lambda _: None], bounds=(-9, 9)).complete
    assert boxshave.propagate("x <= 2", contractors=[lambda box: {"x": box["x"] & (5, 6)}]) is None


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"contractors": [lambda _: 1 / 0]}, ZeroDivisionError),
        ({"contractors": [lambda _: {"z": (0, 1)}]}, KeyError),
        ({"contractors": [lambda _: {"x": (np.nan, 1)}]}, ValueError),
        ({"progress": lambda _: 1 / 0}, ZeroDivisionError),
    ],
)
def test_an_exception_in_a_callback_ends_the_search(options, error):
    with pytest.raises(error):
        solve(**ENDLESS, timeout=60, **options)


def test_intervals_round_outward():
    third = 1 / Interval(3)
    assert third.lo < third.hi and 1 in 3 * third
    assert (Interval(-1, 2) ** 2, -Interval(1, 2) | 5) == (Interval(0, 4), Interval(-2, 5))
    assert (Interval(0) + (2**53 + 1)).hi > 2**53


@pytest.mark.parametrize("number", [Fraction(1, 10), Decimal("0.3"), 2**53 + 1])
def test_an_interval_holds_a_number_that_is_no_float(number):
    for x in (Interval(number), Interval(0) + number, Interval(1) * (number, number)):
        assert x.lo < number < x.hi
    assert Interval(Fraction(1, 2), 3) == Interval(0.5, 3.0)
