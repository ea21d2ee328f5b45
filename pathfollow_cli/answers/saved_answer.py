"""Reads back what `answer.encode` wrote, by name, for a given model.

Only the form is judged here; whether the numbers are right is for `proof.verification`.
"""

from __future__ import annotations

import json
import math
import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, BinaryIO

import numpy as np

from ..arrays import Vector, Words
from ..errors import InputError
from ..formats.text.messages import LINE_WIDTH, Fault, Problem, excerpt
from ..formats.text.source import Source
from ..model import Model
from ..solution import (
    STATUS_WORDS,
    Basis,
    Certificate,
    CrossedBounds,
    Exact,
    Farkas,
    Ranges,
    Ray,
    Residuals,
    Solution,
    Status,
)
from .answer import SCHEMA
from .solution_file import parse_solution
from .stated_values import StatedValues

_HOW_TO_SAVE = "save one with: pathfollow solve MODEL -o FILE"
_WRONG_MODEL = "check that the answer is for this model"
_FRACTION = re.compile(r"-?[0-9]+(/0*[1-9][0-9]*)?")
_SENSES = {"min": False, "max": True, None: None}
# In place of the source's own words, which speak of models.
_FILE_FAULTS = {
    Problem.DIRECTORY: "this is a directory, not an answer",
    Problem.BINARY: "this is binary data, not the text of an answer",
}


@dataclass(frozen=True)
class SavedAnswer:
    solution: Solution | StatedValues
    maximize: bool | None
    """The sense that it was solved in, if it says."""
    path: str
    """What messages call the file."""


def read_answer(origin: str | os.PathLike[str] | BinaryIO, model: Model) -> SavedAnswer:
    """Read JSON or a solution file from a path or a binary stream, in any encoding or compression,
    or raise InputError.
    """
    with text_of(origin) as (text, path):
        if stated := parse_solution(text, model):
            if stated.strangers:
                cause, line = stated.strangers[0]
                raise InputError(cause, line=line, remedy=_WRONG_MODEL)
            claim = Solution(stated.verdict) if stated.verdict else stated
            return SavedAnswer(claim, None, path)
        document = _parse(text)
        solution = _solution(document, model)
        sense = document.get("sense")
        if sense not in tuple(_SENSES):
            raise InputError(f'"sense" must be "min" or "max", but is {_shown(sense)}')
        return SavedAnswer(solution, _SENSES[sense], path)


def parse_start(text: str) -> Solution:
    """The basis and the point of an answer, under its own names: it is for any model."""
    document = _parse(text)
    status, basis = _status(document), document.get("basis")
    parts = document if basis is None else _object("basis", basis)
    keys = ("primal", "duals") if basis is None else ("columns", "rows")
    if any(parts.get(key) is None for key in keys):
        return Solution(status)
    column_names, row_names = (list(_object(key, parts[key])) for key in keys)
    columns, rows = _Names("column", column_names), _Names("row", row_names)
    x: Vector | None
    duals: Vector | None
    try:
        x = columns.vector("primal", document.get("primal"))
        duals = rows.vector("duals", document.get("duals"))
    except InputError:
        if basis is None:
            raise
        x = duals = None  # The basis is enough.
    return Solution(
        status,
        x=x,
        duals=duals,
        basis=None if basis is None else _basis(basis, rows, columns),
        column_names=column_names,
        row_names=row_names,
    )


def parse_values(text: str) -> Solution:
    """The point of an answer, under its own names. It may be partial, and needs no status."""
    document = _parse(text)
    primal = document.get("primal")
    status = _status(document if primal is None else {"status": Status.INTERRUPTED} | document)
    if primal is None:
        return Solution(status)
    names = list(_object("primal", primal))
    return Solution(status, x=_Names("column", names).vector("primal", primal), column_names=names)


@contextmanager
def text_of(origin: str | os.PathLike[str] | BinaryIO) -> Iterator[tuple[str, str]]:
    """A file's text, and what messages call it. An InputError from within gets that name."""
    with Source(origin) as source:
        try:
            yield b"".join(source.blocks()).decode(), source.path
        except Fault as fault:
            if cause := _FILE_FAULTS.get(fault.problem):
                raise InputError(cause, source.path, remedy=_HOW_TO_SAVE) from None
            raise fault.as_error(source.path) from None
        except InputError as e:
            raise InputError(e.cause, source.path, e.line, e.text, e.remedy) from None


def _parse(text: str) -> dict[str, Any]:
    """By the standard library, as orjson cannot tell of a key that is given twice."""
    text = text.rstrip()
    if not text.lstrip().startswith("{"):
        cause = "this is not an answer in JSON, nor a .sol file" if text else "the file is empty"
        raise InputError(cause, remedy=_HOW_TO_SAVE)
    try:
        document: dict[str, Any] = json.loads(text, parse_int=float, object_pairs_hook=_unique)
    except json.JSONDecodeError as error:
        if error.pos == len(text) or error.msg.startswith("Unterminated"):
            remedy = "check whether the file was cut short"
            raise InputError("the JSON ends too soon", line=error.lineno, remedy=remedy) from None
        cause = f"bad JSON at column {error.colno}: {error.msg.lower().removesuffix(' at')}"
        found = excerpt(text[error.pos :].partition("\n")[0], LINE_WIDTH // 2)
        raise InputError(cause, line=error.lineno, text=found) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply to be an answer") from None
    return document


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        ((key, _),) = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"the key {_shown(key)} is given twice")
    return members


def _status(document: dict[str, Any]) -> Status:
    status, schema = document.get("status"), document.get("schema", float(SCHEMA))
    if not (isinstance(schema, float) and schema == SCHEMA):
        raise InputError(f"this version reads answers of schema {SCHEMA}, not {_shown(schema)}")
    if status is None:
        raise InputError('this is not an answer: it has no "status"', remedy=_HOW_TO_SAVE)
    if status == "error":
        raise InputError("this records a solve that failed, and holds no answer")
    if status not in tuple(Status):
        raise InputError(f"unknown status {_shown(status)}")
    return Status(status)


def _solution(document: dict[str, Any], model: Model) -> Solution:
    status = _status(document)
    rows, columns = _Names("row", model.row_names), _Names("column", model.column_names)

    def vector(key: str, names: _Names) -> Vector | None:
        return None if document.get(key) is None else names.vector(key, document[key])

    def number(key: str) -> float | None:
        return None if document.get(key) is None else _number(f'"{key}"', document[key])

    residuals, certificate = document.get("residuals"), document.get("certificate")
    ranges, exact = document.get("ranges"), document.get("exact")
    return Solution(
        status,
        objective=number("objective"),
        bound=number("bound"),
        gap=number("gap"),
        x=vector("primal", columns),
        activities=vector("activities", rows),
        duals=vector("duals", rows),
        reduced_costs=vector("reduced_costs", columns),
        residuals=None if residuals is None else _residuals(_object("residuals", residuals)),
        certificate=None
        if certificate is None
        else _certificate(_object("certificate", certificate), model, rows, columns),
        basis=None if document.get("basis") is None else _basis(document["basis"], rows, columns),
        ranges=None if ranges is None else _ranges(_object("ranges", ranges), rows, columns),
        exact=None if exact is None else _exact(_object("exact", exact), rows, columns),
    )


def _ranges(stated: dict[str, Any], rows: _Names, columns: _Names) -> Ranges:
    return Ranges(
        columns.intervals("ranges.costs", stated.get("costs", {})),
        rows.intervals("ranges.rows", stated.get("rows", {})),
    )


def _exact(stated: dict[str, Any], rows: _Names, columns: _Names) -> Exact:
    objective, x, duals = map(stated.get, ("objective", "primal", "duals"))
    certificate, vector = _object("exact.certificate", stated.get("certificate") or {}), None
    if certificate.get("kind") == "farkas":
        vector = rows.fractions("exact.certificate.rows", certificate.get("rows"), sparse=True)
    elif certificate.get("kind") == "ray":
        entries = certificate.get("columns")
        vector = columns.fractions("exact.certificate.columns", entries, sparse=True)
    elif certificate and certificate.get("kind") != "bounds":
        raise InputError(f"unknown kind of certificate {_shown(certificate.get('kind'))}")
    return Exact(
        None if objective is None else _fraction('"exact.objective"', objective),
        None if x is None else columns.fractions("exact.primal", x),
        None if duals is None else rows.fractions("exact.duals", duals),
        vector,
    )


def _basis(stated: object, rows: _Names, columns: _Names) -> Basis:
    parts = _object("basis", stated)
    return Basis(
        columns.statuses("basis.columns", parts.get("columns", {})),
        rows.statuses("basis.rows", parts.get("rows", {})),
    )


def _residuals(stated: dict[str, Any]) -> Residuals:
    names = ("primal", "dual", "gap")
    if missing := [name for name in names if name not in stated]:
        raise InputError(f'"residuals" leaves out "{missing[0]}"')
    return Residuals(*(_number(f"the {name} residual", stated[name]) for name in names))


def _certificate(
    stated: dict[str, Any], model: Model, rows: _Names, columns: _Names
) -> Certificate:
    of_rows, of_columns = stated.get("rows", {}), stated.get("columns", {})
    match stated.get("kind"):
        case "farkas":
            return Farkas(rows.vector("certificate.rows", of_rows, sparse=True))
        case "ray":
            return Ray(columns.vector("certificate.columns", of_columns, sparse=True))
        case "bounds":
            return CrossedBounds(
                rows.quoted("certificate.rows", of_rows, model.row_lower, model.row_upper),
                columns.quoted("certificate.columns", of_columns, model.lower, model.upper),
            )
    raise InputError(f"unknown kind of certificate {_shown(stated.get('kind'))}")


class _Names:
    """Turns objects {name: ...} into the model's order."""

    def __init__(self, kind: str, names: Sequence[str]) -> None:
        self._kind, self._names = kind, names
        self._positions = {name: position for position, name in enumerate(names)}

    def vector(self, key: str, stated: object, *, sparse: bool = False) -> Vector:
        """A null is NaN. If `sparse`, a name that is left out is 0."""
        entries = _object(key, stated)
        positions = self._find(key, entries) if sparse else self._find_all(key, entries)
        if set(map(type, entries.values())) != {float}:
            for name, value in entries.items():
                _number(f'{self._label(name)} in "{key}"', value)
        values = np.zeros(len(self._names))
        values[positions] = np.array(list(entries.values()), np.float64)
        return values

    def intervals(self, key: str, stated: object) -> Vector:
        """A null is no limit. A name that is left out was not ranged, and gets NaN."""
        entries, ends = _object(key, stated), np.full((len(self._names), 2), np.nan)
        for at, (name, pair) in zip(self._find(key, entries), entries.items(), strict=True):
            label = f'{self._label(name)} in "{key}"'
            if not (isinstance(pair, list) and len(pair) == 2):
                raise InputError(f"{label} must be a pair, but is {_shown(pair)}")
            sides = zip(pair, (-math.inf, math.inf), strict=True)
            ends[at] = [none if end is None else _number(label, end) for end, none in sides]
        return ends

    def fractions(self, key: str, stated: object, *, sparse: bool = False) -> tuple[Fraction, ...]:
        entries, values = _object(key, stated), [Fraction()] * len(self._names)
        positions = self._find(key, entries) if sparse else self._find_all(key, entries)
        for at, (name, text) in zip(positions, entries.items(), strict=True):
            values[at] = _fraction(f'{self._label(name)} in "{key}"', text)
        return tuple(values)

    def statuses(self, key: str, stated: object) -> Words:
        entries = _object(key, stated)
        positions = self._find_all(key, entries)
        for name, word in entries.items():
            if word not in STATUS_WORDS:
                cause = f'{self._label(name)} in "{key}" has the unknown status {_shown(word)}'
                raise InputError(cause, remedy=f"a status is one of {', '.join(STATUS_WORDS)}")
        return np.array(list(entries.values()), np.str_)[np.argsort(positions)]

    def quoted(self, key: str, stated: object, lower: Vector, upper: Vector) -> tuple[int, ...]:
        """The positions of {name: [lower, upper]}, each of which must quote the model."""
        entries = _object(key, stated)
        positions = self._find(key, entries)
        for at, (name, pair) in zip(positions, entries.items(), strict=True):
            true = [b if math.isfinite(b) else str(b) for b in (float(lower[at]), float(upper[at]))]
            if pair != true:
                cause = f"{self._label(name)} has the bounds {_shown(true)}, not {_shown(pair)}"
                raise InputError(cause, remedy=_WRONG_MODEL)
        return tuple(positions)

    def _find_all(self, key: str, entries: dict[str, Any]) -> list[int]:
        positions = self._find(key, entries)
        if len(entries) < len(self._positions):
            name = next(name for name in self._names if name not in entries)
            raise InputError(f'"{key}" leaves out {self._label(name)}', remedy=_WRONG_MODEL)
        return positions

    def _find(self, key: str, entries: dict[str, Any]) -> list[int]:
        try:
            return [self._positions[name] for name in entries]
        except KeyError as error:
            cause = f'"{key}" names {self._label(error.args[0])}, which the model does not have'
            raise InputError(cause, remedy=_WRONG_MODEL) from None

    def _label(self, name: str) -> str:
        return f"{self._kind} '{excerpt(name, LINE_WIDTH)}'"


def _object(key: str, value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f'"{key}" must be an object, but is {_shown(value)}')
    return value


def _number(label: str, value: object) -> float:
    if not (value is None or isinstance(value, float)):
        raise InputError(f"{label} must be a number, but is {_shown(value)}")
    return math.nan if value is None else value


def _fraction(label: str, value: object) -> Fraction:
    from ..linalg.rational.numbers import parsed

    if not (isinstance(value, str) and _FRACTION.fullmatch(value)):
        raise InputError(f'{label} must be a fraction such as "3/2", but is {_shown(value)}')
    return parsed(value)


def _shown(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.15g}"
    return excerpt(json.dumps(value, ensure_ascii=False), LINE_WIDTH // 2)
