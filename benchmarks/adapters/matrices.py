"""A model as SciPy's matrices, for the peers that have no reader."""

from types import SimpleNamespace

import highspy
import numpy as np
import scipy.sparse as sp

from .highs import open_model


def read(path):
    """To minimise c'x + x'Px/2, where P is the upper triangle."""
    model = open_model(path).getModel()
    lp, Q = model.lp_, model.hessian_
    m, n, A = lp.num_row_, lp.num_col_, lp.a_matrix_
    sign = -1.0 if lp.sense_ == highspy.ObjSense.kMaximize else 1.0
    P = sp.csr_matrix((Q.value_, Q.index_, Q.start_) if Q.dim_ else (n, n), shape=(n, n))
    P.eliminate_zeros()
    return SimpleNamespace(
        P=sign * P.tocsc(),
        c=sign * np.array(lp.col_cost_),
        A=sp.csc_matrix((A.value_, A.index_, A.start_), shape=(m, n)),
        rows=np.array([lp.row_lower_, lp.row_upper_]),
        columns=np.array([lp.col_lower_, lp.col_upper_]),
        objective=lambda value: sign * value + lp.offset_,
    )
