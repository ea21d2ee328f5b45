"""Hands a source to the reader of its format, and turns faults into located errors."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, BinaryIO

from ..model import Model
from .detect import detect, is_mathprog
from .text.discrete import indicator_rows, without_rows
from .text.messages import Fault, Problem
from .text.source import Source

if TYPE_CHECKING:
    from .nl.reader import NlFile


def read_model(
    origin: str | os.PathLike[str] | BinaryIO, format: str | None, relax: bool, reader: str
) -> Model:
    with _opened(origin) as source:
        model = (_read_with_pysmps if reader == "pysmps" else _read_intact)(source, format)
        return _relaxation(model) if relax else model


def read_stub(stub: str) -> NlFile:
    """STUB.nl, with the parts that a solver needs to answer AMPL."""
    from .nl.reader import read_nl

    with _opened(f"{stub}.nl") as source:
        return read_nl(source)


@contextmanager
def _opened(origin: str | os.PathLike[str] | BinaryIO) -> Iterator[Source]:
    with Source(origin) as source:
        try:
            yield source
        except Fault as fault:
            raise fault.as_error(source.path, source.line(fault.line)) from None
        except MemoryError:
            raise Fault(Problem.NO_MEMORY).as_error(source.path) from None


def _relaxation(model: Model) -> Model:
    return without_rows(model, indicator_rows(model)).relaxed()


def _read_with_pysmps(source: Source, format: str | None) -> Model:
    """The native reader goes first, as pysmps cannot locate a fault."""
    from .mps.pysmps_reader import read_with_pysmps

    if detect(source, format) != "mps":
        raise Fault(Problem.PYSMPS, None, "reads only MPS, and this is an LP or .nl file")
    return read_with_pysmps(source, _read_intact(source, format))


def _read_intact(source: Source, format: str | None) -> Model:
    """A failed checksum outranks both a model and whatever fault the damage led to."""
    try:
        model = _reader(format := detect(source, format))(source)
    except Fault as fault:
        source.check_integrity()
        if (format == "lpsolve" or fault.problem is Problem.UNRECOGNISED) and is_mathprog(source):
            raise Fault(Problem.MATHPROG) from None
        raise
    source.check_integrity()
    return model


def _reader(format: str) -> Callable[[Source], Model]:
    """Only the reader that is needed is loaded."""
    if format == "mps":
        from .mps.reader import read_mps

        return read_mps
    if format == "lp":
        from .lp.reader import read_lp

        return read_lp
    if format == "nl":
        from .nl.reader import read_nl

        return lambda source: read_nl(source).model
    from .lp.lpsolve import read_lpsolve

    return read_lpsolve
