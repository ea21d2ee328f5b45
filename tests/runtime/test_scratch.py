"""Long vectors that are allocated once."""

import weakref

import numpy as np
import pytest

import pathfollow_cli as pf
from benchmarks.models.power_system import power_system
from pathfollow_cli.path.default import method
from pathfollow_cli.runtime._scratch import long_vector, release_spares, reusing


@pytest.mark.parametrize("hold", [lambda v: v, lambda v: v[3:5][:1], memoryview])
def test_a_vector_is_used_again_only_when_nothing_refers_to_it(hold):
    with reusing(10):
        vector = long_vector(10)
        first, held = weakref.ref(vector), hold(vector)
        del vector
        assert long_vector(10) is not first()
        del held
        assert len(long_vector(11)) == 11
        assert long_vector(10) is first()
        short = weakref.ref(long_vector(9))
        assert short() is None
    assert first() is None


def test_few_spares_are_kept_and_they_can_be_released():
    with reusing(10):
        vectors = [weakref.ref(vector) for vector in [long_vector(10) for _ in range(20)]]
        assert 0 < sum(vector() is not None for vector in vectors) < 10
        release_spares()
        assert all(vector() is None for vector in vectors)


def test_reuse_changes_no_iterate_even_one_that_a_callback_keeps(monkeypatch):
    def path():
        steps = []
        pf.solve(power_system(4, 48, seed=0), pf.Options(crossover="off"), callback=steps.append)
        return np.array([step.iterate().x for step in steps])

    fresh = path()
    monkeypatch.setattr(method, "REUSED_LENGTH", 1)
    assert len(fresh) > 5
    assert np.array_equal(path(), fresh)
