"""Writes the inequality form of a model:  maximise c'x  subject to  A x <= b,  x >= 0."""

from __future__ import annotations

import io

import numpy as np

from ..analysis.inequality_form import InequalityForm, inequality_form
from ..errors import InputError
from ..model import INFINITE_BOUND, Model
from .writer import encode
from .writing.restate import with_attainable_bounds
from .writing.texts import numeral

# Raise this when a key of the archive changes its meaning; docs/formats.md lists the keys.
NPZ_VERSION = 1


def standard_form(model: Model, warnings: list[str]) -> InequalityForm:
    if model.Q is not None:
        raise InputError(
            "the standard form is for linear programs, and this objective is quadratic"
        )
    if not model.is_continuous:
        raise InputError(
            "the standard form is for linear programs, and cannot hold this model's integer or "
            "semi-continuous columns, sets or indicators",
            remedy="pass --relax to write the relaxation",
        )
    with np.errstate(over="ignore", invalid="ignore"):
        form = inequality_form(with_attainable_bounds(model, warnings))
        fits = (np.abs(form.b) < INFINITE_BOUND).all() and np.isfinite(form.objective(0.0))
    if not fits:
        raise InputError(
            "measuring the columns from their bounds makes a right-hand side or the objective "
            f"infinite ({INFINITE_BOUND:g} or more)",
            remedy="remove the huge bounds, or rescale the model",
        )
    return form


def encode_form(model: Model, form: InequalityForm, format: str) -> tuple[bytes, list[str]]:
    """The form as "mps", "lp" or "npz", and the cause of each warning."""
    if format == "npz":
        return _archive(model, form), []
    return encode(
        _as_model(model, form), format, [f"The model's objective is {objective_rule(form)}"]
    )


def objective_rule(form: InequalityForm) -> str:
    """The model's objective in terms of the form's, such as `7.5 - c'x`."""
    offset, maximize = form.objective(0.0), form.model.maximize
    if not offset:
        return "c'x" if maximize else "-c'x"
    return f"{numeral(offset)} {'+' if maximize else '-'} c'x"


def _archive(model: Model, form: InequalityForm) -> bytes:
    """A has the keys that `scipy.sparse.load_npz` looks for, and it ignores the others."""
    file = io.BytesIO()
    np.savez_compressed(
        file,
        version=NPZ_VERSION,
        format=b"csc",
        _is_array=True,
        shape=form.A.shape,
        data=form.A.data,
        indices=form.A.indices,
        indptr=form.A.indptr,
        b=form.b,
        c=form.c,
        objective_sign=-form.model.sign,
        objective_offset=form.objective(0.0),
        origin=form.origin,
        source_columns=form.columns.indices,
        column_signs=form.columns.data,
    )
    return file.getvalue()


def _as_model(model: Model, form: InequalityForm) -> Model:
    rows = [model.row_names[i] for i in form.source_rows.tolist()]
    second_run = len(np.unique(form.source_rows))
    rows[second_run:] = [f"{name}_lower" for name in rows[second_run:]]
    rows += [f"{model.column_names[j]}_upper" for j in form.boxed.tolist()]
    return Model(
        form.c,
        form.A,
        row_upper=form.b,
        maximize=True,
        name=model.name,
        objective_name=model.objective_name,
        row_names=rows,
        column_names=_column_names(model, form),
    )


def _column_names(model: Model, form: InequalityForm) -> list[str]:
    """Only a column that has the value of the model's column has its name too."""
    sources = form.columns.indices
    lower, upper = model.lower[sources], model.upper[sources]
    is_free, is_negated = np.isinf(lower) & np.isinf(upper), form.columns.data < 0
    endings = np.select(
        [is_free & is_negated, is_free, is_negated, lower != 0],
        ["_minus", "_plus", "_below", "_above"],
        "",
    )
    pairs = zip(sources.tolist(), endings.tolist(), strict=True)
    return [model.column_names[j] + ending for j, ending in pairs]
