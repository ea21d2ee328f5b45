"""Colour refinement: the coarsest classes of rows and of columns that the model cannot tell apart.

The *nodes* are the columns and then the rows. Two stay in one class while they have the same data,
and the same entries in the members of each other class. After a split, only the neighbours of the
nodes that changed colour need another look. Multisets are compared by sums of 64-bit hashes.

A class has a number, its *colour*, and a hash of how it arose, its *label*. Only the colours depend
on the order of the nodes, so the labels of two colourings can be compared.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from ..runtime._work_counter cimport WorkCounter, count_work, work_counter

import numpy as np

cdef enum:
    NONE = -1
    PER_STEP = 10  # nanoseconds


cdef inline uint64_t mixed(uint64_t key, uint64_t more) noexcept:
    """Each bit of the result depends on every bit of both."""
    key = (key + 0x9E3779B97F4A7C15ULL) * 0xD6E8FEB86659FD93ULL ^ more
    key = (key ^ (key >> 32)) * 0xD6E8FEB86659FD93ULL
    key = (key ^ (key >> 32)) * 0xD6E8FEB86659FD93ULL
    return key ^ (key >> 32)


cdef inline uint64_t bits(double value) noexcept:
    cdef uint64_t result
    value += 0.0  # -0 is 0
    memcpy(&result, &value, sizeof(double))
    return result


@cython.final
cdef class Colouring:
    cdef readonly int classes
    cdef readonly object colours
    cdef int[::1] colour, size  # of each node, and of each class
    cdef uint64_t[::1] label  # of each class
    # A node's *signature* is what it has learnt in this round. Those that have one are *touched*.
    cdef uint64_t[::1] signature
    cdef unsigned char[::1] is_touched
    cdef int[::1] touched, changed
    cdef int n, touched_count, changed_count
    # A *group* is the touched nodes of one class with one signature, and is named by its first.
    cdef int[::1] table, group_of, group_size, new_colour
    cdef int[::1] keeper, untouched  # by class: its largest group, and how many are in none

    def __init__(self, model, const int[::1] kinds=None):
        """By the costs and the bounds alone, and by the kinds of the columns if those are given."""
        cdef const double[::1] c = model.c
        cdef const double[::1] lower = np.concatenate([model.lower, model.row_lower])
        cdef const double[::1] upper = np.concatenate([model.upper, model.row_upper])
        cdef int nodes = lower.shape[0], v
        self.n, self.signature = c.shape[0], np.zeros(nodes, np.uint64)
        self.colour = self.colours = np.zeros(nodes, np.int32)
        self.is_touched, self.table = np.zeros(nodes, np.uint8), np.empty(4 * nodes + 4, np.int32)
        self.touched, self.changed, self.group_of = np.empty((3, nodes), np.int32)
        self.group_size, self.new_colour = np.empty((2, nodes), np.int32)
        self.size, self.keeper, self.untouched = np.empty((3, nodes + 1), np.int32)
        self.label = np.zeros(nodes + 1, np.uint64)
        for v in range(nodes):
            self.tell(v, mixed(mixed(v < self.n, bits(lower[v])), bits(upper[v])))
            if v < self.n:
                self.tell(v, mixed(2 + (0 if kinds is None else kinds[v]), bits(c[v])))
        self.size[0] = nodes + 1  # Colour 0 stays with no node, so that every node changes.
        self.split()

    @property
    def labels(self):
        """Of each node."""
        return np.asarray(self.label)[self.colours]

    def individualised(self, int v):
        """A copy of this settled colouring, in which the node has a class of its own."""
        cdef Colouring copy = Colouring.__new__(Colouring)
        copy.n, copy.classes = self.n, self.classes
        copy.colour = copy.colours = self.colours.copy()
        copy.size, copy.label = np.array(self.size), np.array(self.label)
        # The rest is workspace, so a copy must be refined before the next is made.
        copy.signature, copy.is_touched, copy.table = self.signature, self.is_touched, self.table
        copy.touched, copy.changed, copy.group_of = self.touched, self.changed, self.group_of
        copy.group_size, copy.new_colour = self.group_size, self.new_colour
        copy.keeper, copy.untouched = self.keeper, self.untouched
        copy.tell(v, 1)
        copy.split()
        return copy

    def refine(self, A, by_rows, double most_classes, double most_steps):
        """Returns whether the classes settled within these limits."""
        cdef const int[::1] start = A.indptr, rows = A.indices
        cdef const int[::1] row_start = by_rows.indptr, columns = by_rows.indices
        cdef const double[::1] by_column = A.data, by_row = by_rows.data
        cdef int64_t steps = 0, length
        cdef uint64_t label
        cdef int k, v, p, n = self.n
        cdef WorkCounter counter = work_counter("folding")
        while self.changed_count and self.classes <= most_classes and steps <= most_steps:
            for k in range(self.changed_count):
                v = self.changed[k]
                label = self.label[self.colour[v]]
                if v < n:
                    length = start[v + 1] - start[v]
                    for p in range(start[v], start[v + 1]):
                        self.tell(n + rows[p], mixed(label, bits(by_column[p])))
                else:
                    length = row_start[v - n + 1] - row_start[v - n]
                    for p in range(row_start[v - n], row_start[v - n + 1]):
                        self.tell(columns[p], mixed(label, bits(by_row[p])))
                steps += length + 1
                count_work(&counter, 2 * PER_STEP * (length + 1))
            self.split()
        return not self.changed_count and self.classes <= most_classes

    cdef inline void tell(self, int v, uint64_t news) noexcept:
        self.signature[v] += news
        if not self.is_touched[v]:
            self.is_touched[v], self.touched[self.touched_count] = True, v
            self.touched_count += 1

    cdef void split(self) noexcept:
        """Each group gets a new colour, but for the largest of a class that has no other nodes."""
        cdef int k, v, old, group
        self.find_groups()
        self.changed_count = 0
        for k in range(self.touched_count):
            v = self.touched[k]
            old, group = self.colour[v], self.group_of[v]
            if group == v:
                if self.untouched[old] or self.keeper[old] != v:
                    self.classes += 1
                    self.new_colour[v], self.size[self.classes] = self.classes, self.group_size[v]
                    self.label[self.classes] = self.signature[v]
                    self.size[old] -= self.group_size[v]
                else:
                    self.new_colour[v] = old
            if self.new_colour[group] != old:
                self.colour[v], self.changed[self.changed_count] = self.new_colour[group], v
                self.changed_count += 1
            self.signature[v], self.is_touched[v] = 0, False
        self.touched_count = 0

    cdef void find_groups(self) noexcept:
        cdef Py_ssize_t places = 2, at
        cdef int k, v, old, group
        while places < 2 * <Py_ssize_t>self.touched_count:
            places *= 2
        for at in range(places):
            self.table[at] = NONE
        for k in range(self.touched_count):
            v = self.touched[k]
            old = self.colour[v]
            self.keeper[old], self.untouched[old], self.group_size[v] = v, self.size[old], 0
        for k in range(self.touched_count):
            v = self.touched[k]
            old = self.colour[v]
            self.signature[v] = mixed(self.label[old] + self.classes, self.signature[v])
            at = self.signature[v] & (places - 1)
            while self.table[at] != NONE and not self.are_alike(self.table[at], v):
                at = (at + 1) & (places - 1)
            if self.table[at] == NONE:
                self.table[at] = v
            group = self.group_of[v] = self.table[at]
            self.group_size[group] += 1
            self.untouched[old] -= 1
            if self.is_larger(group, self.keeper[old]):
                self.keeper[old] = group

    cdef inline bint is_larger(self, int group, int other) noexcept:
        if self.group_size[group] == self.group_size[other]:
            return self.signature[group] > self.signature[other]
        return self.group_size[group] > self.group_size[other]

    cdef inline bint are_alike(self, int u, int v) noexcept:
        return self.signature[u] == self.signature[v] and self.colour[u] == self.colour[v]
