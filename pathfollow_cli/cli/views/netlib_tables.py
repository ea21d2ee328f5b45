"""The Netlib catalogue and a scored run, for people."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from typing import TYPE_CHECKING

from ...log.page import Line
from ...log.quantities import counted, duration
from ...solution import Status
from ..screen import Screen

if TYPE_CHECKING:
    from ...netlib.catalogue import Entry
    from ...netlib.scoring import Score

_CATALOGUE_ROW = "{:<9}{:>7}{:>9}{:>10}{:>20}  {}"
_SCORE_ROW = "{:<9}{:>18}{:>9}{:>6}{:>10}  "


def catalogue(
    screen: Screen, entries: Sequence[Entry], fetched: Collection[Entry]
) -> Iterator[Line]:
    heading = _CATALOGUE_ROW.format("Model", "Rows", "Columns", "Nonzeros", "Optimum", "Fetched")
    yield from _headed(screen, heading)
    for entry in entries:
        sizes = (f"{size:,}" for size in (entry.rows, entry.columns, entry.nonzeros))
        mark = "yes" if entry in fetched else "no"
        yield [(_CATALOGUE_ROW.format(entry.name, *sizes, f"{entry.objective:.11e}", mark), "")]


def score_heading(screen: Screen) -> Iterator[Line]:
    return _headed(
        screen, _SCORE_ROW.format("Model", "Objective", "Error", "Iter", "Time") + "Result"
    )


def score_row(score: Score) -> Line:
    objective = "-" if score.objective is None else f"{score.objective:.9e}"
    error = "-" if score.error is None else f"{score.error:.1e}"
    row = _SCORE_ROW.format(score.name, objective, error, score.iterations, duration(score.seconds))
    if score.passed:
        return [(row, ""), ("passed", "green")]
    return [(row, ""), ("wrong value" if score.status == Status.OPTIMAL else score.status, "red")]


def score_total(scores: Sequence[Score], planned: int) -> Iterator[Line]:
    passed = sum(score.passed for score in scores)
    iterations = counted(sum(score.iterations for score in scores), "iteration")
    seconds = duration(sum(score.seconds for score in scores))
    yield []
    yield [(f"{passed} of {planned} passed", "bold"), (f": {iterations} in {seconds}", "")]


def _headed(screen: Screen, heading: str) -> Iterator[Line]:
    yield [(heading, "bold")]
    yield screen.rule(len(heading))
