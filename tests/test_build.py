"""`make test` runs twice: on the fast kernels, then with PATHFOLLOW_CHECKED=1 on checked ones."""

import os
import re
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import numpy as np
import pytest

from pathfollow_cli.linalg import _tree

CHECKED = os.environ.get("PATHFOLLOW_CHECKED") == "1"
ROOT = Path(__file__).parents[1]
SHARED = ("model", "sparse_input", "errors", "linalg", "machine", "_pulse", "solution")
KERNELS = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts)
    for path in sorted(ROOT.glob("pathfollow_cli/**/*.pyx"))
]


@pytest.mark.skipif(not CHECKED, reason="needs the bounds-checked build")
def test_an_index_out_of_bounds_is_caught():
    past_the_end = np.array([1], np.int32)
    with pytest.raises(IndexError, match="Out of bounds"):
        _tree.inverse(past_the_end)


@pytest.mark.skipif(not CHECKED, reason="needs the bounds-checked build")
def test_every_kernel_comes_from_the_checked_build():
    checked_package = Path(_tree.__file__).parents[1]
    assert checked_package != ROOT / "pathfollow_cli"
    for name in KERNELS:
        assert Path(import_module(name).__file__).is_relative_to(checked_package)


def test_a_kernel_imports_only_from_its_own_layer_the_data_and_linalg():
    imports = 0
    for path in ROOT.glob("pathfollow_cli/**/*.p[yx][xd]"):
        folders = path.relative_to(ROOT).parent.parts
        text = path.read_text(encoding="utf-8")
        for source, first in re.findall(r"^from ((?:\.|pathfollow)\S*) c?import (\S+)", text, re.M):
            layer = f"{resolve_name(source, '.'.join(folders))}.{first}".split(".")[1]
            assert layer in (folders[1], *SHARED), (path, source)
            imports += 1
    assert imports
