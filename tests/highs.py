"""HiGHS as an oracle. SciPy's copy is too old in the lowest versions that we support."""

import highspy


def loaded(model, **options):
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = model.A.shape
    lp.col_cost_, lp.col_lower_, lp.col_upper_ = model.c, model.lower, model.upper
    lp.row_lower_, lp.row_upper_, lp.offset_ = model.row_lower, model.row_upper, model.constant
    lp.sense_ = highspy.ObjSense.kMaximize if model.maximize else highspy.ObjSense.kMinimize
    matrix = lp.a_matrix_
    matrix.start_, matrix.index_, matrix.value_ = model.A.indptr, model.A.indices, model.A.data
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    highs.passModel(lp)
    return highs


def outcome(highs):
    """Runs it. Returns the status, the pivots and the objective."""
    highs.run()
    info = highs.getInfo()
    status = highs.modelStatusToString(highs.getModelStatus())
    return status, info.simplex_iteration_count, info.objective_function_value
