# A mixed knapsack row,  Σ a y <= side,  whose variables lie between 0 and an upper bound.

from ...runtime._vector cimport vector


# y stands for a column or a row's activity:  variable = offset + slope × switch + unit × y.
cdef struct Term:
    double a, upper, value
    bint is_integer
    int variable, switch
    double offset, slope, unit

cdef struct Knapsack:
    vector[Term] terms
    double side


cdef inline void complement(Knapsack* row, int k) noexcept nogil:
    """Replace y by its distance from its upper bound."""
    cdef Term* term = &row.terms[k]
    row.side -= term.a * term.upper
    term.offset += term.unit * term.upper
    term.a, term.unit, term.value = -term.a, -term.unit, term.upper - term.value


cdef inline double efficacy(Knapsack* row) noexcept nogil:
    """The squared violation, over the squared norm of the terms that are not at 0."""
    cdef double violation = -row.side, squares = 1e-30
    cdef int k
    for k in range(row.terms.size()):
        if row.terms[k].value > 0:
            violation += row.terms[k].a * row.terms[k].value
            squares += row.terms[k].a ** 2
    return violation * violation / squares if violation > 1e-6 else 0
