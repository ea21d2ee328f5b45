from ...arrays import Indices, Vector
from ...model import ContinuousModel
from ..point import Point

def columns_of(
    model: ContinuousModel, row_scale: Vector, column_scale: Vector, n: int
) -> tuple[tuple[Vector, Vector, Vector, Vector], Vector]: ...
def unscaled(
    model: ContinuousModel, point: Point, row_scale: Vector, column_scale: Vector
) -> tuple[Vector, Vector]: ...
def sides_of(lower: Vector, upper: Vector) -> tuple[Indices, Vector, Vector]: ...
