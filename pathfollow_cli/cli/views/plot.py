"""The picture of --plot: gathered during the solve, and drawn after it."""

from __future__ import annotations

import importlib.util
import os
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import click

from ...events import Event, Iterate, Iteration, Progress, Reformulated, Restarted
from ...log.pace import Pace
from ..files import Destination

if TYPE_CHECKING:
    from ...arrays import Vector
    from ...model import Model

FORMATS = ("png", "svg", "pdf")


def picture_format(path: str) -> str:
    """The format that the suffix names. Whatever would prevent the picture is a usage error."""
    format = os.path.splitext(path)[1][1:].lower()
    if format not in FORMATS:
        raise click.UsageError(f"--plot needs a file that ends in .png, .svg or .pdf, not '{path}'")
    if importlib.util.find_spec("matplotlib") is None:
        raise click.UsageError(
            "--plot needs matplotlib, the optional extra 'plot': pip install matplotlib"
        )
    return format


class Plot:
    def __init__(self, destination: Destination, model: Model) -> None:
        self._destination, self._model = destination, model
        self._rows: list[list[dict[str, float | None]]] = [[]]
        self._points: list[list[Vector]] = [[]]
        """Like the rows, one list for each start of the loop. Only for two columns."""
        self._columns: Callable[[Iterate], Vector] | None = None
        self._is_restarted = False

    def hear(self, event: Event) -> None:
        match event:
            case Reformulated():
                self._columns = event.model_columns
            case Restarted():
                self._columns, self._is_restarted = None, True
            case Iteration():
                if self._is_restarted:  # The simplex method restarts with no iterations.
                    self._rows.append([])
                    self._points.append([])
                    self._is_restarted = False
                # Without `iterate`, which would keep every point in memory.
                self._rows[-1].append(vars(event) | {"iterate": None})
                if len(self._model.c) == 2:
                    at = event.iterate()
                    self._points[-1].append(self._columns(at) if self._columns else at.x[:2])

    def save(self, outcome: str) -> None:
        from .figure import draw

        format = picture_format(self._destination.path)
        self._destination.write(draw(self._model, self._rows, self._points, outcome, format))


class SearchPlot:
    def __init__(self, destination: Destination, model: Model) -> None:
        self._destination, self._model = destination, model
        self._pace = Pace.for_records()
        self._reports: list[Progress] = []

    def hear(self, event: Event) -> None:
        if isinstance(event, Progress) and self._pace.admits(event):
            self._reports.append(replace(event, x=None))

    def save(self, outcome: str) -> None:
        from .figure import draw_search

        reports = [*self._reports, *filter(None, [self._pace.final()])]
        format = picture_format(self._destination.path)
        self._destination.write(draw_search(self._model, reports, outcome, format))
