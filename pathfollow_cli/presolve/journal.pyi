from ..arrays import Mask, Vector

class Journal:
    def undo(
        self, x: Vector, y: Vector, z: Vector, basic_column: Mask, basic_row: Mask, is_vertex: bool
    ) -> None: ...
