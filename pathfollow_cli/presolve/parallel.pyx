"""Finding the lines that are multiples of one another, by hashing."""

from libc.math cimport fabs
from libc.stdint cimport int64_t, uint32_t, uint64_t
from libc.string cimport memcpy

from ..runtime._scratch cimport doubles, doubles_of, ints, ints_of, longs
from .lines cimport length
from .checkpoints cimport WorkCounter, presolving, visit
from .tolerances cimport rounding

# 2^64 over the golden ratio: multiplying by it spreads neighbouring integers far apart.
cdef uint64_t SPREAD = 0x9E3779B97F4A7C15


cdef class Copies:
    """Line copy[t] = ratio[t] * line leader[t].

    A leader is the first line of its kind, and is not itself among the copies.
    """


cdef Copies find_parallel(Lines lines, Lines across):
    cdef int bits = int(2 * lines.remaining + 1).bit_length()
    cdef int[::1] table = ints_of(<Py_ssize_t> 1 << bits, -1)
    cdef int64_t[::1] keys = longs(lines.count)
    cdef double[::1] dense = doubles_of(across.count, 0), ratio = doubles(lines.remaining)
    cdef int[::1] copy = ints(lines.remaining), leader = ints(lines.remaining)
    cdef Py_ssize_t slot
    cdef int i, found = 0
    cdef WorkCounter counter = presolving()
    for i in range(lines.count):
        if length(lines, i):
            visit(&counter, lines, i)
            keys[i] = fingerprint(lines, i)
    for i in range(lines.count):
        if length(lines, i) == 0:
            continue
        visit(&counter, lines, i)
        slot = <uint64_t> keys[i] >> (64 - bits)
        while table[slot] >= 0 and keys[table[slot]] != keys[i]:
            slot = (slot + 1) & (table.shape[0] - 1)
        if table[slot] < 0:
            table[slot] = i
        else:
            copy[found], leader[found] = i, table[slot]
            ratio[found] = ratio_between(lines, i, table[slot], dense)
            found += ratio[found] != 0
    cdef Copies copies = Copies.__new__(Copies)
    copies.copy, copies.leader, copies.ratio = copy[:found], leader[:found], ratio[:found]
    return copies


cdef inline uint64_t scrambled(uint64_t value) noexcept:
    value = (value + 1) * SPREAD
    return (value ^ (value >> 32)) * SPREAD


cdef uint64_t fingerprint(Lines lines, int i) noexcept:
    """A hash that depends neither on the order of the entries nor on their common scale."""
    cdef uint64_t weight, pattern = 0
    cdef double weighted = 0
    cdef int p, first = lines.start[i]
    for p in range(lines.start[i], lines.end[i]):
        weight = scrambled(lines.index[p])
        pattern += weight
        weighted += <int> (weight >> 33) * lines.value[p]
        if lines.index[p] < lines.index[first]:
            first = p
    # Single precision hides the rounding errors by which true multiples differ.
    cdef float shape = <float> (weighted / lines.value[first])
    cdef uint32_t shape_bits
    memcpy(&shape_bits, &shape, sizeof(shape_bits))
    return scrambled(pattern + shape_bits)


cdef double ratio_between(Lines lines, int i, int leader, double[::1] dense) noexcept:
    """The r with line i = r * leader, or 0. `dense` is all zero before and after."""
    cdef int p
    if length(lines, i) != length(lines, leader):
        return 0
    for p in range(lines.start[leader], lines.end[leader]):
        dense[lines.index[p]] = lines.value[p]
    cdef double entry = dense[lines.index[lines.start[i]]]
    cdef double ratio = lines.value[lines.start[i]] / entry if entry else 0
    for p in range(lines.start[i], lines.end[i]):
        if fabs(lines.value[p] - ratio * dense[lines.index[p]]) > rounding(fabs(lines.value[p])):
            ratio = 0
    for p in range(lines.start[leader], lines.end[leader]):
        dense[lines.index[p]] = 0
    return ratio
