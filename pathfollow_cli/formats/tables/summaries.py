"""Finds, from their numbers alone, the rows of a table that sum or average other rows.

Data can add up by accident, as 1, 2, 3 does. So a match is weighed by a rough chance that a row of
data would match as well, and counts only if that is small.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

if TYPE_CHECKING:
    from ...arrays import Vector

# Room at either end for a total, an average, a count and the like.
END_ROWS = 4
# The chance below which a row at an end counts, or a row in between may close a group.
UNLIKELY = 0.02
# Subtotals could be anywhere, so together they must be far less likely.
UNLIKELY_GROUPS = 1e-4
# Rounded cells miss their total by less than this share of it, and their mean by less than this
# share of their standard deviation.
SUM_SLACK, MEAN_SLACK = 0.005, 0.05
# The digits that every spreadsheet keeps, and that a sum of many terms gets right.
DIGITS = 10
# In a longer group only a record response is tried as a subtotal, which keeps the time linear.
SHORT_GROUP = 100
# So many subtotals make the point.
ENOUGH_GROUPS = 50


class _Match(NamedTuple):
    chance: float
    kind: str


def summary_rows(table: Vector) -> dict[int, str]:
    """For each such row, "sum" or "mean". Column 0 is the response."""
    found: dict[int, str] = {}
    upwards = np.arange(len(table))[::-1]
    with np.errstate(all="ignore"):
        for order in (upwards[::-1], upwards):  # A summary may stand below its rows, or above.
            rows = order[~np.isin(order, list(found))]
            found |= {int(rows[k]): kind for k, kind in _summaries_below(table[rows]).items()}
    return found


def _summaries_below(table: Vector) -> dict[int, str]:
    groups = dict(islice(_group_ends(table), ENOUGH_GROUPS))
    if math.prod(match.chance for match in groups.values()) > UNLIKELY_GROUPS:
        groups = {}
    found = {k: match.kind for k, match in groups.items()}
    for k in range(max(2, len(table) - END_ROWS), len(table)):
        earlier = [row for row in found if row < k]
        above = np.delete(table[:k], earlier, axis=0) if earlier else table[:k]
        match = _match(table[k], above)
        # Each row that is left over below makes a summary less plausible.
        if match.chance * (len(table) - k) ** 2 <= UNLIKELY:
            found[k] = match.kind
    return found


def _group_ends(table: Vector) -> Iterator[tuple[int, _Match]]:
    """The rows that sum or average those since the last such row. The response proposes them."""
    start, total, peak = 0, 0.0, 0.0
    for k, value in enumerate(table[:, 0].tolist()):
        count, slack = k - start, SUM_SLACK * abs(value)
        is_near = abs(value - total) < slack or abs(value * count - total) < slack * count
        if is_near and (count <= SHORT_GROUP or abs(value) > peak):
            chance, kind = _match(table[k], table[start:k])
            # The subtotal of a lone row repeats it, which tells nothing until there are groups.
            is_repeat = start > 0 and count == 1 and (table[k] == table[start]).all()
            if is_repeat or chance * count <= UNLIKELY:
                yield k, _Match(1.0, "sum") if is_repeat else _Match(chance * count, kind)
                start, total, peak = k + 1, 0.0, 0.0
                continue
        total, peak = total + value, max(peak, abs(value))


def _match(row: Vector, group: Vector) -> _Match:
    """How well the row sums or averages the group. Each column may do either, or neither."""
    count = len(group)
    if count < 2:
        return _Match(1.0, "sum")
    size, total, unit = np.abs(row), group.sum(axis=0), _last_place(row)
    noise = 10.0**-DIGITS * np.abs(group).sum(axis=0)
    sum_error, mean_error = np.abs(row - total), np.abs(row - total / count)
    sum_slack = np.minimum((count + 1) * unit / 2, SUM_SLACK * size)
    mean_slack = np.minimum(unit / 2, MEAN_SLACK * group.std(axis=0))
    is_sum, is_mean = sum_error <= sum_slack + noise, mean_error <= mean_slack + noise / count
    if not (matches := is_sum | is_mean).any():
        return _Match(1.0, "sum")

    # The share of a column's range, or of its cells, that would have matched as closely.
    error = np.where(is_sum, sum_error, mean_error)
    width = np.maximum(2 * error, np.minimum(unit, _last_place(group[-SHORT_GROUP:]).min(axis=0)))
    low, high = group.min(axis=0), group.max(axis=0)
    chance = width / (np.maximum(high, row) - np.minimum(low, row))
    chance = np.maximum(chance, (np.abs(group - row) < width / 2).sum(axis=0) / (count + 1))
    # Data seldom dwarf all that came before, but often go on by equal steps or ratios.
    chance *= np.minimum(1.0, (np.maximum(high, -low) / size) ** 2)
    is_step = np.abs(row - 2 * group[-1] + group[-2]) <= noise
    is_step |= np.abs(row - group[-1] ** 2 / group[-2]) <= noise
    tells = matches & ~is_step & (np.count_nonzero(group, axis=0) > 1) & (chance < 1)
    # Among many columns, some match by luck.
    misses = int(np.count_nonzero(~matches))
    luck = 10.0 * len(row) ** min(misses, len(row) - misses, DIGITS) if misses else 1.0
    return _Match(float(chance[tells].prod()) * luck, "sum" if (is_sum & tells).any() else "mean")


def _last_place(values: Vector) -> Vector:
    """The place of each value's last digit that is not 0: 0.01 for 2.75, and 100 for 300."""
    first = 10.0 ** np.floor(np.log10(np.abs(values)))
    digits = np.nan_to_num(np.rint(values / first * 10**DIGITS)).astype(np.int64)
    zeros = sum(digits % 10**k == 0 for k in range(1, DIGITS + 1))
    return np.where(values == 0, 1.0, first * 10.0 ** (zeros - DIGITS))
