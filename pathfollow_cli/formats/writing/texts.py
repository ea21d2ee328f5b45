"""Arrays of strings, with which the writers lay out a whole section at a time."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeAlias

import numpy as np
import orjson

from ...arrays import Offsets, Vector

Texts: TypeAlias = "np.ndarray[tuple[int, ...], np.dtype[np.object_]]"

# Joining this many records at a time keeps the scratch space to a few megabytes.
BATCH = 1 << 16


def texts(strings: Iterable[str]) -> Texts:
    return np.fromiter(strings, object)


def lengths(strings: Texts) -> Offsets:
    return np.fromiter(map(len, strings), np.int64, len(strings))


def numerals(values: Vector, ending: str) -> Texts:
    """The shortest decimal that reads back as each finite value, followed by the ending.

    Most models repeat a few values. For the others, orjson is several times as fast as `repr`.
    """
    distinct, places = np.unique(values, return_inverse=True)
    listed = orjson.dumps(distinct + 0.0, option=orjson.OPT_SERIALIZE_NUMPY).decode()[1:-1] + ","
    return texts(listed.replace(".0,", ",").replace(",", ending + ",").split(","))[places]


def numeral(value: float) -> str:
    return repr(value + 0.0).removesuffix(".0")  # Adding 0 turns -0 into 0.


def joined(*fields: Texts) -> Iterator[str]:
    """The text of each record in turn, where record k is item k of each field."""
    for start in range(0, len(fields[0]), BATCH):
        records = np.column_stack([field[start : start + BATCH] for field in fields])
        yield "".join(records.ravel().tolist())
