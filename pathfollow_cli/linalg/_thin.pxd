# Thin panels, which `_panels.pxd` describes, in the substitutions.
#
# Each is read once, in one piece, and works on x where it lies. Every width has code of its own:
# the width is a constant in each call, so that the compiler unrolls its loops and keeps the
# panel's own unknowns in registers.

from ._panels cimport THIN, Panel, prefetch, triangle_row
from ._quads cimport QUAD, Quad, all_of, lane, less_product, quad_at, quad_of, total

cdef enum:
    # Panels are too short for the processor to foresee, so each fetches this many entries ahead.
    THIN_AHEAD = 768
    LINE = 8  # entries in a line of the cache


cdef struct Sweep:
    Panel L
    Py_ssize_t at  # where the vector begins in x
    bint is_forward


cdef inline void sweep_thin(
    Sweep sweep, const double[::1] values, const int[::1] rows, double[::1] x
) noexcept nogil:
    """Apply the panel's part of inv(L), or backwards of inv(L')."""
    if sweep.L.width <= 4:
        sweep_above(sweep, 0, values, rows, x)
    else:
        sweep_above(sweep, THIN - 4, values, rows, x)


cdef inline void sweep_above(
    Sweep sweep, int least, const double[::1] values, const int[::1] rows, double[::1] x
) noexcept nogil:
    if sweep.L.width == least + 1:
        sweep_width(sweep, least + 1, values, rows, x)
    elif sweep.L.width == least + 2:
        sweep_width(sweep, least + 2, values, rows, x)
    elif sweep.L.width == least + 3:
        sweep_width(sweep, least + 3, values, rows, x)
    else:
        sweep_width(sweep, least + 4, values, rows, x)


cdef inline void sweep_width(
    Sweep sweep, int width, const double[::1] values, const int[::1] rows, double[::1] x
) noexcept nogil:
    if sweep.is_forward:
        forward_thin(sweep.L, width, values, rows, x, sweep.at)
    else:
        backward_thin(sweep.L, width, values, rows, x, sweep.at)


cdef inline void forward_thin(
    Panel L, int width, const double[::1] values, const int[::1] rows, double[::1] x, Py_ssize_t at
) noexcept nogil:
    """With a unit triangle T above a rectangle R: solve T u = x[own], and x[below] -= R u."""
    cdef Py_ssize_t i, j, k, singles = first_single(L, width)
    cdef double[THIN] u
    cdef double term
    cdef Quad terms
    for i in range(width):
        u[i] = x[at + L.first + i]
        for j in range(i):
            u[i] -= values[triangle_row(L, width, i) + j] * u[j]
        x[at + L.first + i] = u[i]
    for i in range(width, singles, 4):
        fetch(values, L, width, i, THIN_AHEAD)
        terms = all_of(0)
        for j in range(width):
            terms = less_product(terms, quad_at(&values[L.block + j * L.stride + i]), all_of(u[j]))
        for k in range(QUAD):
            x[at + rows[L.rows_at + i + k]] += lane(terms, k)
    for i in range(singles, L.height):
        prefetch(&values[L.block + i], (width - 1) * i + THIN_AHEAD)
        term = values[L.block + i] * u[0]
        for j in range(1, width):
            term += values[L.block + j * L.stride + i] * u[j]
        x[at + rows[L.rows_at + i]] -= term


cdef inline void backward_thin(
    Panel L, int width, const double[::1] values, const int[::1] rows, double[::1] x, Py_ssize_t at
) noexcept nogil:
    """Solve T' u = x[own] - R' x[below], from the bottom up: what was solved last comes last."""
    cdef Py_ssize_t i, j, singles = first_single(L, width)
    cdef double[THIN] u
    cdef Quad[THIN] sums
    cdef double known
    cdef Quad knowns
    for j in range(width):
        u[j], sums[j] = x[at + L.first + j], all_of(0)
    for i in range(L.height - 1, singles - 1, -1):
        prefetch(&values[L.block + i], (width - 1) * i - THIN_AHEAD)
        known = x[at + rows[L.rows_at + i]]
        for j in range(width):
            u[j] -= values[L.block + j * L.stride + i] * known
    if singles > width:
        for i in range(singles - QUAD, width - 1, -4):
            fetch(values, L, width, i, -THIN_AHEAD)
            knowns = quad_of(
                x[at + rows[L.rows_at + i]],
                x[at + rows[L.rows_at + i + 1]],
                x[at + rows[L.rows_at + i + 2]],
                x[at + rows[L.rows_at + i + 3]],
            )
            for j in range(width):
                sums[j] = less_product(
                    sums[j], quad_at(&values[L.block + j * L.stride + i]), knowns
                )
        for j in range(width):
            u[j] += total(sums[j])
    for i in range(width - 1, -1, -1):
        x[at + L.first + i] = u[i]
        for j in range(i):
            u[j] -= values[triangle_row(L, width, i) + j] * u[i]


cdef inline Py_ssize_t first_single(Panel L, int width) noexcept nogil:
    """The rectangle's rows go four at a time up to this one. One column gains nothing by that."""
    return width if width == 1 else L.height - (L.stride & QUAD - 1)


cdef inline void fetch(
    const double[::1] values, Panel L, int width, Py_ssize_t i, Py_ssize_t ahead
) noexcept nogil:
    """Ask for as many entries as the four rows from row i have."""
    cdef int line
    for line in range((QUAD * width + LINE - 1) // LINE):
        prefetch(&values[L.block + i], (width - 1) * i + ahead + LINE * line)
