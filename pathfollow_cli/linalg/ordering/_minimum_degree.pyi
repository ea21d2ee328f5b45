from ...arrays import Indices, Offsets

def minimum_degree(
    indptr: Offsets, indices: Indices, sharing: float, head_start: float = 0
) -> Indices: ...
