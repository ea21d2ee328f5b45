from typing import Protocol

from ...arrays import Indices, Offsets, Vector

class _Elimination(Protocol):
    @property
    def supernode_end(self) -> Indices: ...

def amalgamate(parent: Indices, count: Indices) -> tuple[Indices, float]: ...
def cut_panels(
    elimination: _Elimination, most: int
) -> tuple[
    tuple[Indices, Indices, Indices], tuple[Indices, Indices, Offsets, Offsets], tuple[int, int]
]: ...
def panel_rows(
    indptr: Offsets,
    indices: Indices,
    order: Indices,
    position: Indices,
    panel_of: Indices,
    lead: Indices,
    parent: Indices,
    row_start: Offsets,
) -> Indices: ...
def panel_work(
    first: Indices, row_start: Offsets, rows: Indices, panel_of: Indices
) -> tuple[Offsets, Vector, float]: ...
def panel_updates(
    sequence: Indices, row_start: Offsets, rows: Indices, panel_of: Indices, counts: Offsets
) -> tuple[Offsets, Indices]: ...
def shares_before(sequence: Indices, work: Vector, total: float) -> Vector: ...
def subtree_sums(parent: Indices, values: Vector) -> Vector: ...
