"""Tells the format of a model from its first statement."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .text.messages import Fault, Problem
from .text.source import Source

# How far to look for the semicolon that ends an lp_solve objective.
LOOKAHEAD_BYTES = 16 << 20

_STATEMENT = re.compile(rb"^[ \t\f\v]*+[^*\s].*", re.MULTILINE)
_MPS = re.compile(
    rb"\s*(NAME|(?i:name|rows|objsense?|objname|columns)(?!.*;|\s*[:+-]))(\s|$)",
)
_SENSE = re.compile(rb"\s*(?:min|max)(?:imi[sz]e|imum)?(?:(\s*:)|[\s\\+-]|$)", re.IGNORECASE)
_NL = re.compile(rb"[gb][0-9][-+.e 0-9\t]*(?:#.*)?\r?\n\s*[0-9]")
_MATHPROG = re.compile(rb"^[ \t]*(?:var|param)[ \t]+[A-Za-z_]", re.MULTILINE)
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x1f]")
_CPLEX_SECTION = rb"\n[ \t]*+(?:subject\s+to|such\s+that|s\.t\.|st\.?|end):?[ \t]*$"
# Each branch opens with a literal, which lets the search skip quickly along a long line.
_DIALECT_MARK = re.compile(rb"\\.*|;|/[*/]|" + _CPLEX_SECTION, re.IGNORECASE | re.MULTILINE)


def detect(source: Source, format: str | None) -> str:
    """One of FORMATS. A stated `format` stands, except that "lp" may prove to be "lpsolve"."""
    if format == "nl" or (format is None and _NL.match(source.head())):
        return "nl"
    blocks = source.blocks()
    line, statement, rest = _first_statement(blocks)
    if format in ("mps", "lpsolve"):
        return format
    if format is None and _MPS.match(statement):
        return "mps"
    if format is None and _NL.match(statement + b"\n0"):
        return "nl"
    sense = _SENSE.match(statement)
    if statement.lstrip().startswith(b"\\") or (sense and not sense[1]):
        return "lp"
    if not sense and _CONTROL.search(statement):
        raise Fault(Problem.BINARY)
    # Web pages and JSON hold semicolons and slashes too.
    if not statement.lstrip().startswith((b"<", b"{")) and (dialect := _dialect(rest, blocks)):
        return dialect
    if sense or format:
        return "lpsolve" if sense else "lp"
    raise Fault(Problem.UNRECOGNISED, line)


def is_mathprog(source: Source) -> bool:
    """Ask only about a file that has been refused, since a comment can look like this."""
    return bool(_MATHPROG.search(next(source.blocks(), b"")))


def _first_statement(blocks: Iterator[bytes]) -> tuple[int, bytes, bytes]:
    """The first line that is not blank or an MPS comment: its number, it, and its block from it."""
    line = 1
    for block in blocks:
        if not block.isspace() and (match := _STATEMENT.search(block)):
            return line + block.count(b"\n", 0, match.start()), match[0], block[match.start() :]
        line += block.count(b"\n")
    raise Fault(Problem.EMPTY)


def _dialect(block: bytes, blocks: Iterator[bytes]) -> str | None:
    """The dialect whose punctuation or section keyword comes first."""
    seen = 0
    while block and seen < LOOKAHEAD_BYTES:
        for mark in _DIALECT_MARK.finditer(b"\n" + block):
            if not mark[0].startswith(b"\\"):
                return "lp" if mark[0].startswith(b"\n") else "lpsolve"
        seen += len(block)
        block = next(blocks, b"")
    return None
