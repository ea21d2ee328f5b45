"""`make test` runs twice: on the fast kernels, then with PATHFOLLOW_CHECKED=1 on checked ones."""

import os
import re
import tomllib
from importlib import import_module
from importlib.util import resolve_name
from pathlib import Path

import numpy as np
import pytest

from pathfollow_cli.linalg.ordering import _tree

CHECKED = os.environ.get("PATHFOLLOW_CHECKED") == "1"
ROOT = Path(__file__).parents[1]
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
    checked_package = Path(_tree.__file__).parents[2]
    assert checked_package != ROOT / "pathfollow_cli"
    for name in KERNELS:
        assert Path(import_module(name).__file__).is_relative_to(checked_package)


def test_no_reference_is_bound_to_a_temporary():
    """Cython turns `v[i] if test else 0`, on a C++ vector, into a pointer to a 0 that is gone."""
    if not (sources := list(ROOT.glob("build/fast/c/**/*.cpp"))):
        pytest.skip("needs the C++ that Cython wrote")
    values = [
        (path.name, value)
        for path in sources
        for function in path.read_text("utf-8").split("\n}\n")
        for name in re.findall(r"__Pyx_FakeReference<.*> (__pyx_t_\d+);", function)
        for value in re.findall(rf" {name} = (.*);", function)
    ]
    assert values
    assert [each for each in values if not re.fullmatch(r"\(.*\]\)|__pyx_t_\d+", each[1])] == []


def kernel_imports():
    """Pairs of a kernel and a name that it imports from the package."""
    for path in ROOT.glob("pathfollow_cli/**/*.p[yx][xd]"):
        parts, text = path.relative_to(ROOT).with_suffix("").parts, path.read_text("utf-8")
        for source, first in re.findall(r"from ((?:\.|pathfollow)\S*) c?import (\w+)", text):
            yield ".".join(parts), f"{resolve_name(source, '.'.join(parts[:-1]))}.{first}"


def test_kernels_keep_to_the_layers():
    """import-linter cannot read Cython, so its contracts are applied here."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    crossings = 0
    for contract in settings["tool"]["importlinter"]["contracts"]:
        if contract["type"] != "layers":
            continue
        prefix, layers = contract["containers"][0] + ".", enumerate(contract["layers"])
        depth = {name: k for k, layer in layers for name in layer.split(" | ")}
        for pair in kernel_imports():
            kernel, source = (name.removeprefix(prefix).split(".")[0] for name in pair)
            if kernel != source and kernel in depth and source in depth:
                assert depth[kernel] < depth[source], pair
                crossings += 1
    assert crossings
