from collections.abc import Iterator
from enum import IntEnum

from ..text._lists import Entries, Integers, Reals
from ..text._names import Names
from ..text._text import Cursor
from ..text.messages import Notes

class Section(IntEnum):
    OTHER = 0
    ROWS = 1
    USERCUTS = 2
    COLUMNS = 3
    RHS = 4
    RANGES = 5
    BOUNDS = 6
    QUADOBJ = 7

class Scanner(Cursor):
    rows: Names
    columns: Names
    row_types: Integers
    starts: Integers
    indices: Integers
    values: Reals
    costs: Entries
    late: Entries
    resumptions: Entries
    first_uses: Entries
    last_entry_line: int
    rhs: Entries
    ranges: Entries
    lower: Entries
    upper: Entries
    marked: Entries
    integer_bounds: Entries
    semicontinuous: Entries
    set_markers: list[tuple[int, str]]
    products: Entries
    def __init__(
        self, blocks: Iterator[bytes], notes: Notes, fixed: bool, with_lines: bool
    ) -> None: ...
    def enter(self, section: Section) -> None: ...
    def next_line(self) -> str | None: ...
    def text(self) -> str: ...
    def take(self) -> int: ...
    def mixed_layouts(self) -> tuple[int, int] | None: ...
