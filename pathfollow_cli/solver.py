"""`Solver`: a model that is changed and solved again, from where the last solve ended."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import partial
from threading import Lock
from typing import TYPE_CHECKING, Any

import numpy as np

from . import dispatch
from .arguments import Callback, Log, checked, listener_for, require, streams_for
from .continuous.quick import solve_quickly
from .continuous.starts import ABOUT_A_START, aligned, sources
from .editing.editable import EditableModel
from .log.transcript import logged
from .model import Model
from .options import CHAPTER_METHODS, Options
from .simplex.warm_start import HotStart
from .solution import Solution, amended

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from .editing._lines import Selection


class Solver:
    """Keeps a copy of the model and, between solves, its basis, factors and pricing weights.

    Rows and columns are given by position or by name, one or many, and a scalar value applies to
    all. A change that raises ValueError leaves the solver as it was.
    """

    def __init__(self, model: Model, options: Options | None = None) -> None:
        self.options = Options() if options is None else options
        require("options", self.options, Options)
        self._model = EditableModel(checked(model))
        self._in_use = _Exclusive()
        self._hot: HotStart | None = None
        self._last: Solution | None = None
        """The last with a basis or an integer solution, to start from if there is no program."""

    @property
    def model(self) -> Model:
        """A copy of the model as it now stands."""
        return checked(self._model.current())

    def solve(
        self, *, callback: Callback | None = None, log: Log = False, start: Solution | None = None
    ) -> Solution:
        """As `pathfollow_cli.solve`. Without a `start`, it starts from the last basis or,
        for an integer model, from the last solution.
        """
        require("options", self.options, Options)
        if start is not None:
            require("start", start, Solution)
        with self._in_use:
            model = self._model.current()
            kept, solution, pivots = self._start(model), None, 0
            if isinstance(kept, HotStart) and not (start or log) and callback is None:
                before = kept.lp.tableau.pivots
                solution = solve_quickly(model, self.options, kept.lp)
                pivots = kept.lp.tableau.pivots - before
            if solution is None:
                run = partial(dispatch.run, model, self.options, start=start or kept)
                listener = listener_for(callback, is_search=not model.is_continuous)
                solution = logged(streams_for(log), model, run, listener)
                self._hot = solution.memory if isinstance(solution.memory, HotStart) else self._hot
                told = [each for each in solution.warnings if start or each not in ABOUT_A_START]
                solution = amended(
                    solution, memory=None, pivots=solution.pivots + pivots, warnings=tuple(told)
                )
            if solution.basis or (solution.nodes is not None and solution.x is not None):
                self._last = solution
            return solution

    def set_costs(self, columns: Selection, costs: ArrayLike) -> None:
        with self._in_use:
            self._model.columns.set_costs(columns, costs)

    def set_column_bounds(self, columns: Selection, lower: ArrayLike, upper: ArrayLike) -> None:
        with self._in_use:
            self._model.set_column_bounds(columns, lower, upper)

    def set_row_bounds(self, rows: Selection, lower: ArrayLike, upper: ArrayLike) -> None:
        with self._in_use:
            self._model.rows.set_bounds(rows, lower, upper)

    def set_entries(self, rows: Selection, columns: Selection, values: ArrayLike) -> None:
        """A[rows[k], columns[k]] = values[k]. A single row, or column, goes with all."""
        with self._in_use:
            self._model.set_entries(rows, columns, values)

    def add_rows(
        self,
        A: Any,
        lower: ArrayLike = -math.inf,
        upper: ArrayLike = math.inf,
        names: Iterable[str] | None = None,
    ) -> None:
        """`A` is dense or sparse, and has a row for each new row. A vector is one row."""
        with self._in_use:
            self._model.add(self._model.rows, A, names, (lower, upper))

    def add_columns(
        self,
        A: Any,
        costs: ArrayLike,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = math.inf,
        names: Iterable[str] | None = None,
        *,
        integer: ArrayLike = False,
    ) -> None:
        """`A` is dense or sparse, and has a column for each new column. A vector is one column."""
        with self._in_use:
            self._model.add(self._model.columns, A, names, (lower, upper), costs, integer)

    def delete_rows(self, rows: Selection) -> None:
        """Later ones move up, in order, and keep their names."""
        with self._in_use:
            self._model.delete(self._model.rows, rows)

    def delete_columns(self, columns: Selection) -> None:
        with self._in_use:
            self._model.delete(self._model.columns, columns)

    def set_model(self, model: Model) -> None:
        """Take another model. Rows and columns whose names it shares keep their statuses."""
        model = checked(model)
        with self._in_use:
            old, new = self._model, EditableModel(model)
            is_same_matrix = self._hot and not old.is_reshaped and self._hot.is_of(model.A)
            for ours, theirs in ((old.rows, new.rows), (old.columns, new.columns)):
                places = sources(ours.names.current(), theirs.names.current())
                theirs.source[:] = ours.source if places is None else np.r_[ours.source, -1][places]
                is_same_matrix = is_same_matrix and places is None
            new.is_reshaped = new.has_new_entries = not is_same_matrix
            self._model = new

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy has the model and the last basis, but must factorise it afresh."""
        return Solver, (self.model, self.options), {"_last": self._last}

    def __repr__(self) -> str:
        return f"<Solver: {self._model.rows.count} rows, {self._model.columns.count} columns>"

    def _start(self, model: Model) -> Solution | HotStart | None:
        """The kept program, brought up to date; or else the last basis, if it still fits."""
        edits, method = self._model, self.options.method
        is_wanted = model.is_continuous and model.Q is None and self.options.crossover != "off"
        is_wanted &= method not in CHAPTER_METHODS
        hot, self._hot = self._hot if is_wanted else None, None  # Ctrl-C could leave it half done.
        if hot and edits.is_reshaped:
            places = edits.columns.source, edits.rows.source
            hot = hot.followed(model.A, *places, edits.has_new_entries)
        if edits.is_reshaped or not hot:
            edits.mark()
        self._hot = hot
        if not model.is_continuous:
            return self._last
        if hot or not (is_wanted and self._last):
            return hot
        start, warnings = aligned(model, self._last)
        return None if warnings else start


class _Exclusive:
    """A change during a solve would pull the model from under it."""

    def __init__(self) -> None:
        self._lock = Lock()

    def __enter__(self) -> None:
        if not self._lock.acquire(blocking=False):
            raise RuntimeError("the solver is in use, by a solve or by another thread")

    def __exit__(self, *_: object) -> None:
        self._lock.release()
