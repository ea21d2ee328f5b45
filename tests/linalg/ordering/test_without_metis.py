"""Where pymetis has no wheel, minimum degree orders everything."""

import sys
import tomllib
from pathlib import Path
from types import ModuleType

import numpy as np
import pytest
import scipy.sparse as sp
from graphs import graph_of, grid
from packaging.requirements import Requirement

from pathfollow_cli import Model, Options, verify
from pathfollow_cli.continuous import solver
from pathfollow_cli.events import SystemChosen
from pathfollow_cli.linalg.kkt.shifted import DefiniteShifted
from pathfollow_cli.linalg.ordering import elimination


@pytest.fixture(params=[None, ModuleType("pymetis")], ids=["absent", "too old"])
def no_metis(request, monkeypatch):
    monkeypatch.setitem(sys.modules, "pymetis", request.param)
    monkeypatch.setattr(elimination, "has_metis", elimination.has_metis.__wrapped__)


@pytest.mark.usefixtures("no_metis")
@pytest.mark.parametrize(("rows", "is_costly"), [(20, False), (1800, True)])
def test_a_model_is_solved_and_only_a_costly_factor_misses_metis(rows, is_costly, rng):
    shape, entries = (rows, 2 * rows), 10 * rows
    places = rng.integers(rows, size=entries), np.arange(entries) // 5
    A = sp.csc_array((rng.uniform(1, 2, entries), places), shape)
    model, events = Model(np.ones(2 * rows), A, row_upper=1, maximize=True), []
    solution = solver.run(model, Options(threads=1), events.append)
    assert solution.status == "optimal"
    assert verify(model, solution).passed
    chosen = next(event for event in events if isinstance(event, SystemChosen))
    assert (chosen.ordering, chosen.missed_metis) == ("minimum degree", is_costly)


@pytest.mark.usefixtures("no_metis")
def test_a_shifted_system_falls_back_too():
    M = sp.kronsum(grid(22), grid(5))
    costly = sp.kronsum(M, sp.csc_array(np.ones((3, 3)))) + 100 * sp.eye_array(3 * M.shape[0])
    assert DefiniteShifted(sp.csc_array(costly), 1).description.missed_metis


def test_metis_is_not_missed_where_it_is_installed():
    pytest.importorskip("pymetis")
    graph = graph_of(sp.kronsum(grid(22), grid(5)))
    best = elimination.improved(graph, elimination.by_minimum_degree(graph), 1)
    assert elimination.has_metis()
    assert not best.missed_metis


@pytest.mark.parametrize(
    ("system", "machine", "has_wheel"),
    [
        ("linux", "x86_64", True),
        ("darwin", "arm64", True),
        ("linux", "aarch64", False),
        ("win32", "AMD64", False),
    ],
)
def test_pymetis_is_required_only_where_it_has_a_wheel(system, machine, has_wheel):
    tables = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text("utf-8"))
    (marker,) = (
        r.marker for r in map(Requirement, tables["project"]["dependencies"]) if r.name == "pymetis"
    )
    assert marker.evaluate({"sys_platform": system, "platform_machine": machine}) == has_wheel
