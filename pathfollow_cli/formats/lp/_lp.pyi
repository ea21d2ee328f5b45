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
    labels: list[str | None]
    row_lines: Entries
    lower: Entries
    upper: Entries
    general: Entries
    binary: Entries
    semicontinuous: Entries
    sets: list[StatedSet]
    indicators: Entries
    first_uses: Entries
    uses: Integers
    products: Entries
    def __init__(self, blocks: Iterator[bytes], notes: Notes) -> None: ...
    def parse(self) -> None: ...
