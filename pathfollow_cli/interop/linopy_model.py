"""A `Model` from a model of linopy."""

from __future__ import annotations

from typing import Any

import numpy as np
import scipy.sparse as sp

from ..discrete import SOS, Indicator
from ..model import Model
from .linopy_patch import solvers


def translate(host: Any) -> Model:
    """Rows and columns are named by their labels, as in the files that linopy writes.

    The indicator rows come last.
    """
    matrices = host.matrices
    labels = matrices.clabels.tolist()
    switches = zip(matrices.indicator_binvar, matrices.indicator_binval, strict=True)
    indicators = [Indicator(i, j, int(on)) for i, (j, on) in enumerate(switches, len(labels))]
    for constraint in host.constraints.data.values():
        if constraint.is_indicator:
            labels += constraint.active_labels().tolist()
    blocks = [A for A in (matrices.A, matrices.indicator_A) if A is not None]
    senses = np.append(matrices.sense, matrices.indicator_sense)
    b = np.append(matrices.b, matrices.indicator_b)
    return Model(
        matrices.c,
        sp.vstack(blocks) if blocks else None,
        np.where(senses == "<", -np.inf, b),
        np.where(senses == ">", np.inf, b),
        matrices.lb,
        matrices.ub,
        Q=matrices.Q,
        integer=np.isin(matrices.vtypes, ("B", "I")),
        semicontinuous=matrices.vtypes == "S",
        sos=[SOS(*parts) for parts in solvers._iter_sos_sets(host)],
        indicators=indicators,
        maximize=host.objective.sense == "max",
        column_names=[f"x{label}" for label in matrices.vlabels.tolist()],
        row_names=[f"c{label}" for label in labels],
    )
