"""The reductions in the order they were made, and postsolve, which undoes them last to first.

An undo turns a point of the model after its reduction into one of the model before, keeping
z = c - A'y. A positive y or z faces its lower bound and a negative one its upper bound, and the
duality gap is the sum of each times its distance from that bound. No undo adds to that sum, and
none asks whether a value is at a bound: in an interior point, none is.

A vertex also has a basis, and each undo keeps it one: as many basic columns and rows as there are
rows, each with no multiplier, and every other at a bound. Which bound is plain from its value.
Two rare cases need a pivot, which is left to crossover on the original model: a degenerate implied
bound, and a nonbasic free column that stands for two bounded ones.
"""

from cpython.mem cimport PyMem_Free, PyMem_Realloc
from libc.string cimport memcpy

from .lines cimport length


# The tape holds, for each reduction: its terms' values, their indices, its record, and this.
cdef struct RecordFooter:
    Undo undo
    int record_size
    int term_count


cdef class Point:
    """Columns x, row duals y and reduced costs z of the minimisation, in the original numbering.

    The entries of rows and columns that are not yet restored are 0. Such a row is basic, and such
    a column is not. The basis means nothing unless the point `is_vertex`.
    """


cdef class Journal:
    def __dealloc__(self):
        PyMem_Free(self.tape)

    cdef void add(self, Undo undo, const void* record, size_t size, Lines lines, int i):
        """Copy a record and, unless `lines` is None, the entries of its line i."""
        cdef int count = 0 if lines is None else length(lines, i)
        cdef size_t end = self.used + terms_size(count) + aligned(size) + sizeof(RecordFooter)
        cdef char* place
        if end > self.capacity:
            place = <char*> PyMem_Realloc(self.tape, 2 * end)
            if place == NULL:
                raise MemoryError
            self.tape, self.capacity = place, 2 * end
        place = self.tape + self.used
        if count:
            memcpy(place, &lines.value[lines.start[i]], count * sizeof(double))
            memcpy(
                place + count * sizeof(double), &lines.index[lines.start[i]], count * sizeof(int)
            )
        memcpy(place + terms_size(count), record, size)
        (<RecordFooter*> (self.tape + end) - 1)[0] = RecordFooter(undo, aligned(size), count)
        self.used = end

    def undo(self, x, y, z, basic_column, basic_row, bint is_vertex):
        """Turn a point of the reduced model into one of the original, in place."""
        cdef Point point = Point()
        cdef char* place = self.tape + self.used
        cdef char* record
        cdef RecordFooter* footer
        cdef Terms terms
        point.x, point.y, point.z, point.is_vertex = x, y, z, is_vertex
        point.basic_column, point.basic_row = basic_column.view("u1"), basic_row.view("u1")
        while place != self.tape:
            footer = <RecordFooter*> place - 1
            record = <char*> footer - footer.record_size
            place = record - terms_size(footer.term_count)
            terms.count = footer.term_count
            terms.value = <double*> place
            terms.index = <int*> (terms.value + terms.count)
            footer.undo(record, terms, point)


cdef inline size_t aligned(size_t size) noexcept:
    return (size + sizeof(double) - 1) // sizeof(double) * sizeof(double)


cdef inline size_t terms_size(int count) noexcept:
    return aligned(count * (sizeof(double) + sizeof(int)))
