"""What `verify` reports, and how a vector of errors becomes one line of that report."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..arrays import Vector, largest
from ..model import Model
from ..solution import Ranges

# A number that merely follows from others has no iteration error, so it gets this share of `tol`.
RESTATED_SHARE = 1e-2
# But a long sum can be off by this share of its terms through rounding alone.
SUM_ROUNDING = 1e-14
# The end of a range that is this many times the other's size turns on rounding, and may be none.
REMOTE_END = 1e9


@dataclass(frozen=True)
class Check:
    """One relative measure. It must be at most its limit, or for "margin", above it."""

    name: str
    passed: bool
    value: float
    limit: float
    kind: Literal["row", "column"] | None = None
    worst: str | None = None
    """The name of the row or column that adds most to the value."""
    fault: str = ""
    """What is wrong, if the check failed."""


@dataclass(frozen=True)
class Report:
    checks: tuple[Check, ...]
    """Those of the proof come first, and then those of numbers that follow from it."""
    fault: str = ""
    """Why the solution is rejected; empty if it is not."""
    caveat: str = ""
    """What a solution that passes is still not shown to be."""

    @classmethod
    def of(cls, checks: Iterable[Check], caveat: str = "") -> Report:
        checks = tuple(checks)
        fault = next((check.fault for check in checks if not check.passed), "")
        return cls(checks, fault, "" if fault else caveat)

    @property
    def passed(self) -> bool:
        return not self.fault


class Checklist:
    """Errors are vectors with an entry for each column and then each row."""

    def __init__(self, model: Model, tol: float) -> None:
        self._model, self._tol = model, tol

    def ranges(self, stated: Ranges, found: Ranges | None) -> Check:
        if found is None:
            return at_most("ranges", 1, 0, "the ranges of this basis cannot be worked out")
        given, true = (np.concatenate([each.costs, each.rows]) for each in (stated, found))
        remote = REMOTE_END * (1 + np.abs(true[:, ::-1]))
        is_alike = (given == true) | ((given / remote > 1) & (true / remote > 1))
        is_alike |= (given / remote < -1) & (true / remote < -1)
        is_alike |= np.isnan(given).all(axis=1, keepdims=True)
        parts = found.costs, found.rows
        units = [min(largest(part[np.isfinite(part)]) or 1, 1) for part in parts]
        unit = np.repeat(units, [len(part) for part in parts])[:, None]
        errors = np.abs(given - true) / (unit + np.minimum(np.abs(given), np.abs(true)))
        errors = np.where(is_alike, 0, np.fmin(errors, 1)).max(axis=1)
        low, high = true[errors.argmax()] if len(errors) else (0, 0)
        fault = f"has the range [{low:z.15g}, {high:z.15g}], not the one that is stated"
        return self._worst("ranges", errors, self._tol, fault)

    def _restated(self, name: str, noun: str, stated: Vector, true: Vector, size: Vector) -> Check:
        errors, fault = np.abs(stated - true) / (1 + size), ""
        if len(errors):
            at = errors.argmax()
            fault = f"has the {noun} {true[at]:z.15g}, not {stated[at]:z.15g} as stated"
        return self._worst(name, errors, restated_limit(self._tol), fault)

    def _worst(
        self, name: str, errors: Vector, limit: float, fault: str, value: float | None = None
    ) -> Check:
        """`fault` is said of the row or column with the largest error."""
        if not errors.any():
            return at_most(name, 0, limit, "")
        model, at = self._model, int(errors.argmax())  # NaN counts as the largest.
        n = len(model.c)
        worst = model.column_names[at] if at < n else model.row_names[at - n]
        kind: Literal["row", "column"] = "column" if at < n else "row"
        if not np.isfinite(errors[at]):
            fault = "has terms too large to be summed, or bounds that no value meets"
        value = errors[at] if value is None else value
        return replace(
            at_most(name, value, limit, f"{kind} '{worst}' {fault}"), kind=kind, worst=worst
        )


def restated_limit(tol: float) -> float:
    """How far a stated sum may be from the true one, over 1 + its size, in `solve` and `verify`."""
    return max(RESTATED_SHARE * tol, SUM_ROUNDING)


def at_most(name: str, value: float, limit: float, fault: str) -> Check:
    passed = bool(value <= limit)  # NaN fails.
    return Check(name, passed, float(value), limit, fault="" if passed else fault)
