"""The rows, or the columns, of a model that is being changed: all that they have but entries.

A small change must take far less time than the few pivots that follow it, so this is compiled.
"""

from libc.math cimport INFINITY, copysign, fabs
from libc.stdint cimport int64_t

from ..runtime._scratch cimport view
from ..runtime._vector cimport vector

from collections.abc import Iterable

import numpy as np

from .. import model
from .names import Names

cdef double INFINITE_BOUND = model.INFINITE_BOUND

cdef enum:  # the rows of `Lines.table`
    LOWER, UPPER, COST, SOURCE, INTEGER, SEMICONTINUOUS, PARTS


cdef class Lines:
    """`source` is where each was at the last `mark`, or -1 if it is newer.

    Each method checks all its arguments before it changes anything. The vectors are views, which
    last until the count changes.
    """

    cdef double[:, ::1] table
    cdef vector[int] chosen, last_choice
    cdef vector[double] lowers, uppers, costs, flags
    cdef readonly Py_ssize_t count
    cdef readonly object kind, names, lower, upper, cost, source

    def __init__(self, kind, names, lower, upper, cost, integer=None, semicontinuous=None):
        self.kind, self.names = kind, Names(names, "r" if kind == "row" else "x")
        table = np.full((PARTS, len(lower)), -1.0)
        table[LOWER], table[UPPER], table[COST] = lower, upper, cost
        for part, mask in ((INTEGER, integer), (SEMICONTINUOUS, semicontinuous)):
            table[part] = 0 if mask is None else mask
        self.table = table
        self.show(len(lower))

    def masks(self):
        """Of the integer columns, and of the semi-continuous ones. One that is empty is None."""
        masks = self.table.base[INTEGER:, :self.count] != 0
        return [mask if mask.any() else None for mask in masks]

    def find(self, selection):
        self.choose(selection)
        return view(self.chosen.data(), self.chosen.size(), np.int32).astype(np.int64)

    def set_costs(self, selection, costs):
        self.choose(selection)
        read("costs", costs, self.chosen.size(), False, self.costs)
        self.refuse_conflicts(self.costs)
        self.write(COST, self.costs)

    def set_bounds(self, selection, lower, upper):
        self.choose(selection)
        read("lower", lower, self.chosen.size(), True, self.lowers)
        read("upper", upper, self.chosen.size(), True, self.uppers)
        self.refuse_conflicts(self.lowers)
        self.refuse_conflicts(self.uppers)
        self.write(LOWER, self.lowers)
        self.write(UPPER, self.uppers)

    def append(self, Py_ssize_t count, names, lower, upper, costs, integer):
        cdef Py_ssize_t k, first = self.count
        read("lower", lower, count, True, self.lowers)
        read("upper", upper, count, True, self.uppers)
        read("costs", costs, count, False, self.costs)
        read("integer", integer, count, False, self.flags)
        for k in range(count):
            if self.flags[k] != 0 and self.flags[k] != 1:
                raise ValueError("integer must be True or False for each new column")
        self.names.append(self.names.checked(names, count), count)
        if first + count > self.table.shape[1]:
            self.table = np.hstack([self.table.base, np.empty((PARTS, first + count))])
        for k in range(count):
            self.table[LOWER, first + k] = self.lowers[k]
            self.table[UPPER, first + k] = self.uppers[k]
            self.table[COST, first + k], self.table[SOURCE, first + k] = self.costs[k], -1
            self.table[INTEGER, first + k] = self.flags[k]
            self.table[SEMICONTINUOUS, first + k] = 0
        self.show(first + count)

    def kept_without(self, selection):
        """A mask for `keep`."""
        cdef Py_ssize_t k
        self.choose(selection)
        mask = np.empty(self.count, np.bool_)
        cdef unsigned char[::1] is_kept = mask
        is_kept[:] = True
        for k in range(self.chosen.size()):
            is_kept[self.chosen[k]] = False
        return mask

    def keep(self, const unsigned char[::1] is_kept):
        cdef Py_ssize_t k, part, kept = 0
        self.names.keep(is_kept.base)
        for k in range(self.count):
            for part in range(PARTS):
                self.table[part, kept] = self.table[part, k]
            kept += is_kept[k]
        self.show(kept)

    def mark(self):
        cdef Py_ssize_t k
        for k in range(self.count):
            self.table[SOURCE, k] = k

    cdef show(self, Py_ssize_t count):
        table, self.count = self.table.base, count
        self.lower, self.upper = table[LOWER, :count], table[UPPER, :count]
        self.cost, self.source = table[COST, :count], table[SOURCE, :count]

    cdef choose(self, selection):
        """Positions or names, one or many; or a mask."""
        cdef const int64_t[:] positions
        cdef Py_ssize_t k
        self.chosen.clear()
        if type(selection) is np.ndarray and selection.dtype.kind == "i" and selection.ndim == 1:
            positions = selection.astype(np.int64)
            for k in range(positions.shape[0]):
                is_inside = 0 <= positions[k] < self.count
                self.chosen.push_back(positions[k] if is_inside else self.position(positions[k]))
            return
        if isinstance(selection, np.ndarray) and not selection.ndim:
            selection = selection.item()
        is_many = isinstance(selection, Iterable) and not isinstance(selection, str | bytes | dict)
        items = list(selection) if is_many else [selection]
        if is_many and items and all([isinstance(item, (bool, np.bool_)) for item in items]):
            if len(items) != self.count:
                raise ValueError(f"a mask of {self.kind}s needs {self.count} entries")
            items = [k for k in range(self.count) if items[k]]
        for item in items:
            self.chosen.push_back(self.position(item))

    cdef int position(self, item) except -1:
        if isinstance(item, str):
            position = self.names.positions.get(item)
            if position is None:
                raise ValueError(f"there is no {self.kind} named {str(item)!r}")
            if position < 0:
                raise ValueError(f"more than one {self.kind} is named {str(item)!r}")
            return position
        if not isinstance(item, (int, np.integer)) or isinstance(item, bool):
            raise ValueError(f"a {self.kind} is given by its position or name, not by {item!r}")
        if not 0 <= item < self.count:
            raise ValueError(f"there is no {self.kind} {item}: the model has {self.count}")
        return item

    cdef refuse_conflicts(self, vector[double]& values):
        cdef int k, earlier
        self.last_choice.resize(self.count)
        for k in range(self.chosen.size()):
            earlier = self.last_choice[self.chosen[k]]
            if earlier < k and self.chosen[earlier] == self.chosen[k]:
                if values[earlier] != values[k]:
                    raise ValueError(f"{self.kind} {self.chosen[k]} is given two different values")
            self.last_choice[self.chosen[k]] = k

    cdef void write(self, int part, vector[double]& values) noexcept:
        cdef Py_ssize_t k
        for k in range(self.chosen.size()):
            self.table[part, self.chosen[k]] = values[k]


cdef read(label, given, Py_ssize_t count, bint is_bound, vector[double]& values):
    """One number stands for all."""
    cdef const double[:] numbers
    cdef Py_ssize_t k
    is_plain = isinstance(given, float) or (isinstance(given, int) and abs(given) < 2**53)
    array = None if is_plain else model.reals(label, given)
    if array is None or not array.ndim:
        values.assign(count, given if array is None else array.item())
    elif array.shape != (count,):
        raise ValueError(f"{label} must have {count} entries, but has shape {array.shape}")
    else:
        numbers = array
        values.resize(count)
        for k in range(count):
            values[k] = numbers[k]
    for k in range(count):
        if values[k] != values[k] or not (is_bound or fabs(values[k]) < INFINITY):
            raise ValueError(f"{label} holds NaN" + ("" if is_bound else " or infinity"))
        if is_bound and fabs(values[k]) >= INFINITE_BOUND:
            values[k] = copysign(INFINITY, values[k])
