from collections.abc import Iterator

from ..text._lists import Entries, Integers, Reals
from ..text._names import Names
from ..text.discrete import StatedSet
from ..text.messages import Notes

class Parser:
    maximize: bool
    constant: float
    columns: Names
    starts: Integers
    indices: Integers
    values: Reals
    row_lower: Reals
    row_upper: Reals
    lower: Reals
    upper: Reals
    labels: list[str | None]
    row_lines: Entries
    negative_uppers: Entries
    first_uses: Entries
    uses: Integers
    integers: Entries
    semicontinuous: Entries
    sets: list[StatedSet]
    def __init__(self, blocks: Iterator[bytes], notes: Notes) -> None: ...
    def parse(self) -> None: ...
