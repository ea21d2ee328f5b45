"""Fixtures for every test. PATHFOLLOW_MODELS names the folder of reference models."""

import os
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

from pathfollow_cli.linalg.gpu.availability import what_is_missing

# For `benchmarks`. It goes last, so that an installed or checked build of the package still wins.
sys.path.append(str(Path(__file__).parents[1]))

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_runtest_setup(item):
    if item.get_closest_marker("gpu") and (missing := what_is_missing()):
        pytest.skip(f"needs {missing}")


@pytest.fixture
def rng():
    return np.random.default_rng(18)


@pytest.fixture(scope="session")
def models():
    """The folder that holds netlib/, infeasible/, assorted/ and large/."""
    folder = os.environ.get("PATHFOLLOW_MODELS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set PATHFOLLOW_MODELS to the folder of reference models")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def cases():
    """The folder of the project's own small models: formats/, numerics/ and textbook/."""
    return Path(__file__).parent / "cases"
