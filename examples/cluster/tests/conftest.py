"""A binary and a model for the tests."""

import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def binary() -> str:
    if "BOXSHAVE" not in os.environ:
        pytest.exit("set BOXSHAVE to the path of a boxshave binary", returncode=2)
    return str(Path(os.environ["BOXSHAVE"]).absolute())


@pytest.fixture
def model(tmp_path: Path) -> Path:
    """Its 3,375 roots are the multiples of pi in each coordinate, so no strategy is quick on it."""
    path = tmp_path / "lattice.bch"
    path.write_text(
        "variables x in [1, 48]; y in [1, 48]; z in [1, 48];\n"
        "constraints sin(x) + sin(y)/2 = 0; sin(y) + sin(z)/2 = 0; sin(z) + sin(x)/2 = 0; end\n"
    )
    return path
