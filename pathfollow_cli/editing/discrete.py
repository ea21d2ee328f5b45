"""How sets and indicators follow the deletion of rows and columns."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..arrays import Mask
from ..discrete import SOS, Indicator


def sets_among(sets: Sequence[SOS], columns: Mask) -> tuple[SOS, ...]:
    """A column that is deleted leaves its sets."""
    place, result = np.cumsum(columns) - 1, []
    for each in sets:
        members = np.array(each.columns, np.intp)
        stays = columns[members]
        result.append(
            SOS(each.kind, place[members[stays]], np.compress(stays, each.weights), each.name)
        )
    return tuple(result)


def indicators_among(
    indicators: Sequence[Indicator], rows: Mask, columns: Mask
) -> tuple[Indicator, ...]:
    """An indicator goes with its row. Raises ValueError if its row would outlast its column."""
    row_place, column_place, result = np.cumsum(rows) - 1, np.cumsum(columns) - 1, []
    for each in indicators:
        if not columns[each.column]:
            raise ValueError(
                f"column {each.column} switches row {each.row}, so delete that row first"
            )
        if rows[each.row]:
            result.append(Indicator(row_place[each.row], column_place[each.column], each.value))
    return tuple(result)
