import numpy as np

from pathfollow_cli.runtime.recycling import LONG, recycled, recycling


def test_memory_is_used_again_only_when_its_last_view_is_gone():
    with recycling():
        first = recycled(LONG)
        address, view = first.ctypes.data, first[5:][:3]
        del first
        second = recycled(LONG)
        assert not np.shares_memory(second, view)
        del view
        assert recycled(LONG).ctypes.data == address
        assert len(recycled(LONG + 1)) == LONG + 1


def test_a_vector_outlives_the_block():
    with recycling():
        kept = recycled(LONG)
        kept[:] = 1
    with recycling():
        recycled(LONG)[:] = 2
    assert (kept == 1).all()
    assert recycled(LONG).flags.owndata
