"""lp_solve's LP dialect, as lp_solve 5.5.2.5 reads it. docs/formats.md lists the rules."""

from __future__ import annotations

import math
import re
from array import array
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np

from ...arrays import Vector
from ...model import INFINITE_BOUND, Model
from ..text.messages import Doubt, Fault, Notes, Problem
from ..text.source import Source
from .algebraic import by_columns, row_names, with_plain_operators
from .lpsolve_tokens import Token, Tokens

_SENSE = re.compile(r"(min|max)(imi[sz]e|imum)?", re.IGNORECASE)
_DECLARATION = re.compile(r"free|int(eger)?|bin(ary)?|sec|sin|sos\d*", re.IGNORECASE)
_POWER = re.compile(r"\^\d")
_INFINITY = ("inf", "infinity")

# The sides of an interval, and those that each relation limits.
LOWER, UPPER = 0, 1
_SIDES = {">": (LOWER,), "<": (UPPER,), "": (LOWER, UPPER)}
_Stated: TypeAlias = tuple[dict[int, float], dict[int, float]]
"""For each side, the limits that the file states, by row or by column."""


def read_lpsolve(source: Source, relax: bool) -> Model:
    reader = _Reader(Tokens(with_plain_operators(source.blocks())))
    objective = reader.objective()
    while reader.tokens.current.kind != "end":
        reader.statement()
    if reader.first_integer and not relax:
        raise Fault(Problem.INTEGER, reader.first_integer.line, reader.first_integer.text)
    return reader.model(objective, source)


@dataclass
class _Expression:
    terms: dict[int, float] = field(default_factory=dict)
    constant: float = 0.0
    mentions: int = 0
    """How many terms name a variable; x + x counts twice, and so is not a bound."""
    is_empty: bool = True

    def add(self, column: int, value: float, line: int) -> None:
        self.terms[column] = _require_finite(self.terms.get(column, 0.0) + value, line)
        self.mentions += 1


class _Reader:
    def __init__(self, tokens: Tokens) -> None:
        self.tokens, self.notes = tokens, Notes()
        self.maximize = True
        self.first_integer: Token | None = None
        self.names: list[str] = []
        self.columns: dict[str, int] = {}
        self.bounds: _Stated = {}, {}
        self.bound_lines: dict[int, int] = {}
        self.rows: dict[str, int] = {}
        self.limits: _Stated = {}, {}
        self.labels: list[str | None] = []
        self.lines, self.starts = array("q"), array("i", [0])
        self.indices, self.values = array("i"), array("d")

    def model(self, objective: _Expression, source: Source) -> Model:
        m, n, names = len(self.labels), len(self.names), self.names
        for column, upper in self.bounds[UPPER].items():
            if upper < 0 and column not in self.bounds[LOWER]:
                self.notes.add(Doubt.NEGATIVE_UPPER, self.bound_lines[column], names[column])
        return Model(
            _dense(objective.terms, n, 0.0),
            by_columns(np.array(self.values), np.array(self.indices), np.array(self.starts), n),
            _dense(self.limits[LOWER], m, -np.inf),
            _dense(self.limits[UPPER], m, np.inf),
            _dense(self.bounds[LOWER], n, 0.0),
            _dense(self.bounds[UPPER], n, np.inf),
            constant=objective.constant,
            maximize=self.maximize,
            name=source.stem,
            row_names=row_names(self.labels, np.array(self.lines), "R", self.notes),
            column_names=names,
            warnings=self.notes.messages(source.path),
        )

    # Statements

    def objective(self) -> _Expression:
        first = self.tokens.current
        label = self._label()
        if label is not None:
            if not (sense := _SENSE.fullmatch(label)):
                raise Fault(Problem.EXPECTED, first.line, "min: or max:", f"{label}:")
            self.maximize = sense[1].lower() == "max"
        elif _SENSE.fullmatch(first.text):
            raise Fault(Problem.EXPECTED, first.line, "min: or max:, with the colon", first.text)
        else:
            self.notes.add(Doubt.NO_DIRECTION, first.line)
        objective = self._expression()
        _require_finite(objective.constant, first.line)
        self._semicolon()
        return objective

    def statement(self) -> None:
        if self._at_declaration():
            self._declaration()
        elif self.tokens.current.text != ";":
            self._constraint()
        self._semicolon()

    def _constraint(self) -> None:
        line = self.tokens.current.line
        label = self._label()
        left = self._expression()
        sides = self._relation()
        right = self._expression(required=True)
        if left.is_empty:
            self._add_limit(label, sides, right, line)
            return
        body, limits = self._arranged(left, sides, right, line)
        _require_finite(body.constant, line)
        # A limit that counts as infinite stays so when it is shifted or divided.
        limits = {side: _widened(limit) - body.constant for side, limit in limits.items()}
        if label is None and body.mentions == 1:
            self._bound(*body.terms.popitem(), limits, line)
        elif label is None and not body.terms:
            raise Fault(Problem.NO_VARIABLE, line)
        else:
            self._row(label, body.terms, limits, line)

    def _arranged(
        self, left: _Expression, sides: tuple[int, ...], right: _Expression, line: int
    ) -> tuple[_Expression, dict[int, float]]:
        """A relation as one expression and its limits."""
        if self.tokens.current.kind == "relation":
            if self._relation() != sides or len(sides) > 1:
                raise Fault(Problem.DIRECTIONS, line)
            last = self._expression(required=True)
            if left.terms or last.terms:
                raise Fault(Problem.OUTER_VARIABLE, line)
            return right, {1 - sides[0]: left.constant, sides[0]: last.constant}
        if right.terms and not left.terms:
            return right, {1 - side: left.constant for side in sides}
        if right.terms:
            _require_finite(right.constant, line)
            for column, value in right.terms.items():
                left.add(column, -value, line)
        return left, dict.fromkeys(sides, right.constant)

    def _row(
        self, label: str | None, terms: dict[int, float], limits: dict[int, float], line: int
    ) -> None:
        row = len(self.labels)
        if label is not None:
            self.rows.setdefault(label, row)
        self.labels.append(label)
        self.lines.append(line)
        self.indices.extend(terms)
        self.values.extend(terms.values())
        self.starts.append(len(self.values))
        for side, limit in limits.items():
            self.limits[side][row] = limit

    def _add_limit(
        self, label: str | None, sides: tuple[int, ...], limit: _Expression, line: int
    ) -> None:
        """Take `name: >= 7`."""
        if label is None or limit.terms:
            raise Fault(Problem.NO_LEFT_SIDE, line)
        if label not in self.rows:
            raise Fault(Problem.UNKNOWN_ROW, line, label, among=self.rows)
        for side in sides:
            if self.rows[label] in self.limits[side]:
                raise Fault(Problem.LIMIT_TWICE, line, label)
            self.limits[side][self.rows[label]] = limit.constant

    def _bound(self, column: int, coefficient: float, limits: dict[int, float], line: int) -> None:
        """Of several bounds on one side, the tightest holds."""
        if coefficient == 0:
            if not limits.get(LOWER, 0) <= 0 <= limits.get(UPPER, 0):
                raise Fault(Problem.ZERO_BOUND, line, self.names[column])
            return
        for side, limit in limits.items():
            side, value = side if coefficient > 0 else 1 - side, limit / coefficient + 0.0
            stated = self.bounds[side]
            stated[column] = (max, min)[side](value, stated.get(column, value))
            if stated[column] != value:
                self.notes.add(Doubt.LOOSER_BOUND, line, self.names[column])
            if side == UPPER:
                self.bound_lines[column] = line

    def _at_declaration(self) -> bool:
        """A keyword can also start a constraint, as its label or its first variable."""
        if not _DECLARATION.fullmatch(self.tokens.current.text):
            return False
        following = self.tokens.following
        return following.kind == "name" or following.text == ";"

    def _declaration(self) -> None:
        keyword = self.tokens.pop()
        kind = keyword.text[:3].lower()
        if kind in ("sec", "sin", "sos") and self.tokens.current.text != ";":
            content = "special ordered sets" if kind == "sos" else "semi-continuous variables"
            raise Fault(Problem.UNSUPPORTED, keyword.line, content)
        while self.tokens.current.kind == "name" or self.tokens.current.text == ",":
            name = self.tokens.pop()
            if name.text in self.columns:
                self._declare(kind, name)
            elif name.kind == "name":
                self.notes.add(Doubt.UNKNOWN_VARIABLE, name.line, name.text)

    def _declare(self, kind: str, name: Token) -> None:
        if kind != "fre":
            self.first_integer = self.first_integer or name
        if kind != "int":
            column = self.columns[name.text]
            interval = (0.0, 1.0) if kind == "bin" else (-math.inf, math.inf)
            sides = list(zip(self.bounds, interval, strict=True))
            if any(bounds.get(column, value) != value for bounds, value in sides):
                self.notes.add(Doubt.BOUNDS_REPLACED, name.line, name.text)
            for bounds, value in sides:
                bounds[column] = value

    # Parts of statements

    def _label(self) -> str | None:
        if not self.tokens.at_label():
            return None
        label = self.tokens.pop().text
        self.tokens.pop()
        return label

    def _semicolon(self) -> None:
        if self.tokens.current.text != ";":
            raise self._unexpected("a semicolon")
        self.tokens.pop()

    def _relation(self) -> tuple[int, ...]:
        if self.tokens.current.kind != "relation":
            raise self._unexpected("a relation such as <=")
        return _SIDES[self.tokens.pop().text.strip("=")]

    def _expression(self, required: bool = False) -> _Expression:
        expression, tokens = _Expression(), self.tokens
        while (first := tokens.current).kind in ("sign", "number", "name"):
            if first.kind != "sign" and not expression.is_empty:
                if tokens.at_label():
                    raise self._unexpected("a semicolon")
                self.notes.add(Doubt.NO_OPERATOR, first.line, first.text)
            expression.is_empty = False
            self._term(expression)
        if required and expression.is_empty:
            raise self._unexpected("a number or a variable")
        return expression

    def _term(self, expression: _Expression) -> None:
        tokens, value = self.tokens, 1.0
        while tokens.current.kind == "sign":
            value *= -1.0 if tokens.pop().text == "-" else 1.0
        if tokens.current.kind == "number" or tokens.current.text.lower() in _INFINITY:
            number = tokens.pop()
            value *= float(number.text)
            if tokens.current.text == "*":
                tokens.pop()
            elif tokens.current.kind != "name" or tokens.at_label():
                expression.constant += value
                if math.isnan(expression.constant):
                    raise Fault(Problem.INFINITE, number.line)
                return
        if tokens.current.kind != "name":
            raise self._unexpected("a number or a variable")
        if tokens.following.kind == "name" and self._at_declaration():
            raise self._unexpected("a semicolon")
        name = tokens.pop()
        if name.text not in self.columns:
            self._new_column(name)
        if tokens.current.text == "*" and tokens.following.kind == "name":
            raise Fault(Problem.UNSUPPORTED, name.line, "quadratic terms")
        expression.add(self.columns[name.text], value, name.line)

    def _new_column(self, name: Token) -> None:
        if name.text.lower() == "nan":
            raise Fault(Problem.NUMBER, name.line, name.text)
        if _POWER.search(name.text):
            raise Fault(Problem.UNSUPPORTED, name.line, "quadratic terms")
        self.columns[name.text] = len(self.names)
        self.names.append(name.text)

    def _unexpected(self, expected: str) -> Fault:
        token = self.tokens.current
        if token.text == "(":
            return Fault(Problem.PARENTHESES, token.line)
        if token.text in ("^", "["):
            return Fault(Problem.UNSUPPORTED, token.line, "quadratic terms")
        if token.kind == "end":
            return Fault(Problem.UNFINISHED, token.line, expected)
        return Fault(Problem.EXPECTED, token.line, expected, token.text)


def _require_finite(value: float, line: int) -> float:
    if not math.isfinite(value):
        raise Fault(Problem.INFINITE, line)
    return value


def _widened(limit: float) -> float:
    return limit if abs(limit) < INFINITE_BOUND else math.copysign(math.inf, limit)


def _dense(stated: dict[int, float], count: int, default: float) -> Vector:
    values = np.full(count, default)
    values[list(stated)] = list(stated.values())
    return values
