"""Models to files that other solvers read as they are meant.

    Model -> restate what the format cannot hold -> legal names -> text (mps, lp) -> compress

Importing this package is cheap; NumPy is loaded by the first `encode`.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..errors import OptionError, located
from .suffixes import suffixes, write_output
from .text.messages import printable

if TYPE_CHECKING:
    from ..model import Model

WRITTEN_FORMATS = ("mps", "lp")


def write(
    model: Model, path: str | os.PathLike[str], *, format: str | None = None
) -> tuple[str, ...]:
    """Write a model as MPS or CPLEX LP, and return warnings of what was restated or renamed.

    The suffix, .mps or .lp, gives the format unless `format` does. A further .gz, .bz2 or .xz
    compresses the file. An ordinary file is replaced whole, or else OSError leaves it as it was.
    """
    name = os.fsdecode(path)
    content, causes = encode(model, suffixes(name)[0] if format is None else format)
    write_output(name, "model", content)
    return tuple(located("warning", cause, printable(name)) for cause in causes)


def encode(model: Model, format: str, remarks: Sequence[str] = ()) -> tuple[bytes, list[str]]:
    """The text in UTF-8, headed by the remarks as comments, and the cause of each warning."""
    if format not in WRITTEN_FORMATS:
        raise OptionError("format", "must be mps or lp, or else the path must end in one of them")
    from .lp.writer import lp_text
    from .mps.writer import mps_text

    warnings: list[str] = []
    text = mps_text if format == "mps" else lp_text
    return b"".join(part.encode() for part in text(model, remarks, warnings)), warnings
