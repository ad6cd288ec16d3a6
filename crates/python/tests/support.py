"""What several files of tests share."""

import numpy as np


def assert_roots(result, roots):
    assert result.complete, result
    np.testing.assert_allclose(
        result.roots, np.reshape(roots, (-1, len(result.variables))), rtol=1e-12, atol=1e-14
    )
