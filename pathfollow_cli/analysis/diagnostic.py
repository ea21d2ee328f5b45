"""One kind of likely trouble in a model, and where it was found."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Mask


@dataclass(frozen=True)
class Diagnostic:
    kind: str
    message: str


def found(kind: str, at: Mask, noun: str, names: Sequence[str], claim: str) -> Iterator[Diagnostic]:
    """One message for all the places, which names the first."""
    if places := count(at):
        others = "has" if places == 1 else f"and {places - 1:,} more have"
        yield Diagnostic(kind, f"{noun} '{names[int(at.argmax())]}' {others} {claim}")


def count(mask: Mask) -> int:
    return int(np.count_nonzero(mask))
