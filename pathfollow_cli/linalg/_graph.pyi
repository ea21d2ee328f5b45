import numpy as np
import scipy.sparse as sp

from ..arrays import Indices, Matrix, Offsets

def reduced_graph(
    A: Matrix,
    by_rows: sp.csr_array[np.float64],
    node_of_column: Indices,
    most_edges: float,
    nodes: int,
) -> tuple[Offsets, Indices] | None: ...
def contracted(
    indptr: Offsets, indices: Indices, group: Indices, groups: int, most: int
) -> tuple[Offsets, Indices]: ...
def lower_triangle(
    indptr: Offsets, indices: Indices, order: Indices, position: Indices
) -> tuple[Offsets, Indices]: ...
