"""Finds the first thing in a valid MPS file that pysmps 1.5.6 would drop or get wrong."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from ...model import Model
from ..text.messages import Fault, Problem

_SECTIONS = ("NAME", "ROWS", "COLUMNS", "RHS", "BOUNDS", "ENDATA")
# pysmps obeys these as the first word of any line, indented or not.
_ALWAYS_KEYWORDS = ("NAME", "ROWS", "COLUMNS", "ENDATA", "*")
# The sides that each bound type sets. pysmps leaves the upper side alone at FR and PL, rightly.
_SIDES = {"LO": ["LO"], "UP": ["UP"], "FX": ["LO", "UP"], "FR": ["LO"], "PL": []}
_SENSE_COMMENT = re.compile(r"\*\s*SENSE\s*:\s*MAX", re.IGNORECASE)
_FIELDS = "needs every field, with no blank in a name and no comment after it"
_MINIMISES = "ignores the sense, and would minimise"


def refuse_unsupported(lines: Iterable[str], native: Model) -> None:
    """Raise a Fault that gives the line and the reason, if there is one."""
    checker = _Verifier(native)
    for checker.line, text in enumerate(lines, 1):
        checker.take(text)
        if checker.section == "ENDATA":
            break
    checker.check_default_bounds()


class _Verifier:
    def __init__(self, native: Model) -> None:
        self.native, self.columns = native, set(native.column_names)
        self.line, self.section = 0, ""
        self.has_objective = self.between_markers = False
        # The value so far of each side of a column.
        self.stated: dict[tuple[str, str], float] = {}
        self.bound_set: str | None = None
        # The line of each column that has a negative upper bound, or is marked as integer.
        self.negative: dict[str, int] = {}
        self.marked: dict[str, int] = {}

    def require(self, holds: object, reason: str) -> None:
        if not holds:
            raise Fault(Problem.PYSMPS, self.line, reason)

    def take(self, text: str) -> None:
        words = text.split()
        if text.startswith("*") or not words:
            self.require(not (self.native.maximize and _SENSE_COMMENT.match(text)), _MINIMISES)
        elif not text[0].isspace() and (len(words) == 1 or words[0].upper() in ("NAME", "OBJNAME")):
            self.header(words)
        elif self.section in ("", "NAME"):
            self.require(not self.native.maximize, _MINIMISES)
        else:
            self.require(words[0] not in _ALWAYS_KEYWORDS, f"takes '{words[0]}' for a keyword")
            records = {"ROWS": self.row, "COLUMNS": self.column, "RHS": self.rhs}
            records.get(self.section, self.bound)(words)

    def header(self, words: list[str]) -> None:
        keyword = words[0].upper()
        if keyword.startswith(("OBJSENS", "MIN", "MAX")) and self.section in ("", "NAME"):
            self.require(not self.native.maximize, _MINIMISES)
            return
        self.require(keyword in _SECTIONS, f"drops the {keyword} section")
        self.require(keyword == words[0], "knows keywords in upper case only")
        self.require(keyword != "NAME" or len(words) > 1, "needs a name after NAME")
        self.section = keyword

    def row(self, words: list[str]) -> None:
        self.require(len(words) == 2, _FIELDS)
        self.require(words[0].isupper(), "knows row types in upper case only")
        if words[0] == "N":
            self.require(not self.has_objective, "takes the last N row for the objective")
            self.has_objective = True

    def column(self, words: list[str]) -> None:
        self.require("'SOSORG'" not in words, "ignores the markers of a set")
        if words[1:2] == ["'MARKER'"]:
            self.between_markers = "'INTORG'" in words
            return
        self.pairs(words)
        if self.between_markers:
            self.marked.setdefault(words[0], self.line)

    def rhs(self, words: list[str]) -> None:
        self.pairs(words)
        on_objective = self.has_objective and self.native.objective_name in words[1::2]
        self.require(not on_objective, "fails on a right-hand side for the objective")

    def pairs(self, words: list[str]) -> None:
        self.require(len(words) in (3, 5), _FIELDS)
        for value in words[2::2]:
            self.number(value)

    def bound(self, words: list[str]) -> None:
        kind = words[0]
        self.require(kind in _SIDES, f"ignores bounds of type {kind}")
        has_value = kind in ("LO", "UP", "FX")
        self.require(3 + has_value <= len(words) <= 4, _FIELDS)
        self.require(words[2] in self.columns, "fails on a bound for an unknown column")
        value = self.number(words[3]) if has_value else -math.inf
        self.bound_set = self.bound_set or words[1]
        if words[1] == self.bound_set:
            for side in _SIDES[kind]:
                self.state(side, words[2], value)
            self.marked.pop(words[2], None)
            if kind == "UP" and value < 0:
                self.negative[words[2]] = self.line

    def number(self, word: str) -> float:
        try:
            return float(word)
        except ValueError:
            raise Fault(Problem.PYSMPS, self.line, f"fails on '{word}' as a number") from None

    def state(self, side: str, column: str, value: float) -> None:
        earlier = self.stated.get((side, column), value)
        is_tighter = value >= earlier if side == "LO" else value <= earlier
        self.require(is_tighter, "keeps the last of two bounds on a side, not the tighter")
        self.stated[side, column] = value

    def check_default_bounds(self) -> None:
        for column, line in self.negative.items():
            self.line = line
            self.require(
                ("LO", column) in self.stated, "keeps the lower bound 0 under a negative UP"
            )
        for line in self.marked.values():
            raise Fault(Problem.PYSMPS, line, "gives a marked integer column no upper bound of 1")
