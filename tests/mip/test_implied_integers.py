import numpy as np
import pytest

import pathfollow_cli as pf
from pathfollow_cli.mip.implied_integers import with_implied_integers
from pathfollow_cli.mip.program import program_for


@pytest.mark.parametrize(
    ("row", "sides", "is_whole"),
    [
        ([2, 4, 2], (6, 6), True),
        ([2, 4, 2], (-np.inf, 6), True),
        ([2, 4, 2], (5, 5), False),
        ([2, 3, 2], (6, 6), False),
        ([2, 4, 4], (-np.inf, 6), False),
    ],
)
def test_a_column_is_an_implied_integer_if_its_entry_divides_its_row(row, sides, is_whole):
    model = pf.Model([1, 1, -1], [row], *sides, integer=[True, True, False])
    assert with_implied_integers(program_for(model)).integer[2] == is_whole
