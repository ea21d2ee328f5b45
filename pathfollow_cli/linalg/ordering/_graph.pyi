from ...arrays import Indices, Mask, Matrix, Offsets, Vector

class Rows:
    indptr: Indices
    indices: Indices
    data: Vector
    def __init__(self, A: Matrix) -> None: ...

def number_nodes(lengths: Indices, is_kept: Mask, m: int) -> tuple[Indices, float]: ...
def reduced_graph(
    A: Matrix,
    by_rows: Rows,
    node_of_column: Indices,
    most_edges: float,
    nodes: int,
    coupling: Matrix | None = None,
) -> tuple[Offsets, Indices] | None: ...
def subgraph(indptr: Offsets, indices: Indices, nodes: Indices) -> tuple[Offsets, Indices]: ...
def lower_triangle(
    indptr: Offsets, indices: Indices, order: Indices, position: Indices
) -> tuple[Offsets, Indices]: ...
