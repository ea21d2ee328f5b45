"""optlang keeps a problem in dictionaries. This turns them into a model, and solves that.

Flux variability changes two costs between solves of a millisecond, so only what has changed is
converted again, and results are looked up rather than copied.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import scipy.sparse as sp
from optlang import matrix_interface

from ..arrays import Vector
from ..model import Model
from ..options import Options
from ..solution import Status
from .rows import hessian
from .solving import Restarts, log_streams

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
        self.restarts = Restarts()
        self._columns: dict[str, int] = {}
        self._rows: dict[str, int] = {}
        self._names: dict[str, Any] = {}
        self._arrays: dict[str, Any] = {}

    def __setattr__(self, name: str, value: Any) -> None:
        super().__setattr__(name, _Watched(value) if name in _WATCHED else value)

    def solve(self, options: Options, is_verbose: object) -> None:
        """`info` is the `Solution`. Only an optimum has numbers."""
        if self.integer_vars:
            name = min(self.integer_vars)
            raise ValueError(f"pathfollow solves no integer programs, and {name} is not continuous")
        with log_streams(is_verbose) as log:
            found = self.info = self.restarts.solve(self._model(), options, log)
        self.status, is_optimal = found.status, found.status is Status.OPTIMAL
        self.obj_value = found.objective if is_optimal else None
        self.primals, self.vduals = (
            _Named(self._columns, v if is_optimal else None) for v in (found.x, found.reduced_costs)
        )
        self.cprimals, self.duals = (
            _Named(self._rows, v if is_optimal else None) for v in (found.activities, found.duals)
        )

    def reset(self, everything: bool = False) -> None:
        """An answer outlasts edits until the next solve, as GLPK's does. cobra counts on that."""

    def rename_variable(self, old: str, new: str) -> None:
        super().rename_variable(old, new)
        if old in self._columns:
            self._columns[new] = self._columns.pop(old)

    def rename_constraint(self, old: str, new: str) -> None:
        super().rename_constraint(old, new)
        if old in self._rows:
            self._rows[new] = self._rows.pop(old)

    def still_valid(self, A: Any, bounds: Any) -> bool:
        """Any basis will do for a start, so optlang need never discard one."""
        return True

    def _model(self) -> Model:
        if not (
            _has_keys(self.variable_lbs, self._columns)
            and _has_keys(self.constraint_lbs, self._rows)
        ):
            self._columns = {name: j for j, name in enumerate(self.variable_lbs)}
            self._rows = {name: i for i, name in enumerate(self.constraint_lbs)}
            self._names = {"column_names": list(self._columns), "row_names": list(self._rows)}
            self._arrays.clear()
        columns, squares = self._columns, self.obj_quadratic_coefs.items()
        c, lower, upper = (self._vector(part, columns) for part in _OF_COLUMNS)
        row_lower, row_upper = (self._vector(part, self._rows) for part in _OF_ROWS)
        return Model(
            c,
            self._matrix(),
            row_lower,
            row_upper,
            lower,
            upper,
            Q=hessian(((columns[u], columns[v], value) for (u, v), value in squares), len(c)),
            maximize=self.direction < 0,
            **self._names,
        )

    def _vector(self, part: str, positions: dict[str, int]) -> Vector:
        values = getattr(self, part)
        is_new = values.changed is None or part not in self._arrays
        vector: Vector = np.zeros(len(positions)) if is_new else self._arrays[part]
        names = values if is_new else values.changed
        vector[[positions[name] for name in names]] = [values[name] for name in names]
        values.changed, self._arrays[part] = set(), vector
        return vector

    def _matrix(self) -> Any:
        entries = self.constraint_coefs
        if entries.changed != set() or "A" not in self._arrays:
            places = [self._rows[i] for i, _ in entries], [self._columns[j] for _, j in entries]
            parts = list(entries.values()), np.array(places, np.int32).reshape(2, -1)
            A = sp.csc_array(parts, shape=(len(self._rows), len(self._columns)), dtype=np.float64)
            A.eliminate_zeros()
            entries.changed, self._arrays["A"] = set(), A
        return self._arrays["A"]


def _has_keys(values: _Watched, positions: dict[str, int]) -> bool:
    """Whether the dictionary is known to have just these keys still."""
    return values.changed is not None and len(values) == len(positions)
