from collections.abc import Iterator

class Cursor:
    line: int
    def __init__(self, blocks: Iterator[bytes]) -> None: ...
