"""The Python in the manual runs, and prints what it shows."""

import doctest
import re
from pathlib import Path

import matplotlib
import pytest

ROOT = Path(__file__).parents[3]
matplotlib.use("agg")


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


def test_the_manual():
    page = doctest.DocTestParser().get_doctest(
        "\n".join(blocks("docs/python.md", "pycon")), {}, "python.md", None, 0
    )
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(page)
    assert outcome.attempted > 20 and outcome.failed == 0


@pytest.mark.parametrize("page", ["README.md", "crates/python/README.md"])
def test_a_readme(page, capsys):
    (example,) = blocks(page, "python")
    exec(example, {})
    assert capsys.readouterr().out.startswith("Exactly 4 solutions, each proved.\n")
