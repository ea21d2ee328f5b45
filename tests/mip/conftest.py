import numpy as np
import pytest

import pathfollow_cli as pf


@pytest.fixture
def market_split(rng):
    """Tiny, and far too hard to finish."""
    A = rng.integers(0, 100, (6, 50))
    goal, slacks = A.sum(axis=1) // 2, np.hstack([np.eye(6), -np.eye(6)])
    is_share = np.arange(62) < 50
    upper = np.where(is_share, 1, np.inf)
    return pf.Model(~is_share, np.hstack([A, slacks]), goal, goal, 0, upper, integer=is_share)
