from ...arrays import Indices, Vector
from ...model import Model
from ..point import Point

def columns_of(
    model: Model, row_scale: Vector, column_scale: Vector, n: int
) -> tuple[tuple[Vector, Vector, Vector, Vector], Vector]: ...
def unscaled(
    model: Model, point: Point, row_scale: Vector, column_scale: Vector
) -> tuple[Vector, Vector]: ...
def sides_of(lower: Vector, upper: Vector) -> tuple[Indices, Vector, Vector]: ...
