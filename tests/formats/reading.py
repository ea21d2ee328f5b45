"""Reads text in place of a file, and describes models by name for short assertions."""

import io
import itertools
import textwrap

import pytest

from pathfollow_cli.errors import InputError
from pathfollow_cli.formats import read


def parse(text, **options):
    data = text if isinstance(text, bytes) else textwrap.dedent(text).lstrip("\n").encode()
    return read(io.BytesIO(data), **options)


def refusal(text, **options):
    with pytest.raises(InputError) as caught:
        parse(text, **options)
    return caught.value


def costs(model):
    return dict(zip(model.column_names, model.c, strict=True))


def bounds(model):
    return dict(zip(model.column_names, zip(model.lower, model.upper, strict=True), strict=True))


def rows(model):
    """Each row as (lower, terms, upper)."""
    terms = [{} for _ in model.row_names]
    A = model.A.tocoo()
    for i, j, value in zip(A.row, A.col, A.data, strict=True):
        terms[i][model.column_names[j]] = value
    described = zip(model.row_lower, terms, model.row_upper, strict=True)
    return dict(zip(model.row_names, described, strict=True))


def meaning(model):
    return model.maximize, model.constant, costs(model), rows(model), bounds(model)


def discrete(model):
    """The integer columns, the semi-continuous ones, the sets, and each row's indicator."""
    names = model.column_names
    integer, semi = (
        [] if mask is None else list(itertools.compress(names, mask))
        for mask in (model.integer, model.semicontinuous)
    )
    sets = [
        (each.name, each.kind, [*zip([names[j] for j in each.columns], each.weights, strict=True)])
        for each in model.sos
    ]
    switches = {
        model.row_names[each.row]: (names[each.column], each.value) for each in model.indicators
    }
    return integer, semi, sets, switches


def warned(model, *fragments):
    """Whether there is one warning for each fragment, in order, and no other."""
    return len(model.warnings) == len(fragments) and all(
        fragment in warning for fragment, warning in zip(fragments, model.warnings, strict=True)
    )
