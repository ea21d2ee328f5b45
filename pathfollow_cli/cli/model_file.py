"""A model that a command writes beside its answer."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from ..formats import writer
from ..formats.suffixes import suffixes
from .files import Destination

if TYPE_CHECKING:
    from ..model import Model


class ModelFile:
    """Its suffix gives the format. On standard output it is LP."""

    def __init__(self, destination: Destination, flag: str, *, as_json: bool) -> None:
        if destination.is_stdout and as_json:
            raise click.UsageError(f"--json and {flag} cannot both write to standard output")
        self._destination, path = destination, destination.path
        self._format = suffixes(path)[0] or ("lp" if destination.is_stdout else "")
        if self._format not in writer.WRITTEN_FORMATS:
            raise click.UsageError(f"{flag} writes a model, so '{path}' must end in .lp or .mps")

    def save(self, model: Model | None, why_none: str, remarks: Sequence[str] = ()) -> None:
        warnings = [f"not written, as {why_none}"]
        if model is not None:
            content, warnings = writer.encode(model, self._format, remarks)
            self._destination.write(content)
        for cause in warnings:
            self._destination.warn(cause)
