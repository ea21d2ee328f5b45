"""The ten lines of counts that begin a .nl file."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..text.messages import Fault, Problem
from .records import HEADER_LINES

# The fewest counts on each line after the first.
_LENGTHS = 5, 2, 2, 2, 2, 2, 2, 2, 3
_BIG_ENDIAN = 2


@dataclass(frozen=True)
class Header:
    options: tuple[str, ...]
    """Their number and then the options, which a solution must repeat."""
    is_big_endian: bool
    columns: int
    rows: int
    objectives: int
    binaries: int
    integers: int
    """The last columns are the binary ones and then these."""
    entries: int
    costs: int


def parse_header(lines: Sequence[str]) -> Header:
    """Refuses what is not linear. JuMP counts every objective as nonlinear, so those counts tell
    nothing, but the counts of the columns in nonlinear terms do.
    """
    if len(lines) < HEADER_LINES:
        raise Fault(Problem.UNFINISHED, len(lines), "ten lines of counts")
    first, *words = (line.partition("#")[0].split() for line in lines[:HEADER_LINES])
    for line, (given, least) in enumerate(zip(words, _LENGTHS, strict=True), 2):
        if len(given) < least or not all(re.fullmatch("[0-9]{1,9}", word) for word in given):
            raise Fault(Problem.EXPECTED, line, f"at least {least} counts", " ".join(given))
    counts = [[*map(int, given), 0, 0, 0] for given in words]
    sizes, nonlinear, _, in_terms, extras, discrete, nonzeros, _, shared = counts
    for count, line, what in (
        (sizes[5], 2, "logical constraints"),
        (nonlinear[2], 3, "complementarity constraints"),
        (in_terms[0], 5, "nonlinear constraints"),
        (in_terms[1], 5, "nonlinear objectives"),
        (extras[1], 6, "imported functions"),
        (sum(shared), 10, "defined variables"),
    ):
        if count:
            raise Fault(Problem.NOT_LINEAR, line, what)
    if sum(discrete[:2]) > sizes[0] or any(discrete[2:]):
        raise Fault(Problem.EXPECTED, 7, "counts of linear columns", " ".join(words[5]))
    options = tuple(" ".join(first)[1:].split())
    if not (options and re.fullmatch("[gb][0-9]", first[0])):
        raise Fault(Problem.EXPECTED, 1, "g or b, and a number of options", " ".join(first))
    return Header(options, extras[2] == _BIG_ENDIAN, *sizes[:3], *discrete[:2], *nonzeros[:2])
