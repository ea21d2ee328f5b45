"""Models from and to files: MPS, CPLEX LP and, for reading, lp_solve's LP dialect and AMPL's .nl.

    source -> blocks of lines -> detect -> a format's scanner -> its reader's rules -> Model

Importing this package is cheap; NumPy is loaded by the first `read` or `write`.
"""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, BinaryIO

from ..errors import OptionError
from .writer import write

if TYPE_CHECKING:
    from ..model import Model

__all__ = ["FORMATS", "READERS", "read", "write"]

FORMATS = ("mps", "lp", "lpsolve", "nl")
READERS = ("native", "pysmps")


def read(
    source: str | os.PathLike[str] | BinaryIO,
    *,
    format: str | None = None,
    relax: bool = False,
    reader: str = "native",
) -> Model:
    """Read a model from a path or a binary stream, or raise InputError.

    Format, compression and encoding are told from the content. `format` overrides the first;
    "lp" stands for either LP dialect. `relax` gives the linear relaxation of an integer model.
    Whatever other solvers read differently is listed in the model's `warnings`.
    The reader "pysmps" cross-checks small MPS files, and refuses what it would misread.
    """
    if format is not None and format not in FORMATS:
        raise OptionError("format", f"must be one of {', '.join(FORMATS)}")
    if reader not in READERS:
        raise OptionError("reader", f"must be one of {', '.join(READERS)}")
    if reader == "pysmps" and format not in (None, "mps"):
        raise OptionError("reader", "pysmps reads only MPS")
    from .reader import read_model

    return read_model(source, format, relax, reader)
