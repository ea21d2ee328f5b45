"""The elimination tree of a symmetric matrix, and the column counts of its factor L.

The matrix is a graph (indptr, indices) and an order: column k of L belongs to node order[k], and
position is the inverse of order. The parent of column k is the first row below k in which L has
an entry, or -1 at a root.
"""

from libc.stdint cimport int64_t

from ...runtime._work_counter cimport WorkCounter, count_work, work_counter
from ...runtime._scratch cimport counting, ints, ints_of

import numpy as np

cdef enum:
    NONE = -1
    PER_EDGE = 4  # nanoseconds


def analyse(const int64_t[::1] indptr, const int[::1] indices, const int[::1] given):
    """(order, parent, counts) for a postorder with the same fill as the order given; and the sums
    of the counts, and of their squares.
    """
    cdef int n = given.shape[0], k
    result = np.empty(n, np.int32), np.empty(n, np.int32), np.zeros(n, np.int32)
    cdef int[::1] order = result[0], parent = result[1], count = result[2], position = ints(n)
    invert(given, position)
    cdef int[::1] tree = elimination_tree(indptr, indices, given, position)
    cdef int[::1] number = postorder(tree)
    for k in range(n):
        order[number[k]], position[given[k]] = given[k], number[k]
        parent[number[k]] = NONE if tree[k] == NONE else number[tree[k]]
    count_columns(indptr, indices, order, position, parent, count)
    cdef int64_t entries = 0
    cdef double squares = 0
    for k in range(n):
        entries, squares = entries + count[k], squares + <double>count[k] * count[k]
    return result, (entries, squares)


def inverse(const int[::1] permutation):
    result = np.empty(permutation.shape[0], np.int32)
    invert(permutation, result)
    return result


cdef invert(const int[::1] order, int[::1] position):
    cdef int k
    for k in range(order.shape[0]):
        position[order[k]] = k


cdef int[::1] elimination_tree(
    const int64_t[::1] indptr, const int[::1] indices, const int[::1] order, const int[::1] position
):
    """Liu's algorithm: an entry (k, i), i < k, makes k the parent of the root now above i."""
    cdef int n = order.shape[0], k, i, above
    cdef int64_t p
    cdef int[::1] parent = ints_of(n, NONE), shortcut = ints_of(n, NONE)
    cdef WorkCounter counter = work_counter("symbolic analysis")
    with nogil:
        for k in range(n):
            count_work(&counter, PER_EDGE * (indptr[order[k] + 1] - indptr[order[k]]))
            for p in range(indptr[order[k]], indptr[order[k] + 1]):
                i = position[indices[p]]
                while i < k:
                    above, shortcut[i] = shortcut[i], k
                    if above == NONE:
                        parent[i] = k
                        break
                    i = above
    return parent


cdef int[::1] postorder(const int[::1] parent):
    """New numbers under which every subtree is consecutive, with its root last.

    Parents must follow their children already. Siblings keep their order.
    """
    cdef int n = parent.shape[0], k, roots_end = n
    cdef int[::1] size = ints_of(n, 1), number = ints(n), children_end = ints(n)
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
    return number


cdef count_columns(
    const int64_t[::1] indptr,
    const int[::1] indices,
    const int[::1] order,
    const int[::1] position,
    const int[::1] parent,
    int[::1] count,
):
    """Add up the entries in each column of L, diagonal included. The tree must be in postorder.

    Row i of L is a subtree rooted at i, and a column's count is the number of such subtrees that
    hold it. Give each of them +1 at its leaves, -1 where consecutive leaves meet and -1 above its
    root: the counts are then sums over descendants (Gilbert, Ng and Peyton, 1994).
    """
    cdef int n = order.shape[0], k, i
    cdef int64_t p
    cdef int[::1] first_descendant = counting(n), ancestor = counting(n)
    cdef int[::1] last_leaf = ints_of(n, NONE)
    cdef WorkCounter counter = work_counter("symbolic analysis")
    with nogil:
        for k in range(n):
            count_work(&counter, PER_EDGE * (indptr[order[k] + 1] - indptr[order[k]]))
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


cdef inline int unfinished_ancestor(int[::1] ancestor, int k) noexcept nogil:
    while ancestor[k] != k:
        ancestor[k] = ancestor[ancestor[k]]
        k = ancestor[k]
    return k
