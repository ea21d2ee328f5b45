"""The statistics of a model, for people."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import astuple

from ...analysis.discrete_parts import DiscreteParts
from ...analysis.statistics import Kinds, Statistics
from ...log.page import LABEL_WIDTH, Line
from ...log.quantities import counted, sizes
from ...model import Model
from ..screen import Screen

# In the order of the fields of `Kinds`.
ROW_KINDS = ("free", "of type >=", "of type <=", "ranged", "of type =")
COLUMN_KINDS = ("free", "bounded below", "bounded above", "boxed", "fixed")
# In the order of the fields of `DiscreteParts`.
DISCRETE_PARTS = (
    "binary column",
    "integer column",
    "semi-continuous column",
    "semi-integer column",
    "SOS1 set",
    "SOS2 set",
    "indicator row",
)
PARTS = {
    "matrix": "Matrix",
    "objective": "Costs",
    "rhs": "Row limits",
    "bounds": "Bounds",
    "quadratic": "Q",
}
NUMBER_WIDTH = 10


def overview(screen: Screen, model: Model, facts: Statistics) -> Iterator[Line]:
    size = sizes(facts.rows, facts.columns, facts.nonzeros)
    if facts.nonzeros:
        size += f" ({100 * facts.nonzeros / (facts.rows * facts.columns):.3g}% dense)"
    sense = "maximise" if model.maximize else "minimise"
    objective = f"{sense} {model.objective_name}, {counted(facts.objective_nonzeros, 'term')}"
    if facts.quadratic_nonzeros:
        objective += f", a Q with {counted(facts.quadratic_nonzeros, 'nonzero')}"
    if facts.constant:
        objective += f" and the constant {facts.constant:.10g}"
    yield from screen.field("Model", model.name, "bold")
    yield from screen.field("Size", size)
    yield from screen.field("Objective", objective)
    yield from screen.field("Rows", _listed(facts.row_kinds, ROW_KINDS))
    yield from screen.field("Columns", _listed(facts.column_kinds, COLUMN_KINDS))
    if not model.is_continuous:
        yield from screen.field("Discrete", _discrete(facts.discrete))

    yield []
    yield [(_table_row("Magnitudes", "Smallest", "Largest"), "bold")]
    yield screen.rule(LABEL_WIDTH + 2 * NUMBER_WIDTH)
    for part, span in facts.magnitudes.items():
        extremes = [f"{value:.1e}" for value in astuple(span)] if span else ["-", "-"]
        yield [(_table_row(PARTS[part], *extremes), "")]

    yield []
    for trouble in facts.trouble:
        yield from screen.field("Trouble", trouble.message, "yellow")
    if not facts.trouble:
        yield from screen.field("Trouble", "none found", "green")


def _listed(kinds: Kinds, words: tuple[str, ...]) -> str:
    """The kinds that occur, the commonest first."""
    counts = sorted(zip(astuple(kinds), words, strict=True), key=lambda pair: -pair[0])
    return ", ".join(f"{count:,} {word}" for count, word in counts if count) or "none"


def _discrete(parts: DiscreteParts) -> str:
    counts = zip(astuple(parts), DISCRETE_PARTS, strict=True)
    return ", ".join(counted(count, noun) for count, noun in counts if count)


def _table_row(label: str, *entries: str) -> str:
    return label.ljust(LABEL_WIDTH) + "".join(entry.rjust(NUMBER_WIDTH) for entry in entries)
