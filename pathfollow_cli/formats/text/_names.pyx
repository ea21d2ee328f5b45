"""Numbers names in order of arrival, and finds them again without making a Python object.

The table is open-addressed, with linear probing. A name of up to 8 bytes is its own key, so most
look-ups compare one integer. A longer name's key is a hash whose last byte is 0, which no short
name has, and a match is confirmed against the name itself.
"""

cimport cython
from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport int32_t, uint64_t
from libc.string cimport memcpy

from ._text cimport Position, Word, same, text_of

import numpy as np

cdef enum:
    KEY_BYTES = 8
    FIRST_BITS = 8
    EMPTY = 0
    STRIDE = 17  # Steps over a run of neighbours; odd, so that it reaches every slot.

SLOT = np.dtype([("key", "u8"), ("number", "i4")])

# 2^64 over the golden ratio: multiplying by it spreads similar keys over the high bits.
cdef uint64_t GOLDEN = 0x9E3779B97F4A7C15ULL
# Python's own salt, so that no file collides on every run.
cdef uint64_t SALT = hash("names") % (1 << 63)


cdef inline uint64_t mixed(uint64_t bits) noexcept:
    bits = (bits ^ SALT) * GOLDEN
    return (bits ^ (bits >> 32)) * GOLDEN


cdef inline uint64_t key_of(Word name) noexcept:
    cdef uint64_t key = 0, part = 0
    cdef Py_ssize_t k
    if name.size <= KEY_BYTES:
        for k in range(name.size):
            key = key << 8 | name.start[k]
        return key
    for k in range((name.size + KEY_BYTES - 1) // KEY_BYTES):
        # The last part overlaps the one before, so as to stay inside the name.
        memcpy(&part, name.start + min(k * KEY_BYTES, name.size - KEY_BYTES), KEY_BYTES)
        key = mixed(key ^ part) + name.size
    return (key | 0x100) >> 8 << 8


cdef inline Word word_of(str text) except *:
    cdef Py_ssize_t size = 0
    cdef Position start = <Position>PyUnicode_AsUTF8AndSize(text, &size)
    return Word(start, size)


cdef inline bint is_name(str text, Word name) except -1:
    return same(word_of(text), name)


@cython.final
cdef class Names:
    def __init__(self):
        self.names = []
        self.slots = np.empty(0, SLOT)
        self.resize(FIRST_BITS)

    def __contains__(self, str name):
        return self.find(word_of(name)) >= 0

    def numbers(self, names):
        """The numbers of those of the names that are in the table."""
        return [number for name in names if (number := self.find(word_of(name))) >= 0]

    cdef int32_t find(self, Word name) except -2:
        """The number of the name, or -1."""
        cdef uint64_t key = key_of(name)
        cdef Py_ssize_t slot = self.home(key)
        while self.slots[slot].key != EMPTY:
            if self.slots[slot].key == key and (
                name.size <= KEY_BYTES or is_name(self.names[self.slots[slot].number], name)
            ):
                return self.slots[slot].number
            slot = (slot + STRIDE) & (self.slots.shape[0] - 1)
        return -1

    cdef int32_t add(self, Word name) except -1:
        """Number a name that is new and not empty."""
        cdef Py_ssize_t count = len(self.names)
        if 2 * count >= self.slots.shape[0]:
            self.resize(64 - self.shift + 1)
        cdef uint64_t key = key_of(name)
        self.slots[self.free_slot(key)] = Slot(key, count)
        self.names.append(text_of(name))
        return count

    cdef Py_ssize_t home(self, uint64_t key) noexcept:
        """The first slot to try. R120 to R129 are often wanted together, so they are adjacent."""
        return ((mixed(key >> 4) >> self.shift) + (key & 15)) & (self.slots.shape[0] - 1)

    cdef Py_ssize_t free_slot(self, uint64_t key) noexcept:
        cdef Py_ssize_t slot = self.home(key)
        while self.slots[slot].key != EMPTY:
            slot = (slot + STRIDE) & (self.slots.shape[0] - 1)
        return slot

    cdef int resize(self, int bits) except -1:
        cdef Slot[::1] old = self.slots
        cdef Py_ssize_t k
        self.slots = np.zeros(<Py_ssize_t>1 << bits, SLOT)
        self.shift = 64 - bits
        for k in range(old.shape[0]):
            if old[k].key != EMPTY:
                self.slots[self.free_slot(old[k].key)] = old[k]
        return 0
