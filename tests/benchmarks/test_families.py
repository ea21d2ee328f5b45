import numpy as np
import pytest
from random_models import oracle

import pathfollow_cli as pf
from benchmarks.models import classics, grids, relaxations

SMALL = {
    "facilities": (6, 20),
    "network_design": (10, 8),
    "steiner_tree": (20, 4),
    "lot_sizes": (18, 6, 2),
    "pools": (40, 300),
    "timetable": (45, 30, 12, 4),
    "project": (10, 30),
    "open_pit": (6, 3, 2),
    "servers": (3, 8, 5),
    "deliveries": (12,),
    "airlift": (15, 4, 3),
    "freight": (15, 5),
    "assignment": (4,),
    "duties": (70, 300, 6),
    "tankers": (20, 4, 5),
    "recourse": (10, 4),
    "pension": (5, 3, 3),
    "economy": (25, 2, 3),
    "forest": (20, 4, 9),
    "truss": (6, 4, 2),
    "queues": (6, 2),
    "medians": (60, 8, 3),
}


@pytest.mark.parametrize("family", relaxations.FAMILIES + classics.FAMILIES)
def test_each_family_has_the_optimum_that_highs_finds(family):
    model = family(np.random.default_rng(0), *SMALL[family.__name__]).model("small")
    solution = pf.solve(model)
    assert solution.status == "optimal"
    assert oracle(model) == ("optimal", pytest.approx(solution.objective))


@pytest.mark.filterwarnings("ignore::FutureWarning", "ignore::DeprecationWarning")
@pytest.mark.parametrize("family", grids.FAMILIES)
def test_each_energy_system_has_the_optimum_that_highs_finds(family, tmp_path, monkeypatch):
    def small(rng, buses, hours, grid=grids.Grid, **more):
        return grid(rng, min(buses, 4), 24, **more)

    monkeypatch.setattr(grids, "Grid", small)
    family(np.random.default_rng(0)).to_file(tmp_path / "grid.lp", progress=False)
    model = pf.read(tmp_path / "grid.lp", relax=True)
    assert oracle(model) == ("optimal", pytest.approx(pf.solve(model).objective))
