import numpy as np
import pytest

from benchmarks.models.geography import meshed_network
from benchmarks.models.power_system import dimensions, power_system
from pathfollow_cli.continuous import solver
from pathfollow_cli.formats.writer import encode
from pathfollow_cli.options import Options


def test_a_seed_gives_one_model():
    first, again, other = (encode(power_system(4, 6, seed), "mps")[0] for seed in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("scale", [1, 10, 100])
def test_the_cycles_are_a_basis_of_closed_loops(rng, scale):
    buses, _ = dimensions(scale)
    _, lines, cycles = meshed_network(rng, buses)
    incidence, loops = np.zeros((buses, len(lines))), np.zeros((len(lines), len(cycles)))
    for line, ends in enumerate(lines):
        incidence[ends, line] = -1, 1
    for number, cycle in enumerate(cycles):
        loops[list(cycle), number] = list(cycle.values())
    assert not (incidence @ loops).any()
    assert np.linalg.matrix_rank(incidence) == buses - 1
    assert np.linalg.matrix_rank(loops) == len(lines) - buses + 1 > 0


def test_the_optimum_builds_a_mixed_system_and_meets_the_cap():
    model = power_system(4, 48, seed=0)
    solution = solver.run(model, Options(threads=1, max_iter=80))
    assert solution.status == "optimal"

    def total(prefix):
        return solution.x[np.char.startswith(model.column_names, prefix)].sum()

    assert min(map(total, ("wind", "solar", "ccgt", "discharge"))) > 1
    assert total("shed") < 0.01 * total("wind")
    assert solution.duals[model.row_names.index("emissions")] < -1e-3
