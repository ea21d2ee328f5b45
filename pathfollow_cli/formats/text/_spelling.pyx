"""Quick passes over the names of a model, which leave only a few for spelling.py to examine."""

from cpython.unicode cimport PyUnicode_AsUTF8AndSize
from libc.stdint cimport int64_t, uint16_t

from ._text cimport Position, is_digit

import numpy as np

cdef unsigned char[256] IS_PLAIN = [32 <= c < 127 and c not in b"()[]/,;^" for c in range(256)]


def unusual_names(list names):
    """The positions of the names that may hide a character or hold arithmetic."""
    return [j for j, name in enumerate(names) if is_unusual(name)]


cdef bint is_unusual(str text) except -1:
    """Whether it has more than printable ASCII, a stray bracket, or an operator not in an index."""
    cdef Py_ssize_t k, depth = 0, size = 0
    cdef Position name = <Position>PyUnicode_AsUTF8AndSize(text, &size)
    for k in range(size):
        if IS_PLAIN[name[k]]:
            continue
        if name[k] in b"([":
            depth += 1
        elif name[k] in b")]":
            depth -= 1
        elif depth == 0 or name[k] not in b"/,;^":
            return True
    return depth != 0 or name[0] in b"(%|"


def stem_hashes(list names, const int64_t[::1] chosen):
    """For each chosen name, a 16-bit hash of it without its digits and bracketed indices."""
    result = np.empty(chosen.shape[0], np.int64)
    cdef int64_t[::1] hashes = result
    cdef Py_ssize_t j, k, depth, size = 0
    cdef Position name
    cdef uint16_t stem
    for j in range(chosen.shape[0]):
        name = <Position>PyUnicode_AsUTF8AndSize(names[chosen[j]], &size)
        stem, depth = 0, 0
        for k in range(size):
            if name[k] in b"([":
                depth += 1
            elif name[k] in b")]":
                depth -= 1
            elif depth == 0 and not is_digit(name[k]):
                stem = 131 * stem + name[k]
        hashes[j] = stem
    return result
