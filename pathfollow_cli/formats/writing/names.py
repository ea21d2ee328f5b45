"""Names that a format can hold: those that pathfollow, HiGHS and GLPK all read back unchanged."""

from __future__ import annotations

import dataclasses
import re
import unicodedata
from collections.abc import Callable, Sequence

from ...discrete import SOS
from ...model import Model
from ..text._spelling import unusual_names
from ..text.encoding import INVISIBLE
from ..text.messages import excerpt
from ..text.spelling import is_arithmetic, without_operators
from .reporting import and_others

# GLPK and CPLEX refuse longer names.
MAX_NAME_BYTES = 255
# What a shortened name leaves free for the number that makes it unique.
NUMBER_BYTES = 12
QUOTED_WIDTH = 40

# $ starts a comment, and HiGHS takes these keywords for headers even when they are indented.
_MPS_MISREAD = re.compile(
    r"""\$|(|name|objsense|qsection|qcmatrix|csection|['"]?marker['"]?)$""", re.IGNORECASE
)
_LP_FORBIDDEN = re.compile(r"""[^A-Za-z0-9!"#$%&(),.;?@_'`{}|~]|;\Z""")
# HiGHS reads the start of `inflow` or `nano` as a number.
_LP_MISREAD = re.compile(
    r"[0-9.;,()]|inf|nan|(|(min|max)(imi[sz]e|imum)?|subject|such|st\.?|s\.t\.?|bounds?|free"
    r"|gen|generals?|int|integers?|bin|binary|binaries|semis?|sos|pwl|pwlobj|lazy|user|end)$",
    re.IGNORECASE,
)
_BRACKETS = {"[": "(", "]": ")"}


def mps_name(name: str) -> str:
    if not name.isascii():
        name = unicodedata.normalize("NFC", INVISIBLE.sub("_", name))
    if " " in name or not name.isprintable():
        name = "".join(c if c.isprintable() and c != " " else "_" for c in name)
    return _shortened("_" + name if _MPS_MISREAD.match(name) else name)


def lp_name(name: str) -> str:
    name = _LP_FORBIDDEN.sub(lambda match: _stand_in(match[0]), name)
    return _shortened("_" + name if _LP_MISREAD.match(name) else name)


def with_mps_names(model: Model, warnings: list[str]) -> Model:
    """Where there are sets, SCIP takes a member named S1 or S2 for the start of the next."""

    def beside_sets(name: str) -> str:
        return "_" + name if name in ("S1", "S2") else mps_name(name)

    return renamed(model, beside_sets if model.sos else mps_name, warnings)


def with_lp_names(model: Model, warnings: list[str]) -> Model:
    """A legal name can still read as arithmetic on other columns, as x,y does beside x and y."""
    model = renamed(model, lp_name, warnings)
    while changes := _arithmetic_names(list(model.column_names)):
        columns = _distinct(model.column_names, lambda n: changes.get(n, n), "column", warnings)
        model = dataclasses.replace(model, column_names=columns)
    return model


def _arithmetic_names(names: list[str]) -> dict[str, str]:
    """Each such name, and what it becomes."""
    unusual = [names[j] for j in unusual_names(names)]
    variables = set(names if unusual else ())
    return {name: without_operators(name) for name in unusual if is_arithmetic(name, variables)}


def renamed(model: Model, legal: Callable[[str], str], warnings: list[str]) -> Model:
    """The model with legal, distinct names. The objective counts as the last of the rows."""
    *rows, objective = _distinct([*model.row_names, model.objective_name], legal, "row", warnings)
    columns = _distinct(list(model.column_names), legal, "column", warnings)
    sets = _renamed_sets(model.sos, legal, warnings)
    return dataclasses.replace(
        model, objective_name=objective, row_names=rows, column_names=columns, sos=sets
    )


def _renamed_sets(
    sets: Sequence[SOS], legal: Callable[[str], str], warnings: list[str]
) -> tuple[SOS, ...]:
    """A set that has no name is called by its position."""
    given = [each.name or f"set{k}" for k, each in enumerate(sets, 1)]
    pairs = zip(sets, _distinct(given, legal, "set", warnings), strict=True)
    return tuple(SOS(each.kind, each.columns, each.weights, name) for each, name in pairs)


def _distinct(
    names: Sequence[str], legal: Callable[[str], str], kind: str, warnings: list[str]
) -> list[str]:
    """A name that is legal already stays with its first holder, whatever the others become."""
    new = [legal(name) for name in names]
    holders: dict[str, int] = {}
    changed = [
        k for k, name in enumerate(names) if new[k] != name or holders.setdefault(name, k) != k
    ]
    last_numbers: dict[str, int] = {}
    for k in changed:
        stem = new[k]
        while holders.setdefault(new[k], k) != k:
            number = last_numbers[stem] = last_numbers.get(stem, 1) + 1
            new[k] = f"{_clipped(stem)}_{number}"
    if changed:
        before, after = (excerpt(each[changed[0]], QUOTED_WIDTH) for each in (names, new))
        reason = "is taken" if legal(names[changed[0]]) == names[changed[0]] else "is not portable"
        cause = f"{kind} '{before}' is written as '{after}', since its name {reason}"
        warnings.append(cause + and_others(len(changed)))
    return new


def _stand_in(character: str) -> str:
    """ASCII for a character that LP forbids: é becomes e, and 水 becomes u6c34."""
    if character.isascii():
        return _BRACKETS.get(character, "_")
    base = unicodedata.normalize("NFD", character)[0]
    return base if base.isascii() and base.isalpha() else f"u{ord(character):04x}"


def _shortened(name: str) -> str:
    return name if len(name.encode()) <= MAX_NAME_BYTES else _clipped(name) + "~"


def _clipped(name: str) -> str:
    return name.encode()[: MAX_NAME_BYTES - NUMBER_BYTES].decode(errors="ignore")
