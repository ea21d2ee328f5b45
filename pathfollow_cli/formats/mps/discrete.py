"""What the sections SOS, SETS and INDICATORS mean, and the markers of a set in COLUMNS."""

from __future__ import annotations

import itertools
import re
from collections.abc import Container, Iterator, Sequence

import numpy as np

from ...arrays import Mask
from ..text._lists import ENTRY
from ..text._names import Names
from ..text._numbers import number
from ..text.discrete import StatedSet
from ..text.entries import Table
from ..text.messages import Fault, Problem, not_a_number
from ._mps import Scanner
from .sections import SET_KIND, Lines

# A record in the fixed columns, once padded with blanks.
_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.*)")
_FIXED_WIDTH = 49
_MARKER = re.compile(r"""\s*(.*?)\s*['"]?marker['"]?\s+['"]?sos(org|end)""", re.IGNORECASE)


def listed_sets(records: Lines, columns: Names) -> list[StatedSet]:
    """A heading is  kind [SOS] [name] [priority],  and a member is  [set] column [weight]."""
    walk = _Sets(columns)
    for line, text in records:
        walk.take(line, text)
    return walk.sets


def marked_sets(scanner: Scanner) -> Iterator[StatedSet]:
    """The columns between  [kind] name 'MARKER' 'SOSORG'  and 'SOSEND', in their order."""
    if not scanner.set_markers:
        return
    uses = np.concatenate([scanner.first_uses.array(), scanner.resumptions.array()])
    uses = uses[uses["line"].argsort()]
    lines = uses["line"].copy()
    markers = iter(scanner.set_markers)
    for (line, text), (end_line, end_text) in itertools.zip_longest(
        markers, markers, fillvalue=(0, "")
    ):
        start, end = _MARKER.match(text), _MARKER.match(end_text)
        if not (start and end and (start[2] + end[2]).lower() == "orgend"):
            raise Fault(Problem.SET_MARKER, line)
        words = start[1].split()
        # Alone, S2 is the kind if it stands in field 1, and otherwise the marker's name.
        has_kind = words and SET_KIND.fullmatch(words[0]) and (words[1:] or start.start(1) < 3)
        stated = StatedSet(int(words.pop(0)[1]) if has_kind else 1, " ".join(words), line)
        members = uses["column"][lines.searchsorted(line) : lines.searchsorted(end_line)]
        for column in dict.fromkeys(members.tolist()):
            stated.add(column, None, line)
        yield stated


def indicators(records: Lines, scanner: Scanner, is_constraint: Mask) -> Table:
    """From the records  IF row column value.  Rows are numbered among the constraints."""
    places, entries = np.cumsum(is_constraint) - 1, []
    for line, text in records:
        words = _fields(text, scanner.rows, scanner.columns)
        if words[0].upper() in ("IFF", "FI"):
            raise Fault(Problem.CONVERSE, line)
        if len(words) != 4 or words[0].upper() != "IF":
            raise Fault(Problem.FIELDS, line, "IF, a row, a column, and 0 or 1")
        row = _declared(words[1], scanner.rows, Problem.UNDECLARED_ROW, line)
        column = _declared(words[2], scanner.columns, Problem.UNDECLARED_COLUMN, line)
        if not is_constraint[row]:
            raise Fault(Problem.NOT_CONSTRAINT, line, words[1])
        if (value := number(words[3])) not in (0, 1):
            raise Fault(Problem.EXPECTED, line, "0 or 1", words[3])
        entries.append((places[row], column, value, line))
    return np.array(entries, ENTRY)


class _Sets:
    def __init__(self, columns: Names) -> None:
        self.columns = columns
        self.sets: list[StatedSet] = []
        # The latest set that a member can mean by each name.
        self.named: dict[str, StatedSet] = {}
        self.heading_indent = 0
        self.members_are_indented = False

    def take(self, line: int, text: str) -> None:
        words, indent = _fields(text, self.columns, self.named), len(text) - len(text.lstrip())
        if self.is_heading(line, words, indent):
            self.heading_indent = indent
            self.open(line, words, text)
        elif not self.sets:
            raise Fault(Problem.EXPECTED, line, "S1 or S2, to start a set", words[0])
        else:
            self.members_are_indented |= indent > self.heading_indent
            self.add(line, self.without_colons(words))

    def is_heading(self, line: int, words: list[str], indent: int) -> bool:
        """A column or a set may be named like a kind. Then the indent or the case decides."""
        first, *rest = words
        if not SET_KIND.fullmatch(first):
            return False
        is_column = first in self.columns and (not rest or number(rest[0]) is not None)
        is_set = first in self.named and rest and self.without_colons(rest)[0] in self.columns
        if not (self.sets and (is_column or is_set)):
            return True
        if indent > self.heading_indent or first.islower():
            return False
        if not self.members_are_indented:
            raise Fault(Problem.KIND_OR_MEMBER, line, first)
        return True

    def open(self, line: int, words: list[str], text: str) -> None:
        kind, *labels = words
        if len(labels) > 1 and number(labels[-1]) is not None:
            labels.pop()  # A priority for branching, which does not change the model.
        name = " ".join(labels[1:] if labels[1:] and labels[0].upper() == "SOS" else labels)
        stated = StatedSet(int(kind[1]), name, line)
        self.sets.append(stated)
        self.named.update(dict.fromkeys([name, *labels[:1]], stated))
        self.named.setdefault(text[4:12].strip(), stated)

    def add(self, line: int, words: list[str]) -> None:
        stated = self.sets[-1]
        if len(words) > 5:
            raise Fault(Problem.FIELDS, line, "a member of the set and its weight")
        lacks_weight = len(words) == 2 and words[0] in self.named and number(words[1]) is None
        if len(words) in (3, 5) or lacks_weight:
            name, *words = words
            if name not in self.named:
                raise Fault(Problem.UNDECLARED_SET, line, name, among=self.named)
            stated = self.named[name]
        for name, word in itertools.zip_longest(words[::2], words[1::2]):
            column = _declared(name, self.columns, Problem.UNDECLARED_COLUMN, line)
            weight = None if word is None else number(word)
            if weight is None and word is not None:
                raise not_a_number(line, word)
            stated.add(column, weight, line)

    def without_colons(self, words: list[str]) -> list[str]:
        """x:1 stands for a column and its weight."""
        head, _, weight = words[-1].rpartition(":")
        is_pair = head and weight and words[-1] not in self.columns
        return [*words[:-1], head, weight] if is_pair else words


def _fields(text: str, *known: Container[str]) -> list[str]:
    """The words before any comment. A known name with blanks is one word in the fixed columns."""

    def is_known(word: str) -> bool:
        return any(word in names for names in known)

    words: Sequence[str] = text.split()
    if match := _FIXED.fullmatch(text.ljust(_FIXED_WIDTH)):
        fields = [field for group in match.groups() if (field := group.strip())]
        if all(" " not in field or field[0] == "$" or is_known(field) for field in fields):
            words = fields
    rest = itertools.takewhile(lambda word: word[0] != "$" or is_known(word), words[1:])
    return [words[0], *rest]


def _declared(name: str, names: Names, problem: Problem, line: int) -> int:
    if not (found := names.numbers([name])):
        raise Fault(problem, line, name, among=names.names)
    return found[0]
