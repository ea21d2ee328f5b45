"""The two spellings of a .nl file. Both have ten lines of text, and then the same records.

A record may begin with one character, its *key*. Its fields are given as for `struct`: h and i are
integers, d is a double, and s is a word.
"""

from __future__ import annotations

import re
import struct
from typing import Any, Protocol

import numpy as np

from ..text.messages import Fault, Problem

HEADER_LINES = 10
_KINDS = {"h": int, "i": int, "d": float, "s": str}
_NOUNS = {"h": "a whole number", "i": "a whole number", "d": "a number", "s": "a name"}

Pairs = np.ndarray[Any, np.dtype[np.void]]
"""With the fields `index` and `value`."""


class Records(Protocol):
    @property
    def line(self) -> int | None:
        """That of the last record, if there are lines."""

    def key(self) -> str:
        """Begin a record. At the end of the file, the key is empty."""

    def fields(self, kinds: str) -> list[Any]:
        """The rest of the record."""

    def pairs(self, count: int, kind: str = "d") -> Pairs:
        """Records with no key, each of an index and a value."""

    def skip_integers(self, count: int) -> None: ...


class TextRecords:
    def __init__(self, text: str) -> None:
        self._lines = re.sub(r"#.*", "", text).rstrip().split("\n")
        self.line, self._rest = HEADER_LINES, ""

    def key(self) -> str:
        text = ""
        while not text and self.line < len(self._lines):
            text = self._lines[self.line].strip()
            self.line += 1
        self._rest = text[1:]
        return text[:1]

    def fields(self, kinds: str) -> list[Any]:
        words, values = self._rest.split(), list[Any]()
        if len(words) > len(kinds):
            raise Fault(Problem.EXPECTED, self.line, "the end of the line", words[len(kinds)])
        for kind, word in zip(kinds, words + [""] * len(kinds), strict=False):
            try:
                values.append(_KINDS[kind](word))
            except ValueError:
                raise Fault(Problem.EXPECTED, self.line, _NOUNS[kind], word) from None
        return values

    def pairs(self, count: int, kind: str = "d") -> Pairs:
        found = [tuple(self._record("i" + kind)) for _ in range(count)]
        return np.array(found, [("index", float), ("value", float)])

    def skip_integers(self, count: int) -> None:
        for _ in range(count):
            self._record("i")

    def _record(self, kinds: str) -> list[Any]:
        if not (first := self.key()):
            raise Fault(Problem.UNFINISHED, self.line, _NOUNS[kinds[0]])
        self._rest = first + self._rest
        return self.fields(kinds)


class BinaryRecords:
    line = None

    def __init__(self, data: bytes, is_big_endian: bool) -> None:
        self._data, self._at, self._order = memoryview(data), 0, ">" if is_big_endian else "<"

    def key(self) -> str:
        return chr(self._take(1)[0]) if self._at < len(self._data) else ""

    def fields(self, kinds: str) -> list[Any]:
        return [self._word() if kind == "s" else self._number(kind) for kind in kinds]

    def pairs(self, count: int, kind: str = "d") -> Pairs:
        record = np.dtype([("index", self._order + "i"), ("value", self._order + kind)])
        found = np.frombuffer(self._take(count * record.itemsize), record)
        return found.astype([("index", float), ("value", float)])

    def skip_integers(self, count: int) -> None:
        self._take(4 * count)

    def _word(self) -> str:
        return str(self._take(self._number("i")), errors="replace")

    def _number(self, kind: str) -> Any:
        form = self._order + kind
        return struct.unpack(form, self._take(struct.calcsize(form)))[0]

    def _take(self, size: int) -> memoryview:
        if not 0 <= size <= len(self._data) - self._at:
            raise Fault(Problem.UNFINISHED, None, "more binary data")
        self._at += size
        return self._data[self._at - size : self._at]
