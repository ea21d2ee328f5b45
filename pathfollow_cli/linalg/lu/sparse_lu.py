"""SciPy's `splu`, with checkpoints while it works."""

from functools import partial
from typing import Any

from ...arrays import Matrix, Vector
from ...runtime.address_space import require_room
from ...runtime.background import BackgroundCall
from ...runtime.threads import on_one_thread

# Nanoseconds for each n³ of a matrix that fills in completely.
PER_CUBE = 0.2
# SuperLU can crash when it is refused memory, so the room is tested first. It begins with space for
# some times the matrix, and grows by copying. These are bytes for a row, an entry of the matrix,
# and an entry of the factors.
ROOM_PER_ROW, ROOM_PER_ENTRY, ROOM_PER_FILL = 500, 720, 30


class SparseLU:
    """Takes the options of `splu`, and raises what it raises.

    `fill` is the number of entries that the factors are expected to have, if that is known.
    """

    def __init__(self, matrix: Matrix, fill: int = 0, **options: Any) -> None:
        from scipy.sparse.linalg import splu

        room = max(ROOM_PER_ENTRY * matrix.nnz, ROOM_PER_FILL * fill)
        require_room(room + ROOM_PER_ROW * matrix.shape[0])
        factorize = partial(on_one_thread, partial(splu, matrix, **options))
        self._lu: BackgroundCall[Any] = BackgroundCall(
            factorize, "factorising", PER_CUBE * matrix.shape[0] ** 3
        )

    def solve(self, rhs: Vector) -> Vector:
        x: Vector = self._lu.value.solve(rhs)
        return x
