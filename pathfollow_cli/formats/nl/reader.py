"""The segments of a linear or integer .nl file, as a model. docs/formats.md lists the rules."""

from __future__ import annotations

import math
import os
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from ...arrays import Vector
from ...discrete import SOS
from ...model import Model
from ..text.discrete import StatedSet
from ..text.messages import Fault, Note, Notes, Problem
from ..text.source import Source
from .header import Header, parse_header
from .records import HEADER_LINES, BinaryRecords, Pairs, Records, TextRecords

# The field after each key that begins a constant.
_CONSTANTS = {"n": "d", "l": "i", "s": "h"}
# In a suffix's kind: the bits that say what it belongs to, 0 for columns; and the bit for reals.
_OWNER, _REAL = 3, 4


class NlFile(NamedTuple):
    model: Model
    header: Header
    guess: Vector
    """The first value of each column, or NaN."""


def read_nl(source: Source) -> NlFile:
    records: Records
    if data := source.whole_if((b"b",)):
        *lines, body = data.split(b"\n", HEADER_LINES)
        header = parse_header([line.decode("latin-1") for line in lines])
        records, size = BinaryRecords(body, header.is_big_endian), len(body)
    else:
        text = b"".join(source.blocks()).decode()
        header = parse_header(text.split("\n", HEADER_LINES)[:-1])
        records, size = TextRecords(text), len(text)
    if header.columns + header.rows > size:
        raise Fault(Problem.UNFINISHED, None, "the bounds of all the rows and columns")
    segments = _Segments(header, records)
    segments.read()
    return NlFile(segments.model(source), header, segments.guess)


class _Segments:
    def __init__(self, header: Header, records: Records) -> None:
        self._header, self._records, self._notes = header, records, Notes()
        self.guess = np.full(header.columns, np.nan)
        self._sizes = dict.fromkeys("CJr", header.rows) | dict.fromkeys("OG", header.objectives)
        self._constants: dict[tuple[str, int], float] = {}
        self._terms: dict[tuple[str, int], Pairs] = {}
        self._limits: dict[str, Vector] = {}
        self._suffixes: dict[str, dict[int, float]] = defaultdict(dict)
        self._maximize = False

    def read(self) -> None:
        records, header = self._records, self._header
        while key := records.key():
            match key:
                case "C":
                    at = self._place(key, records.fields("i")[0], self._constants)
                    self._constants[at] = self._constant("nonlinear constraints")
                case "O":
                    number, sense = records.fields("ii")
                    at = self._place(key, number, self._constants)
                    self._maximize |= number == 0 and sense != 0
                    self._constants[at] = self._constant("nonlinear objectives")
                case "J" | "G":
                    number, count = records.fields("ii")
                    at = self._place(key, number, self._terms)
                    self._terms[at] = self._by_column(count)
                case "r" | "b" if key not in self._limits:
                    count = header.rows if key == "r" else header.columns
                    self._limits[key] = np.array([self._bounds() for _ in range(count)])
                case "x":
                    values = self._by_column(*records.fields("i"))
                    self.guess[values["index"].astype(int)] = values["value"]
                case "S":
                    self._suffix(*records.fields("iis"))
                case "d":
                    records.pairs(*records.fields("i"))
                case "k":
                    records.skip_integers(*records.fields("i"))
                case _:
                    raise Fault(Problem.EXPECTED, records.line, "a new segment", key)

    def model(self, source: Source) -> Model:
        header, n = self._header, self._header.columns
        A, costs = self._matrix("J", header.entries), self._matrix("G", header.costs)
        shifts = np.array([self._constants.get(("C", i), 0) for i in range(header.rows)])
        row_lower, row_upper = self._limits_of("r", header.rows, "rows") - shifts
        lower, upper = self._limits_of("b", n, "columns")
        binary = slice(n - header.integers - header.binaries, n - header.integers)
        lower[binary], upper[binary] = np.maximum(lower[binary], 0), np.minimum(upper[binary], 1)
        if header.objectives > 1:
            self._notes.add(Note.FIRST_OBJECTIVE, 2, header.objectives)
        rows = _names(source, ".row", header.rows + header.objectives)
        columns = _names(source, ".col", n)
        return Model(
            costs[:1].sum(axis=0),
            A,
            row_lower,
            row_upper,
            lower,
            upper,
            integer=np.arange(n) >= binary.start,
            sos=self._sets(columns or [f"x{j + 1}" for j in range(n)]),
            constant=self._constants.get(("O", 0), 0),
            maximize=self._maximize,
            name=source.stem,
            objective_name=rows[header.rows] if rows and header.objectives else "obj",
            row_names=rows and rows[: header.rows],
            column_names=columns,
            warnings=self._notes.messages(source.path),
        )

    def _place(self, key: str, number: int, taken: dict[tuple[str, int], Any]) -> tuple[str, int]:
        if not 0 <= number < self._sizes[key] or (key, number) in taken:
            wanted = f"a new {key} segment, numbered below {self._sizes[key]}"
            raise Fault(Problem.EXPECTED, self._records.line, wanted, f"{key}{number}")
        return key, number

    def _constant(self, otherwise: str) -> float:
        records = self._records
        if not (key := records.key()):
            raise Fault(Problem.UNFINISHED, records.line, "an expression")
        if key not in _CONSTANTS:
            raise Fault(Problem.NOT_LINEAR, records.line, otherwise)
        if not math.isfinite(value := float(*records.fields(_CONSTANTS[key]))):
            raise Fault(Problem.INFINITE, records.line)
        return value

    def _by_column(self, count: int, kind: str = "d") -> Pairs:
        records, n = self._records, self._header.columns
        pairs = records.pairs(count, kind)
        is_outside = (pairs["index"] < 0) | (pairs["index"] >= n)
        if (is_bad := is_outside | ~np.isfinite(pairs["value"])).any():
            k = int(is_bad.argmax())
            line = records.line and records.line - count + 1 + k
            if is_outside[k]:
                raise Fault(Problem.EXPECTED, line, f"a column below {n}", f"{pairs[k][0]:.0f}")
            raise Fault(Problem.INFINITE, line)
        return pairs

    def _bounds(self) -> tuple[float, float]:
        records = self._records
        match key := records.key():
            case "0":
                lower, upper = records.fields("dd")
            case "1":
                lower, upper = -math.inf, *records.fields("d")
            case "2":
                lower, upper = *records.fields("d"), math.inf
            case "3":
                lower, upper = -math.inf, math.inf
            case "4":
                lower, upper = records.fields("d") * 2
            case "":
                raise Fault(Problem.UNFINISHED, records.line, "more bounds")
            case _:
                raise Fault(Problem.EXPECTED, records.line, "a kind of bounds, from 0 to 4", key)
        if math.isnan(lower) or math.isnan(upper):
            raise Fault(Problem.NUMBER, records.line, "nan")
        return lower, upper

    def _suffix(self, kind: int, count: int, name: str) -> None:
        value = "d" if kind & _REAL else "i"
        if kind & _OWNER or name not in ("sosno", "ref"):
            self._records.pairs(count, value)
        else:
            self._suffixes[name] |= {int(j): v for j, v in self._by_column(count, value).tolist()}

    def _matrix(self, key: str, promised: int) -> sp.csr_array:
        """The count of the entries shows a file that was cut between two segments."""
        none = self._records.pairs(0)
        rows = [self._terms.get((key, i), none) for i in range(self._sizes[key])]
        entries, starts = np.concatenate([none, *rows]), np.cumsum([0, *map(len, rows)])
        if len(entries) < promised:
            raise Fault(Problem.UNFINISHED, self._records.line, f"{promised} entries of {key}")
        parts = entries["value"].copy(), entries["index"].astype(np.int32), starts
        return sp.csr_array(parts, (len(rows), self._header.columns))

    def _limits_of(self, key: str, count: int, noun: str) -> Vector:
        if count and key not in self._limits:
            raise Fault(Problem.UNFINISHED, self._records.line, f"the bounds of the {noun}")
        return self._limits[key].T if count else np.zeros((2, 0))

    def _sets(self, names: list[str]) -> list[SOS]:
        """The columns that share a `sosno` form a set: of kind 1 if it is positive, or else 2."""
        sets: dict[float, StatedSet] = {}
        for j, number in self._suffixes["sosno"].items():
            if number:
                members = sets.setdefault(number, StatedSet(1 if number > 0 else 2, None, 1))
                members.add(j, self._suffixes["ref"].get(j, 0.0), 1)
        return [each.checked(names, self._notes) for each in sets.values()]


def _names(source: Source, suffix: str, count: int) -> list[str] | None:
    """Those in the file beside the model, if there is one, and it has a name for each."""
    if not os.path.isfile(path := os.path.join(os.path.dirname(source.path), source.stem + suffix)):
        return None
    with Source(path) as file:
        names = b"".join(file.blocks()).decode().splitlines()
    return names if len(set(names)) == len(names) == count else None
