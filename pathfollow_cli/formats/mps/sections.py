"""Walks the sections of an MPS file, and reads the few lines that are not bulk records."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import TypeAlias

from ..text._numbers import number
from ..text.messages import Fault, Problem
from ._mps import Scanner, Section

Lines: TypeAlias = list[tuple[int, str]]
"""Lines of the file, each with its number."""

SET_KIND = re.compile("[Ss][0-9]")

_RECORDS = {section.name: section for section in Section if section != Section.OTHER}
_RECORDS["LAZYCONS"] = Section.ROWS
_RECORDS["QMATRIX"] = _RECORDS["QSECTION"] = Section.QUADOBJ
_UNSUPPORTED = {
    "QCMATRIX": "quadratic rows",
    "QUADS": "quadratic terms under QUADS, rather than QUADOBJ,",
    "REFROW": "sets that take their weights from a row",
    **dict.fromkeys(("PWLOBJ", "PWLNAM", "PWLCON"), "piecewise-linear functions"),
    "CSECTION": "cones",
    "GENCONS": "general constraints",
}
_DISCRETE = ("SOS", "SETS", "INDICATORS")
_HEADINGS = ("NAME", "OBJSENSE", "OBJSENS", "OBJNAME", "ENDATA")
_KEYWORDS = (*_HEADINGS, *_RECORDS, *_DISCRETE, *_UNSUPPORTED)
_SENSE = re.compile(r"(MIN|MAX)(IMI[SZ]E|IMUM)?", re.IGNORECASE)
_PULP_SENSE = re.compile(r"\*\s*SENSE\s*:\s*MAX", re.IGNORECASE)
# Netlib's compressed form follows NAME with a line of counts.
_EMPS_COUNTS = re.compile(r"(\s*+\d++){6,}\s*")
# Remarks may follow a name, after a gap or in parentheses, and FREE is a flag of CLP's.
_AFTER_NAME = re.compile(r"\s[\s($]|\t|\sFREE$")
_COMMENT = re.compile(r"(^|\s)\$(\s|$)")


@dataclass
class Heading:
    """What a file says of itself. Each line number is 0 if it says nothing of the kind."""

    name: str = ""
    maximize: bool | None = None
    objective: str | None = None
    objective_line: int = 0
    sense_comment_line: int = 0
    quadratic: list[tuple[str, str, int]] = field(default_factory=list)
    """The keyword, the row if it names one, and the line of each section of Q."""
    sets: Lines = field(default_factory=list)
    indicators: Lines = field(default_factory=list)


def scan(scanner: Scanner) -> Heading:
    """Drive the scanner to ENDATA."""
    walk = _Walk(scanner)
    try:
        while (text := scanner.next_line()) is not None:
            if not walk.take(text):
                _refuse_late_objective(scanner)
                return walk.heading
    except Fault as fault:
        if fault.problem in (Problem.FIELDS, Problem.BOUND_TYPE):
            word = scanner.text().strip()
            if word.upper() in _KEYWORDS:
                raise Fault(Problem.INDENTED, scanner.line, word) from None
        raise
    raise Fault(Problem.NO_ENDATA, scanner.line)


def _refuse_late_objective(scanner: Scanner) -> None:
    """Text after ENDATA is ignored, but some old files keep their Q there."""
    try:
        while (text := scanner.next_line()) is not None:
            keyword = "" if text[0].isspace() else text.split(None, 1)[0].upper()
            if keyword == "ROWS":
                return
            if _RECORDS.get(keyword) is Section.QUADOBJ:
                raise Fault(Problem.MISPLACED, scanner.line, keyword, "ENDATA")
    except Fault as fault:
        if fault.problem not in (Problem.BINARY, Problem.BAD_ENCODING, Problem.LONG_LINE):
            raise


def _looks_like_header(text: str, word: str) -> bool:
    """Whether the line is one word that is an indented keyword, or may be a mistyped one."""
    if text.strip() != word or SET_KIND.fullmatch(word) or ":" in word:
        return False
    return word.upper() in _KEYWORDS or not text[0].isspace()


class _Walk:
    def __init__(self, scanner: Scanner) -> None:
        self.scanner, self.heading = scanner, Heading()
        self.section, self.section_line = "", 0
        self.awaits_value = False
        self.seen: set[str] = set()

    def take(self, text: str) -> bool:
        """Take a line that the scanner left, and say whether to go on."""
        if text.startswith("*"):
            if _PULP_SENSE.match(text):
                self.heading.sense_comment_line = self.scanner.line
            return True
        words = text.split(None, 5)
        if not words:
            return True
        if self._is_header(text, words):
            self._open(words[0].upper(), text[len(words[0]) :].strip())
        elif self.section in _RECORDS and len(words) > 1:
            self.scanner.take()
        else:
            self._take_other(text, words[0])
        return self.section != "ENDATA"

    def _is_header(self, text: str, words: list[str]) -> bool:
        if text[0].isspace() or words[0].upper() not in _KEYWORDS:
            return False
        # Free records need no indent, and `RHS limit 5` is one.
        is_record = self.section in (*_RECORDS, "SOS", "SETS") and len(words) in (3, 5)
        return not (is_record and number(words[2]) is not None)

    def _open(self, keyword: str, rest: str) -> None:
        line = self.scanner.line
        if self.awaits_value:
            raise Fault(Problem.EXPECTED, line, f"the value of {self.section}", keyword)
        if keyword == "NAME" and "ROWS" in self.seen:
            raise Fault(Problem.MISPLACED, line, keyword, "ROWS")
        if keyword == "COLUMNS" and "BOUNDS" in self.seen:
            raise Fault(Problem.MISPLACED, line, keyword, "BOUNDS")
        self.section, self.section_line = keyword, line
        self.seen.add(keyword)
        self.scanner.enter(_RECORDS.get(keyword, Section.OTHER))
        if keyword == "NAME":
            self.heading.name = _AFTER_NAME.split(rest, 1)[0]
        elif _RECORDS.get(keyword) is Section.QUADOBJ:
            row = _COMMENT.split(rest, 1)[0].strip() if keyword == "QSECTION" else ""
            self.heading.quadratic.append((keyword, row, line))
        elif keyword.startswith("OBJ"):
            self.awaits_value = True
            self._take_value(rest)

    def _take_other(self, text: str, word: str) -> None:
        line = self.scanner.line
        if word.startswith("$"):
            return
        if self.section in _UNSUPPORTED:
            raise Fault(Problem.UNSUPPORTED, self.section_line, _UNSUPPORTED[self.section])
        if self.section in _DISCRETE and not _looks_like_header(text, word):
            is_set = self.section != "INDICATORS"
            (self.heading.sets if is_set else self.heading.indicators).append((line, text))
        elif self.awaits_value:
            self._take_value(text)
        elif self.section == "NAME" and _EMPS_COUNTS.fullmatch(text):
            raise Fault(Problem.EMPS, line)
        elif not text[0].isspace():
            raise Fault(Problem.SECTION, line, word, among=_KEYWORDS)
        elif word.upper() in _KEYWORDS:
            raise Fault(Problem.INDENTED, line, word)
        elif self.section == "NAME" and not self.heading.name and len(text.split()) == 1:
            self.heading.name = word
        else:
            raise Fault(Problem.EXPECTED, line, "a section such as ROWS", word)

    def _take_value(self, text: str) -> None:
        """Take the value of OBJSENSE or OBJNAME, if the text holds more than a comment."""
        value = _COMMENT.split(text, 1)[0].strip()
        if not value:
            return
        heading, line = self.heading, self.scanner.line
        self.awaits_value = False
        if self.section == "OBJNAME":
            agrees = heading.objective in (None, value)
            heading.objective, heading.objective_line = value, line
        elif sense := _SENSE.fullmatch(value):
            maximize = sense[1].upper() == "MAX"
            agrees = heading.maximize in (None, maximize)
            heading.maximize = maximize
        else:
            raise Fault(Problem.EXPECTED, line, "MAX or MIN", value)
        if not agrees:
            raise Fault(Problem.CONTRADICTION, line, self.section)
