"""Finds names that were probably not meant as new variables: look-alikes, arithmetic and typos."""

from __future__ import annotations

import re
import string
import unicodedata
from collections.abc import Callable, Container, Iterable, Iterator, Sequence

import numpy as np

from ...arrays import Mask, Matrix, Offsets, Vector
from ._spelling import stem_hashes
from .messages import Fault, Note, Notes, Problem

# A stem that more of the single-use names share belongs to a series, such as slack1, slack2, ...
MAX_SHARED_STEM = 2
# This bounds the time that the search takes, whatever the size of the model.
MAX_TYPOS_SOUGHT = 50
# A longer name was not typed by hand.
MAX_TYPED_NAME = 64
# Shorter words are symbols, such as xa and xb; or, later in a name, indices, as in x_jan and x_jun.
SHORTEST_FIRST_WORD, SHORTEST_LATER_WORD = 3, 4

_INDEX = r"(?<=[\w)\]])(?:\((?:[^()]|\([^()]*\))*\)|\[[^\]]*\])"
# An index is matched first, so that no operator is found inside it. Beyond ASCII, the operators
# are superscripts, fractions and whatever is neither a letter, a digit nor an accent.
_INDEX_OR_OPERATOR = re.compile(
    rf"{_INDEX}|([-+*/,;^()²³¹¼-¾⁰-⁻⅐-⅞]|^[%|]|\|$|[^\w\x00-\x7f\u0300-\u1fff°µ€£¥′″])"
)
# The name y/1e-3 ends at its minus sign.
_COEFFICIENT = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE]([0-9]+|$))?")
_CONTROLS = re.compile(r"\x1b\[[0-9;]*m|[\x00-\x1f\x7f-\x9f]")
# Capitals after a digit belong to the index, as in H2SO4.
_DIGITS_OR_INDEX = re.compile(r"[(\[].*[)\]]|\d[\dA-Z]*")
_WORD = re.compile(r"[A-Z]+(?![^\W\dA-Z_])|[^\W\d_][^\W\dA-Z_]*")


def refuse_look_alikes(names: Sequence[str], unusual: Iterable[int], lines: Offsets) -> None:
    """Two names may not differ only in control characters, or in how an accent is encoded."""
    hidden = [j for j in unusual if _as_seen(names[j]) != names[j]]
    columns = {name: j for j, name in enumerate(names)} if hidden else {}
    for j in hidden:
        if (other := columns.setdefault(_as_seen(names[j]), j)) != j:
            raise Fault(Problem.LOOK_ALIKE, int(lines[j]), names[other], ascii(names[j])[1:-1])


def skip_unknown(notes: Notes, note: Note, line: int, name: str, names: Sequence[str]) -> None:
    """Warn that a statement about an unknown variable is skipped, unless it only looks unknown."""
    if (seen := _as_seen(name)) != name and seen in names:
        raise Fault(Problem.LOOK_ALIKE, line, seen, ascii(name)[1:-1])
    notes.add(note, line, name, among=names)


def _as_seen(name: str) -> str:
    if not name.isprintable():
        name = _CONTROLS.sub("", name).replace("\xa0", " ")
    return unicodedata.normalize("NFC", name)


def is_arithmetic(name: str, variables: Container[str]) -> bool:
    """Whether operators divide the name into numbers and other variables, as in y/2 or x,y.

    An operand may hold operators of its own, as kg/day does in kg/day/2.
    """
    cuts = [match.start() for match in _INDEX_OR_OPERATOR.finditer(name) if match[1]]
    if not cuts or len(cuts) > MAX_TYPED_NAME:
        return False
    # Where an operand can start, and whether a variable has come by then. Numbers alone, as in
    # (1,2), may make a name, but not if they are joined by symbols from beyond ASCII, as in ×2.
    starts = {0: not name.isascii()}
    for cut in (*cuts, len(name)):
        for start, has_variable in list(starts.items()):
            operand = name[start:cut]
            symbol = operand[number.end() :] if (number := _COEFFICIENT.match(operand)) else operand
            if not symbol or (operand != name and symbol in variables):
                starts[cut + 1] = starts.get(cut + 1, False) or has_variable or bool(symbol)
    return starts.get(len(name) + 1, False)


def without_operators(name: str) -> str:
    return _INDEX_OR_OPERATOR.sub(lambda match: "_" if match[1] else match[0], name)


def note_typos(
    names: list[str],
    lines: Offsets,
    used_once: Mask,
    candidates: Callable[[int], Iterable[int]],
    c: Vector,
    A: Matrix,
    notes: Notes,
) -> None:
    """Warn of each column that is used once, and is a slip away from one of its `candidates`.

    Two columns that stand in the same row, or both in the objective, are meant to differ.
    """

    def rows(j: int) -> set[int]:
        return {*A.indices[A.indptr[j] : A.indptr[j + 1]].tolist(), *([-1] if c[j] else [])}

    once = np.flatnonzero(used_once)
    stems = stem_hashes(names, once)
    is_single = np.bincount(stems)[stems] <= MAX_SHARED_STEM
    # The last are kept, as a name that only a bound uses is the likeliest typo.
    for j in once[is_single][-MAX_TYPOS_SOUGHT:].tolist():
        similar = [k for k in set(candidates(j)) if is_typo(names[j], names[k])]
        if len(similar) != 1:  # Several are a family, such as fluxa, fluxb and fluxc.
            continue
        (k,) = similar
        # Of two names that are each used once, the later is the typo.
        if (k < j or not used_once[k]) and rows(j).isdisjoint(rows(k)):
            notes.add(Note.TYPO, int(lines[j]), names[j], names[k], about=names[j])


def respellings(name: str) -> Iterator[str]:
    """The name in other cases, and with one letter added, dropped, changed or moved one place."""
    yield from (name.lower(), name.upper(), name.capitalize(), name.title())
    if len(name) > MAX_TYPED_NAME:
        return
    for k in range(len(name) + 1):
        head, tail = name[:k], name[k:]
        yield head + tail[1:]
        yield head + tail[1:2] + tail[:1] + tail[2:]
        for letter in string.ascii_letters + "_":
            yield head + letter + tail
            yield head + letter + tail[1:]


def is_typo(name: str, other: str) -> bool:
    """Whether the names have the same digits and indices, and differ by one slip in one word."""
    if name == other or _DIGITS_OR_INDEX.findall(name) != _DIGITS_OR_INDEX.findall(other):
        return False
    name, other = _DIGITS_OR_INDEX.sub("#", name), _DIGITS_OR_INDEX.sub("#", other)
    if name.lower().replace("_", "") == other.lower().replace("_", ""):
        return True
    if _WORD.sub("", name) != _WORD.sub("", other):
        return False
    words, others = _WORD.findall(name), _WORD.findall(other)
    if len(words) != len(others):
        return False
    first, *more = [k for k in range(len(words)) if words[k] != others[k]] or [-1, -1]
    shortest = SHORTEST_LATER_WORD if first else SHORTEST_FIRST_WORD
    return not more and _is_one_slip(words[first], others[first], shortest)


def _is_one_slip(word: str, other: str, shortest: int) -> bool:
    """One letter is added, dropped, changed or moved one place."""
    word, other = sorted((word, other), key=len, reverse=True)
    if len(word) < shortest:
        return False
    k = next((k for k, letter in enumerate(other) if letter != word[k]), len(other))
    if len(word) > len(other):
        return word[k + 1 :] == other[k:]
    if word[k + 1 :] == other[k + 1 :]:
        # A changed letter is an index in short words, in capitals, and in series like fluxa, fluxb.
        is_series = k == len(word) - 1 and abs(ord(word[k]) - ord(other[k])) == 1
        return len(word) > shortest and not word.isupper() and not is_series
    return word[k : k + 2] == other[k : k + 2][::-1] and word[k + 2 :] == other[k + 2 :]
