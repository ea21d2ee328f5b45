"""The writers' warnings, each of which names the first place that it is about."""

from __future__ import annotations

from collections.abc import Sequence

from ...arrays import Indices
from ..text.messages import LINE_WIDTH, excerpt


def warn_of(warnings: list[str], cause: str, names: Sequence[str], places: Indices) -> None:
    if len(places):
        name = excerpt(names[int(places[0])], LINE_WIDTH)
        warnings.append(cause.format(name) + and_others(len(places)))


def and_others(count: int) -> str:
    return f" (and {count - 1} more like it)" if count > 1 else ""
