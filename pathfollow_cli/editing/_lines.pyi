from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..arrays import Mask, Offsets, Vector
from .names import Names

Selection: TypeAlias = int | np.integer[Any] | str | Iterable[int | str]

class Lines:
    count: int
    kind: str
    names: Names
    lower: Vector
    upper: Vector
    cost: Vector
    source: Vector
    def __init__(
        self,
        kind: str,
        names: Sequence[str],
        lower: Vector,
        upper: Vector,
        cost: Vector | float,
        integer: Mask | None = None,
        semicontinuous: Mask | None = None,
    ) -> None: ...
    def masks(self) -> list[Mask | None]: ...
    def find(self, selection: Selection) -> Offsets: ...
    def set_costs(self, selection: Selection, costs: ArrayLike) -> None: ...
    def set_bounds(self, selection: Selection, lower: ArrayLike, upper: ArrayLike) -> None: ...
    def append(
        self,
        count: int,
        names: Iterable[str] | None,
        lower: ArrayLike,
        upper: ArrayLike,
        costs: ArrayLike,
        integer: ArrayLike,
    ) -> None: ...
    def kept_without(self, selection: Selection) -> Mask: ...
    def keep(self, is_kept: Mask) -> None: ...
    def mark(self) -> None: ...
