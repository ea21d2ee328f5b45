"""The arithmetic of the L D L' factorisation, on one panel at a time.

A panel is cleared and loaded from K, receives the updates of earlier panels, and is then factorised
as a dense block. `_ldl.pyx` says which panel comes next.
"""

cimport cython
from libc.math cimport fabs

from ...runtime._pool cimport Range
from ...runtime._scratch cimport doubles, ints
from ._panels cimport subtract_product
from ._tiles cimport TILE_COLUMNS, TILE_ROWS, minus_product

cdef enum:
    # An update of fewer multiplications than this is quicker by tiles than in dgemm, whose
    # call has a fixed cost. Sparse factors have many such, and tiles save a tenth of a run.
    BLAS_THRESHOLD = 200_000
    # The recursion within a panel ends at this many columns.
    LEAF_WIDTH = 4
    # An update is formed this many rows at a time, so that it is in the cache when it is scattered.
    STRIP = 248

# A pivot is a sum, and its error is proportional to its *magnitude*, the sum of its terms' sizes.
# Every pivot is pushed away from zero by about that error, which keeps a singular block definite.
cdef double PIVOT_BOOST = 1e-15
# A pivot that is still below this fraction of its magnitude is all rounding error. It becomes so
# large that its unknown is 0 and its equation is ignored (Wright, SIAM J. Optim. 9, 1999): a small
# replacement would spread the error through the rest of the factor.
cdef double PIVOT_NOISE = 1e-16
cdef double HUGE_PIVOT = 1e128


cdef inline int64_t entries(Panel L) noexcept nogil:
    return <int64_t>L.width * L.height


cdef inline bint is_small(int64_t length, int depth, int terms) noexcept nogil:
    return length * depth * terms < BLAS_THRESHOLD


@cython.final
cdef class PanelSteps:
    """One thread's view of the factor, with its own workspace."""

    def __init__(self, layout, signs, values, pivots):
        self.rows, self.signs, self.values, self.pivots = layout.rows, signs, values, pivots
        self.matrix_start, self.matrix_rows = layout.matrix_start, layout.matrix_rows
        cdef Py_ssize_t widest = layout.widest, tallest = layout.tallest
        self.place, self.landing = ints(len(signs)), ints(tallest)
        self.scaled = doubles(widest * widest)
        self.product = doubles(max(widest * STRIP, TILE_COLUMNS * (tallest + TILE_ROWS)))
        self.magnitude, self.sizes = doubles(widest), doubles(widest)

    cdef void clear(self, Panel target) noexcept nogil:
        """Make it the current panel, with a block of zeros."""
        cdef int64_t p
        cdef int i
        for i in range(target.height):
            self.place[self.rows[target.rows_at + i]] = i
        for p in range(target.block, target.block + entries(target)):
            self.values[p] = 0
        for i in range(target.width):
            self.magnitude[i] = 0

    cdef void finish_sum(self, Panel partial) noexcept nogil:
        """The magnitudes of its pivots follow its block."""
        cdef int j
        for j in range(partial.width):
            self.values[partial.block + entries(partial) + j] = self.magnitude[j]

    cdef void add_sum(self, Panel target, int64_t block) noexcept nogil:
        cdef int64_t p
        for p in range(entries(target)):
            self.values[target.block + p] += self.values[block + p]
        for p in range(target.width):
            self.magnitude[p] += self.values[block + entries(target) + p]

    cdef void gather(self, Panel target) noexcept nogil:
        """Copy the panel's columns of K into its block."""
        cdef int64_t p, column
        cdef int j
        for j in range(target.width):
            column = target.block + <int64_t>j * target.height
            for p in range(
                self.matrix_start[target.first + j], self.matrix_start[target.first + j + 1]
            ):
                self.values[column + self.place[self.matrix_rows[p]]] = self.matrix[p]
            self.magnitude[j] = fabs(self.values[column + j])

    cdef void update(self, Panel target, Panel source, int top, int depth) noexcept nogil:
        """target -= L D L[:depth]', where L is the source from row `top` down."""
        if source.width == 1:
            self.update_by_column(target, source, top, depth)
        else:
            self.update_by_block(target, source, top, depth)

    cdef simd_void update_by_block(
        self, Panel target, Panel source, int top, int depth
    ) noexcept nogil:
        cdef Py_ssize_t i, strip, column, length = source.height - top
        cdef double* tail = &self.values[source.block + top]
        for i in range(length):
            self.landing[i] = self.place[self.rows[source.rows_at + top + i]]
        cdef bint has_gaps = self.landing[length - 1] - self.landing[0] != length - 1
        self.scale_rows(source, top, depth, 0, source.width)
        if is_small(length, depth, source.width):
            self.subtract_by_tiles(
                target, Strided(tail, source.height), length, depth, source.width, has_gaps
            )
        elif not has_gaps:  # Update in place.
            column = self.column_at(target, 0) + self.landing[0]
            subtract_product(
                length, depth, source.width, tail, source.height, &self.scaled[0],
                1, &self.values[column], target.height,
            )
        else:
            for strip in range((length + STRIP - 1) // STRIP):
                i = strip * STRIP
                subtract_product(
                    min(STRIP, length - i), depth, source.width, tail + i, source.height,
                    &self.scaled[0], 0, &self.product[0], STRIP,
                )
                self.scatter_strip(target, i, min(i + STRIP, length), depth)

    cdef inline Py_ssize_t column_at(self, Panel target, Py_ssize_t j) noexcept nogil:
        """Where column j of the current update starts in `values`."""
        return target.block + <Py_ssize_t>self.landing[j] * target.height

    # The scatters take two columns at a time, which share the cost of finding each row. What lands
    # above the diagonal is of no account.

    cdef inline void update_by_column(
        self, Panel target, Panel source, int top, int depth
    ) noexcept nogil:
        """This is too little work to repay forming the product before it is scattered."""
        cdef Py_ssize_t i, j, row, left, right, end = top + depth, height = source.height
        cdef double entry, left_factor, right_factor, pivot = self.pivots[source.first]
        for j in range(top, end - 1, 2):
            left = self.rows[source.rows_at + j] - target.first
            right = self.rows[source.rows_at + j + 1] - target.first
            left_factor = self.values[source.block + j] * pivot
            right_factor = self.values[source.block + j + 1] * pivot
            self.magnitude[left] += fabs(left_factor * self.values[source.block + j])
            self.magnitude[right] += fabs(right_factor * self.values[source.block + j + 1])
            left, right = target.block + left * target.height, target.block + right * target.height
            for i in range(j, height):
                row = self.place[self.rows[source.rows_at + i]]
                entry = self.values[source.block + i]
                self.values[left + row] -= entry * left_factor
                self.values[right + row] -= entry * right_factor
        if depth % 2:
            left = self.rows[source.rows_at + end - 1] - target.first
            left_factor = self.values[source.block + end - 1] * pivot
            self.magnitude[left] += fabs(left_factor * self.values[source.block + end - 1])
            left = target.block + left * target.height
            for i in range(end - 1, height):
                row = self.place[self.rows[source.rows_at + i]]
                self.values[left + row] -= self.values[source.block + i] * left_factor

    cdef inline void scatter_strip(
        self, Panel target, int begin, int end, int depth
    ) noexcept nogil:
        cdef Py_ssize_t i, j, row, left, right, origin
        if self.landing[end - 1] - self.landing[begin] == end - 1 - begin:  # No gaps.
            for j in range(depth):
                left = self.column_at(target, j) + self.landing[begin]
                for i in range(end - begin):
                    self.values[left + i] += self.product[j * STRIP + i]
            return
        for j in range(0, depth - 1, 2):
            left, right = self.column_at(target, j), self.column_at(target, j + 1)
            origin = j * STRIP - begin
            for i in range(max(j, begin), end):
                row = self.landing[i]
                self.values[left + row] += self.product[origin + i]
                self.values[right + row] += self.product[origin + STRIP + i]
        if depth % 2:
            left, origin = self.column_at(target, depth - 1), (depth - 1) * STRIP - begin
            for i in range(max(depth - 1, begin), end):
                self.values[left + self.landing[i]] += self.product[origin + i]

    cdef inline void subtract_by_tiles(
        self, Panel target, Strided tail, int length, int depth, int terms, bint has_gaps
    ) noexcept nogil:
        """target -= tail scaled'. Its width is a constant in each call below, as in `eliminate`."""
        cdef int j, odd = depth % TILE_COLUMNS
        cdef Update update = Update(tail, length, depth, terms, has_gaps)
        for j in range(depth // TILE_COLUMNS):
            self.subtract_columns(target, update, TILE_COLUMNS * j, TILE_COLUMNS)
        if odd == 1:
            self.subtract_columns(target, update, depth - 1, 1)
        elif odd == 2:
            self.subtract_columns(target, update, depth - 2, 2)
        elif odd == 3:
            self.subtract_columns(target, update, depth - 3, 3)

    cdef inline void subtract_columns(
        self, Panel target, Update update, Py_ssize_t first, int width
    ) noexcept nogil:
        cdef Strided scaled = Strided(&self.scaled[first], update.depth)
        cdef Strided product = Strided(&self.product[0], update.length + TILE_ROWS)
        cdef Py_ssize_t[TILE_COLUMNS] column
        cdef Py_ssize_t i, j, row
        minus_product(
            Range(first, update.length), width, update.terms, update.tail, scaled, product
        )
        for j in range(width):
            column[j] = self.column_at(target, first + j)
        if update.has_gaps:
            for i in range(first, update.length):
                row = self.landing[i]
                for j in range(width):
                    self.values[column[j] + row] += self.product[j * product.stride + i]
        else:
            row = self.landing[0]
            for j in range(width):
                for i in range(first, update.length):
                    self.values[column[j] + row + i] += self.product[j * product.stride + i]

    cdef inline void scale_rows(
        self, Panel source, int top, int depth, int begin, int end
    ) noexcept nogil:
        """scaled = L[top : top + depth, begin : end] D, for the pivots at `landing`."""
        cdef Py_ssize_t j, k, origin
        cdef double entry, pivot
        for j in range(depth):
            self.sizes[j] = self.magnitude[self.landing[j]]
        for k in range(begin, end):
            origin = source.block + k * source.height + top
            pivot = self.pivots[source.first + k]
            for j in range(depth):
                entry = self.values[origin + j]
                self.scaled[(k - begin) * depth + j] = entry * pivot
                self.sizes[j] += fabs(entry * pivot * entry)
        for j in range(depth):
            self.magnitude[self.landing[j]] = self.sizes[j]

    cdef void factorize(self, Panel target, int begin, int end) noexcept nogil:
        """Factorise a range of the panel's columns by halves, so that products do the work."""
        cdef int middle = begin + LEAF_WIDTH * ((end - begin + LEAF_WIDTH - 1) // LEAF_WIDTH // 2)
        if end - begin <= LEAF_WIDTH:
            self.factorize_leaf(target, begin, end - begin)
        else:
            self.factorize(target, begin, middle)
            self.update_within(target, begin, middle, end)
            self.factorize(target, middle, end)

    cdef simd_void factorize_leaf(self, Panel target, int first, int width) noexcept nogil:
        if width == 1:
            self.eliminate(target, first, 1)
        elif width == 2:
            self.eliminate(target, first, 2)
        elif width == 3:
            self.eliminate(target, first, 3)
        else:
            self.eliminate(target, first, LEAF_WIDTH)

    cdef simd_void update_within(self, Panel target, int begin, int middle, int end) noexcept nogil:
        """Columns begin .. middle update columns middle .. end."""
        cdef int j, length = target.height - middle, depth = end - middle, terms = middle - begin
        cdef double* tail = &self.values[target.block + <int64_t>begin * target.height + middle]
        for j in range(middle, end):
            self.landing[j - middle] = j
        self.scale_rows(target, middle, end - middle, begin, middle)
        if is_small(length, depth, terms):
            self.subtract_by_tiles(
                target, Strided(tail, target.height), length, depth, terms, False
            )
        else:
            subtract_product(
                length, depth, terms, tail, target.height, &self.scaled[0],
                1, tail + <int64_t>terms * target.height, target.height,
            )

    cdef inline void eliminate(self, Panel target, Py_ssize_t first, int width) noexcept nogil:
        """Take a few pivots, with one pass over the rows below them. The width is a constant in
        each call, so that the compiler unrolls its loops.
        """
        cdef Py_ssize_t i, j, k, height = target.height, origin = target.block + first * height
        cdef double[LEAF_WIDTH] inverse, row
        cdef double[LEAF_WIDTH][LEAF_WIDTH] lower
        for i in range(width):
            for j in range(i + 1):
                row[j] = self.values[origin + j * height + first + i]
                for k in range(j):
                    row[j] -= row[k] * lower[j][k]
                if j < i:
                    lower[i][j] = self.values[origin + j * height + first + i] = row[j] * inverse[j]
                    self.magnitude[first + i] += fabs(row[j] * lower[i][j])
            inverse[i] = 1 / self.take_pivot(target.first + first + i, row[i], first + i)
            self.values[origin + i * height + first + i] = 1  # The pivot may have been infinite.
        for i in range(first + width, height):
            for j in range(width):
                row[j] = self.values[origin + j * height + i]
                for k in range(j):
                    row[j] -= row[k] * lower[j][k]
            for j in range(width):
                self.values[origin + j * height + i] = row[j] * inverse[j]

    cdef inline double take_pivot(self, Py_ssize_t k, double pivot, Py_ssize_t at) noexcept nogil:
        """For column k of L, which is column `at` of its panel."""
        cdef double sign = self.signs[k]
        pivot += sign * PIVOT_BOOST * self.magnitude[at]
        if not sign * pivot > PIVOT_NOISE * self.magnitude[at]:
            pivot = sign * HUGE_PIVOT
            self.replaced += 1
        self.pivots[k] = pivot
        return pivot
