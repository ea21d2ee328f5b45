"""The elimination tree of a symmetric matrix, and the column counts of its factor L.

The matrix is a graph (indptr, indices) and an order: column k of L belongs to node order[k], and
position is the inverse of order. The parent of column k is the first row below k in which L has
an entry, or -1 at a root.
"""

from libc.stdint cimport int64_t

from .._pulse cimport Pulse, beat, pulse_of

import numpy as np

cdef enum:
    NONE = -1
    PER_EDGE = 4  # nanoseconds


def elimination_tree(
    const int64_t[::1] indptr, const int[::1] indices, const int[::1] order, const int[::1] position
):
    """Liu's algorithm: an entry (k, i), i < k, makes k the parent of the root now above i."""
    cdef int n = order.shape[0], k, i, above
    cdef int64_t p
    cdef int[::1] parent = np.full(n, NONE, np.int32)
    cdef int[::1] shortcut = np.full(n, NONE, np.int32)
    cdef Pulse pulse = pulse_of("symbolic analysis")
    with nogil:
        for k in range(n):
            beat(&pulse, PER_EDGE * (indptr[order[k] + 1] - indptr[order[k]]))
            for p in range(indptr[order[k]], indptr[order[k] + 1]):
                i = position[indices[p]]
                while i < k:
                    above, shortcut[i] = shortcut[i], k
                    if above == NONE:
                        parent[i] = k
                        break
                    i = above
    return parent.base


def postorder(const int[::1] parent):
    """New numbers under which every subtree is consecutive, with its root last.

    Parents must follow their children already. Siblings keep their order.
    """
    cdef int n = parent.shape[0], k, roots_end = n
    cdef int[::1] size = np.ones(n, np.int32)
    cdef int[::1] number = np.empty(n, np.int32)
    cdef int[::1] children_end = np.empty(n, np.int32)
    for k in range(n):
        if parent[k] != NONE:
            size[parent[k]] += size[k]
    for k in reversed(range(n)):
        if parent[k] == NONE:
            number[k] = roots_end - 1
            roots_end -= size[k]
        else:
            number[k] = children_end[parent[k]] - 1
            children_end[parent[k]] -= size[k]
        children_end[k] = number[k]
    return number.base


def renumbered(const int[::1] order, const int[::1] parent, const int[::1] number):
    """The same order and tree, after column k becomes column number[k]."""
    result = np.empty(order.shape[0], np.int32), np.empty(order.shape[0], np.int32)
    cdef int[::1] new_order = result[0], new_parent = result[1]
    cdef int k
    for k in range(order.shape[0]):
        new_order[number[k]] = order[k]
        new_parent[number[k]] = NONE if parent[k] == NONE else number[parent[k]]
    return result


def column_counts(
    const int64_t[::1] indptr,
    const int[::1] indices,
    const int[::1] order,
    const int[::1] position,
    const int[::1] parent,
):
    """The entries in each column of L, diagonal included. The tree must be in postorder.

    Row i of L is a subtree rooted at i, and a column's count is the number of such subtrees that
    hold it. Give each of them +1 at its leaves, -1 where consecutive leaves meet and -1 above its
    root: the counts are then sums over descendants (Gilbert, Ng and Peyton, 1994).
    """
    cdef int n = order.shape[0], k, i
    cdef int64_t p
    cdef int[::1] count = np.zeros(n, np.int32)
    cdef int[::1] first_descendant = np.arange(n, dtype=np.int32)
    cdef int[::1] last_leaf = np.full(n, NONE, np.int32)
    cdef int[::1] ancestor = np.arange(n, dtype=np.int32)
    cdef Pulse pulse = pulse_of("symbolic analysis")
    with nogil:
        for k in range(n):
            beat(&pulse, PER_EDGE * (indptr[order[k] + 1] - indptr[order[k]]))
            if last_leaf[k] == NONE:
                count[k] += 1  # row k holds its diagonal only
            for p in range(indptr[order[k]], indptr[order[k] + 1]):
                i = position[indices[p]]
                if i > k and last_leaf[i] < first_descendant[k]:
                    count[k] += 1
                    if last_leaf[i] != NONE:
                        count[unfinished_ancestor(ancestor, last_leaf[i])] -= 1
                    last_leaf[i] = k
            if parent[k] != NONE:
                count[parent[k]] += count[k] - 1
                ancestor[k] = parent[k]
                first_descendant[parent[k]] = min(first_descendant[parent[k]], first_descendant[k])
    return count.base


cdef inline int unfinished_ancestor(int[::1] ancestor, int k) noexcept nogil:
    while ancestor[k] != k:
        ancestor[k] = ancestor[ancestor[k]]
        k = ancestor[k]
    return k
