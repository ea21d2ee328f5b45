"""optlang keeps a problem in dictionaries. This passes their changes to a `Solver`.

Flux variability changes two costs between solves of a millisecond, so results are looked up rather
than copied.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp
from optlang import matrix_interface

from ..arrays import Indices, Vector
from ..discrete import Indicator
from ..model import Model
from ..options import Options
from .rows import hessian
from .solving import has_solution, log_streams, new_solver, solve_again

_OF_COLUMNS = ("obj_linear_coefs", "variable_lbs", "variable_ubs")
_OF_ROWS = ("constraint_lbs", "constraint_ubs")
_WATCHED = (*_OF_COLUMNS, *_OF_ROWS, "constraint_coefs")


class _Watched(dict[Any, float]):
    """Notes the keys that are set. `changed` is None if anything may have changed."""

    changed: set[Any] | None = None

    def __setitem__(self, key: Any, value: float) -> None:
        super().__setitem__(key, value)
        if self.changed is not None:
            self.changed.add(key)

    def update(self, *others: Any, **more: Any) -> None:
        self.changed = None
        super().update(*others, **more)

    def pop(self, *key_and_default: Any) -> Any:
        self.changed = None
        return super().pop(*key_and_default)


class _Named(Mapping[str, float]):
    def __init__(self, positions: dict[str, int], values: Vector | None) -> None:
        """With no values, each is NaN. So is that of a name added since the solve."""
        self._positions, self._values = positions, values

    def __getitem__(self, name: str) -> float:
        if self._values is None or (position := self._positions.get(name)) is None:
            return np.nan
        return float(self._values[position])

    def __iter__(self) -> Iterator[str]:
        return iter(self._positions)

    def __len__(self) -> int:
        return len(self._positions)


class Problem(matrix_interface.MatrixProblem):
    def __init__(self) -> None:
        super().__init__()
        self.kept = new_solver()
        self._columns: dict[str, int] = {}
        self._rows: dict[str, int] = {}
        self.indicators: dict[str, tuple[str, int]] = {}
        """For each row that has one: the name of its binary variable, and the value for on."""
        self._squares: dict[Any, float] = {}
        self._integers: set[str] = set()
        self._direction = self.direction

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, _Watched(value) if name in _WATCHED else value)

    def solve(self, options: Options, is_verbose: object) -> None:
        """`info` is the `Solution`. Only a feasible point has numbers."""
        self._pass_changes_on()
        with log_streams(is_verbose) as log:
            found = self.info = solve_again(self.kept, options, log)
        self.status, is_found = found.status, has_solution(found)
        self.obj_value = found.objective if is_found else None
        self.primals, self.vduals = (
            _Named(self._columns, v if is_found else None) for v in (found.x, found.reduced_costs)
        )
        self.cprimals, self.duals = (
            _Named(self._rows, v if is_found else None) for v in (found.activities, found.duals)
        )

    def reset(self, everything: bool = False) -> None:
        """An answer outlasts edits until the next solve, as GLPK's does. cobra counts on that."""

    def rename_variable(self, old: str, new: str) -> None:
        super().rename_variable(old, new)
        if old in self._columns:
            self._columns[new] = self._columns.pop(old)
        for row, (name, value) in self.indicators.items():
            self.indicators[row] = new if name == old else name, value

    def rename_constraint(self, old: str, new: str) -> None:
        super().rename_constraint(old, new)
        if old in self._rows:
            self._rows[new] = self._rows.pop(old)
        if old in self.indicators:
            self.indicators[new] = self.indicators.pop(old)

    def prune(self) -> None:
        super().prune()
        self.indicators = {k: v for k, v in self.indicators.items() if k in self.constraints}

    def still_valid(self, A: Any, bounds: Any) -> bool:
        """Any basis will do for a start, so optlang need never discard one."""
        return True

    def _pass_changes_on(self) -> None:
        kept, entries = self.kept, self.constraint_coefs
        if (
            _has_keys(self.variable_lbs, self._columns)
            and _has_keys(self.constraint_lbs, self._rows)
            and entries.changed is not None
            and self._squares == self.obj_quadratic_coefs
            and self._integers == self.integer_vars
        ):
            for change, positions, parts in (
                (kept.set_costs, self._columns, _OF_COLUMNS[:1]),
                (kept.set_column_bounds, self._columns, _OF_COLUMNS[1:]),
                (kept.set_row_bounds, self._rows, _OF_ROWS),
            ):
                keys = [getattr(self, part).changed for part in parts]
                if names := list(positions if None in keys else set().union(*keys)):
                    change(np.array([positions[n] for n in names]), *self._vectors(parts, names))
            if entries.changed:
                kept.set_entries(*self._triplets(list(entries.changed)))
            if self.direction != self._direction:
                kept.set_model(replace(kept.model, maximize=self.direction < 0))
        else:
            self.variable_lbs.changed = None  # So it stays if the model is refused.
            kept.set_model(self._model())
        self._direction = self.direction
        for part in _WATCHED:
            getattr(self, part).changed = set()

    def _model(self) -> Model:
        self._columns = columns = {name: j for j, name in enumerate(self.variable_lbs)}
        self._rows = rows = {name: i for i, name in enumerate(self.constraint_lbs)}
        self._squares, self._integers = dict(self.obj_quadratic_coefs), set(self.integer_vars)
        c, lower, upper = self._vectors(_OF_COLUMNS, list(columns))
        row_lower, row_upper = self._vectors(_OF_ROWS, list(rows))
        i, j, values = self._triplets(list(self.constraint_coefs))
        return Model(
            c,
            sp.coo_array((values, (i, j)), shape=(len(rows), len(columns))),
            row_lower,
            row_upper,
            lower,
            upper,
            Q=hessian(((columns[u], columns[v], q) for (u, v), q in self._squares.items()), len(c)),
            integer=[name in self._integers for name in columns],
            indicators=[self._indicator(row) for row in self.indicators],
            maximize=self.direction < 0,
            column_names=list(columns),
            row_names=list(rows),
        )

    def _indicator(self, row: str) -> Indicator:
        name, value = self.indicators[row]
        if name not in self._integers:
            raise ValueError(f"the indicator of {row} is {name}, which is no binary variable now")
        return Indicator(self._rows[row], self._columns[name], value)

    def _vectors(self, parts: Sequence[str], names: list[str]) -> list[Vector]:
        dictionaries = (getattr(self, part) for part in parts)
        return [np.array([each.get(name, 0) for name in names], float) for each in dictionaries]

    def _triplets(self, places: list[tuple[str, str]]) -> tuple[Indices, Indices, Vector]:
        return (
            np.array([self._rows[i] for i, _ in places], np.int32),
            np.array([self._columns[j] for _, j in places], np.int32),
            np.array([self.constraint_coefs[place] for place in places], float),
        )


def _has_keys(values: _Watched, positions: dict[str, int]) -> bool:
    """Whether the dictionary is known to have just these keys still."""
    return values.changed is not None and len(values) == len(positions)
