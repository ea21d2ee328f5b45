"""From the options that a host passes on to `Options`."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any

from ..errors import OptionError
from ..model import Model
from ..options import ABSOLUTE_GAP, HIGHS_NAMES, Options

FIELDS = frozenset(field.name for field in fields(Options))
HIGHS_ABSOLUTE_GAP = "mip_abs_gap"


class UnknownOptionError(OptionError, TypeError):
    """Most hosts take options as keywords, and an unknown keyword is a TypeError in Python."""


def options_from(
    given: Mapping[str, Any],
    of_host: Sequence[str] = (),
    synonyms: Mapping[str, str] = HIGHS_NAMES,
    defaults: Mapping[str, Any] | None = None,
) -> Options:
    """The names in `of_host` are allowed too, and are left to the adapter, as is the absolute gap.

    `synonyms` gives the field for each other name. A value of None leaves a field as it was.
    """
    left = {*of_host, HIGHS_ABSOLUTE_GAP}
    known, chosen = FIELDS.union(synonyms, left), dict[str, Any]()
    for name, value in given.items():
        if name not in known:
            listing = ", ".join(sorted(known))
            raise UnknownOptionError(name, f"is not an option of pathfollow, which has {listing}")
        if name in left or value is None:
            continue
        if (field := synonyms.get(name, name)) in chosen and chosen[field] != value:
            raise OptionError(field, f"is given twice, as {chosen[field]!r} and as {value!r}")
        chosen[field] = value
    return Options(**{k: v for k, v in {**(defaults or {}), **chosen}.items() if v is not None})


def warn_of_absolute_gap(
    model: Model, given: Mapping[str, Any], *names: str, category: type[Warning] = UserWarning
) -> None:
    """The search's absolute gap is fixed. `names` are the host's own for it."""
    for name in (*names, HIGHS_ABSOLUTE_GAP):
        if not model.is_continuous and given.get(name) not in (None, ABSOLUTE_GAP):
            text = (
                f"{name} is not used: pathfollow searches until the relative gap is met, "
                f"or the bound is within {ABSOLUTE_GAP:g} of the objective"
            )
            warnings.warn(text, category, stacklevel=3)
