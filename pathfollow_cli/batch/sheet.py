"""The results of a batch as CSV, with a line for each model; docs/batch.md lists the fields."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from ..answers.cells import as_text, encode_table

TEXTS = "path", "model", "status", "sense"
NUMBERS = "objective", "bound", "gap", "nodes", "iterations", "pivots"
HEADINGS = *TEXTS, *NUMBERS, "read_seconds", "solve_seconds", "message"

Line: TypeAlias = list[object]


def line_of(result: Mapping[str, Any]) -> Line:
    seconds = result.get("seconds")
    times = [seconds.get(key) if isinstance(seconds, dict) else None for key in ("read", "solve")]
    *texts, message = (as_text(str(result.get(key) or "")) for key in (*TEXTS, "message"))
    return [*texts, *map(result.get, NUMBERS), *times, message]


def encode_results(lines: Iterable[Line]) -> bytes:
    return encode_table([HEADINGS, *lines])
