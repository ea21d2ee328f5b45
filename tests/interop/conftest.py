from types import SimpleNamespace

import numpy as np
import pytest


@pytest.fixture(scope="session")
def market():
    """A market split problem: binaries with A x = b. Its solution x is known, and hard to find."""
    rng, n = np.random.default_rng(0), 40
    A, c, x = (rng.integers(*limits) for limits in ((0, 100, (6, n)), (1, 20, n), (0, 2, n)))
    return SimpleNamespace(n=n, A=A, b=A @ x, c=c, x=x, objective=c @ x)
