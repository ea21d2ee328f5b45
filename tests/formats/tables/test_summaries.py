import io

import numpy as np
import pytest

from pathfollow_cli.errors import InputError
from pathfollow_cli.formats.tables.summaries import summary_rows
from pathfollow_cli.formats.tables.table import read_table

EAST, WEST = [[12, 3], [17, 5], [31, 4]], [[22, 7], [15, 2], [40, 9]]


def labelled(label, cells):
    rows = "".join(f"shop {k},{y},{x}\n" for k, (y, x) in enumerate(EAST + WEST))
    return read_table(io.BytesIO(f"shop,y,x\n{rows}\n{label},{cells}\n".encode()), "y", ["x"])


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        ([*EAST, *WEST, [137, 30]], {6: "sum"}),
        ([[137, 30], *EAST, *WEST], {0: "sum"}),
        ([*EAST, *WEST, [22.83, 5]], {6: "mean"}),
        ([*EAST, *WEST, [137, 30], [22.8, 5]], {6: "sum", 7: "mean"}),
        ([*EAST, *WEST, [137, 5]], {6: "sum"}),
        ([*EAST, *WEST, [137, 7]], {6: "sum"}),
        ([*EAST, [60, 12], *WEST, [77, 18], [137, 30]], {3: "sum", 7: "sum", 8: "sum"}),
        ([[60, 12], *EAST, [77, 18], *WEST], {0: "sum", 4: "sum"}),
        ([[10.33, 1.67], [20.33, 2.67], [35.33, 7.67], [66, 12]], {3: "sum"}),
        ([[1], [2], [3], [4], [10]], {4: "sum"}),
        ([[2, 1], [4, 2], [6, 3]], {}),
        ([[0, 0], [2, 1], [4, 2], [6, 3], [8, 4]], {}),
        ([[1, 0], [3, 1], [50, 2], [7, 3], [9, 4]], {}),
        ([[2**k, k] for k in range(12)], {}),
        ([[1, 0]] * 9, {}),
        ([[5, 1]], {}),
    ],
)
def test_summaries_show_in_their_numbers(rows, expected):
    assert summary_rows(np.array(rows, float)) == expected


@pytest.mark.parametrize("top", [2, 6, 200])
def test_ordinary_data_are_left_in_peace(top):
    tables = np.random.default_rng(0).integers(0, top, (30, 20, 3)).astype(float)
    assert not any(map(summary_rows, tables))


@pytest.mark.parametrize("label", ["Total", "Grand total:", "SUMME", "Итого", "合计", "Average"])
def test_label_and_numbers_together_are_refused(label):
    with pytest.raises(InputError, match=f":9: error: the row '{label}' holds the sum"):
        labelled(label, "137,30")


@pytest.mark.parametrize(
    ("label", "cells", "sign"),
    [("", "137,30", "holds the sum"), ("Cyfanswm", "137,30", "sum"), ("Total", "99,1", "'Total'")],
)
def test_either_alone_warns_and_drops_nothing(label, cells, sign):
    table = labelled(label, cells)
    (warning,) = table.warnings
    assert ":9: warning: this row is fitted as data" in warning
    assert sign in warning
    assert len(table.response) == 7


@pytest.mark.parametrize("label", ["Summer", "Sumatra", "Totally Tea", "County"])
def test_a_label_is_a_whole_word(label):
    assert labelled(label, "19,6").warnings == []
