"""Bounds in SciPy's forms, beside a pair for each variable."""

import numpy as np
import pytest
from scipy.optimize import Bounds

from boxshave import Model, ModelError, ModelWarning, propagate

INF = np.inf


def domains(bounds, count):
    narrowed = propagate(lambda v: 0 * v.sum(), variables=count, bounds=bounds, strategy="hc4")
    return [(it.lo, it.hi) for it in narrowed.values()]


@pytest.mark.parametrize(
    ("bounds", "pairs"),
    [
        (([0, 1, 2], [3, 4, 5]), [(0, 3), (1, 4), (2, 5)]),
        ((0, [1, 2]), [(0, 1), (0, 2)]),
        ((np.array([1, 2]), INF), [(1, INF), (2, INF)]),
        (([0, 0], [INF, INF]), [(0, INF), (0, INF)]),
        (([0, -5], [1, 5]), [(0, 1), (-5, 5)]),
        (([1], [2]), [(1, 2)]),
        (Bounds([-5, -5], [5, 5]), [(-5, 5), (-5, 5)]),
        (Bounds(0, INF), [(0, INF)] * 3),
        ([(0, 1), (2, 3)], [(0, 1), (2, 3)]),
        (((0, 1), (2, 3)), [(0, 1), (2, 3)]),
        (np.array([[0, 1], [2, 3]]), [(0, 1), (2, 3)]),
        (([-5, 5], [-5, 5]), [(-5, 5), (-5, 5)]),
        ([(0, 1), None], [(0, 1), (-INF, INF)]),
        (("-oo", "oo"), [(-INF, INF)]),
    ],
)
def test_bounds_that_leave_no_doubt(bounds, pairs):
    assert domains(bounds, len(pairs)) == pairs


@pytest.mark.parametrize("bounds", [([-5, -5], [5, 5]), ([0, 1], [2, 3]), [(0, 0), (1, 2)]])
def test_doubtful_bounds_are_pairs_with_a_warning(bounds):
    with pytest.warns(ModelWarning, match="a pair for each variable"):
        assert domains(bounds, 2) == list(map(tuple, bounds))


def test_bounds_give_the_length_of_a_vector():
    assert len(Model(lambda v: v.sum(), bounds=([0, 0, 0], 1)).variables) == 3
    with pytest.raises(ModelError, match="3 lower bounds, but 2 upper"):
        Model(lambda v: v, bounds=([0, 0, 0], [1, 1]))
